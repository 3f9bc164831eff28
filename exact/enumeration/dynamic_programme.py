"""The whole front of the set-partitioning form, by dynamic programming over sets of parts. It needs no solver."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from cellwright.exact.enumeration.columns import Lister, undominated
from cellwright.exact.instance import Instance
from cellwright.exact.outcome import OutOfTimeError
from cellwright.exact.sizes import filling_order
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

_MOST_REMEMBERED_BYTES = 300_000_000
_BYTES_AN_ENTRY = 500
_BATCH = 20_000


class Listed(NamedTuple):
    points: Floats
    assignments: list[Assignment]
    finished: bool


class _Fillings(NamedTuple):
    """Ways to fill some of the cells with one set of parts."""

    labels: Floats
    places: Ints  # by filling and part: 1 + cell × plans + plan, or 0 for a part outside the set


def enumerate_front(instance: Instance, stripe: int, stripes: int, seconds: float) -> Listed:
    """Return the front of the designs whose first cell is in this stripe. All the stripes make up every design."""
    search = _Search(instance, Deadline().within(seconds))
    best, finished = search.nothing(4), True
    try:
        for pairs in _batches(islice(search.splits(search.everything, 0), stripe, None, stripes), search):
            points, allowed = search.lister.points(_sums(pairs))
            rows = np.flatnonzero(allowed)
            rows = rows[undominated(points[rows])]
            best = _sifted([best, _Fillings(points[rows], _places(pairs, rows))])
    except OutOfTimeError:
        finished = False
    designs = [Assignment(*np.divmod(places - 1, instance.plant.plan_count)) for places in best.places]
    return Listed(best.labels, designs, finished)


class _Search:
    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.lister = Lister(instance)
        self.everything = (1 << instance.plant.part_count) - 1
        self._instance, self._deadline = instance, deadline
        self._order = filling_order(instance)
        self._part_of = np.eye(instance.plant.part_count)[instance.plant.plan_part]
        self._cells: dict[tuple[int, int], _Fillings] = {}
        self._rests: dict[tuple[int, int], _Fillings] = {}
        self._bytes = 0

    def nothing(self, width: int) -> _Fillings:
        return _Fillings(np.zeros((0, width)), np.zeros((0, self._instance.plant.part_count), np.int64))

    def splits(self, parts: int, step: int) -> Iterator[tuple[int, int, int]]:
        """Yield the step, a set that its cell can take from these parts, and the set that is left."""
        instance, cell, later = self._instance, self._order[step], self._order[step + 1 :]
        low = max(instance.min_parts[cell], parts.bit_count() - instance.max_parts[later].sum())
        high = min(instance.max_parts[cell], parts.bit_count() - instance.min_parts[later].sum())
        # Among interchangeable cells, the next one may as well hold the first part that is left.
        first = parts & -parts if (instance.classes[later] == instance.classes[cell]).all() else 0
        for taken in self.lister.sets(parts, cell, range(low, high + 1), first):
            yield step, taken, parts ^ taken

    def halves(self, step: int, taken: int, left: int) -> tuple[_Fillings, _Fillings]:
        if self._deadline.passed():
            raise OutOfTimeError
        rest = self._rest(left, step + 1)
        return (self._cell(taken, self._order[step]) if len(rest.labels) else rest), rest

    def _cell(self, parts: int, cell: int) -> _Fillings:
        if (known := self._cells.get((parts, cell))) is not None:
            return known
        labels, holds = self.lister.cells(parts, cell)
        plans = self._instance.plant.plan_count
        places = (holds * (1.0 + cell * plans + np.arange(plans))) @ self._part_of
        return self._remember(self._cells, (parts, cell), _Fillings(labels, places.astype(np.int64)))

    def _rest(self, parts: int, step: int) -> _Fillings:
        """Return the ways worth having to put these parts in the cells from this step on."""
        if step == len(self._order):
            return _Fillings(np.zeros((1, self.lister.width)), np.zeros((1, len(self._part_of.T)), np.int64))
        if step == len(self._order) - 1:
            cell = self._order[step]
            return self._cell(parts, cell) if self.lister.permits(parts, cell) else self.nothing(self.lister.width)
        if (known := self._rests.get((parts, step))) is not None:
            return known
        found = [self.nothing(self.lister.width)]
        for pairs in _batches(self.splits(parts, step), self):
            labels = _sums(pairs)
            rows = undominated(labels)
            found.append(_Fillings(labels[rows], _places(pairs, rows)))
        return self._remember(self._rests, (parts, step), found[-1] if len(found) <= 2 else _sifted(found))

    def _remember(self, store: dict[tuple[int, int], _Fillings], key: tuple[int, int], value: _Fillings) -> _Fillings:
        # With two cells no set comes up twice.
        if len(self._order) > 2 and self._bytes < _MOST_REMEMBERED_BYTES:
            store[key] = value
            self._bytes += value.labels.nbytes + value.places.nbytes + _BYTES_AN_ENTRY
        return value


_Pairs = list[tuple[_Fillings, _Fillings]]


def _batches(splits: Iterator[tuple[int, int, int]], search: _Search) -> Iterator[_Pairs]:
    """Group the splits' halves so that each group has enough sums to be worth a call, and few enough for memory."""
    pairs: _Pairs = []
    count = 0
    for split in splits:
        cell, rest = search.halves(*split)
        step = max(1, _BATCH // max(1, len(rest.labels)))
        for first in range(0, len(cell.labels), step):
            some = _Fillings(cell.labels[first : first + step], cell.places[first : first + step])
            pairs.append((some, rest))
            if (count := count + len(some.labels) * len(rest.labels)) >= _BATCH:
                yield pairs
                pairs, count = [], 0
    if pairs:
        yield pairs


def _sums(pairs: _Pairs) -> Floats:
    return np.concatenate([(a.labels[:, None] + b.labels).reshape(-1, a.labels.shape[1]) for a, b in pairs])


def _places(pairs: _Pairs, rows: Ints) -> Ints:
    """Return the places of these rows of `_sums`, which are in rising order."""
    starts = np.cumsum([0, *(len(a.labels) * len(b.labels) for a, b in pairs)])
    cuts = np.searchsorted(rows, starts)
    blocks = [pairs[0][0].places[:0]]
    for pair in np.flatnonzero(np.diff(cuts)):
        a, b = pairs[pair]
        in_a, in_b = np.divmod(rows[cuts[pair] : cuts[pair + 1]] - starts[pair], len(b.labels))
        blocks.append(a.places[in_a] + b.places[in_b])
    return np.concatenate(blocks)


def _sifted(fillings: list[_Fillings]) -> _Fillings:
    labels = np.concatenate([filling.labels for filling in fillings])
    rows = undominated(labels)
    return _Fillings(labels[rows], np.concatenate([filling.places for filling in fillings])[rows])
