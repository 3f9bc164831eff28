"""The non-dominated designs found so far."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import moocore
import numpy as np

from cellwright.ga.kernels.types import TRANSFERS, Genes
from cellwright.model.arrays import Floats, Ints, starts_of
from cellwright.model.thinning import ranked, staircase

ELITE_SIZE = 100
_LEAST_ROOM = 1_500
# On a very large plant, memory leaves room for fewer.
_MOST_GENES = 25_000_000


class Batch(NamedTuple):
    """Designs that were found along one direction."""

    genes: Genes  # one design after another
    points: Ints
    direction: Floats


@dataclass(eq=False)
class Member:
    genes: Genes
    direction: Floats  # along which it was found, and so a good guess at the front's slope there
    explored: bool = False


class Archive:
    """Holds an elite, chosen for its hypervolume, then others by what they would add. When it is full, the last go."""

    def __init__(self, unit: Floats, max_designs: int, gene_count: int) -> None:
        self.members: list[Member] = []
        self.points = np.zeros((0, len(unit)), np.int64)
        self.gradients = np.zeros((0, len(unit)))  # of the elite's hypervolume, for each of them
        self.seconds_to_rank = 0.0
        self._unit = unit
        self._room = max(min(_LEAST_ROOM, _MOST_GENES // gene_count), 2 * max_designs)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def values(self) -> Floats:
        """The points in the problem's own units, as exact as the kernels' arithmetic."""
        return self.points * self._unit

    @property
    def is_full(self) -> bool:
        return len(self) >= self._room

    @property
    def elite(self) -> slice:
        return slice(ELITE_SIZE)

    def next_to_explore(self, count: int) -> list[Member]:
        """Return the first members whose neighbours have not been tried, and take them as tried."""
        members = list(islice((member for member in self.members if not member.explored), count))
        for member in members:
            member.explored = True
        return members

    def add(self, batches: Sequence[Batch]) -> None:
        points = np.concatenate([self.points, *(batch.points for batch in batches)])
        if len(points) == len(self):
            return
        kept = np.flatnonzero(moocore.is_nondominated(points.astype(float)))
        if kept[-1] < len(self):
            return
        values, elite = points[kept] * self._unit, np.flatnonzero(kept < min(len(self), ELITE_SIZE))
        started = time.monotonic()
        ranking = ranked(values, ELITE_SIZE, kept=elite.tolist())
        self.seconds_to_rank = time.monotonic() - started
        if len(self._unit) > TRANSFERS:
            # Every step of the staircase follows the elite, so that none is lost.
            rest = ranking.order[ELITE_SIZE:]
            rest[:] = rest[np.argsort(~np.isin(rest, staircase(values)), kind="stable")]
        kept, self.gradients = kept[ranking.order[: self._room]], ranking.gradients()
        starts = starts_of([len(self), *(len(batch.points) for batch in batches)])
        sources = starts.searchsorted(kept, "right") - 1
        self.members = [
            Member(batches[source - 1].genes[row].copy(), batches[source - 1].direction)
            if source
            else self.members[row]
            for source, row in zip(sources.tolist(), (kept - starts[sources]).tolist(), strict=True)
        ]
        self.points = points[kept]
