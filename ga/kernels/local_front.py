"""Keeps the non-dominated designs that local search passes through."""

from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FLOOR_EXCESS,
    FOUND,
    LAST_DOMINATOR,
    MOVED,
    SIZE_EXCESS,
    Genes,
    LocalFront,
    Shop,
    State,
)
from cellwright.model.arrays import Ints
from cellwright.model.jit import hot, inner


@hot
def offer(shop: Shop, state: State, front: LocalFront) -> None:
    """Keep the design if it is feasible and nothing known is as good."""
    totals = state.totals
    broken = totals[SIZE_EXCESS] + totals[FLOOR_EXCESS] + totals[CLASHES]
    for k in range(COST, MOVED + 1):
        broken += totals[k] > shop.limit[k]
    # Successive designs are alike, so the point that covered the last one nearly always covers this one.
    last = front.counters[LAST_DOMINATOR]
    if not broken and not (last < front.known + front.counters[FOUND] and _covers(front.points, last, totals)):
        _insert(front, totals, state.genes)


@hot
def _covers(points: Ints, row: int, point: Ints) -> bool:
    covers = True
    for k in range(points.shape[1]):
        covers &= points[row, k] <= point[k]
    return covers


@inner
def _write(front: LocalFront, slot: int, point: Ints, genes: Genes) -> None:
    for k in range(front.points.shape[1]):
        front.points[front.known + slot, k] = point[k]
    for row in range(2):
        for part in range(genes.shape[1]):
            front.genes[slot, row, part] = genes[row, part]


@inner
def _insert(front: LocalFront, point: Ints, genes: Genes) -> None:
    points, known, found = front.points, front.known, front.counters[FOUND]
    for row in range(known + found - 1, -1, -1):
        if _covers(points, row, point):
            front.counters[LAST_DOMINATOR] = row
            return
    for slot in range(found - 1, -1, -1):
        is_covered = True
        for k in range(points.shape[1]):
            is_covered &= point[k] <= points[known + slot, k]
        if is_covered:
            found -= 1
            _write(front, slot, points[known + found], front.genes[found])
    # When there is no room, the newest find replaces an arbitrary one: later finds tend to be better.
    room = len(front.genes)
    _write(front, found if found < room else (point[0] ^ point[1] ^ point[3]) % room, point, genes)
    front.counters[FOUND] = min(found + 1, room)
