from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright.model.evaluator import evaluate
from cellwright.model.plant import Assignment, build_plant
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem

from support import oracle, tiny
from support.examples import evaluated, example, plant_of


def one_machine(times, capacity, demand=1, **machine):
    parts = tuple(Part(str(n), demand, (Plan("1", (Operation("M", time, 0),)),)) for n, time in enumerate(times))
    return Problem("", (Machine("M", capacity, 10, **machine),), parts, (Cell("A", 0, len(times)), Cell("B", 0, 9)))


def design_of(problem, cells=None):
    count = len(problem.parts)
    return evaluate(build_plant(problem), Assignment(np.array(cells or [0] * count), np.arange(count)))


@pytest.mark.parametrize(("name", "true_cost"), [("paper-1a", 52966), ("paper-1b", None)])
def test_tables_3_and_4_reproduce_except_for_the_cost_in_table_3(name, true_cost):
    printed = [design["objectives"] for design in example(f"published/{name}")["designs"]]
    for design, row in zip(evaluated(plant_of(name), f"published/{name}"), printed, strict=True):
        assert design.feasible
        assert design.objectives["similarity"] == pytest.approx(row["similarity"], abs=0.005)
        assert tuple(design.point[1:]) == (true_cost or row["cost"], row["time"], row["investment"])


def test_table_6_has_the_least_cost_plus_investment():
    plant = plant_of("paper-2")
    (design,) = evaluated(plant, "published/paper-2")
    least = min(d.objectives["cost"] + d.objectives["investment"] for d in evaluated(plant, "fronts/paper-2"))
    assert design.feasible
    assert design.objectives["cost"] + design.objectives["investment"] == least == 34020


@pytest.mark.parametrize(
    ("times", "capacity", "units"),
    [
        ([3000, 3000], 3000, 2),
        ([3000, 3000.001], 3000, 3),
        ([0.1, 0.2], 0.3, 1),
        ([0.1] * 10_000, 1000, 1),
        ([1e9, 1e-3], 1e9, 2),
        ([0], 5, 1),
    ],
)
def test_machine_counts_are_a_ceiling_that_ignores_float_noise(times, capacity, units):
    assert design_of(one_machine(times, capacity)).objectives["investment"] == 10 * units


def test_a_machine_visited_at_zero_demand_is_bought():
    assert design_of(one_machine([7], 5, demand=0)).objectives["investment"] == 10


def test_owned_units_count_against_the_whole_plant():
    assert design_of(one_machine([6, 6], 5, owned=3), [0, 1]).objectives["investment"] == 10
    assert design_of(one_machine([6, 6], 5, owned=9), [0, 1]).objectives["investment"] == 0


def test_a_shared_station_is_sized_once():
    assert design_of(one_machine([6, 6], 5, shared=True), [0, 1]).objectives["investment"] == 30


def test_broken_limits_name_the_cell_and_the_limit():
    problem = replace(one_machine([6, 6], 5), cells=(Cell("A", 0, 1, max_machines=2), Cell("B", 1, 2)))
    assert [(v.code, v.path, v.message) for v in design_of(problem).violations] == [
        ("TOO_FEW_PARTS", "cells[1].min_parts", "cell B holds 0 parts, which is 1 under the minimum of 1"),
        ("TOO_MANY_PARTS", "cells[0].max_parts", "cell A holds 2 parts, which is 1 over the limit of 1"),
        ("TOO_MANY_MACHINES", "cells[0].max_machines", "cell A holds 3 machines, which is 1 over the limit of 2"),
    ]


@settings(max_examples=300)
@given(tiny.plants_with_rules(), st.data())
def test_the_evaluator_agrees_with_exact_fractions(plant, data):
    assignment = data.draw(tiny.assignments(plant))
    point, feasible = oracle.score(plant.problem, assignment.cell.tolist(), assignment.plan - plant.plan_start[:-1])
    if plant.max_moved_parts is not None:
        feasible &= sum(assignment.cell != plant.baseline.cell) <= plant.max_moved_parts
    design = evaluate(plant, assignment)
    assert design.point == pytest.approx(point, rel=1e-12)
    assert design.feasible == feasible
