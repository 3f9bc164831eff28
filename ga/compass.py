"""Turns a direction among the objectives into the energy and the temperatures that local search needs."""

from dataclasses import dataclass

import numpy as np

from cellwright.ga.encoding import Encoding
from cellwright.ga.kernels.types import CLASHES, COST, FLOOR_EXCESS, INVESTMENT, MOVED, SIMILARITY, SIZE_EXCESS, Aim
from cellwright.ga.tune import K
from cellwright.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Compass:
    span: Floats  # of each objective over the front, in the kernels' units
    stride: Floats  # by how much moving one part typically changes each objective
    dearest: Floats  # and by how much it can

    def weights(self, direction: Floats) -> Floats:
        return direction / self.span

    def warmth(self, direction: Floats) -> float:
        """The energy of a typical move. Cost and time count little, since they do not make the search rugged."""
        return float(self.weights(direction) @ (self.stride * [1, K["lin"], K["lin"], 1]))

    def aim(self, direction: Floats, strictness: float) -> Aim:
        """A rule broken by one stride costs `strictness` typical moves. Cell sizes outweigh everything."""
        weights = self.weights(direction)
        fine = strictness * float(weights @ self.stride)
        penalties = np.zeros(8)
        penalties[COST : INVESTMENT + 1] = fine / self.stride[COST:]
        penalties[[MOVED, FLOOR_EXCESS, CLASHES]] = fine
        penalties[SIZE_EXCESS] = 100 * (fine + (weights + penalties[:4]) @ self.dearest)
        return Aim(weights, penalties, K["soft"])


def first_compass(encoding: Encoding) -> Compass:
    """Guess the scales from the problem alone."""
    shop = encoding.shop
    parts, cells = len(shop.home), len(shop.min_parts)
    table = shop.fine_similarity if len(shop.fine_similarity) else shop.coarse_similarity
    sample = np.sort(table[shop.plan_route[:: len(shop.plan_route) // 50 + 1]][:, shop.plan_route], axis=1)
    partners = max(1, parts // cells - 1)
    alike = sample[:, -max(2, len(shop.plan_route) // cells) :].mean() * partners
    cost, time = (_spreads(values, shop.plan_start) for values in (shop.plan_cost, shop.plan_time))
    prices = shop.price[shop.use_machine].astype(float)
    stride = np.maximum(1, [alike, cost.mean(), time.mean(), prices.mean()])
    bills = np.add.reduceat(prices * ((shop.use_load >> shop.capacity_bits) + 1), shop.use_start[:-1])
    dearest = np.array([float(table.max()) * shop.max_parts.max(), cost.max(), time.max(), bills.max()])
    return Compass(stride * [parts / 4, parts, parts, max(1, parts / 2)], stride, np.maximum(dearest, stride))


def fitted(first: Compass, points: Ints) -> Compass:
    """Take the scales from the front, but for an objective that hardly varies on it."""
    if not len(points):
        return first
    stride = first.stride.copy()
    stride[SIMILARITY] = max(
        stride[SIMILARITY] / 10, -2 * points[:, SIMILARITY].min() / (4 * first.span[0] / stride[0])
    )
    span = np.ptp(points, axis=0)
    return Compass(
        np.where(span > 1e-6 * first.span, np.maximum(span, first.span / 100), first.span), stride, first.dearest
    )


def _spreads(values: Ints, starts: Ints) -> Floats:
    spreads: Floats = (np.maximum.reduceat(values, starts[:-1]) - np.minimum.reduceat(values, starts[:-1])).astype(
        float
    )
    return spreads
