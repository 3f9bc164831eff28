"""Turns a direction among the objectives into the energy and the temperature scale that local search needs."""

from dataclasses import dataclass

import numpy as np

from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FLOOR_EXCESS,
    INVESTMENT,
    MOVED,
    SIMILARITY,
    SIZE_EXCESS,
    TOTALS,
    Aim,
    Shop,
)
from cellwright.model.arrays import Floats, Ints

# Cost and time do not make the search rugged, so they call for little heat.
_RUGGEDNESS = np.array([1, 0.03, 0.03, 1])
# Every move changes a total that is over budget, so a stiff penalty on it would freeze the search.
_BUDGET_LENIENCY = 0.01


@dataclass(frozen=True, eq=False)
class Scales:
    """Three scales for each objective, in the kernels' units."""

    span: Floats  # over the front
    typical_step: Floats  # by how much moving one part typically changes it
    largest_step: Floats  # by how much that can

    def weights(self, direction: Floats) -> Floats:
        return direction / self.span

    def typical_energy(self, direction: Floats) -> float:
        """Return the energy of a typical move."""
        return float(self.weights(direction) @ (self.typical_step * _RUGGEDNESS))

    def aim(self, direction: Floats, strictness: float, smoothing: float = 0.0) -> Aim:
        """A rule that is broken by one typical step costs `strictness` such steps. Cell sizes outweigh everything."""
        weights = self.weights(direction)
        fine = strictness * float(weights @ self.typical_step)
        penalties = np.zeros(TOTALS)
        penalties[COST : INVESTMENT + 1] = _BUDGET_LENIENCY * fine / self.typical_step[COST:]
        penalties[MOVED] = penalties[FLOOR_EXCESS] = penalties[CLASHES] = fine
        penalties[SIZE_EXCESS] = 100 * (fine + (weights + penalties[:MOVED]) @ self.largest_step)
        return Aim(weights, penalties, smoothing)

    def fitted(self, points: Ints, parts: int) -> "Scales":
        """Take the scales from a front, except for an objective that does not vary on it."""
        if not len(points):
            return self
        span, typical = np.ptp(points, axis=0), self.typical_step.copy()
        typical[SIMILARITY] = max(typical[SIMILARITY] / 10, -2.0 * points[:, SIMILARITY].min() / parts)
        span = np.where(span > 1e-9 * self.span, np.maximum(span, self.span / 100), self.span)
        return Scales(span, typical, self.largest_step)


def first_scales(shop: Shop) -> Scales:
    """Guess the scales from the problem alone."""
    parts, cells, plans = len(shop.home), len(shop.min_parts), len(shop.plan_route)
    table = shop.fine_similarity if len(shop.fine_similarity) else shop.coarse_similarity
    sample = np.sort(table[shop.plan_route[:: plans // 50 + 1]][:, shop.plan_route], axis=1)
    alike = sample[:, -max(2, plans // cells) :].mean() * max(1, parts // cells - 1)
    cost, time = (_spreads(values, shop.plan_start) for values in (shop.plan_cost, shop.plan_time))
    prices = shop.price[shop.use_machine].astype(float)
    bills = np.add.reduceat(prices * ((shop.use_load >> shop.capacity_bits) + 1), shop.use_start[:-1])
    typical = np.maximum(1, [alike, cost.mean(), time.mean(), prices.mean()])
    largest = np.maximum(typical, [float(sample.max()) * shop.max_parts.max(), cost.max(), time.max(), bills.max()])
    return Scales(typical * parts * [0.25, 1, 1, 0.5], typical, largest)


def _spreads(values: Ints, starts: Ints) -> Floats:
    return np.array(np.maximum.reduceat(values, starts[:-1]) - np.minimum.reduceat(values, starts[:-1]), float)
