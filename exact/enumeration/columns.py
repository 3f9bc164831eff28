"""Lists the cells that a set of parts can form, one for each choice of plans, without those that another beats.

A set of parts is an integer with one bit a part. A cell's label holds its share of the four objectives and then of
whatever else the cells have in common: owned machines, shared stations and moved parts. Lower is better in every
column, and the labels of a design's cells add up, so a cell with a dominated label is never needed.
"""

import itertools
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import moocore
import numpy as np

from cellwright.exact.instance import Instance
from cellwright.exact.outcome import OutOfTimeError
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import over_budget, units_needed
from cellwright.model.execution import Deadline
from cellwright.model.objectives import INVESTMENT, SIMILARITY
from cellwright.model.plant import Assignment

# Added to the load of a visit, so that any visited machine has a load above 0.
_TRACE = 1e-200
# With more columns than the objectives, finding dominated labels takes quadratic time and finds few.
_MOST_WIDE_LABELS_FILTERED = 300
_MOST_COLUMNS_FILTERED = 31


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
        plant = self._plant = instance.plant
        self._instance = instance
        self._capacity, self._price = plant.capacity[instance.machines], plant.price[instance.machines]
        self._owned = plant.owned[instance.machines]
        self._stocked = np.flatnonzero(instance.stocked & ~instance.shared)
        self._stations = instance.stations
        self._limits_moves = plant.baseline is not None and plant.max_moved_parts is not None
        self.width = label_width(instance)

        # Investment is linear in a machine's units, or constant, unless the machine is stocked or shared.
        fewest = instance.ranges.fewest_units[instance.machines]
        self._unit_price = np.where(self._owned == 0, self._price * ~instance.shared, instance.cell_price)
        coupled = instance.stocked | (instance.shared & (instance.price > 0))
        fixed = (self._unit_price == 0) & ~coupled
        self._fixed_investment = float(self._price[fixed] @ np.maximum(0, fewest - self._owned)[fixed])

        self._load = instance.load + _TRACE * instance.visits
        self._cost_and_time = np.column_stack([plant.plan_cost, plant.plan_time])
        self._plans = [list(range(a, b)) for a, b in itertools.pairwise(plant.plan_start.tolist())]
        self._together = [part_set(group.tolist()) for group in plant.together]
        self._apart = [part_set(group.tolist()) for group in plant.apart]
        self._barred = [part_set(np.flatnonzero(~allowed).tolist()) for allowed in plant.allowed.T]

    def permits(self, parts: int, cell: int) -> bool:
        return (
            not parts & self._barred[cell]
            and all(parts & group in (0, group) for group in self._together)
            and all((parts & group).bit_count() <= 1 for group in self._apart)
        )

    def sets(self, among: int, cell: int, sizes: range, including: int = 0) -> Iterator[int]:
        """Yield the sets of these sizes that the cell may hold."""
        bits = [1 << part for part in members(among & ~including & ~self._barred[cell])]
        unruled = not (self._together or self._apart or including & self._barred[cell])
        for size in range(max(0, sizes.start - including.bit_count()), sizes.stop - including.bit_count()):
            for chosen in itertools.combinations(bits, size):
                parts = sum(chosen, including)
                if unruled or self.permits(parts, cell):
                    yield parts

    def cells(self, parts: int, cell: int) -> tuple[Floats, Flags]:
        """Return the labels of the cells worth forming from these parts, and the plans that each holds."""
        options = sorted((self._plans[part] for part in members(parts)), key=len)
        plans = np.array([plan for option in options for plan in option], np.int64)
        picks = _every_pick(tuple(map(len, options)))
        load = picks @ self._load[plans]
        units = self._units(load, slice(None))

        labels = np.empty((len(picks), self.width))
        labels[:, SIMILARITY] = np.einsum("ij,ij->i", picks @ self._instance.similarity[plans][:, plans], picks) / -2
        labels[:, SIMILARITY] *= not self._plant.remainder[cell]
        labels[:, 1:3] = picks @ self._cost_and_time[plans]
        labels[:, INVESTMENT] = units @ self._unit_price
        if self.width > 4:
            moves = [picks @ self._instance.moving(cell)[plans]] if self._limits_moves else []
            labels[:, 4:] = np.column_stack([units[:, self._stocked], load[:, self._stations], *moves])

        holds = np.zeros((len(picks), self._plant.plan_count), np.bool_)
        holds[:, plans] = picks
        fitting = np.flatnonzero(
            (units @ ~self._instance.shared <= self._plant.max_machines[cell])
            & (picks @ ~self._instance.allowed[plans, cell] == 0)
            & self._instance.meets_load_limits(holds, cell)
        )
        kept = fitting[undominated(labels[fitting])]
        return labels[kept], holds[kept]

    def points(self, labels: Floats) -> tuple[Floats, Flags]:
        """Return the points of whole designs from their summed labels, and which designs keep the plant's limits."""
        points = labels[:, :4].copy()
        stocked, stations, moves = np.split(labels[:, 4:], np.cumsum([len(self._stocked), len(self._stations)]), axis=1)
        points[:, INVESTMENT] += self._fixed_investment - self._unit_price @ self._owned
        for machines, units in ((self._stocked, stocked), (self._stations, self._units(stations, self._stations))):
            points[:, INVESTMENT] += np.maximum(0, units - self._owned[machines]) @ self._price[machines]
        moved = moves.sum(axis=1) > (self._plant.max_moved_parts or 0)
        return points, ~over_budget(self._plant, points).any(axis=1) & ~moved

    def _units(self, load: Floats, machines: Ints | slice) -> Floats:
        return np.where(load > 0, units_needed(load, self._capacity[machines]), 0.0)


def label_width(instance: Instance) -> int:
    limits_moves = instance.plant.baseline is not None and instance.plant.max_moved_parts is not None
    return 4 + int((instance.stocked & ~instance.shared).sum()) + len(instance.stations) + limits_moves


def cells_are_independent(instance: Instance) -> bool:
    """Say whether a set of parts has one best choice of plans in a direction, whatever the other cells hold."""
    coupled = instance.stocked.any() or len(instance.stations) or np.isfinite(instance.plant.budget).any()
    return not coupled


def undominated(labels: Floats) -> Ints:
    """Return the places of the labels to keep: all the non-dominated ones, and more where sifting would not pay."""
    count, width = labels.shape
    if count < 2 or width > _MOST_COLUMNS_FILTERED or (width > 5 and count > _MOST_WIDE_LABELS_FILTERED):
        return np.arange(count)
    return np.flatnonzero(moocore.is_nondominated(labels))


def list_columns(instance: Instance, rates: Floats, deadline: Deadline) -> Columns:
    """List every cell that the best design by these rates may need."""
    plant, lister = instance.plant, Lister(instance)
    independent = cells_are_independent(instance)
    blocks, leaders = [np.zeros((0, plant.plan_count), np.bool_)], []
    for leader in instance.leaders:
        sizes = range(max(1, instance.min_parts[leader]), instance.max_parts[leader] + 1)
        for parts in lister.sets((1 << plant.part_count) - 1, leader, sizes):
            if deadline.passed():
                raise OutOfTimeError
            labels, holds = lister.cells(parts, leader)
            if independent and len(labels):
                holds = holds[[np.argmin((labels - labels.min(axis=0))[:, :4] @ rates)]]
            blocks.append(holds)
            leaders += [leader] * len(holds)
    return Columns(np.concatenate(blocks), np.array(leaders, np.int64))


def part_set(parts: list[int]) -> int:
    return sum(1 << part for part in set(parts))


def members(parts: int) -> list[int]:
    return [part for part in range(parts.bit_length()) if parts >> part & 1]


@lru_cache(maxsize=128)
def _every_pick(counts: tuple[int, ...]) -> Floats:
    """Return a row for each way to pick one option from each group, with a 1 in the column of each option picked."""
    picks = np.zeros((1, 0))
    for count in counts:
        picks = np.hstack([np.repeat(picks, count, axis=0), np.tile(np.eye(count), (len(picks), 1))])
    return picks
