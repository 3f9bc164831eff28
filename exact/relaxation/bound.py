"""A bound that needs no solver: each part gets its best plan and its best partners, whatever the others do."""

from dataclasses import dataclass

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.ranges import Ranges, most_partners, partner_sums, rows_at_once
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.execution import Deadline
from cellwright.model.objectives import COST, INVESTMENT, SIMILARITY, TIME
from cellwright.model.plant import Plant

# A brief check compares all the routes only if that takes no more steps than this.
_BRIEF_STEPS = 10


@dataclass(frozen=True, eq=False)
class Relaxation:
    ideal: Floats  # no design is better in any coordinate
    plan_points: Floats  # a design's point is no better than `rest` plus the rows of its plans
    rest: Floats

    def bound(self, plant: Plant, goal: Goal) -> float:
        """Return a score that no design is below."""
        least = np.minimum.reduceat(self.plan_points, plant.plan_start[:-1])
        extra = (self.plan_points - least[plant.plan_part]) @ goal.rates
        joint = goal.score(least.sum(axis=0) + self.rest) + np.minimum.reduceat(extra, plant.plan_start[:-1]).sum()
        return float(max(joint, goal.score(self.ideal)))


def relax(plant: Plant, ranges: Ranges, deadline: Deadline, brief: bool) -> Relaxation:
    # Owned units count against a purchase only where they are sure to run out; the other machines are free here.
    price = np.where(ranges.fewest_units >= plant.owned, plant.price, 0.0)
    spent = (price / plant.capacity)[plant.use_machine] * plant.use_load * (1 - 2 * NOISE)
    points = np.zeros((plant.plan_count, plant.objective_count))
    points[:, SIMILARITY] = -_best_partners(plant, deadline, brief) / 2
    points[:, COST], points[:, TIME] = plant.plan_cost, plant.plan_time
    points[:, INVESTMENT] = np.add.reduceat(spent, plant.use_start[:-1])
    ideal = ranges.low.copy()
    ideal[SIMILARITY] = max(np.minimum.reduceat(points[:, SIMILARITY], plant.plan_start[:-1]).sum(), ideal[SIMILARITY])
    rest = np.zeros(plant.objective_count)
    rest[INVESTMENT] = -(price * plant.owned).sum() * (1 + NOISE)
    return Relaxation(ideal, points, rest)


def _best_partners(plant: Plant, deadline: Deadline, brief: bool) -> Floats:
    """Plans that the time does not reach keep the similarity of 1 with every partner."""
    partners = most_partners(plant)
    everything, step = np.arange(plant.plan_count), rows_at_once(plant)
    sums = np.full(plant.plan_count, float(partners))
    if brief and plant.plan_count > _BRIEF_STEPS * step:
        return sums
    for first in range(0, plant.plan_count, step):
        if step < plant.plan_count and deadline.passed():
            break
        plans = everything[first : first + step]
        sums[plans] = partner_sums(plant, plans, plant.similarity.of_plans(plans, everything), partners)
    return sums
