import pytest
from google.protobuf.json_format import MessageToDict

from cellwright.engine.executors.local import ProcessExecutor
from cellwright.model.findings import InvalidInputError
from cellwright.v1 import check_pb2, design_pb2, search_pb2, service_pb2

from support.calls import codes, inline_call, layout, solved, validated
from support.examples import example
from support.inline import InlineExecutor

FEEBLE = {"algorithm": "ALGORITHM_PAPER", "max_generations": 1, "population_size": 20}
TODAY = layout("123", "456", "7")


def faults_of(problem, **fields):
    with pytest.raises(InvalidInputError) as caught:
        solved(problem, **fields)
    return [(finding.code, finding.path) for finding in caught.value.findings]


def test_default_options_prove_a_gap_of_zero_on_the_papers_larger_example():
    with ProcessExecutor(2) as processes:
        reply = solved("paper-1b", inline_call(check_executor=processes), search={}, check={"time_limit_seconds": 200})
    assert len(reply.designs) == 35
    assert [(d.status, d.gap) for d in reply.check.directions] == [(check_pb2.CHECK_STATUS_OPTIMAL, 0)] * 5
    assert reply.check.front_complete


def test_a_result_validates_without_a_finding():
    reply = solved("plant-60")
    verdicts = validated("plant-60", MessageToDict(reply)["designs"]).verdicts
    assert [(verdict.feasible, list(verdict.findings)) for verdict in verdicts] == [(True, [])] * 100
    assert codes(reply.notices) == ["FRONT_THINNED", "IDLE_DUPLICATES"]


def test_an_unchecked_front_claims_nothing():
    check = solved("paper-2").check
    assert check.status == check_pb2.CHECK_STATUS_SKIPPED
    assert not any(check.HasField(name) for name in ("gap", "front_complete", "scales", "coverage"))


def test_the_solvers_better_designs_join_the_front_and_the_gap_stays_the_searchs():
    alone = solved("paper-2", search=FEEBLE)
    reply = solved("paper-2", search=FEEBLE, check={"mode": "CHECK_MODE_WEIGHTED"})
    again = validated("paper-2", MessageToDict(alone)["designs"], check={"mode": "CHECK_MODE_WEIGHTED"})
    assert reply.check.status == check_pb2.CHECK_STATUS_BEATEN
    assert reply.check.gap == pytest.approx(again.check.gap)
    own = [design.objectives for design in alone.designs]
    for design in reply.designs:
        assert (design.source == design_pb2.DESIGN_SOURCE_SOLVER) == (design.objectives not in own)
    for direction in reply.check.directions:
        assert direction.design.objectives in [design.objectives for design in reply.designs]


def test_a_front_check_completes_a_poor_front_and_points_at_the_designs_that_stay():
    reply = solved("paper-2", search=FEEBLE | {"max_generations": 30}, check={"mode": "CHECK_MODE_FRONT"})
    assert (len(reply.designs), reply.check.front_complete, reply.check.true_front_known) == (22, False, True)
    assert {proof.HasField("index") for proof in reply.check.proofs} == {True, False}
    for proof in reply.check.proofs:
        assert proof.HasField("index") == (proof.status == check_pb2.CHECK_STATUS_OPTIMAL)
        assert not proof.HasField("index") or reply.designs[proof.index].objectives == proof.objectives


def test_a_crash_in_the_check_leaves_the_front():
    class Broken(InlineExecutor):
        def submit(self, task, /, *arguments):
            raise ZeroDivisionError("secret")

    checking = {"mode": "CHECK_MODE_WEIGHTED", "formulation": "FORMULATION_COMPACT"}
    reply = solved("paper-2", inline_call(check_executor=Broken()), check=checking)
    assert (len(reply.designs), reply.check.status) == (22, check_pb2.CHECK_STATUS_FAILED)
    assert "secret" not in str(reply)


@pytest.mark.parametrize(("name", "pick"), [("similarity", max), ("cost", min), ("time", min), ("investment", min)])
def test_a_preference_for_one_objective_recommends_its_best(name, pick):
    reply = solved("paper-1b", preference={name: 3})
    values = [getattr(design.objectives, name) for design in reply.designs]
    assert values[reply.recommended] == pytest.approx(pick(values))
    assert getattr(reply.preference, name) == 1


def test_faults_in_the_problem_and_the_options_come_at_once():
    problem = example("paper-2")
    problem["machines"][0]["capacity"] = 0
    search = {"max_designs": 0, "direction_count": 6, "time_limit_seconds": "NaN", "mutation_probability": 2}
    check = {"mode": 9, "directions": [{}, {"cost": -1}], "scales": {"similarity": 1, "cost": 1, "time": 1}}
    assert sorted(path for _, path in faults_of(problem, search=search, check=check, max_moved_parts=1)) == [
        "check.directions[0]",
        "check.directions[1].cost",
        "check.mode",
        "check.scales.investment",
        "machines[0].capacity",
        "max_moved_parts",
        "search.direction_count",
        "search.max_designs",
        "search.mutation_probability",
        "search.time_limit_seconds",
    ]


def test_conflicting_rules_and_unreadable_starts_are_bad_input():
    assert faults_of(example("paper-2") | {"rules": {"max_cost": 1}}) == [("RULES_CONFLICT", "rules.max_cost")]
    assert faults_of("paper-2", baseline=layout("123", "456")) == [("PART_MISSING", "baseline.cells")]
    assert faults_of("paper-2", starting_designs=[layout("123", "456", "78")]) == [
        ("UNKNOWN_PART", "starting_designs[0].cells[2].parts[1].id")
    ]


def test_cells_without_limits_get_the_default_and_a_notice():
    reply = solved(example("paper-1a") | {"cells": [{"id": "A"}, {"id": "B"}]})
    assert codes(reply.notices) == ["DEFAULT_CELL_LIMITS"] * 2
    assert max(len(cell.parts) for design in reply.designs for cell in design.cells) == 11


def test_only_a_proof_says_infeasible():
    problem = example("paper-2") | {"rules": {"max_investment": 28000}}
    searched, proven = solved(problem), solved(problem, check={})
    assert (searched.outcome, codes(searched.notices)) == (service_pb2.OUTCOME_NONE_FOUND, ["NONE_FOUND"])
    assert searched.notices[0].path == "rules.max_investment"
    assert "infeasible" not in str(searched).lower()
    assert (proven.outcome, codes(proven.notices)) == (service_pb2.OUTCOME_INFEASIBLE, ["INFEASIBLE"])
    assert not proven.HasField("recommended")


def test_each_design_states_its_change_from_the_baseline():
    reply = solved("paper-2", baseline=TODAY, max_moved_parts=2)
    home = {part.id: cell.id for cell in reply.baseline.cells for part in cell.parts}
    for design in reply.designs:
        moved = sum(home[part.id] != cell.id for cell in design.cells for part in cell.parts)
        assert design.change.moved_parts == moved <= 2
        assert (
            design.change.objectives.investment == design.objectives.investment - reply.baseline.objectives.investment
        )
    assert max(design.change.moved_parts for design in reply.designs) == 2


def test_the_purchase_list_says_what_to_buy_and_what_is_left_over():
    problem = example("paper-2")
    problem["machines"][0]["owned"] = 5
    problem["machines"][8]["shared"] = True
    design = solved(problem, baseline=TODAY).baseline
    lines = {line.id: (line.needed, line.owned, line.buy, line.spare, line.investment) for line in design.purchases}
    assert (lines["1"], lines["9"]) == ((2, 5, 0, 3, 0), (1, 0, 1, 0, 2000))
    assert [use.id for use in design.shared_machines] == ["9"]
    assert sum(line.investment for line in design.purchases) == design.objectives.investment


def test_a_reply_is_thinned_to_the_callers_limit():
    whole, small = solved("plant-60"), solved("plant-60", max_reply_bytes=40_000)
    assert small.ByteSize() <= 40_000 < whole.ByteSize()
    assert codes(small.notices) == ["REPLY_REDUCED", "IDLE_DUPLICATES", "REPLY_REDUCED"]
    assert "floor" in small.notices[-1].message
    assert small.designs[0].objectives.investment == whole.designs[0].objectives.investment


def test_an_observer_sees_progress_and_fronts_and_changes_nothing():
    events = []
    reply = solved("plant-60", inline_call(observer=events.append, stream_fronts=True))
    phases = [event.progress.phase for event in events if event.HasField("progress")]
    assert phases[:2] == [service_pb2.PHASE_PREPARING, service_pb2.PHASE_SEARCHING]
    assert any(event.front.designs for event in events)
    assert reply.designs == solved("plant-60").designs
    assert (reply.search.stop_reason, reply.search.generations) == (search_pb2.STOP_REASON_MAX_GENERATIONS, 8)


def test_the_digest_of_a_problem_never_changes_and_ignores_order():
    problem = example("paper-2")
    shuffled = problem | {"name": "other", "parts": problem["parts"][::-1]}
    assert validated(problem).problem_digest == solved(shuffled).problem_digest == "1455267e1a30d74405872db0f22ff8cf"


def test_a_refused_budget_comes_with_the_least_that_would_do():
    with pytest.raises(InvalidInputError) as refusal:
        solved(example("paper-2") | {"rules": {"max_investment": 5000}}, check={"time_limit_seconds": 200})
    assert set(codes(refusal.value.findings)) == {"RULES_CONFLICT"}
    assert "the least that would do is 28,500" in str(refusal.value)
