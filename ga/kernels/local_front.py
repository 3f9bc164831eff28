"""Keeps the non-dominated designs that local search passes through."""

from cellwright.ga.kernels.types import COST, TOTALS, LocalFront, Shop, State
from cellwright.model.jit import hot, inner


@hot
def _covers(front: LocalFront, row: int, state: State) -> bool:
    point, covers = front.points[row], True
    for k in range(len(point)):
        covers &= point[k] <= state.totals[k]
    return covers


@hot
def _is_covered(front: LocalFront, row: int, state: State) -> bool:
    point, is_covered = front.points[row], True
    for k in range(len(point)):
        is_covered &= state.totals[k] <= point[k]
    return is_covered


@inner
def offer(shop: Shop, state: State, front: LocalFront) -> None:
    """Keep the design if it is feasible and nothing known is as good."""
    points, genes, totals, known, found = front.points, front.genes, state.totals, front.known, front.found
    # Successive designs are alike, so the point that covered the last one nearly always covers this one.
    if front.last_dominator < known + found and _covers(front, front.last_dominator, state):
        return
    for k in range(COST, TOTALS):
        if totals[k] > shop.limit[k]:
            return
    for row in range(known + found - 1, -1, -1):
        if _covers(front, row, state):
            front.last_dominator = row
            return
    for slot in range(found - 1, -1, -1):
        if _is_covered(front, known + slot, state):
            found -= 1
            for k in range(len(points[0])):
                points[known + slot, k] = points[known + found, k]
            for i in range(len(genes[0])):
                genes[slot, i] = genes[found, i]
    # When there is no room, the newest find replaces an arbitrary one: later finds tend to be better.
    slot = found if found < len(genes) else (totals[0] ^ totals[1] ^ totals[3]) % len(genes)
    front.found, parts = found + (found < len(genes)), len(state.cell)
    for k in range(len(points[0])):
        points[known + slot, k] = totals[k]
    for part in range(parts):
        genes[slot, part], genes[slot, parts + part] = state.cell[part], state.plan[part]
    for i in range(len(state.place)):
        genes[slot, 2 * parts + i] = state.place[i]
