import numpy as np
import pytest
from hypothesis import given, settings
from make_plant import make_plant, with_tight_rules

from cellwright.exact.enumeration import branch_and_bound, dynamic_programme, transfers
from cellwright.exact.enumeration.listing import list_designs
from cellwright.exact.instance import build_instance
from cellwright.exact.ranges import objective_ranges
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import covers, pareto_indices, points_of

from support import oracle, tiny
from support.checks import in_order
from support.examples import plant_of, reference_points


def listed(plant, known=(), threads=1):
    known = np.reshape(known, (-1, plant.objective_count))
    result = list_designs(build_instance(plant, objective_ranges(plant)), known, threads, Deadline())
    designs = [evaluate(plant, assignment) for assignment in result.assignments]
    assert result.finished
    assert all(design.feasible for design in designs)
    points = points_of(designs, plant.objective_count)
    assert points == pytest.approx(result.points, rel=1e-13)
    return in_order(points[pareto_indices(points)])


def with_owned_machines(problem):
    for machine in problem["machines"]:
        machine["owned"] = 3
    problem["machines"][0]["shared"] = True
    return problem


def with_unlike_cells(problem):
    problem["cells"][0] |= {"remainder": True, "min_parts": 0}
    problem["cells"][1] |= {"max_machines": 12}
    problem["rules"] = {"together": [{"parts": ["P1", "P2"]}], "apart": [{"parts": ["P3", "P4", "P5"]}]}
    return problem


def test_twenty_parts_in_two_cells_give_the_reference_front():
    assert listed(plant_of("paper-1a"), threads=2) == pytest.approx(in_order(reference_points("paper-1a")))


@pytest.mark.parametrize(
    "problem",
    [
        make_plant(9, 10, 3, 3),
        make_plant(7, 8, 4, 5),
        with_owned_machines(make_plant(9, 10, 3, 1)),
        with_unlike_cells(make_plant(8, 8, 4, 3)),
        with_tight_rules(make_plant(10, 10, 3, 2), 2),
    ],
)
def test_the_bounds_cut_off_no_pareto_design(monkeypatch, problem):
    pruned = listed(plant := plant_of(problem), threads=2)
    assert listed(plant, pruned[::2]) == pytest.approx(pruned)
    monkeypatch.setattr(dynamic_programme, "_directions", lambda: np.zeros((4, dynamic_programme.LANES)))
    monkeypatch.setattr(branch_and_bound, "_reachable", lambda _, corners, __: np.ones(len(corners), bool))
    assert len(pruned)
    assert listed(plant) == pytest.approx(pruned)


@pytest.mark.parametrize("name", ["paper-2", "paper-2-transfers"])
def test_a_listing_with_hardly_any_room_finds_the_same_front(monkeypatch, name):
    monkeypatch.setattr(branch_and_bound, "_STORED_LABEL_BYTES", 0)
    monkeypatch.setattr(branch_and_bound, "_MOST_FOUND_AT_ONCE", 1)
    monkeypatch.setattr(transfers, "_MOST_FOUND_AT_ONCE", 2)
    assert listed(plant_of(name)) == pytest.approx(in_order(reference_points(name)))


@pytest.mark.parametrize("name", ["paper-2", "paper-2-transfers"])
def test_a_listing_without_time_says_that_it_is_unfinished(name):
    plant = plant_of(name)
    instance, known = build_instance(plant, objective_ranges(plant)), points_of([], plant.objective_count)
    assert not list_designs(instance, known, 2, Deadline().within(0)).finished


@pytest.mark.parametrize(("cell", "rules"), [({"min_load": 1}, {}), ({}, {"max_investment": 1})])
def test_limits_hold_with_transfers_when_all_work_is_at_shared_stations(cell, rules):
    problem = {
        "machines": [{"id": "oven", "capacity": 9, "acquisition_cost": 2, "shared": True}],
        "parts": [{"id": "A", "demand": 1, "plans": [{"id": "1", "operations": [{"machine": "oven", "time": 3}]}]}],
        "cells": [{"id": "X"} | cell],
    }
    assert not len(listed(plant_of(problem | {"rules": rules, "allow_transfers": True})))


@settings(max_examples=100)
@given(tiny.plants_with_transfers())
def test_the_front_with_transfers_is_that_of_brute_force(plant):
    points, truth = listed(plant), np.reshape(oracle.true_front(plant), (-1, 5))
    assert covers(points[:, None], truth).any(axis=0).all()
    assert covers(truth[:, None], points).any(axis=0).all()
