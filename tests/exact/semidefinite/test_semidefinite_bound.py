import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from make_plant import make_plant

from cellwright.exact.check import check_front
from cellwright.exact.goal import goal_of
from cellwright.exact.instance import build_instance
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.outcome import Outcome
from cellwright.exact.ranges import objective_ranges
from cellwright.exact.results import Status
from cellwright.exact.semidefinite.admm import Admm
from cellwright.exact.semidefinite.certificate import proven_bound
from cellwright.exact.semidefinite.programme import build_programme
from cellwright.exact.semidefinite.solve import semidefinite_bound
from cellwright.exact.weighted import tasks
from cellwright.exact.workers import wake
from cellwright.model.execution import Deadline

from support import oracle, tiny
from support.checks import round_robin
from support.examples import plant_of
from support.inline import InlineExecutor

PLANTS = {"rules": tiny.plants_with_rules(4, cell_rules=True), "transfers": tiny.plants_with_transfers()}


def direction(plant, weights=(1, 1, 1, 1, 1)):
    ranges, weights = objective_ranges(plant), np.array(weights[: plant.objective_count], float)
    return build_instance(plant, ranges), goal_of(ranges, weights / weights.sum(), ranges.scales)


def least_score(plant, goal):
    return min((goal.score(np.array(point)) for point in oracle.feasible_points(plant)), default=math.inf)


@pytest.mark.parametrize("kind", PLANTS)
@settings(max_examples=15)
@given(data=st.data(), weights=st.tuples(*[st.integers(0, 3)] * 3, st.integers(1, 3), st.integers(0, 3)))
def test_the_bound_is_never_above_the_optimum_of_brute_force(kind, data, weights):
    instance, goal = direction(plant := data.draw(PLANTS[kind]), weights)
    optimum = least_score(plant, goal)
    assert semidefinite_bound(instance, goal, optimum, Deadline()).bound <= optimum + 1e-12


@pytest.mark.parametrize("transfers", [False, True])
def test_the_bound_holds_unconverged_and_for_spoilt_certificates(transfers):
    problem = make_plant(3, 5, 2, 4) if transfers else make_plant(6, 6, 2, 1)
    for part in problem["parts"] if transfers else ():
        for plan in part["plans"]:
            del plan["operations"][2:]
    instance, goal = direction(plant := plant_of(problem | {"allow_transfers": transfers}))
    programme, optimum = build_programme(instance, goal), least_score(plant, goal)
    solver, random, bounds = Admm(programme), np.random.default_rng(0), []
    for _ in range(30):
        for _ in range(5):
            solver.iterate()
        rows, multipliers, factor = certificate = solver.certificate
        bounds.append(proven_bound(programme, certificate))
        for spoilt in (
            certificate._replace(multipliers=multipliers * 1.5),
            certificate._replace(multipliers=multipliers + random.normal(0, 1e-3, len(rows.least))),
            certificate._replace(factor=factor + random.normal(0, 1e-2, factor.shape)),
            certificate._replace(factor=factor * np.nan),
        ):
            assert proven_bound(programme, spoilt) <= optimum
        solver.renew_cuts()
    assert optimum - 0.05 < max(bounds) <= optimum


def test_with_no_time_the_bound_is_still_valid():
    instance, goal = direction(plant := plant_of(make_plant(6, 6, 2, 1)))
    bound = semidefinite_bound(instance, goal, math.inf, Deadline().within(0)).bound
    assert -math.inf < bound <= least_score(plant, goal)


def check(problem, formulation):
    options = CheckOptions(Mode.WEIGHTED, 600, np.full((1, 4), 0.25), formulation=formulation)
    return check_front(plant_of(problem), [], options, InlineExecutor(), Deadline())


def test_it_closes_most_of_the_gap_that_the_solver_free_bound_leaves():
    problem = make_plant(18, 12, 3, 1)
    loose, tight, optimum = (
        check(problem, formulation).directions[0].bound
        for formulation in (Formulation.RELAXATION, Formulation.SEMIDEFINITE, Formulation.COLUMN_GENERATION)
    )
    assert 0 <= optimum - tight < (optimum - loose) / 2


def test_it_proves_that_four_parts_cannot_be_kept_apart_in_three_cells():
    pairs = [{"parts": [f"P{a}", f"P{b}"]} for a in range(1, 5) for b in range(1, a)]
    result = check(make_plant(18, 8, 3, 1) | {"rules": {"apart": pairs}}, Formulation.SEMIDEFINITE)
    assert (result.status, result.formulation) == (Status.INFEASIBLE, Formulation.SEMIDEFINITE)


class Recording(InlineExecutor):
    """Notes the formulation of each direction, and solves none."""

    def __init__(self):
        super().__init__()
        self.formulations = set()

    def submit(self, task, /, *arguments):
        if task is not tasks.solve_direction:
            return super().submit(wake)
        self.formulations.add(arguments[2])
        return super().submit(Outcome, arguments[2])


@pytest.mark.parametrize(
    ("size", "transfers", "expected"),
    [
        ((60, 20, 5), False, {Formulation.SEMIDEFINITE}),
        ((60, 20, 15), False, {Formulation.COLUMN_GENERATION}),
        ((40, 20, 4), True, {Formulation.SEMIDEFINITE}),
        ((500, 40, 10), False, set()),
    ],
)
def test_the_default_check_runs_the_method_that_gains_most_in_its_time(size, transfers, expected):
    plant, executor = plant_of(make_plant(*size, 1) | {"allow_transfers": transfers}), Recording()
    result = check_front(plant, [round_robin(plant)], CheckOptions(), executor, Deadline())
    assert executor.formulations == expected
    assert ("may tighten it" in result.detail) == (not expected)
