"""Keeps the non-dominated designs that local search passes through."""

from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FLOOR_EXCESS,
    FOUND,
    LAST_DOMINATOR,
    MOVED,
    SIZE_EXCESS,
    Finds,
    Genes,
    Shop,
    State,
)
from cellwright.model.arrays import Ints
from cellwright.model.jit import hot, inner


@hot
def offer(shop: Shop, state: State, finds: Finds) -> None:
    """Keep the design if it is feasible and nothing known is as good."""
    totals = state.totals
    broken = totals[SIZE_EXCESS] + totals[FLOOR_EXCESS] + totals[CLASHES]
    for k in range(COST, MOVED + 1):
        broken += totals[k] > shop.limit[k]
    # Successive designs are alike, so the point that covered the last one nearly always covers this one.
    last = finds.counters[LAST_DOMINATOR]
    if not broken and not (last < finds.known + finds.counters[FOUND] and _covers(finds.points, last, totals)):
        _insert(finds, totals, state.genes)


@hot
def _covers(points: Ints, row: int, point: Ints) -> bool:
    return bool(
        (points[row, 0] <= point[0])
        & (points[row, 1] <= point[1])
        & (points[row, 2] <= point[2])
        & (points[row, 3] <= point[3])
    )


@inner
def _write(finds: Finds, slot: int, point: Ints, genes: Genes) -> None:
    for k in range(4):
        finds.points[finds.known + slot, k] = point[k]
    for row in range(2):
        for part in range(genes.shape[1]):
            finds.genes[slot, row, part] = genes[row, part]


@inner
def _insert(finds: Finds, point: Ints, genes: Genes) -> None:
    points, known, found = finds.points, finds.known, finds.counters[FOUND]
    for row in range(known + found - 1, -1, -1):
        if _covers(points, row, point):
            finds.counters[LAST_DOMINATOR] = row
            return
    for slot in range(found - 1, -1, -1):
        other = points[known + slot]
        if point[0] <= other[0] and point[1] <= other[1] and point[2] <= other[2] and point[3] <= other[3]:
            found -= 1
            _write(finds, slot, points[known + found], finds.genes[found])
    # When there is no room, the newest find replaces an arbitrary one: later finds tend to be better.
    room = len(finds.genes)
    _write(finds, found if found < room else (point[0] ^ point[1] ^ point[3]) % room, point, genes)
    finds.counters[FOUND] = min(found + 1, room)
