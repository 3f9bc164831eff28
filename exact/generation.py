"""Column generation: bounds where there are too many cells to list, and a proof where the bound comes close.

Local search proposes cells until the multipliers settle. Only then does exact search bound the price of every cell,
and only that gives a bound. If few cells are cheap enough to be in a better design, they are listed and solved over.
"""

import math

import numpy as np

from cellwright.exact.closing import close_gap
from cellwright.exact.diving import dive
from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.master import Multipliers, links_of
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.exact.pricer import Pricer
from cellwright.exact.proving import bound_prices
from cellwright.exact.settling import Settler
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

# A known design this far above what the multipliers promise is probably easy to beat.
_WORTH_A_DIVE = 0.01


def generate(instance: Instance, goal: Goal, known: list[Assignment], deadline: Deadline) -> Outcome:
    """`known` holds feasible designs, the best first."""
    best = float(goal.score(evaluate(instance.plant, known[0]).point)) if known else math.inf
    worst = float(goal.score(instance.ranges.high * [0, 1, 1, 1]))
    pricer = Pricer(instance, goal, links_of(instance, goal))
    settler, outcome, dived = Settler(pricer, known), Outcome(Formulation.COLUMN_GENERATION), False
    while not deadline.passed():
        expected = settler.settle(deadline.within(0.4 * deadline.remaining()), enough=worst + 1)
        if not dived and expected + _WORTH_A_DIVE < min(best, worst):
            outcome, dived = outcome.joined(dive(settler, deadline.within(0.3 * deadline.remaining()))), True
        proof = bound_prices(pricer, settler.centre, settler.known_prices(settler.centre), deadline)
        settler.master.add(proof.columns)
        bound = pricer.lagrangian(proof.table, settler.centre)
        outcome = outcome.joined(Outcome(outcome.formulation, math.inf if bound > worst + 0.5 else bound))
        if outcome.bound == math.inf:
            break
        if proof.finished:
            return outcome.joined(close_gap(pricer, settler.centre, proof.table, min(best, outcome.score), deadline))
    return outcome


def compile_pricing(instance: Instance, goal: Goal) -> None:
    """Compile the kernels, or load them from the cache."""
    links = links_of(instance, goal)
    pricer, nothing = Pricer(instance, goal, links), np.zeros(0, np.int64)
    prices = pricer.prices(Multipliers(np.zeros(instance.plant.part_count), np.zeros(len(links.constant) - 1)), 0)
    pricer.search(prices, 1, -np.inf, Deadline())
    pricer.descend(prices, nothing.reshape(0, 1), nothing)
