"""One direction's weighted sum, in units that suit a solver whatever the plant's own units are."""

from dataclasses import dataclass

import numpy as np

from cellwright.exact.ranges import Ranges
from cellwright.model.arrays import Floats
from cellwright.model.objectives import SIMILARITY

# Solver noise: scores this close are equal. A score runs over about 1 from the best design to the worst.
SOLVER_TOLERANCE = 1e-6
_FLOAT_NOISE = 2e-15


@dataclass(frozen=True, eq=False)
class Goal:
    """A design's value is `base + unit × score`. Scores leave out what all designs share, which may dwarf the rest."""

    rates: Floats
    origin: Floats
    base: float
    unit: float
    tolerance: float  # in scores

    def score(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.rates

    def value(self, score: float) -> float:
        return self.base + self.unit * score


def origin_of(ranges: Ranges) -> Floats:
    origin = ranges.low.copy()
    origin[SIMILARITY] = 0
    return origin


def goal_of(ranges: Ranges, weights: Floats, scales: Floats) -> Goal:
    origin = np.where(ranges.varies, origin_of(ranges), ranges.low)
    rates = weights / scales * ranges.varies
    unit = float(rates @ ranges.scales) or 1.0
    noise = _FLOAT_NOISE * float(rates @ np.abs(ranges.high)) / unit
    return Goal(rates / unit, origin, float(origin @ (weights / scales)), unit, SOLVER_TOLERANCE + noise)
