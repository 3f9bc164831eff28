from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from cellwright.model.plant import Assignment
from cellwright.model.rule_conflicts import rule_conflicts

from support import oracle, tiny
from support.examples import example, plant_of


def plant_with(pins=(), together=(), apart=(), floor=None, **budgets):
    problem = example("paper-2")
    for part in problem["parts"]:
        part["allowed_cells"] = dict(pins).get(part["id"], [])
    for cell in problem["cells"]:
        cell["max_machines"] = floor
    groups = {"together": together, "apart": apart}
    problem["rules"] = {kind: [{"parts": list(group)} for group in given] for kind, given in groups.items()} | budgets
    return plant_of(problem)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"pins": {"3": ["C1"], "6": ["C2"]}, "together": ["36"]},
            "parts 3 and 6 must be together, but are pinned to C1 and C2",
        ),
        (
            {"together": ["12", "34", "23"]},
            "parts 1, 2, 3 and 4 must be together, but no cell open to them holds more than 3 parts",
        ),
        ({"together": ["12", "23"], "apart": ["13"]}, "parts 1 and 3 must be both together and apart"),
        ({"apart": ["1234"]}, "parts 1, 2, 3 and 4 must be apart, but can go to only 3 cells: C1, C2 and C3"),
        (
            {"pins": {"1": ["C2"], "2": ["C2"]}, "apart": ["123"]},
            "parts 1 and 2 must be apart, but can go to only 1 cell: C2",
        ),
        ({"pins": {part: ["C3"] for part in "1234"}}, "parts 1, 2, 3 and 4 can go only to C3, with room for 3"),
        ({"max_cost": 5000}, "max_cost is 5,000, but no design's cost is below 5,520"),
        ({"max_time": 4399}, "max_time is 4,399, but no design's time is below 4,400"),
    ],
)
def test_a_conflict_names_the_rules(rules, message):
    assert [conflict.message for conflict in rule_conflicts(plant_with(**rules))] == [message]


def test_a_part_too_large_for_any_floor_is_named():
    first = rule_conflicts(plant_with(floor=2))[0]
    assert first.message == "part 1 alone needs 3 machines, but no cell open to it has floor space for more than 2"


def test_a_budget_below_the_unavoidable_machines_conflicts():
    assert [conflict.path for conflict in rule_conflicts(plant_with(max_investment=9000))] == ["rules.max_investment"]


def test_a_crowded_baseline_needs_enough_moves():
    plant = plant_with()
    plant = replace(plant, baseline=Assignment(np.zeros(7, np.int64), plant.plan_start[:-1]))
    assert not rule_conflicts(replace(plant, max_moved_parts=4))
    assert "at least 4 parts must leave" in rule_conflicts(replace(plant, max_moved_parts=3))[0].message


@settings(max_examples=300)
@given(tiny.plants_with_rules(most_parts=4))
def test_a_conflict_is_reported_only_when_no_design_is_feasible(plant):
    assert not (rule_conflicts(plant) and oracle.feasible_points(plant))
