"""Every formulation against brute force in exact fractions, on tiny plants with and without rules."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import covers, points_of
from cellwright.model.plant import build_plant

from support import oracle, tiny
from support.inline import InlineExecutor

pytestmark = pytest.mark.usefixtures("solver_alone")

MAGNITUDES = st.sampled_from([1e-3, 1, 3, 1e3, 1e6, 1e9])
WEIGHTS = st.lists(st.integers(0, 3), min_size=4, max_size=4).filter(any).map(lambda w: np.array([w]) / sum(w))


@st.composite
def plants_of_mixed_magnitudes(draw):
    """Prices, costs and loads from 1e-3 to 1e9 side by side in one plant."""
    plant = draw(tiny.plants_with_rules())
    machines = {
        m.id: replace(m, capacity=draw(MAGNITUDES), acquisition_cost=draw(MAGNITUDES)) for m in plant.problem.machines
    }

    def redrawn(plan):
        times = [min(draw(MAGNITUDES), 1e6 * machines[step.machine].capacity) for step in plan.operations]
        steps = [
            step._replace(time=time, cost=draw(MAGNITUDES)) for step, time in zip(plan.operations, times, strict=True)
        ]
        return replace(plan, operations=tuple(steps))

    parts = tuple(replace(part, plans=tuple(map(redrawn, part.plans))) for part in plant.problem.parts)
    cells = tuple(replace(cell, max_machines=None) for cell in plant.problem.cells)
    problem = replace(plant.problem, machines=tuple(machines.values()), parts=parts, cells=cells)
    mixed = build_plant(problem)
    values = evaluate(mixed, draw(tiny.assignments(mixed))).objectives
    budgets = {
        f"max_{name}": values[name] for name in values if getattr(problem.rules, f"max_{name}", None) is not None
    }
    mixed = build_plant(replace(problem, rules=replace(problem.rules, **budgets)))
    return replace(mixed, baseline=plant.baseline, max_moved_parts=plant.max_moved_parts)


PLANTS = {
    "plain": tiny.plants(),
    "rules": tiny.plants_with_rules(cell_rules=True),
    "mixed": plants_of_mixed_magnitudes(),
}


def some_designs(data, plant):
    designs = [evaluate(plant, assignment) for assignment in data.draw(st.lists(tiny.assignments(plant), max_size=4))]
    return [design for design in designs if design.feasible]


def optimum_and_noise(points, weights, scales):
    rates = weights / scales
    return (points @ rates).min(), 2e-6 + 1e-12 * (np.abs(points) @ rates).max()


@pytest.mark.parametrize("kind", PLANTS)
@pytest.mark.parametrize("formulation", [Formulation.COMPACT, Formulation.PARTITION, Formulation.COLUMN_GENERATION])
@settings(max_examples=40)
@given(data=st.data(), weights=WEIGHTS)
def test_the_proven_optimum_is_that_of_brute_force(formulation, kind, data, weights):
    plant = data.draw(PLANTS[kind])
    front, points = some_designs(data, plant), np.array(oracle.feasible_points(plant))
    options = CheckOptions(Mode.WEIGHTED, directions=weights, formulation=formulation)
    result = check_front(plant, front, options, InlineExecutor(), Deadline())
    if not len(points):
        assert result.status == Status.INFEASIBLE
        return
    (direction,) = result.directions
    optimum, noise = optimum_and_noise(points, weights[0], result.scales)
    assert direction.status in (Status.OPTIMAL, Status.BEATEN), result.detail
    assert direction.bound == pytest.approx(optimum, rel=0, abs=noise)
    assert direction.exact_value == pytest.approx(optimum, rel=0, abs=noise)
    assert direction.design.feasible
    if front:
        assert direction.gap == pytest.approx(direction.front_value - optimum, rel=0, abs=noise)


@pytest.mark.parametrize("kind", PLANTS)
@settings(max_examples=40)
@given(data=st.data(), weights=WEIGHTS)
def test_the_loose_bound_is_never_above_the_optimum(kind, data, weights):
    plant = data.draw(PLANTS[kind])
    options = CheckOptions(Mode.WEIGHTED, directions=weights, formulation=Formulation.RELAXATION)
    result = check_front(plant, [], options, InlineExecutor(), Deadline())
    if len(points := np.array(oracle.feasible_points(plant))):
        optimum, noise = optimum_and_noise(points, weights[0], result.scales)
        assert result.directions[0].bound <= optimum + noise


@pytest.mark.parametrize("kind", PLANTS)
@pytest.mark.parametrize("formulation", [Formulation.COMPACT, Formulation.PARTITION])
@settings(max_examples=40)
@given(data=st.data())
def test_the_proven_front_is_that_of_brute_force(formulation, kind, data):
    plant = data.draw(PLANTS[kind])
    front, truth = some_designs(data, plant), np.array(oracle.true_front(plant)).reshape(-1, 4)
    result = check_front(plant, front, CheckOptions(Mode.FRONT, formulation=formulation), InlineExecutor(), Deadline())
    assert result.true_front_known, result.detail
    assert (result.status == Status.INFEASIBLE) == (not len(truth))
    if not len(truth):
        return

    optimal = [design for design, proof in zip(front, result.proofs, strict=True) if proof.status == Status.OPTIMAL]
    claimed, slack = points_of([*optimal, *result.missing_designs], 4), 2 * result.tolerances
    assert all(covers(claimed - slack, point).any() for point in truth)
    assert not any(((truth <= point).all(axis=1) & (truth < point - slack).any(axis=1)).any() for point in claimed)
    assert bool(result.front_complete) == (not result.missing_designs)
    for design, proof in zip(front, result.proofs, strict=True):
        assert proof.status == Status.OPTIMAL or covers(proof.beaten_by.point, design.point)
