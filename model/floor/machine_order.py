"""The order of each cell's machines with the least backward flow: the linear ordering problem."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import Equipment
from cellwright.model.floor.placement import Hops

MOST_EXACT = 16
# The local search takes a table of every pair of machines. A cell with more is ordered by its machines' net flow.
_MOST_SEARCHED = 400
_MOST_PERTURBATIONS = 60
# Perturbations times the cube of a cell's size, so that a large plant's floors stay cheap beside its search.
_PERTURBATION_WORK = 700_000
# Flows become whole numbers, so that ties are exact. Detours take the low bits, where they can only break ties.
_FLOW_BITS, _DETOUR_BITS = 48, 10


class Flows(NamedTuple):
    origin: Ints
    destination: Ints
    pieces: Floats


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
    inside = equipment.place[hops.origin] == equipment.place[hops.destination]
    direct = Flows(hops.origin[inside], hops.destination[inside], hops.pieces[inside])
    order, optimal = np.arange(len(equipment.place)), np.ones(cell_count, np.bool_)
    cells = zip(
        pairwise(start.tolist()), _by_cell(direct, start), _by_cell(_detours(equipment, hops), start), strict=True
    )
    for cell, ((first, end), flows, detours) in enumerate(cells):
        if end > first:
            line, optimal[cell] = best_order(end - first, flows, detours)
            order[first:end] = first + line

    position, place = order.argsort(), equipment.place[direct.origin]
    step = position[direct.destination] - position[direct.origin]
    forward, skipping, backward = (
        np.bincount(place, direct.pieces * kind, cell_count)[:cell_count].astype(np.float64)
        for kind in (step == 1, step > 1, step < 0)
    )
    return Lines(start, order[: start[-1]], optimal, forward, skipping, backward)


def _detours(equipment: Equipment, hops: Hops) -> Flows:
    """Return the flow that leaves a cell at one machine and comes back, from a station or another cell, at another."""
    crossing = np.flatnonzero(equipment.place[hops.origin] != equipment.place[hops.destination])
    # Even entries are departures and odd ones arrivals. In one place, a part's departure is followed by its return.
    groups = np.column_stack([hops.origin[crossing], hops.destination[crossing]]).ravel()
    by_place = equipment.place[groups].argsort(kind="stable")
    groups, hop = groups[by_place], crossing[by_place // 2]
    same = (np.diff(hops.part[hop]) == 0) & (np.diff(equipment.place[groups]) == 0)
    leaving = np.flatnonzero(same & (by_place[:-1] % 2 == 0) & (np.diff(groups) != 0))
    return Flows(groups[leaving], groups[leaving + 1], hops.pieces[hop[leaving]])


def _by_cell(flows: Flows, start: Ints) -> Iterator[Flows]:
    """Number each cell's machine groups from 0."""
    order = flows.origin.argsort()
    origin, destination, pieces = flows.origin[order], flows.destination[order], flows.pieces[order]
    for first, (low, high) in zip(start.tolist(), pairwise(origin.searchsorted(start).tolist()), strict=False):
        yield Flows(origin[low:high] - first, destination[low:high] - first, pieces[low:high])


def _whole(pieces: Floats, bits: int) -> Ints:
    """Scale by a power of two, to a sum of about so many bits. No flow becomes 0."""
    return np.ceil(pieces * 2.0 ** (bits - math.frexp(pieces.sum())[1])).astype(np.int64)


def best_order(size: int, flows: Flows, detours: Flows) -> tuple[Ints, bool]:
    """Order machines for these flows among them, and say whether it is proven that no order has less backward flow."""
    from cellwright.model.floor.ordering_kernel import order_machines

    if size > _MOST_SEARCHED:
        into, out_of = np.bincount(flows.destination, flows.pieces, size), np.bincount(flows.origin, flows.pieces, size)
        lateness = np.divide(into - out_of, into + out_of, out=np.zeros(size), where=into + out_of > 0)
        return lateness.argsort(kind="stable"), False
    flow = np.zeros((size + 1, size + 1), np.int64)
    np.add.at(flow, (flows.origin, flows.destination), _whole(flows.pieces, _FLOW_BITS) << _DETOUR_BITS)
    if len(detours.pieces):
        np.add.at(flow, (detours.origin, detours.destination), _whole(detours.pieces, _DETOUR_BITS - 1))
    order = np.arange(size + 1)
    optimal = order_machines(
        flow,
        flow - flow.T,
        order,
        np.zeros((3, size + 1), np.int64),
        np.empty(1 << min(size, MOST_EXACT), np.int64),
        np.empty((2, MOST_EXACT, 2, 1 << MOST_EXACT // 2), np.int64),
        min(_MOST_PERTURBATIONS, _PERTURBATION_WORK // size**3),
    )
    return order[:size], optimal
