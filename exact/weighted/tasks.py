"""The functions that workers run. Pyomo, HiGHS and Numba are imported inside them, so never by the caller."""

import math
from dataclasses import replace

import numpy as np

from cellwright.exact.enumeration.columns import cells_are_independent, list_columns
from cellwright.exact.goal import Goal, goal_of
from cellwright.exact.instance import Instance
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, OutOfTimeError
from cellwright.exact.sizes import PROVABLE_PARTS, fits
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.objectives import SIMILARITY
from cellwright.model.plant import Assignment


def prepare_generation(instance: Instance, goal: Goal) -> None:
    from cellwright.exact.column_generation.solve import compile_pricing

    compile_pricing(instance, goal)


def solve_direction(
    instance: Instance, goal: Goal, formulation: Formulation, forced: bool, known: list[Assignment], seconds: float
) -> Outcome:
    """Minimise the goal. `known` holds feasible designs, the best first."""
    deadline, instance = Deadline().within(seconds), instance.capped(goal.caps)
    if formulation == Formulation.COMPACT:
        return _by_compact(instance, goal, deadline)
    if formulation == Formulation.PARTITION:
        return _by_partition(instance, goal, deadline)

    from cellwright.exact.column_generation.solve import generate

    outcome = Outcome(formulation)
    compact_helps = not forced and fits(instance, Formulation.COMPACT)
    if compact_helps and not known:
        outcome = any_design(instance, deadline.within(deadline.remaining() / 2))
        if outcome.bound == math.inf:
            return outcome
        if outcome.assignment is not None:
            known = [outcome.assignment]
            outcome = replace(outcome, score=float(goal.score(evaluate(instance.plant, known[0]).point)))
    # Plant-wide rules weaken generated cells most, and the compact model states them exactly.
    compact_helps &= instance.plant.part_count <= PROVABLE_PARTS
    share = 0.7 if compact_helps and not cells_are_independent(instance) else 1.0
    outcome = generate(instance, goal, known, deadline.within(share * deadline.remaining())).joined(outcome)
    best = min([outcome.score, *(float(goal.score(evaluate(instance.plant, design).point)) for design in known[:1])])
    if compact_helps and outcome.bound < best - goal.slack and not deadline.passed():
        outcome = outcome.joined(_by_compact(instance, goal, deadline))
    return outcome


def _by_compact(instance: Instance, goal: Goal, deadline: Deadline) -> Outcome:
    from cellwright.exact.milp.compact import compact_milp
    from cellwright.exact.milp.solver import minimise

    return minimise(compact_milp(instance, with_similarity=goal.rates[SIMILARITY] > 0), goal, deadline)


def _by_partition(instance: Instance, goal: Goal, deadline: Deadline) -> Outcome:
    from cellwright.exact.milp.partition import partition_milp
    from cellwright.exact.milp.solver import minimise

    try:
        columns = list_columns(instance, goal.rates, deadline)
    except OutOfTimeError:
        return Outcome(Formulation.PARTITION)
    return minimise(partition_milp(instance, columns), goal, deadline)


def any_design(instance: Instance, deadline: Deadline) -> Outcome:
    """Find a design that keeps every rule. The bound is infinite if it is proven that there is none."""
    count = instance.plant.objective_count
    found = _by_compact(instance, goal_of(instance.ranges, np.zeros(count), np.ones(count)), deadline)
    return Outcome(found.formulation, found.bound if found.bound == math.inf else -math.inf, found.assignment)
