import pytest
from google.protobuf.json_format import MessageToDict

from cellwright.model.findings import InvalidInputError

from support.calls import codes, solved, validated
from support.examples import example


def shop(**fields):
    def part(name, demand, route):
        return {
            "id": name,
            "demand": demand,
            "plans": [{"id": "1", "operations": [{"machine": m, "time": 1} for m in route]}],
        }

    return {
        "machines": [{"id": m, "capacity": 100, "acquisition_cost": 10, "shared": m == "F"} for m in "LMF"],
        "parts": [part("a", 60, "LF"), part("b", 2, "MLF"), part("c", 30, "M")],
        "cells": [{"id": name, "min_parts": 1, "max_parts": 2} for name in "AB"],
        "allow_transfers": True,
    } | fields


def sending(*away):
    parts = [{"id": "b", "away": [{"machine": machine, "cell": cell} for machine, cell in away]}, {"id": "c"}]
    return {"cells": [{"id": "A", "parts": [{"id": "a"}]}, {"id": "B", "parts": parts}]}


def standing(design, **machines):
    for cell in design["cells"]:
        cell["machines"] = [{"id": name} for name in machines[cell["id"]]]
    return design


def test_a_design_reads_back_with_its_work_away():
    (verdict,) = validated(shop(), [sending(("L", "A"))]).verdicts
    assert (verdict.design.objectives.transfers, verdict.design.objectives.investment) == (2, 30)
    (again,) = validated(shop(), [MessageToDict(verdict.design)]).verdicts
    assert (again.design, list(again.findings)) == (verdict.design, [])


def test_transfers_are_absent_unless_allowed():
    (verdict,) = validated(shop(allow_transfers=False), [sending()]).verdicts
    assert not verdict.design.objectives.HasField("transfers")


@pytest.mark.parametrize(
    ("away", "code", "field", "words"),
    [
        ([("L", "Z")], "UNKNOWN_CELL", "away[0].cell", "no cell 'Z'"),
        ([("Q", "A")], "UNKNOWN_MACHINE", "away[0].machine", "no machine 'Q'"),
        ([("F", "A")], "INVALID_TRANSFER", "away[0].machine", "shared station"),
        ([("L", "A"), ("L", "B")], "DUPLICATE_ID", "away[1].machine", "twice"),
    ],
)
def test_a_faulty_transfer_is_named(away, code, field, words):
    (fault,) = validated(shop(), [sending(*away)]).verdicts[0].findings
    assert (fault.code, fault.path) == (code, f"designs[0].cells[1].parts[0].{field}")
    assert words in fault.message


def test_work_that_the_plan_does_not_have_is_named():
    design = sending()
    design["cells"][1]["parts"][1]["away"] = [{"machine": "L", "cell": "A"}]
    (fault,) = validated(shop(), [design]).verdicts[0].findings
    assert fault.message == "the plan of part 'c' does not visit machine 'L'"


def test_whatever_needs_transfers_names_the_flag_when_they_are_off():
    off = shop(allow_transfers=False)
    assert "--allow-transfers" in validated(off, [sending(("L", "A"))]).verdicts[0].findings[0].message
    assert "--allow-transfers" in validated(off | {"rules": {"max_transfers": 3}}).findings[0].message
    with pytest.raises(InvalidInputError, match="--allow-transfers"):
        validated(off, preference={"transfers": 1, "cost": 1})


def test_the_budget_on_transfers_is_a_rule():
    (verdict,) = validated(shop(rules={"max_transfers": 1}), [sending(("L", "A"))]).verdicts
    assert [(f.code, f.path) for f in verdict.findings] == [("OVER_BUDGET", "rules.max_transfers")]


def test_where_the_machines_stand_gives_the_work_away():
    (verdict,) = validated(shop(), [standing(sending(), A="LM", B="MF")]).verdicts
    assert verdict.design == validated(shop(), [sending(("L", "A"))]).verdicts[0].design
    assert codes(verdict.findings) == ["IMPLIED_TRANSFERS"]


def test_machines_alone_give_the_parts_their_cells_too():
    design = standing({"cells": [{"id": "A"}, {"id": "B"}]}, A="L", B="M")
    reply = validated(shop(), [design], baseline=design)
    assert reply.verdicts[0].feasible
    assert reply.verdicts[0].design.objectives.transfers == reply.baseline.objectives.transfers == 2


def test_a_machine_that_stands_nowhere_is_named():
    (verdict,) = validated(shop(), [standing(sending(), A="L", B="")]).verdicts
    assert verdict.findings[-1].message == "the work needs more machines than the layout lists: 1 M in B"


def test_the_digest_changes_only_when_transfers_are_on():
    digests = [
        validated(example("paper-2") | f).problem_digest
        for f in ({}, {"allow_transfers": False}, {"allow_transfers": True})
    ]
    assert digests[0] == digests[1] != digests[2]


def test_idle_duplicates_point_to_the_flag():
    problem = shop(allow_transfers=False, rules={"together": [{"parts": ["b", "c"]}]})
    (notice,) = solved(problem).notices
    assert notice.code == "IDLE_DUPLICATES"
    assert all(
        words in notice.message for words in ("1 duplicate machine", "L in cell B works 2.0%", "--allow-transfers")
    )
    problem["parts"][1]["demand"] = 20
    assert codes(solved(problem).notices) == []
