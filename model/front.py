"""Arithmetic on fronts. A front is an array with one point a row, and every coordinate is minimised."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE, Evaluation
from cellwright.model.objectives import INVESTMENT, TRANSFERS

# A number that was written out and read back may be off by this share of its size.
TOLERANCE = 1e-9
# The hypervolume's reference point, on scales where a front runs from 0 to 1.
REFERENCE = 1.1


class Frame(NamedTuple):
    """Scales on which a front runs from 0 (best) to 1 (worst). An objective that does not vary is always 0."""

    ideal: Floats
    span: Floats

    @classmethod
    def around(cls, points: Floats) -> "Frame":
        low, high = points.min(axis=0), points.max(axis=0)
        return cls(low, np.where(equal(low, high), np.inf, high - low))

    def scaled(self, points: Floats) -> Floats:
        return (points - self.ideal) / self.span

    def hypervolume(self, points: Floats) -> float:
        return float(moocore.hypervolume(self.scaled(points), ref=REFERENCE)) if len(points) else 0.0


def points_of(designs: Sequence[Evaluation], objective_count: int = -1) -> Floats:
    """Where there may be no designs, the number of objectives must be given."""
    return np.array([design.point for design in designs]).reshape(len(designs), objective_count)


def equal(a: Floats, b: Floats) -> Flags:
    """Say which values differ by float noise at most."""
    same: Flags = np.abs(a - b) <= NOISE * np.minimum(np.abs(a), np.abs(b))
    return same


def covers(a: Floats, b: Floats) -> Flags:
    """Say whether `a` is as good as `b` in every objective. Either may be a whole front."""
    return np.asarray(((a <= b) | equal(a, b)).all(axis=-1))


def dominates(a: Floats, b: Floats) -> Flags:
    return covers(a, b) & ~covers(b, a)


def pareto_indices(points: Floats) -> Ints:
    """Return the places of the non-dominated points, in order; of equal points, the first."""
    if not len(points):
        return np.zeros(0, np.int64)
    # Ranks in place of values, because float noise would keep dominated points.
    ranks = np.empty_like(points)
    for axis, values in enumerate(points.T):
        order = np.argsort(values)
        ranks[order, axis] = _ranks(values[order])
    first = np.sort(np.unique(ranks, axis=0, return_index=True)[1])
    kept: Ints = first[moocore.is_nondominated(ranks[first])]
    return kept


def _ranks(rising: Floats) -> Ints:
    """Give equal values one rank. A chain of values, each equal to the next, is cut where its ends would differ."""
    starts = np.concatenate([[True], ~equal(rising[1:], rising[:-1])])
    while len(drifted := np.flatnonzero(~starts & ~equal(rising, rising[starts][(ranks := starts.cumsum()) - 1]))):
        starts[drifted[np.unique(ranks[drifted], return_index=True)[1]]] = True
    return ranks


def pareto_set(designs: Sequence[Evaluation]) -> list[Evaluation]:
    """Return the feasible, distinct, non-dominated designs."""
    feasible = [design for design in designs if design.feasible]
    return [feasible[index] for index in pareto_indices(points_of(feasible))] if feasible else []


def hypervolume_ratio(points: Floats, reference: Floats) -> float:
    frame = Frame.around(reference)
    return frame.hypervolume(points) / frame.hypervolume(reference)


def recommend(points: Floats, weights: Floats) -> int:
    """Return the place of the point nearest the ideal: the least weighted sum of squares, on the front's own scales.

    Ties go to the least unweighted sum of squares, and then to the first point.
    """
    squares = Frame.around(points).scaled(points) ** 2
    if points.shape[1] > TRANSFERS:
        squares[:, TRANSFERS] = _transfer_burden(points)
    tied = np.arange(len(points))
    for distance in (squares @ (weights / weights.sum()), squares.sum(axis=1)):
        tied = tied[distance[tied] <= distance[tied].min() + 1e-12]
    return int(tied[0])


def _transfer_burden(points: Floats) -> Floats:
    """Measure transfers against those that the least investment needs, and do not square them.

    A front's most transfers only put alike parts under one label, far from their machines, and would make any
    fewer look small. And the first few per cent of operations already send most parts travelling.
    """
    investment, transfers = points[:, INVESTMENT], points[:, TRANSFERS]
    least = transfers.min()
    for most in (transfers[equal(investment, investment.min())].min(), transfers.max()):
        if not equal(most, least):
            burden: Floats = (transfers - least) / (most - least)
            return burden
    return np.zeros(len(points))
