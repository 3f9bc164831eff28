"""One direction's weighted sum, in units that suit a solver whatever the plant's own units are."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cellwright.exact.ranges import Ranges
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.front import equal
from cellwright.model.objectives import SIMILARITY

# A score runs over about 1 from the best design to the worst. A solver that comes this close has done all it can.
CONVERGED = 1e-6
# The rounding error of an objective, as a share of its size.
_ROUNDING = 4e-15
# A known design is used to tighten the ranges if that makes the solver this much more precise.
_WORTH_TIGHTENING = 10


@dataclass(frozen=True, eq=False)
class Goal:
    """A design's value is `base + unit × score`. Scores leave out what all designs share, which may dwarf the rest."""

    ranges: Ranges
    rates: Floats  # score for each unit of an objective; 0 where it is the same in every design
    base: float
    unit: float
    # A design that lies this far above the ideal in one objective scores over `ceiling`, however much further it lies.
    caps: Floats
    ceiling: float = math.inf

    def score(self, points: Floats) -> Floats:
        return (points - self.ranges.origin) @ self.rates

    def value(self, score: float) -> float:
        return self.base + self.unit * score

    @cached_property
    def rounding(self) -> float:
        """The most by which rounding can move the score of a good design."""
        sizes = np.maximum(-self.ranges.low, np.minimum(self.ranges.high, self.ranges.low + self.caps))
        return _ROUNDING * float(self.rates @ sizes)

    @property
    def slack(self) -> float:
        """A solver and the evaluator that differ by more than this contradict each other."""
        return CONVERGED + 4 * self.rounding

    @cached_property
    def tolerance(self) -> float:
        """A bound this close to a design proves it: no difference that matters in any objective fits in between."""
        return float((self.rates * self.ranges.resolution)[self.rates > 0].min(initial=self.slack))

    def lead(self, points: Floats, rival: Floats) -> Floats:
        """Return how much less each point scores than the rival. Objectives that tie cancel, however large they are."""
        differs = ~equal(points, rival)
        lead = (differs * (rival - points)) @ self.rates
        rounding = _ROUNDING * (differs * np.maximum(np.abs(points), np.abs(rival))) @ self.rates
        return np.where(np.abs(lead) > rounding, lead, 0.0)

    def best_of(self, points: Floats) -> int:
        """Return the place of the point that scores least, also where scores are too coarse to show it."""
        best = int(self.score(points).argmin())
        for _ in points:
            if (leads := self.lead(points, points[best])).max() <= 0:
                break
            best = int(leads.argmax())
        return best

    def tightened(self, known: Floats, hopeful: bool = False) -> "Goal":
        """Narrow the ranges to the designs that could beat these points, so that no absurd option sets the unit.

        To be `hopeful` is to guess that some design needs no such option. Bounds hold even if that is wrong.
        """
        ideal = float(self.score(self.ranges.low))
        room = float(self.score(known).min(initial=math.inf)) - ideal
        if hopeful:
            room = min(room, float(self.rates @ self.ranges.scales))
        if math.isinf(room) or not self.rates.any():
            return self
        room = max(room, self.tolerance, NOISE * float(self.rates @ np.abs(self.ranges.low)))
        caps = np.divide(2 * room, self.rates, out=np.full(len(self.rates), np.inf), where=self.rates > 0)
        caps[SIMILARITY] = np.inf  # it is no sum of prices, so nothing in it can be capped
        share = float(self.rates @ np.minimum(self.ranges.spans, caps))
        if share * _WORTH_TIGHTENING > 1:
            return self
        ceiling = (ideal + 1.5 * room) / share
        return replace(self, rates=self.rates / share, unit=self.unit * share, caps=caps, ceiling=ceiling)


def goal_of(ranges: Ranges, weights: Floats, scales: Floats) -> Goal:
    rates = weights / scales * ranges.varies
    unit = float(rates @ ranges.spans) or 1.0
    return Goal(ranges, rates / unit, float(ranges.origin @ (weights / scales)), unit, np.full(len(rates), np.inf))
