"""What each duplicate machine costs, and how many moves it saves.

Where a machine type stands in several cells, its group with the most load is the main one and the others are
duplicates. Each is held against the same design with all of its work done by one other group, its host.
"""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import Equipment, units_needed
from cellwright.model.floor.placement import Placement
from cellwright.model.plant import Plant


class Duplicates(NamedTuple):
    """An entry for each duplicate, those that save the fewest moves for their cost first."""

    group: Ints
    host: Ints
    units_saved: Ints  # these three are the evaluator's differences between the two designs
    investment: Floats
    moves_saved: Floats


def duplicates_of(plant: Plant, placement: Placement) -> Duplicates:
    equipment, work = placement.equipment, placement.work
    groups = np.arange(len(equipment.machine))
    main = _largest_of_each_type(equipment, equipment.load)
    spare = equipment.count * plant.capacity[equipment.machine] - equipment.load
    roomiest = _largest_of_each_type(equipment, spare)
    next_roomiest = _largest_of_each_type(equipment, np.where(roomiest == groups, -np.inf, spare))
    other = np.where(roomiest == groups, next_roomiest, roomiest)
    # The main group is the host, unless the one with the most free time would save more units.
    by_main, by_other = _units_saved(plant, equipment, main), _units_saved(plant, equipment, other)
    host, units_saved = np.where(by_other > by_main, other, main), np.maximum(by_main, by_other)
    investment = plant.price[equipment.machine] * np.minimum(units_saved, equipment.to_buy[equipment.machine])

    home = placement.assignment.cell[work.part]
    newly_away = (home == work.place).astype(np.int64) - (home == equipment.place[host[placement.group]])
    moves = np.bincount(placement.group, newly_away * plant.use_transfers[work.use], len(groups)).astype(np.float64)

    worth = np.divide(moves, investment, out=np.full(len(groups), np.inf), where=investment > 0)
    order = np.lexsort((moves, units_saved == 0, worth))
    order = order[main[order] != order]
    return Duplicates(order, host[order], units_saved[order], investment[order], moves[order])


def _largest_of_each_type(equipment: Equipment, values: Floats) -> Ints:
    """Return, for each machine group, the group of its type with the largest value; of equal ones, the first."""
    order = np.lexsort((-values, equipment.machine))
    return order[equipment.machine[order].searchsorted(equipment.machine)]


def _units_saved(plant: Plant, equipment: Equipment, host: Ints) -> Ints:
    merged = units_needed(equipment.load + equipment.load[host], plant.capacity[equipment.machine])
    return equipment.count + equipment.count[host] - merged
