"""What travels between the places of a design, and which cells should therefore be neighbours."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints, spans
from cellwright.model.evaluator import Equipment
from cellwright.model.floor.placement import Hops, Placement
from cellwright.model.plant import Assignment, Plant


class Transfers(NamedTuple):
    """An entry for each cell and each machine group elsewhere that works for its parts, the largest first."""

    home: Ints
    group: Ints
    transfers: Floats


class Trips(NamedTuple):
    """An entry for each two places with traffic, the heaviest first. Station m is the place `cell_count + m`."""

    origin: Ints
    destination: Ints
    pieces: Floats
    trips: Floats


def transfer_share(plant: Plant, assignment: Assignment, transfers: float) -> float:
    """Return transfers as a share of all operations, counted in the same way."""
    every_operation = plant.use_transfers[spans(plant.use_start, assignment.plan)[0]].sum()
    return min(1.0, float(transfers / every_operation)) if transfers else 0.0


def transfers_of(plant: Plant, placement: Placement) -> Transfers:
    work = placement.work
    home = placement.assignment.cell[work.part]
    sent = (work.place != home) & (work.place != plant.cell_count)
    keys, entry = np.unique(placement.group[sent] * plant.cell_count + home[sent], return_inverse=True)
    transfers = _sums(entry, plant.use_transfers[work.use[sent]])
    order = np.argsort(-transfers, kind="stable")
    return Transfers(keys[order] % plant.cell_count, keys[order] // plant.cell_count, transfers[order])


def trips_of(plant: Plant, equipment: Equipment, hops: Hops) -> Trips:
    place = equipment.place + equipment.machine * (equipment.place == plant.cell_count)
    origin, destination, places = place[hops.origin], place[hops.destination], plant.cell_count + plant.machine_count
    leaves = origin != destination
    keys, entry = np.unique(origin[leaves] * places + destination[leaves], return_inverse=True)
    pieces, trips = _sums(entry, hops.pieces[leaves]), _sums(entry, hops.trips[leaves])
    order = np.lexsort((-pieces, -trips))
    return Trips(keys[order] // places, keys[order] % places, pieces[order], trips[order])


def neighbouring_order(cells: list[int], trips: Trips, cell_count: int) -> list[int]:
    """Line cells up by greedy matching: the two that trade most become neighbours, then the next two that still can."""
    between_cells = (trips.origin < cell_count) & (trips.destination < cell_count)
    low, high = np.sort([trips.origin[between_cells], trips.destination[between_cells]], axis=0)
    pairs, entry = np.unique(low * cell_count + high, return_inverse=True)
    row_ending_in = {cell: [cell] for cell in cells}
    for pair in pairs[np.argsort(-_sums(entry, trips.pieces[between_cells]), kind="stable")].tolist():
        a, b = divmod(pair, cell_count)
        left, right = row_ending_in.get(a), row_ending_in.get(b)
        if left and right and left is not right:
            row = (left if left[-1] == a else left[::-1]) + (right if right[0] == b else right[::-1])
            del row_ending_in[a], row_ending_in[b]
            row_ending_in[row[0]] = row_ending_in[row[-1]] = row
    return [cell for end, row in sorted(row_ending_in.items()) if end == row[0] for cell in row]


def _sums(entry: Ints, values: Floats) -> Floats:
    return np.bincount(entry, values).astype(np.float64)
