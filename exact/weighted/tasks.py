"""The functions that workers run. Pyomo, HiGHS and Numba are imported inside them, so never by the caller."""

import math

import numpy as np

from cellwright.exact.enumeration.columns import cells_are_independent, list_columns
from cellwright.exact.goal import Goal, goal_of
from cellwright.exact.instance import Instance
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, OutOfTimeError
from cellwright.exact.sizes import PROVABLE_PARTS, fits, pricing_is_quick
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.objectives import SIMILARITY
from cellwright.model.plant import Assignment

# With transfers, the compact model proves an optimum quickly up to about here.
_FEW_PARTS = 10


def prepare(instance: Instance, goal: Goal, formulation: Formulation) -> None:
    """Compile the kernels that a direction may need, or load them from the cache."""
    if formulation in (Formulation.COLUMN_GENERATION, Formulation.SEMIDEFINITE):
        from cellwright.exact.semidefinite.solve import compile_projection

        compile_projection()
    if formulation == Formulation.COLUMN_GENERATION:
        from cellwright.exact.column_generation.solve import compile_pricing

        compile_pricing(instance, goal)


def first_design(instance: Instance, seconds: float) -> Outcome:
    return any_design(instance, Deadline().within(seconds))


def solve_direction(
    instance: Instance, goal: Goal, formulation: Formulation, forced: bool, known: list[Assignment], seconds: float
) -> Outcome:
    """Minimise the goal. `known` holds feasible designs, the best first.

    Unless the formulation is forced, other methods run before and after it where they are likely to add something.
    """
    deadline, instance = Deadline().within(seconds), instance.capped(goal.caps)
    if formulation == Formulation.PARTITION:
        return _by_partition(instance, goal, deadline)
    outcome = Outcome(formulation)
    best = float(goal.score(evaluate(instance.plant, known[0]).point)) if known else math.inf
    for method, share in [(formulation, 1.0)] if forced else _methods(instance, formulation):
        limit, best = deadline.within(share * deadline.remaining()), min(best, outcome.score)
        # A solver that has come within the slack has done all that any can. A bound alone has to give the proof.
        enough = goal.tolerance / 2 if outcome.formulation == Formulation.SEMIDEFINITE else goal.slack
        if outcome.bound >= best - enough:
            break
        outcome = _run(method, instance, goal, known, best, limit).joined(outcome)
        if deadline.passed():
            break
    return outcome


def _methods(instance: Instance, formulation: Formulation) -> list[tuple[Formulation, float]]:
    """Return the methods to run in turn, each with the share that it may take of the time left to it."""
    parts, by_columns = instance.plant.part_count, formulation == Formulation.COLUMN_GENERATION
    if by_columns and parts <= PROVABLE_PARTS and fits(instance, Formulation.COMPACT):
        # Plant-wide rules weaken generated cells most, and the compact model states them exactly.
        return [(formulation, 1.0 if cells_are_independent(instance) else 0.7), (Formulation.COMPACT, 1.0)]
    if formulation == Formulation.SEMIDEFINITE or parts <= _FEW_PARTS or not fits(instance, Formulation.SEMIDEFINITE):
        return [(formulation, 1.0)]
    may_prove = pricing_is_quick(instance) if by_columns else parts <= PROVABLE_PARTS
    return [(Formulation.SEMIDEFINITE, 0.25 if may_prove else 0.9), (formulation, 1.0)]


def _run(
    method: Formulation, instance: Instance, goal: Goal, known: list[Assignment], best: float, deadline: Deadline
) -> Outcome:
    if method == Formulation.SEMIDEFINITE:
        from cellwright.exact.semidefinite.solve import semidefinite_bound

        return semidefinite_bound(instance, goal, best, deadline)
    if method == Formulation.COLUMN_GENERATION:
        from cellwright.exact.column_generation.solve import generate

        return generate(instance, goal, known, deadline)
    return _by_compact(instance, goal, deadline)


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
