"""The annealing moves. Each takes steps, and says whether the energy stayed under the ceiling."""

import math

from cellwright.ga.kernels.insertion import ANY_CELL, NOWHERE, find_place
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import energy, lift, next_member, penalty, place, undo
from cellwright.ga.kernels.types import CELL, PLAN, SIZE_EXCESS, Aim, Shop, State
from cellwright.model.jit import hot, inner

# Parts that are tried for a place elsewhere when another wants their full cell.
EJECTIONS = 2
# Each is the least attached of this many.
EJECTION_SAMPLE = 4
# A machine with more users than this in a cell is not worth trying to free.
MOST_EVICTED = 6


@hot
def is_free(shop: Shop, part: int) -> bool:
    return bool(shop.next_in_block[part] == part)


@hot
def total_energy(shop: Shop, state: State, aim: Aim) -> float:
    return energy(state, aim) + penalty(shop, state, aim)


@hot
def _least_similar_member(shop: Shop, state: State, cell: int) -> int:
    chosen, least = -1, 0
    for _ in range(min(EJECTION_SAMPLE, state.size[cell] // 3 + 1)):
        member = next_member(state, cell)
        affinity = state.affinity[cell, shop.plan_route[state.genes[PLAN, member]]]
        if chosen < 0 or affinity < least:
            chosen, least = member, affinity
    return chosen


@hot
def _relocate(shop: Shop, state: State, aim: Aim, part: int, ceiling: float) -> bool:
    """Give a part another cell or plan. If that breaks a size limit, a part of the new cell gives way."""
    excess = state.totals[SIZE_EXCESS]
    only = ANY_CELL if is_free(shop, part) else int(state.genes[CELL, part])
    lift(shop, state, aim, part)
    sizes = aim.penalties[SIZE_EXCESS] * max(0, state.totals[SIZE_EXCESS] - excess)
    cell, plan = find_place(shop, state, aim, part, only, ceiling - total_energy(shop, state, aim) + sizes, False)
    if cell == NOWHERE:
        return False
    place(shop, state, aim, part, cell, plan)
    if state.totals[SIZE_EXCESS] <= excess:
        return total_energy(shop, state, aim) < ceiling
    for _ in range(min(EJECTIONS, state.size[cell] - 1)):
        other = _least_similar_member(shop, state, cell)
        if is_free(shop, other):
            lift(shop, state, aim, other)
            to, plan = find_place(shop, state, aim, other, ANY_CELL, ceiling - total_energy(shop, state, aim), True)
            if to != NOWHERE:
                place(shop, state, aim, other, to, plan)
                return total_energy(shop, state, aim) < ceiling
            undo(shop, state, aim, 2)
    return False


@inner
def insert_best(shop: Shop, state: State, aim: Aim, part: int, only: int) -> None:
    """Put a lifted part in its best place."""
    cell, plan = find_place(shop, state, aim, part, only, math.inf, True)
    place(shop, state, aim, part, cell, plan)


@inner
def _lift_block(shop: Shop, state: State, aim: Aim, part: int, count: int) -> int:
    """Lift a part and those bound to it, add them to the `count` chosen parts, and return the new count."""
    while state.genes[CELL, part] >= 0:
        lift(shop, state, aim, part)
        state.chosen[count] = part
        count += 1
        part = int(shop.next_in_block[part])
    return count


@inner
def _exchange(shop: Shop, state: State, aim: Aim, part: int, ceiling: float) -> bool:
    """Send a part's block to a random cell, and blocks of that cell back: one for a swap, or enough to fit."""
    origin, cell = int(state.genes[CELL, part]), below(state, len(state.size))
    if cell == origin or not shop.allowed[part, cell]:
        return False
    swap = is_free(shop, part) or below(state, 2) == 0
    going = count = _lift_block(shop, state, aim, part, 0)
    for _ in range(state.size[cell]):
        fits = state.size[cell] + going <= shop.max_parts[cell]
        if fits and state.size[origin] + count - going >= shop.min_parts[origin] and (count > going or not swap):
            break
        other = next_member(state, cell)
        if shop.allowed[other, origin]:
            count = _lift_block(shop, state, aim, other, count)
    for i in range(count):
        insert_best(shop, state, aim, state.chosen[i], cell if i < going else origin)
    return total_energy(shop, state, aim) < ceiling


@inner
def _free_machine(shop: Shop, state: State, aim: Aim, part: int, ceiling: float) -> bool:
    """Place anew all parts of a cell that use one of this part's machines, which no single move could free."""
    cell, plan = int(state.genes[CELL, part]), state.genes[PLAN, part]
    first = shop.use_start[plan]
    machine = shop.use_machine[first + below(state, shop.use_start[plan + 1] - first)]
    count = 0
    other = int(state.following[state.genes.shape[1] + cell])
    while other < state.genes.shape[1] and count <= MOST_EVICTED:
        plan = state.genes[PLAN, other]
        for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
            if shop.use_machine[use] == machine:
                slot = below(state, count + 1)
                state.chosen[count], state.chosen[slot] = state.chosen[slot], other
                count += 1
        other = int(state.following[other])
    if count > MOST_EVICTED:
        return False
    for i in range(count):
        lift(shop, state, aim, state.chosen[i])
    for i in range(count):
        other = state.chosen[i]
        insert_best(shop, state, aim, other, ANY_CELL if is_free(shop, other) else cell)
    return total_energy(shop, state, aim) < ceiling


@hot
def try_move(shop: Shop, state: State, aim: Aim, part: int, ceiling: float) -> bool:
    """Draw one of the moves. A part that is bound to others can change cell only by an exchange."""
    draw = uniform(state)
    if draw < 0.07:
        return _free_machine(shop, state, aim, part, ceiling)
    if draw < (0.08 if is_free(shop, part) else 0.5):
        return _exchange(shop, state, aim, part, ceiling)
    return _relocate(shop, state, aim, part, ceiling)
