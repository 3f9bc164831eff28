"""Set partitioning over priced cells by depth-first search. With few, independent cells it far outruns a MILP."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from cellwright.exact.cell_sizes import cheapest_sizes
from cellwright.exact.enumeration.columns import Columns, cells_are_independent
from cellwright.exact.instance import Instance
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, OutOfTimeError
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline

_MOST_CELLS = 6
_MOST_PARTS = 63  # a set of parts is one machine word


def can_cover(instance: Instance) -> bool:
    """Say whether the search applies: a design's score must be the sum of its cells' prices, plus a constant."""
    plant = instance.plant
    small = plant.cell_count <= _MOST_CELLS and plant.part_count <= _MOST_PARTS
    return small and plant.max_moved_parts is None and cells_are_independent(instance)


def cover(
    instance: Instance,
    columns: Columns,
    prices: Floats,
    table: Floats,
    constant: float,
    target: float,
    deadline: Deadline,
) -> Outcome:
    """Find the best design of these columns that scores under `target`. `table` bounds prices by class and size."""
    search = _Search(instance, columns, prices, table, target - constant, deadline)
    try:
        everything = (1 << instance.plant.part_count) - 1
        search.extend([], everything, tuple(np.bincount(instance.classes).tolist()), np.argsort(search.excess))
        bound = constant + search.limit
    except OutOfTimeError:
        bound = -math.inf
    if not search.best:
        return Outcome(Formulation.COLUMN_GENERATION, bound)
    return Outcome(
        Formulation.COLUMN_GENERATION, bound, columns.assignment(instance, search.best), constant + search.limit
    )


class _Search:
    def __init__(
        self, instance: Instance, columns: Columns, prices: Floats, table: Floats, limit: float, deadline: Deadline
    ) -> None:
        plant = instance.plant
        self.limit, self.best = limit, list[int]()
        self._prices, self._table, self._deadline, self._part_count = prices, table, deadline, plant.part_count
        self._class, self._size = instance.classes[columns.leader], columns.holds.sum(axis=1)
        self.excess = prices - table[self._class, self._size]
        # The part in the fewest columns gets the lowest bit, and is branched on first.
        rank = np.argsort(np.argsort(np.bincount(plant.plan_part, columns.holds.sum(axis=0))))
        self._parts: NDArray[np.int64] = np.zeros(len(prices), np.int64)
        for plan, bit in enumerate(1 << rank[plant.plan_part]):
            self._parts[columns.holds[:, plan]] |= bit
        self._least_after = cache(self._compute_least_after)

    def extend(self, chosen: list[int], left: int, free: tuple[int, ...], options: Ints) -> None:
        """Try every way to cover the parts left. `options` are columns within them, by rising excess."""
        if self._deadline.passed():
            raise OutOfTimeError
        spent = sum(self._prices[column] for column in chosen)
        rest = self._least_after(free)[self._class[options], left.bit_count() - self._size[options]]
        bounds = spent + self._prices[options] + rest
        options, bounds = options[bounds < self.limit], bounds[bounds < self.limit]
        parts = self._parts[options]
        if np.bitwise_or.reduce(parts) != left:
            return
        first = parts & (left & -left) != 0
        others, other_parts = options[~first], parts[~first]
        other_excess = self.excess[others]
        for column, bound, taken in zip(
            options[first].tolist(), bounds[first].tolist(), parts[first].tolist(), strict=True
        ):
            if bound >= self.limit:
                continue
            if taken == left:
                self.limit, self.best = bound, [*chosen, column]
                continue
            affordable = other_excess.searchsorted(self.limit - bound)
            if len(fitting := others[:affordable][other_parts[:affordable] & taken == 0]):
                self.extend([*chosen, column], left ^ taken, _without(free, self._class[column]), fitting)

    def _compute_least_after(self, free: tuple[int, ...]) -> Floats:
        """Return the least that the other free cells cost once one is filled, by its class and their total of parts."""
        least = np.full((len(free), self._part_count + 1), np.inf)
        for number in np.flatnonzero(free).tolist():
            others = np.repeat(np.arange(len(free)), _without(free, number))
            least[number] = cheapest_sizes(self._table, others, self._part_count)[0]
        return least


def _without(free: tuple[int, ...], number: int) -> tuple[int, ...]:
    return (*free[:number], free[number] - 1, *free[number + 1 :])
