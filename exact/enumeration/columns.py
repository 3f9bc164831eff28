"""Lists the cells that a set-partitioning model chooses from. It needs no compiled code."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import moocore
import numpy as np

from cellwright.exact.enumeration.labels import LabelTables, label_tables
from cellwright.exact.enumeration.part_sets import members, part_set, set_of
from cellwright.exact.instance import Instance
from cellwright.exact.outcome import OutOfTimeError
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.objectives import INVESTMENT, SIMILARITY
from cellwright.model.plant import Assignment

# With more entries than the objectives, finding dominated labels takes quadratic time and finds few.
_MOST_WIDE_LABELS_FILTERED = 300
_MOST_ENTRIES_FILTERED = 31


class Columns(NamedTuple):
    """Possible cells, each for one class of interchangeable cells."""

    holds: Flags  # by column and plan
    leader: Ints

    def similarity(self, instance: Instance) -> Floats:
        pairs: Floats = ((self.holds @ instance.similarity) * self.holds).sum(axis=1) / 2
        return pairs * ~instance.plant.remainder[self.leader]

    def assignment(self, instance: Instance, chosen: Iterable[int]) -> Assignment:
        """Give each chosen column a cell of its class."""
        plant, free = instance.plant, np.ones(instance.plant.cell_count, np.bool_)
        cell_of, plan_of = np.zeros((2, plant.part_count), np.int64)
        for column in chosen:
            plans = np.flatnonzero(self.holds[column])
            cell = np.argmax(free & (instance.classes == instance.classes[self.leader[column]]))
            cell_of[plant.plan_part[plans]], plan_of[plant.plan_part[plans]], free[cell] = cell, plans, False
        return Assignment(cell_of, plan_of)


class Lister:
    def __init__(self, instance: Instance) -> None:
        plant, self._instance = instance.plant, instance
        self._plans = [list(range(a, b)) for a, b in itertools.pairwise(plant.plan_start.tolist())]
        self._together = [part_set(group.tolist()) for group in plant.together]
        self._apart = [part_set(group.tolist()) for group in plant.apart]
        self._barred = [set_of(~allowed) for allowed in plant.allowed.T]

    def permits(self, parts: int, cell: int) -> bool:
        return (
            not parts & self._barred[cell]
            and all(parts & group in (0, group) for group in self._together)
            and all((parts & group).bit_count() <= 1 for group in self._apart)
        )

    def sets(self, among: int, cell: int, sizes: range) -> Iterator[int]:
        """Yield the sets of these sizes that the cell may hold."""
        bits = [1 << part for part in members(among & ~self._barred[cell])]
        for size in sizes:
            yield from (parts for parts in map(sum, itertools.combinations(bits, size)) if self.permits(parts, cell))

    def cells(self, parts: int, cell: int) -> tuple[Floats, Flags]:
        """Return the labels of the cells that these parts can form, and the plans that each holds."""
        tables, number = self.tables, self._instance.classes[cell]
        options = sorted((self._plans[part] for part in members(parts)), key=len)
        plans = np.array([plan for option in options for plan in option], np.int64)
        picks = _every_pick(tuple(map(len, options)))
        sums = picks @ tables.by_plan[number].T[plans] + np.ceil(picks @ tables.shares.T[plans]) @ tables.by_unit
        if tables.has_similarity[number]:
            sums[:, SIMILARITY] = np.einsum("ij,ij->i", picks @ tables.similarity[plans][:, plans], picks) / -2
        fitting = ((tables.least[number] <= sums) & (sums <= tables.most[number])).all(axis=1)
        holds = np.zeros((len(picks), len(tables.similarity)), np.bool_)
        holds[:, plans] = picks
        return sums[fitting, : tables.width], holds[fitting]

    @cached_property
    def tables(self) -> LabelTables:
        return label_tables(self._instance)


def cells_are_independent(instance: Instance) -> bool:
    """Say whether a set of parts has one best choice of plans in a direction, whatever the other cells hold."""
    coupled = instance.stocked.any() or len(instance.stations) or np.isfinite(instance.plant.budget).any()
    return not coupled


def _undominated(labels: Floats) -> Ints:
    """Return the places of the labels to keep: all the non-dominated ones, and more where sifting would not pay."""
    count, width = labels.shape
    if count < 2 or width > _MOST_ENTRIES_FILTERED or (width > 5 and count > _MOST_WIDE_LABELS_FILTERED):
        return np.arange(count)
    return np.flatnonzero(moocore.is_nondominated(labels))


def list_columns(instance: Instance, rates: Floats, deadline: Deadline) -> Columns:
    """List every cell that the best design by these rates may need."""
    plant, lister = instance.plant, Lister(instance)
    independent, by_entry = cells_are_independent(instance), rates[INVESTMENT] * lister.tables.price
    by_entry[: len(rates)] = rates
    blocks, leaders = [np.zeros((0, plant.plan_count), np.bool_)], []
    for leader in instance.leaders:
        sizes = range(max(1, instance.min_parts[leader]), instance.max_parts[leader] + 1)
        for parts in lister.sets((1 << plant.part_count) - 1, leader, sizes):
            if deadline.passed():
                raise OutOfTimeError
            labels, holds = lister.cells(parts, leader)
            if independent and len(labels):
                # Counted from each entry's least, so that a prohibitive plan cannot round the others' differences away.
                blocks.append(holds[[np.argmin((labels - labels.min(axis=0)) @ by_entry)]])
            else:
                blocks.append(holds[_undominated(labels)])
            leaders += [leader] * len(blocks[-1])
    return Columns(np.concatenate(blocks), np.array(leaders, np.int64))


@lru_cache(maxsize=128)
def _every_pick(counts: tuple[int, ...]) -> Floats:
    """Return a row for each way to pick one option from each group, with a 1 in the column of each option picked."""
    picks = np.zeros((1, 0))
    for count in counts:
        picks = np.hstack([np.repeat(picks, count, axis=0), np.tile(np.eye(count), (len(picks), 1))])
    return picks
