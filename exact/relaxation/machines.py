"""Charges investment and transfers to single uses of machines, so that each part can be bounded on its own."""

from typing import NamedTuple

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.ranges import cell_sizes
from cellwright.model.arrays import Floats, Ints, spans
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import INVESTMENT, TRANSFERS
from cellwright.model.plant import Plant


class Charges(NamedTuple):
    """For each machine, investment and transfers score at least the charges of a design's uses, less a rebate."""

    by_use: Floats
    rebate: Floats  # by machine


def machine_charges(plant: Plant, goal: Goal, plans: Ints) -> Charges:
    """Give each machine the argument that charges these plans most. Each argument holds for all plans."""
    machine, room = plant.use_machine, cell_sizes(plant)[1]
    price = goal.rates[INVESTMENT] * plant.price
    # Scores count investment from the fewest units that any design needs.
    counted = price * np.maximum(goal.ranges.fewest_units, plant.owned)
    transfers = np.full(len(machine), np.inf)
    uses = spans(plant.use_start, plans)[0]
    tied = Charges(np.zeros(len(machine)), np.zeros(plant.machine_count))
    if plant.allow_transfers:
        transfers = goal.rates[TRANSFERS] * plant.use_transfers * ~plant.shared[machine]
        tied = _beyond_room(plant, transfers, uses, plant.machine_allowed @ room)

    by_load = (price / plant.capacity)[machine] * plant.use_load * (1 - 2 * NOISE)
    # A unit stands in one cell, so it serves no more parts at home than a cell holds. The others are transfers.
    by_users = np.minimum((price * ~plant.shared / max(1, room.max()))[machine], transfers)
    arguments = [tied, Charges(tied.by_use + by_load, tied.rebate + counted), Charges(by_users, counted)]
    by_use, rebate = (np.array(values) for values in zip(*arguments, strict=True))
    charged = np.array([np.bincount(machine[uses], charges[uses], plant.machine_count) for charges in by_use])
    best = (charged - rebate).argmax(axis=0)
    return Charges(by_use[best[machine], np.arange(len(machine))], rebate[best, np.arange(plant.machine_count)])


def _beyond_room(plant: Plant, transfers: Floats, uses: Ints, room: Ints) -> Charges:
    """Only `room` parts fit in the cells where a machine may stand, and its other users must send their work there.

    So each use can be charged its transfers up to any cap, with a rebate of that cap for each of the `room` parts.
    """
    order = uses[np.lexsort((-transfers[uses], plant.use_machine[uses]))]
    machine = plant.use_machine[order]
    first_left_out = np.arange(len(order)) - machine.searchsorted(machine) == room[machine]
    cap = np.zeros(plant.machine_count)
    cap[machine[first_left_out]] = transfers[order[first_left_out]]
    return Charges(np.minimum(transfers, cap[plant.use_machine]), cap * room)
