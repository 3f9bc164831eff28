"""The conflicts that Solve and Validate name. The soak test holds many more against brute force."""

import itertools
import json
from pathlib import Path

import pytest
from make_plant import make_plant

from cellwright.exact.conflict import feasibility
from cellwright.exact.conflict.explain import with_conflict
from cellwright.exact.options import Mode
from cellwright.exact.results import CheckResult, Status
from cellwright.model.execution import Deadline
from cellwright.v1.check_pb2 import CHECK_STATUS_INFEASIBLE

from support.calls import layout, solved, validated
from support.examples import example, plant_of
from support.inline import InlineExecutor

WEIGHTED = {"mode": "CHECK_MODE_WEIGHTED", "time_limit_seconds": 600}
PROVEN = CheckResult(Mode.WEIGHTED, Status.INFEASIBLE, "")


def groups(*pairs):
    return [{"parts": list(parts)} for parts in pairs]


def apart_triangle():
    apart = groups(("10", "11"), ("12", "13"), "12", "23", "31")
    return example("paper-1b") | {"rules": {"apart": apart, "together": groups("67")}}


def shop(cells=({}, {}), **fields):
    """Parts a, b and c each need a third of a lathe, at 100, and d a third of a mill, at 10."""
    machines = [
        {"id": name, "capacity": 3, "acquisition_cost": price} for name, price in (("lathe", 100), ("mill", 10))
    ]
    parts = [
        {"id": part, "demand": 1, "plans": [{"id": "1", "operations": [{"machine": machine, "time": 1, "cost": 2}]}]}
        for part, machine in zip("abcd", ["lathe"] * 3 + ["mill"], strict=True)
    ]
    cells = [{"id": f"C{number}"} | limits for number, limits in enumerate(cells, 1)]
    return {"machines": machines, "parts": parts, "cells": cells} | fields


def conflict_of(check):
    assert check.status == CHECK_STATUS_INFEASIBLE
    assert check.conflict_minimal
    return {finding.path: finding.message for finding in check.conflict}


def test_solve_names_the_three_apart_rules_that_two_cells_cannot_keep():
    check = solved(apart_triangle(), check=WEIGHTED, search={"max_generations": 1}).check
    assert conflict_of(check) == {
        "rules.apart[2]": "parts 1 and 2 must be in different cells",
        "rules.apart[3]": "parts 2 and 3 must be in different cells",
        "rules.apart[4]": "parts 3 and 1 must be in different cells",
    }
    assert "With 2 cells, 3 limits and rules cannot hold together" in check.detail


@pytest.mark.parametrize("mode", ["CHECK_MODE_WEIGHTED", "CHECK_MODE_FRONT"])
def test_the_conflict_holds_the_rule_whose_removal_helps(mode):
    problem = json.loads((Path(__file__).parent / "wrong-rule-named.json").read_text())
    *limits, rule = conflict_of(validated(problem, check={"mode": mode}).check)
    assert rule == "rules.together[0]"
    # Three parts in one cell leave one part, so at most two cells are filled.
    assert [path.split(".")[1] for path in limits] == ["min_parts"] * 3


def test_a_quick_proof_of_infeasibility_gets_its_conflict_too():
    reply = validated(shop(rules={"together": groups("cd", "ab"), "apart": groups("ad", "ab")}), check={})
    assert [finding.code for finding in reply.findings] == ["RULES_CONFLICT"]
    assert list(conflict_of(reply.check)) == ["rules.apart[1]", "rules.together[1]"]


def test_a_default_limit_is_named_as_one():
    conflict = conflict_of(validated(shop(rules={"together": groups("abcd")}), check={}).check)
    assert "rules.together[0]" in conflict
    assert [message.endswith("is given)") for message in conflict.values()] == [True, True, False]


def test_the_least_budget_is_one_that_the_whole_problem_can_keep():
    # One lathe and one mill, for 110, would end this conflict. But two parts a cell need two lathes.
    problem = shop([{"max_parts": 2}] * 2, rules={"max_investment": 50})
    check = validated(problem, check={}).check
    assert conflict_of(check) == {
        "rules.max_investment": "investment may be at most 50; the least that would do is 210"
    }
    assert check.least_budgets.investment == 210
    assert validated(problem | {"rules": {"max_investment": 210}}, [layout("ab", "cd")]).verdicts[0].feasible


def test_a_budget_just_below_the_least_investment_of_the_papers_example_is_refuted():
    least = min(design["objectives"]["investment"] for design in example("fronts/paper-1a")["designs"])
    check = validated(example("paper-1a") | {"rules": {"max_investment": least - 1}}, check=WEIGHTED).check
    assert "rules.max_investment" in conflict_of(check)
    assert check.least_budgets.investment == least


def test_no_least_budget_is_given_where_raising_it_would_not_do():
    check = validated(shop(rules={"max_investment": 50, "max_cost": 7}), check={}).check
    (message,) = conflict_of(check).values()
    assert message.endswith("the least that would end this conflict is 110, but other rules conflict too")
    assert check.least_budgets.ListFields() == []


def test_a_budget_of_transfers_conflicts_with_a_machine_tied_to_a_cell():
    problem = shop(
        [{"max_parts": 2}, {"min_parts": 0, "max_parts": 4}], allow_transfers=True, rules={"max_transfers": 0}
    )
    problem["machines"][0]["allowed_cells"] = ["C1"]
    check = validated(problem, check=WEIGHTED).check
    assert conflict_of(check) == {
        "cells[0].max_parts": "cell C1 may hold at most 2 parts",
        "machines[0].allowed_cells": "machine lathe may stand only in cell C1",
        "rules.max_transfers": "transfers may be at most 0; the least that would do is 1",
    }


def test_limits_on_load_can_conflict():
    check = validated(shop([{"min_load": 2.5}, {"min_load": 1.5}]), check=WEIGHTED).check
    assert conflict_of(check) == {
        "cells[0].min_load": "cell C1 must have a load of at least 2.5",
        "cells[1].min_load": "cell C2 must have a load of at least 1.5",
    }


def test_the_limit_on_moves_can_be_in_a_conflict():
    problem, today = shop(rules={"apart": groups("ab")}), layout("ab", "cd")
    check = validated(problem, check=WEIGHTED, baseline=today, max_moved_parts=0).check
    assert list(conflict_of(check)) == ["max_moved_parts", "rules.apart[0]"]


def test_a_plant_too_large_for_any_formulation_gets_a_minimal_conflict():
    problem = make_plant(700, 30, 20, seed=1)
    a, b, c, *others = (part["id"] for part in problem["parts"])
    problem["rules"] = {"together": groups(others[:5], (a, b), (b, c)), "apart": groups(others[4:9], (a, c))}
    check = validated(problem, check=WEIGHTED).check
    assert list(conflict_of(check)) == ["rules.apart[1]", "rules.together[1]", "rules.together[2]"]


def test_a_plant_too_large_for_any_formulation_is_proven_infeasible_by_its_placement():
    problem = make_plant(700, 30, 2, seed=1)
    ring = [part["id"] for part in problem["parts"][:5]]
    problem["rules"] = {"apart": groups(*itertools.pairwise([*ring, ring[0]]))}
    assert list(conflict_of(validated(problem, check=WEIGHTED).check)) == [f"rules.apart[{n}]" for n in range(5)]


def test_when_time_ends_the_rules_named_still_conflict_and_may_not_be_minimal():
    plant, sizes = plant_of(apart_triangle()), []
    for polls in itertools.count(0, 10):
        clock = itertools.count()
        deadline = Deadline(cancelled=lambda: next(clock) >= polls)  # noqa: B023
        result = with_conflict(PROVEN, plant, InlineExecutor(), deadline)
        assert {finding.path for finding in result.conflict} >= {f"rules.apart[{index}]" for index in (2, 3, 4)}
        assert result.conflict_minimal != ("may not be minimal" in result.detail)
        sizes.append(len(result.conflict))
        if result.conflict_minimal:
            break
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] > sorted(set(sizes))[1] > sizes[-1] == 3


def test_a_lost_worker_costs_only_the_proof_that_the_conflict_is_minimal(monkeypatch):
    def lost(*_):
        raise MemoryError

    monkeypatch.setattr(feasibility, "solve_placement", lost)
    monkeypatch.setattr(feasibility, "solve_compact", lost)
    monkeypatch.setattr(feasibility, "check_front", lambda *_: CheckResult(Mode.WEIGHTED, Status.FAILED, ""))
    result = with_conflict(PROVEN, plant_of(apart_triangle()), InlineExecutor(), Deadline())
    assert (result.status, result.conflict_minimal, len(result.conflict) > 3) == (Status.INFEASIBLE, False, True)


def test_a_feasible_design_overturns_the_proof():
    result = with_conflict(PROVEN, plant_of(shop(rules={"max_cost": 8})), InlineExecutor(), Deadline())
    assert (result.status, result.conflict) == (Status.FAILED, ())
