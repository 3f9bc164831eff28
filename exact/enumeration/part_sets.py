"""The sets of parts that a listing goes through, described and counted before any is made."""

import math
from typing import NamedTuple

import numpy as np

from cellwright.exact.instance import Instance
from cellwright.model.arrays import Flags, Ints

# A set and the number of a table share one machine word.
MOST_PARTS = 56


class Family(NamedTuple):
    """The sets that hold all of `must` and any of `may`, and whose size is within the limits."""

    must: Flags  # by part
    may: Flags
    fewest: int
    most: int

    @property
    def extra(self) -> range:
        """How many parts of `may` a set can hold."""
        held = int(self.must.sum())
        return range(max(0, self.fewest - held), min(self.most - held, int(self.may.sum())) + 1)

    def counts(self) -> dict[int, int]:
        """Count the sets by their size."""
        return {int(self.must.sum()) + extra: math.comb(int(self.may.sum()), extra) for extra in self.extra}

    def choices(self, plans: Ints) -> tuple[float, float]:
        """Count the choices of plans of all the sets together, and the most that one set has."""
        by_size, fixed = np.ones(1), float(np.prod(plans[self.must], dtype=np.float64))
        for count in plans[self.may]:
            by_size = np.convolve(by_size, [1, count])
        richest = np.sort(plans[self.may])[::-1][: max(self.extra, default=0)]
        return fixed * by_size[self.extra].sum(), fixed * float(np.prod(richest, dtype=np.float64))


def family_of(instance: Instance, cells: list[int]) -> Family:
    """Describe what these cells can hold together."""
    allowed, others = instance.plant.allowed, np.delete(np.arange(instance.plant.cell_count), cells)
    must, parts = allowed[:, others].sum(axis=1) == 0, instance.plant.part_count
    fewest = max(instance.min_parts[cells].sum(), parts - instance.max_parts[others].sum())
    most = min(instance.max_parts[cells].sum(), parts - instance.min_parts[others].sum())
    return Family(must, (allowed[:, cells].sum(axis=1) > 0) & ~must, int(fewest), int(most))


def filling_order(instance: Instance) -> list[int]:
    """Order the cells with the largest class last, because symmetry saves most among the last class."""
    class_size = np.bincount(instance.classes)[instance.classes]
    return [int(cell) for cell in np.lexsort((instance.classes, class_size))]


def rest_family(instance: Instance, step: int) -> Family:
    """Describe what is left for the cells from this step on."""
    family = family_of(instance, filling_order(instance)[step:])
    # Where all cells are interchangeable, each takes the first part that is left.
    gone = step * (len(instance.leaders) == 1)
    return family._replace(may=family.may & (np.arange(len(family.may)) >= gone))


def part_set(parts: list[int]) -> int:
    """A set of parts is an integer with one bit a part."""
    return sum(1 << part for part in set(parts))


def set_of(flags: Flags) -> int:
    return part_set(np.flatnonzero(flags).tolist())


def members(parts: int) -> list[int]:
    return [part for part in range(parts.bit_length()) if parts >> part & 1]
