"""A bound that needs no solver: each part gets its best plan and its best partners, whatever the others do."""

from dataclasses import dataclass

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.ranges import Ranges, most_pairs, most_partners, rows_at_once
from cellwright.exact.relaxation.machines import machine_charges
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.execution import Deadline
from cellwright.model.objectives import COST, SIMILARITY, TIME
from cellwright.model.plant import Plant

# A brief check compares all the routes only if that takes no more steps than this.
_BRIEF_STEPS = 10
# Not every part can be in a full cell. So each pair is credited with its similarity above a level, and the level
# itself only for as many pairs as the cells can hold. Any level gives a bound.
_LEVELS = np.linspace(0, 1, 17) ** 2
_PASSES = 3


@dataclass(frozen=True, eq=False)
class Relaxation:
    ideal: Floats  # no design is better in any coordinate
    partners: Floats  # by plan and level: half the similarity above that level with its best partners

    def bound(self, plant: Plant, goal: Goal) -> float:
        """Return a score that no design is below."""
        firsts, rate, best = plant.plan_start[:-1], goal.rates[SIMILARITY], float(goal.score(self.ideal))
        by_plan = sum(
            goal.rates[objective] * (values - np.minimum.reduceat(values, firsts)[plant.plan_part])
            for objective, values in ((COST, plant.plan_cost), (TIME, plant.plan_time))
        )
        # Where similarity does not vary its rate is 0, and elsewhere its origin is.
        credits, by_level = rate * self.partners, rate * _LEVELS * most_pairs(plant)
        scores = by_plan - credits[:, 0]
        for _ in range(_PASSES):
            charges = machine_charges(plant, goal, np.lexsort((scores, plant.plan_part))[firsts])
            charged = by_plan + np.add.reduceat(charges.by_use, plant.use_start[:-1])
            table = charged[:, None] * (1 - NOISE) - credits * (1 + NOISE)
            totals = np.minimum.reduceat(table, firsts).T.copy().sum(axis=1) - by_level * (1 + NOISE)
            best = max(best, float(totals.max() - charges.rebate.sum() * (1 + NOISE)))
            scores = table[:, totals.argmax()]
        return best


def relax(plant: Plant, ranges: Ranges, deadline: Deadline, brief: bool) -> Relaxation:
    partners = _best_partners(plant, deadline, brief) / 2
    most = np.maximum.reduceat(partners, plant.plan_start[:-1]).T.copy().sum(axis=1) + _LEVELS * most_pairs(plant)
    ideal = ranges.low.copy()
    ideal[SIMILARITY] = max(-most.min(), ideal[SIMILARITY])
    return Relaxation(ideal, partners)


def _best_partners(plant: Plant, deadline: Deadline, brief: bool) -> Floats:
    """Plans that the time does not reach keep the similarity of 1 with every partner."""
    partners = most_partners(plant)
    everything, step = np.arange(plant.plan_count), rows_at_once(plant)
    sums = np.tile(partners * (1 - _LEVELS), (plant.plan_count, 1))
    if not partners or (brief and plant.plan_count > _BRIEF_STEPS * step):
        return sums
    for first in range(0, plant.plan_count, step):
        if step < plant.plan_count and deadline.passed():
            break
        plans = everything[first : first + step]
        by_part = np.maximum.reduceat(plant.similarity.of_plans(plans, everything), plant.plan_start[:-1], axis=1)
        by_part[np.arange(len(plans)), plant.plan_part[plans]] = 0
        best = np.partition(by_part, -partners, axis=1)[:, -partners:]
        sums[plans] = np.column_stack([np.maximum(best - level, 0).sum(axis=1) for level in _LEVELS])
    return sums
