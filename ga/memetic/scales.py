"""Turns a direction among the objectives into the energy and the temperature scale that local search needs."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FLOOR_EXCESS,
    LOAD_EXCESS,
    MOVED,
    SIMILARITY,
    SIZE_EXCESS,
    TOTALS,
    TRANSFERS,
    Shop,
)
from cellwright.model.arrays import Floats, Ints

# Cost and time do not make the search rugged, so they call for little heat. Nor, as a rule, do transfers.
_RUGGEDNESS = np.array([0.38, 0.003, 0.003, 1, 0])
# The share of the parts' typical steps that a front is first taken to span.
_FIRST_SPAN = np.array([0.25, 1, 1, 0.5, 1])
# Every move changes a total that is over budget, so a stiff penalty on it would freeze the search.
_BUDGET_LENIENCY = 0.01


class Energy(NamedTuple):
    """What local search lowers."""

    weights: Floats  # of one unit of each objective
    penalties: Floats  # of one unit of excess in each total
    multipliers: Floats  # for each limit of a cell, the penalty at first

    def most_multipliers(self) -> Floats:
        return self.penalties[[SIZE_EXCESS, SIZE_EXCESS, FLOOR_EXCESS, LOAD_EXCESS, LOAD_EXCESS]]


@dataclass(frozen=True, eq=False)
class Scales:
    """Scales for each objective, in the kernels' units."""

    span: Floats  # over the front
    typical_step: Floats  # by how much moving one part typically changes it
    largest_step: Floats  # by how much that can
    typical_load: float  # of one part

    def weights(self, direction: Floats) -> Floats:
        return direction / self.span

    def typical_energy(self, direction: Floats, must_transfer: bool = False) -> float:
        """Return the energy of a typical move. Where rules may force transfers, those are rugged too."""
        ruggedness = _RUGGEDNESS[: len(direction)].copy()
        ruggedness[TRANSFERS:] = must_transfer
        return float(self.weights(direction) @ (self.typical_step * ruggedness))

    def energy(self, direction: Floats, strictness: float, first_multiplier: float = np.inf) -> Energy:
        """A rule that is broken by one typical step costs `strictness` such steps. Cell sizes outweigh everything."""
        weights, count = self.weights(direction), len(direction)
        fine = strictness * float(weights @ self.typical_step)
        penalties = np.zeros(TOTALS)
        penalties[COST:count] = _BUDGET_LENIENCY * fine / self.typical_step[COST:]
        penalties[MOVED] = penalties[FLOOR_EXCESS] = penalties[CLASHES] = fine
        penalties[LOAD_EXCESS] = fine / self.typical_load
        penalties[SIZE_EXCESS] = 100 * (fine + (weights + penalties[:count]) @ self.largest_step)
        energy = Energy(
            weights, penalties, first_multiplier / np.array([1, 1, 1, self.typical_load, self.typical_load])
        )
        return energy._replace(multipliers=np.minimum(energy.multipliers, energy.most_multipliers()))

    def fitted(self, points: Ints, parts: int) -> "Scales":
        """Take the scales from a front, except for an objective that does not vary on it."""
        if not len(points):
            return self
        span, typical = np.ptp(points, axis=0), self.typical_step.copy()
        typical[SIMILARITY] = max(typical[SIMILARITY] / 10, -2.0 * points[:, SIMILARITY].min() / parts)
        span = np.where(span > 1e-9 * self.span, np.maximum(span, self.span / 100), self.span)
        return replace(self, span=span, typical_step=typical)


def first_scales(shop: Shop, count: int) -> Scales:
    """Guess the scales of the first `count` objectives from the problem alone."""
    parts, cells, plans = len(shop.home), len(shop.min_parts), len(shop.plan_route)
    sample = np.sort([_similarities_to(shop, plan) for plan in range(0, plans, plans // 50 + 1)], axis=1)
    alike = sample[:, -max(2, plans // cells) :].mean() * max(1, parts // cells - 1)
    cost, time = (_spreads(values, shop.plan_start) for values in (shop.plan_cost, shop.plan_time))
    prices = shop.price[shop.use_machine].astype(float)
    bills = np.add.reduceat(prices * ((shop.use_load >> shop.capacity_bits) + 1), shop.use_start[:-1])
    sent = shop.use_transfers * shop.use_may_leave
    transfers = sent.sum() / max(1, np.count_nonzero(sent))
    typical = np.maximum(1, [alike, cost.mean(), time.mean(), prices.mean(), transfers])
    most_alike, most_sent = float(sample.max()) * shop.max_parts.max(), np.add.reduceat(sent, shop.use_start[:-1]).max()
    largest = np.maximum(typical, [most_alike, cost.max(), time.max(), bills.max(), most_sent])
    typical_load = max(1, shop.use_time.sum() / plans)
    return Scales((typical * parts * _FIRST_SPAN)[:count], typical[:count], largest[:count], typical_load)


def _similarities_to(shop: Shop, plan: int) -> Floats:
    if len(shop.use_weight):
        own, uses = np.zeros(len(shop.price)), slice(*shop.use_start[plan : plan + 2])
        own[shop.use_machine[uses]] = shop.use_weight[uses]
        return np.add.reduceat(own[shop.use_machine] * shop.use_weight, shop.use_start[:-1])
    table = shop.fine_similarity if len(shop.fine_similarity) else shop.coarse_similarity
    return np.array(table[shop.plan_route[plan], shop.plan_route], float)


def _spreads(values: Ints, starts: Ints) -> Floats:
    return np.array(np.maximum.reduceat(values, starts[:-1]) - np.minimum.reduceat(values, starts[:-1]), float)
