from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import recommend
from cellwright.model.implied_transfers import UNPLACED, implied_transfers, units_short
from cellwright.model.plant import NO_LIMIT, Assignment, build_plant, with_work_at, work_of
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem
from cellwright.model.rule_conflicts import rule_conflicts
from cellwright.model.symmetry import cell_classes, relabelled

from support.examples import evaluated, example, plant_of, reference_points


def part(name, route, demand=1, **fields):
    return Part(name, demand, (Plan("1", tuple(Operation(machine, 2, 0) for machine in route)),), **fields)


SHOP = Problem(
    "",
    (Machine("L", 100, 10), Machine("M", 100, 7), Machine("F", 100, 1, shared=True)),
    (part("a", "LF"), part("b", "MLMLF", demand=5, transfer_weight=0.5), part("c", "L")),
    (Cell("A", 0, 3), Cell("B", 0, 3)),
    allow_transfers=True,
)


def design(problem, away=(), cells=(0, 1, 0)):
    rows = np.array(away, np.int64).reshape(-1, 3)
    return evaluate(build_plant(problem), Assignment(np.array(cells), np.arange(3), rows))


def test_work_sent_away_saves_the_duplicate_and_counts_each_visit_by_its_weight():
    home, sent = design(SHOP).objectives, design(SHOP, [(1, 0, 0)]).objectives
    assert (home["investment"], home["transfers"]) == (28, 0)
    assert sent == home | {"investment": 18, "transfers": 5 * 0.5 * 2}


@pytest.mark.parametrize("away", [(0, 1, 1), (0, 2, 1), (2, 1, 1)])
def test_work_that_a_part_does_not_have_in_a_cell_cannot_be_sent(away):
    with pytest.raises(ValueError, match="cannot be sent"):
        design(SHOP, [away])


def test_the_exact_front_with_transfers_recomputes():
    designs = evaluated(plant_of("paper-2-transfers"), "fronts/paper-2-transfers")
    assert len(designs) == len(example("fronts/paper-2-transfers")["designs"]) == 92
    assert np.array([d.point for d in designs]) == pytest.approx(reference_points("paper-2-transfers"), abs=1e-6)
    assert all(d.feasible for d in designs)


def test_a_cells_load_counts_visitors_and_not_shared_stations():
    cells = (Cell("A", 0, 3, min_load=4, max_load=23), Cell("B", 0, 3, min_load=21, max_load=40))
    assert design(replace(SHOP, cells=cells)).feasible
    broken = design(replace(SHOP, cells=cells), [(1, 0, 0)]).violations
    assert [fault.path for fault in broken] == ["cells[1].min_load", "cells[0].max_load"]


def test_a_tied_machine_needs_the_work_brought_to_it():
    tied = replace(SHOP, machines=(Machine("L", 100, 10, allowed_cells=("A",)), *SHOP.machines[1:]))
    assert [fault.code for fault in design(tied).violations] == ["MACHINE_NOT_ALLOWED"]
    assert design(tied, [(1, 0, 0)]).feasible


def test_a_remainder_cell_adds_no_similarity_and_takes_any_number_of_parts():
    problem = replace(SHOP, cells=(Cell("A", remainder=True), Cell("B", 0, 3)))
    assert design(SHOP).objectives["similarity"] == 1
    assert design(problem).objectives["similarity"] == 0
    assert design(problem, cells=(0, 0, 0)).feasible and design(problem, cells=(1, 1, 1)).feasible


@pytest.mark.parametrize("fields", [{"min_load": 1}, {"max_load": 99}, {"remainder": True}])
def test_cells_that_differ_in_a_further_rule_are_not_interchangeable(fields):
    assert cell_classes(build_plant(replace(SHOP, cells=(Cell("A", 0, 3), Cell("B", 0, 3, **fields))))).tolist() == [
        0,
        1,
    ]


def test_relabelling_takes_the_work_sent_away_along():
    plant, before = build_plant(SHOP), design(SHOP, [(1, 0, 1)], cells=(1, 0, 1))
    after = relabelled(plant, before.assignment)
    assert (after.cell.tolist(), after.away.tolist()) == ([0, 1, 0], [[1, 0, 0]])


def test_rules_that_only_transfers_can_meet_conflict_without_them():
    machines = (Machine("L", 100, 10, allowed_cells=("A",)), Machine("M", 100, 7, allowed_cells=("B",)))
    problem = replace(SHOP, machines=(*machines, SHOP.machines[2]), cells=(Cell("A", 0, 3, 1), Cell("B", 0, 3, 1)))
    assert rule_conflicts(build_plant(problem)) == []
    paths = [conflict.path for conflict in rule_conflicts(build_plant(replace(problem, allow_transfers=False)))]
    assert paths == ["cells[0].max_machines", "machines[0].allowed_cells"]


@pytest.mark.parametrize(("limits", "conflicts"), [((22, 22), 0), ((0, 21.9), 1), ((22.1, 99), 1)])
def test_load_limits_that_cannot_add_up_conflict(limits, conflicts):
    cells = tuple(Cell(name, 0, 3, None, *limits) for name in "AB")
    assert len(rule_conflicts(build_plant(replace(SHOP, cells=cells)))) == conflicts


@pytest.mark.parametrize("seed", range(40))
def test_implied_transfers_are_the_least_by_brute_force(seed):
    random = np.random.default_rng(seed)

    def plan(name):
        return Plan(name, tuple(Operation(m, float(random.integers(1, 4)), 0) for m in random.choice(list("LM"), 2)))

    weights = random.choice([1e-3, 1, 7, 1e4], 3)
    parts = tuple(Part(str(n), 1, (plan("1"), plan("2")), transfer_weight=w) for n, w in enumerate(weights))
    machines, cells = (Machine("L", 5, 1), Machine("M", 6, 1)), (Cell("A", 1, 2), Cell("B", 1, 2))
    plant = build_plant(Problem("", machines, parts, cells, allow_transfers=True))
    standing = random.choice([0, 1, 1, NO_LIMIT], (2, 2))
    standing[0, ~standing.any(axis=0)] = 1
    given = Assignment(np.array([0, 1, 0] if seed % 2 else [0, UNPLACED, UNPLACED]), plant.plan_start[:-1])

    def merit(assignment):
        return units_short(plant, assignment, standing).sum(), evaluate(plant, assignment).objectives["transfers"]

    choices = [
        list(product((0, 1), (first, first + 1))) if cell == UNPLACED else [(cell, first)]
        for cell, first in zip(given.cell, given.plan, strict=True)
    ]
    homes = [Assignment(*np.array(choice).T) for choice in product(*choices)]
    least = min(
        merit(with_work_at(plant, home, np.array(places)))
        for home in homes
        if evaluate(plant, home).feasible
        for places in product(*(np.flatnonzero(standing[:, m]) for m in work_of(plant, home).machine))
    )
    implied = implied_transfers(plant, given, standing, Deadline())
    assert implied.is_least
    assert merit(implied.assignment) == pytest.approx(least)


def test_the_recommendation_is_not_swayed_by_transfers_that_save_no_machine():
    # Investment and transfers: the ends of the staircase, its knee, and a cheaper step with many more moves.
    steps = [(1800, 0), (1150, 16_000), (1400, 2_000), (1270, 12_000)]
    points = np.array([[-90, 5, 5, *step] for step in steps] + [[-90, 5, 5, 1300, 100_000]], float)
    assert recommend(points, np.ones(5)) == recommend(points[:4], np.ones(5)) == 2
    assert recommend(points, np.array([1, 1, 1, 1, 0])) == 1
