"""The non-dominated designs found so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import moocore
import numpy as np

from cellwright.ga.kernels.types import TRANSFERS, Genes
from cellwright.model.arrays import Floats, Ints
from cellwright.model.thinning import by_worth, staircase

ELITE_SIZE = 100
_LEAST_ROOM = 1_500


@dataclass(eq=False)
class Member:
    genes: Genes
    point: Ints
    direction: Floats  # along which it was found, and so a good guess at the front's slope there
    explored: bool = False


class Archive:
    """Holds its members with the most worth keeping first. When it is full, the last ones go."""

    def __init__(self, unit: Floats, max_designs: int) -> None:
        self.members: list[Member] = []
        self.points = np.zeros((0, len(unit)), np.int64)
        self._unit = unit
        self._room = max(_LEAST_ROOM, 2 * max_designs)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def values(self) -> Floats:
        """The points in the problem's own units, as exact as the kernels' arithmetic."""
        return self.points * self._unit

    @property
    def elite(self) -> slice:
        return slice(ELITE_SIZE)

    def next_to_explore(self, count: int) -> list[Member]:
        """Return the first members whose neighbours have not been tried, and take them as tried."""
        members = list(islice((member for member in self.members if not member.explored), count))
        for member in members:
            member.explored = True
        return members

    def add(self, newcomers: Sequence[Member]) -> None:
        if not newcomers:
            return
        members = [*self.members, *newcomers]
        points = np.concatenate([self.points, [member.point for member in newcomers]])
        kept = np.flatnonzero(moocore.is_nondominated(points.astype(float)))
        if kept[-1] < len(self):
            return
        if len(kept) > ELITE_SIZE:
            values = points[kept] * self._unit
            order = by_worth(values, ELITE_SIZE)
            if len(self._unit) > TRANSFERS:
                # Every step of the staircase follows the elite, so that none is lost.
                rest = order[ELITE_SIZE:]
                rest[:] = rest[np.argsort(~np.isin(rest, staircase(values)), kind="stable")]
            kept = kept[order[: self._room]]
        self.members = [members[index] for index in kept]
        self.points = points[kept]
