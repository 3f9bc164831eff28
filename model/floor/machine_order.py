"""The order of each cell's machines with the least backward flow: the linear ordering problem."""

import math
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import Equipment
from cellwright.model.floor.placement import Hops

MOST_EXACT = 16
# The local search takes a table of every pair of machines. A cell with more is ordered by its machines' net flow.
_MOST_SEARCHED = 400
_MOST_PERTURBATIONS = 60
_PAIRS_FOR_PERTURBATIONS = 25_000
# Flows become whole numbers that sum to less than 2 to this power, so that ties and gains are told apart exactly.
_FLOW_BITS = 56


class Lines(NamedTuple):
    """Every cell as a line of machines."""

    start: Ints  # cell c has the machine groups order[start[c] : start[c + 1]]
    order: Ints
    optimal: Flags  # by cell, as are the flows
    forward: Floats  # to the next machine
    skipping: Floats
    backward: Floats


def lines_of(equipment: Equipment, hops: Hops, cell_count: int) -> Lines:
    start = equipment.place.searchsorted(np.arange(cell_count + 1))
    place = equipment.place[hops.origin]
    inside = np.flatnonzero((place == equipment.place[hops.destination]) & (place < cell_count))
    inside = inside[place[inside].argsort(kind="stable")]
    cell, origin, destination, pieces = (
        place[inside],
        hops.origin[inside],
        hops.destination[inside],
        hops.pieces[inside],
    )
    hop_start = cell.searchsorted(np.arange(cell_count + 1)).tolist()

    order, optimal = np.arange(start[-1]), np.ones(cell_count, np.bool_)
    for number in np.flatnonzero(np.diff(start)).tolist():
        first, end, own = start[number], start[number + 1], slice(hop_start[number], hop_start[number + 1])
        line, optimal[number] = best_order(end - first, origin[own] - first, destination[own] - first, pieces[own])
        order[first:end] = first + line

    position = order.argsort()
    step = position[destination] - position[origin]
    forward, skipping, backward = (
        np.bincount(cell, pieces * kind, cell_count).astype(np.float64) for kind in (step == 1, step > 1, step < 0)
    )
    return Lines(start, order, optimal, forward, skipping, backward)


def best_order(size: int, origin: Ints, destination: Ints, pieces: Floats) -> tuple[Ints, bool]:
    """Order machines for these flows among them, and say whether it is proven that no order has less backward flow."""
    from cellwright.model.floor.ordering_kernel import order_machines

    if size > _MOST_SEARCHED:
        into, out_of = np.bincount(destination, pieces, size), np.bincount(origin, pieces, size)
        lateness = np.divide(into - out_of, into + out_of, out=np.zeros(size), where=into + out_of > 0)
        return lateness.argsort(kind="stable"), False
    flow = np.zeros((size + 1, size + 1), np.int64)
    whole = np.ceil(np.ldexp(pieces, _FLOW_BITS - math.frexp(pieces.sum())[1])).astype(np.int64)
    np.add.at(flow, (origin, destination), whole)
    order = np.arange(size + 1)
    optimal = order_machines(
        flow,
        flow - flow.T,
        order,
        np.zeros((3, size + 1), np.int64),
        np.empty(1 << min(size, MOST_EXACT), np.int64),
        np.empty((2, MOST_EXACT, 2, 1 << MOST_EXACT // 2), np.int64),
        min(_MOST_PERTURBATIONS, _PAIRS_FOR_PERTURBATIONS // size**2),
    )
    return order[:size], optimal
