import numpy as np
import pytest
from google.protobuf.json_format import MessageToDict

from cellwright.engine.claims import rounds_to
from cellwright.engine.executors.local import ProcessExecutor
from cellwright.engine.mapping.designs import numbers_of
from cellwright.model.objectives import point_of, uniform_directions
from cellwright.v1 import check_pb2

from support.calls import codes, inline_call, layout, validated
from support.examples import evaluated, example, plant_of, reference_points


def published(name):
    return example(f"published/{name}")["designs"]


def test_table_3_is_false_in_its_cost_alone():
    verdicts = validated("paper-1a", published("paper-1a")).verdicts
    for index, verdict in enumerate(verdicts):
        (claim,) = (finding for finding in verdict.findings if finding.code == "FALSE_CLAIM")
        assert claim.path == f"designs[{index}].objectives.cost"
        assert claim.message == "cost is claimed as 55439, but is 52966"
    assert [verdict.feasible for verdict in verdicts] == [True] * 4
    assert ["DOMINATED" in codes(verdict.findings) for verdict in verdicts] == [False, False, False, True]


def test_table_4_has_the_gaps_that_follow_from_the_exact_front():
    with ProcessExecutor(2) as processes:
        call = inline_call(check_executor=processes)
        reply = validated("paper-1b", published("paper-1b"), call, check={"time_limit_seconds": 200})
    weights = uniform_directions(4) / numbers_of(reply.check.scales, 4)
    given = np.array([design.point for design in evaluated(plant_of("paper-1b"), "published/paper-1b")])
    gaps = (weights @ given.T).min(axis=1) - (weights @ reference_points("paper-1b").T).min(axis=1)
    assert [direction.gap for direction in reply.check.directions] == pytest.approx(gaps, abs=1e-6)
    assert reply.check.gap == pytest.approx(gaps.max(), abs=1e-6)
    assert {direction.status for direction in reply.check.directions} == {check_pb2.CHECK_STATUS_BEATEN}
    assert not any("FALSE_CLAIM" in codes(verdict.findings) for verdict in reply.verdicts)


@pytest.mark.parametrize(
    ("actual", "claimed", "holds"),
    [
        (32.0893, 32.09, True),
        (35.0028, 35, True),
        (0.1 + 0.2, 0.3, True),
        (1.234e-7, 1.2e-7, True),
        (32.0893, 32.08, False),
        (2290, 2300, False),
        (2080, 2081, False),
        (2080, float("nan"), False),
    ],
)
def test_rounding_as_in_a_printed_table_is_not_false(actual, claimed, holds):
    assert rounds_to(actual, claimed) == holds


def test_claimed_machines_are_held_against_the_real_ones():
    design = MessageToDict(validated("paper-2", published("paper-2")).verdicts[0].design)
    design["cells"][0]["machines"][0]["count"] = 2
    del design["cells"][1]["machines"][0]
    design["purchases"][0]["buy"] = 0
    assert [(f.code, f.path) for f in validated("paper-2", [design]).verdicts[0].findings] == [
        ("FALSE_CLAIM", "designs[0].cells[0].machines[0].count"),
        ("FALSE_CLAIM", "designs[0].cells[1].machines"),
        ("FALSE_CLAIM", "designs[0].purchases[0].buy"),
    ]


def test_every_fault_of_an_unreadable_design_is_named():
    design = layout("129", "34", "15", "6")
    design["cells"][1]["parts"][0]["plan"] = "8"
    (verdict,) = validated("paper-2", [design]).verdicts
    assert codes(verdict.findings) == ["UNKNOWN_PART", "UNKNOWN_PLAN", "PART_REPEATED", "UNKNOWN_CELL", "PART_MISSING"]
    assert not (verdict.feasible or verdict.HasField("design"))


def test_every_broken_rule_is_named():
    problem = example("paper-2")
    problem["rules"] = {"together": [{"parts": ["1", "7"]}], "apart": [{"parts": ["1", "2"]}], "max_cost": 5520}
    problem["parts"][2]["allowed_cells"] = ["C2", "C3"]
    problem["cells"][0]["max_machines"] = 5
    reply = validated(problem, [layout("1234", "567", "")], baseline=layout("123", "456", "7"), max_moved_parts=1)
    assert codes(reply.verdicts[0].findings) == [
        "TOO_FEW_PARTS",
        "TOO_MANY_PARTS",
        "TOO_MANY_MACHINES",
        "CELL_NOT_ALLOWED",
        "NOT_TOGETHER",
        "NOT_APART",
        "TOO_MANY_MOVES",
        "OVER_BUDGET",
        "DEFAULT_PLAN",
    ]
    assert reply.verdicts[0].design.change.moved_parts == 2
    assert not reply.HasField("recommended")


def test_an_infeasible_design_takes_no_part_in_dominance_or_the_check():
    best = example("fronts/paper-2")["designs"][0]
    reply = validated("paper-2", [layout("1234567"), best, best], check={"mode": "CHECK_MODE_FRONT"})
    assert [codes(verdict.findings) for verdict in reply.verdicts[1:]] == [[], ["REPEATED_DESIGN"]]
    assert [proof.index for proof in reply.check.proofs] == [1, 2]
    assert (reply.recommended, len(reply.check.missing_designs)) == (1, 21)


def test_with_no_designs_a_front_check_computes_the_exact_front():
    found = validated("paper-2", check={"mode": "CHECK_MODE_FRONT"}).check.missing_designs
    points = [point_of(MessageToDict(design.objectives)).round(6).tolist() for design in found]
    assert sorted(points) == sorted(reference_points("paper-2").round(6).tolist())


def test_faults_in_the_problem_are_the_answer():
    problem = example("paper-2")
    problem["parts"][0]["demand"] = -1
    reply = validated(problem, published("paper-2"), check={})
    assert (codes(reply.findings), list(reply.verdicts)) == (["NEGATIVE_NUMBER"], [])
    assert reply.check.status == check_pb2.CHECK_STATUS_SKIPPED


def test_conflicting_rules_prove_infeasibility_and_designs_are_still_judged():
    reply = validated(example("paper-2") | {"rules": {"max_time": 1}}, published("paper-2"), check={})
    assert (codes(reply.findings), codes(reply.verdicts[0].findings)) == (["RULES_CONFLICT"], ["OVER_BUDGET"])
    assert reply.check.status == check_pb2.CHECK_STATUS_INFEASIBLE


def test_a_reply_too_large_loses_detail_but_no_verdict():
    reply = validated("paper-1b", example("fronts/paper-1b")["designs"] * 3, max_reply_bytes=20_000)
    assert reply.ByteSize() <= 20_000
    assert [verdict.design.objectives.cost > 0 for verdict in reply.verdicts] == [True] * 105
    assert set(codes(reply.notices)) == {"REPLY_REDUCED"}
