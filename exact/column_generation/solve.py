"""Column generation: bounds where there are too many cells to list, and a proof where the bound comes close.

Local search proposes cells until the multipliers converge. Only then does exact search bound the price of every cell,
and only that gives a bound. If few cells are cheap enough to be in a better design, they are listed and solved over.
"""

import math
from dataclasses import replace

import numpy as np

from cellwright.exact.column_generation.diving import dive
from cellwright.exact.column_generation.gap_closing import close_gap
from cellwright.exact.column_generation.price_bounds import bound_prices
from cellwright.exact.column_generation.pricing import Pricer
from cellwright.exact.column_generation.restricted_master import Multipliers
from cellwright.exact.column_generation.stabilisation import BoxStep
from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.linking_rows import linking_rows
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

# A known design this far above what the multipliers promise is probably easy to beat.
_WORTH_A_DIVE = 0.01
# More than the rounding error of a sum of prices, in scores.
_ROUNDING = 1e-11


def generate(instance: Instance, goal: Goal, known: list[Assignment], deadline: Deadline) -> Outcome:
    """`known` holds feasible designs, the best first."""
    outcome = _generate(instance, goal, known, deadline)
    return replace(outcome, bound=outcome.bound - _ROUNDING)


def _generate(instance: Instance, goal: Goal, known: list[Assignment], deadline: Deadline) -> Outcome:
    best = float(goal.score(evaluate(instance.plant, known[0]).point)) if known else math.inf
    worst = float(goal.score(instance.ranges.high))
    pricer = Pricer(instance, goal, linking_rows(instance, goal))
    box_step, outcome, dived = BoxStep(pricer, known), Outcome(Formulation.COLUMN_GENERATION), False
    may_restart = True
    while not deadline.passed():
        expected = box_step.converge(deadline.within(0.4 * deadline.remaining()), enough=worst + 1)
        if not dived and expected + _WORTH_A_DIVE < min(best, worst):
            outcome, dived = outcome.joined(dive(box_step, deadline.within(0.3 * deadline.remaining()))), True
        proof = bound_prices(pricer, box_step.centre, box_step.known_prices(box_step.centre), deadline, may_restart)
        # With no new column the master would give the same multipliers again.
        may_restart = box_step.master.add(proof.columns) > 0
        bound = pricer.lagrangian(proof.table, box_step.centre)
        outcome = outcome.joined(Outcome(outcome.formulation, math.inf if bound > worst + 0.5 else bound))
        if outcome.bound == math.inf:
            break
        if proof.finished:
            return outcome.joined(close_gap(pricer, box_step.centre, proof.table, min(best, outcome.score), deadline))
    return outcome


def compile_pricing(instance: Instance, goal: Goal) -> None:
    """Compile the kernels, or load them from the cache."""
    links = linking_rows(instance, goal)
    pricer, nothing = Pricer(instance, goal, links), np.zeros(0, np.int64)
    prices = pricer.prices(Multipliers(np.zeros(instance.plant.part_count), np.zeros(len(links.constant) - 1)), 0)
    pricer.search(prices, 1, -np.inf, Deadline())
    pricer.descend(prices, nothing.reshape(0, 1), nothing)
