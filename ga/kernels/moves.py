"""The annealing moves. Each takes steps, and says whether the energy stayed under the ceiling."""

from cellwright.ga.kernels.insertion import ANY_CELL, NOWHERE, find_place, insert, insert_best
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import energy, lift, next_member, undo
from cellwright.ga.kernels.transfers import move_machine, reroute
from cellwright.ga.kernels.types import SIZE_EXCESS, Shop, State
from cellwright.model.jit import hot, inner

# Parts that are tried for a place elsewhere when another wants their full cell.
EJECTIONS = 2
# Each is the least attached of this many.
EJECTION_SAMPLE = 4
# A machine with more users than this in a cell is not worth trying to free.
MOST_EVICTED = 6
# Repacking reads all uses of a machine. One with more than this many is repacked more rarely.
CHEAP_REPACKING = 50


@hot
def is_free(shop: Shop, part: int) -> bool:
    return bool(shop.next_in_block[part] == part)


@hot
def _any_use(shop: Shop, state: State, part: int) -> int:
    first = shop.use_start[state.plan[part]]
    return int(first + below(state, shop.use_start[state.plan[part] + 1] - first))


@hot
def _least_similar_member(shop: Shop, state: State, cell: int) -> int:
    chosen, least = -1, 0
    for _ in range(min(EJECTION_SAMPLE, state.size[cell] // 3 + 1)):
        member = next_member(state, cell)
        affinity = state.affinity[cell, shop.plan_route[state.plan[member]]]
        if chosen < 0 or affinity < least:
            chosen, least = member, affinity
    return chosen


@inner
def _relocate(shop: Shop, state: State, part: int, ceiling: float) -> bool:
    """Give a part another cell or plan. If that breaks a size limit, a part of the new cell gives way."""
    excess, left = state.totals[SIZE_EXCESS], int(state.cell[part])
    only = ANY_CELL if is_free(shop, part) else left
    lift(shop, state, part)
    sizes = state.penalties[SIZE_EXCESS] * max(0, state.totals[SIZE_EXCESS] - excess)
    cell, plan = find_place(shop, state, part, only, ceiling - energy(shop, state) + sizes, left)
    if cell == NOWHERE:
        return False
    insert(shop, state, part, cell, plan)
    if state.totals[SIZE_EXCESS] <= excess:
        return energy(shop, state) < ceiling
    placed = state.step_count
    for _ in range(min(EJECTIONS, state.size[cell] - 1)):
        other = _least_similar_member(shop, state, cell)
        if is_free(shop, other):
            lift(shop, state, other)
            to, plan = find_place(shop, state, other, ANY_CELL, ceiling - energy(shop, state), NOWHERE)
            if to != NOWHERE:
                insert(shop, state, other, to, plan)
                return energy(shop, state) < ceiling
            undo(shop, state, placed)
    return False


@inner
def _lift_block(shop: Shop, state: State, part: int, count: int) -> int:
    """Lift a part and those bound to it, add them to the `count` chosen parts, and return the new count."""
    while state.cell[part] >= 0:
        lift(shop, state, part)
        state.chosen[count] = part
        count += 1
        part = int(shop.next_in_block[part])
    return count


@inner
def _exchange(shop: Shop, state: State, part: int, ceiling: float) -> bool:
    """Send a part's block to a random cell, and blocks of that cell back: one for a swap, or enough to fit."""
    origin, cell = int(state.cell[part]), below(state, len(state.size))
    if cell == origin or not shop.allowed[part, cell]:
        return False
    swap = is_free(shop, part) or below(state, 2) == 0
    going = count = _lift_block(shop, state, part, 0)
    for _ in range(state.size[cell]):
        fits = state.size[cell] + going <= shop.max_parts[cell]
        if fits and state.size[origin] + count - going >= shop.min_parts[origin] and (count > going or not swap):
            break
        other = next_member(state, cell)
        if shop.allowed[other, origin]:
            count = _lift_block(shop, state, other, count)
    for i in range(count):
        insert_best(shop, state, state.chosen[i], cell if i < going else origin)
    return energy(shop, state) < ceiling


@inner
def _free_machine(shop: Shop, state: State, part: int, ceiling: float) -> bool:
    """Place anew all parts of a cell that use one of this part's machines, which no single move could free."""
    cell, machine, count = int(state.cell[part]), shop.use_machine[_any_use(shop, state, part)], 0
    other = int(state.following[len(state.cell) + cell])
    while other < len(state.cell) and count <= MOST_EVICTED:
        plan = state.plan[other]
        for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
            if shop.use_machine[use] == machine:
                slot = below(state, count + 1)
                state.chosen[count], state.chosen[slot] = state.chosen[slot], other
                count += 1
        other = int(state.following[other])
    if count > MOST_EVICTED:
        return False
    for i in range(count):
        lift(shop, state, state.chosen[i])
    for i in range(count):
        other = state.chosen[i]
        insert_best(shop, state, other, ANY_CELL if is_free(shop, other) else cell)
    return energy(shop, state) < ceiling


@hot
def try_move(shop: Shop, state: State, part: int, ceiling: float) -> bool:
    """Draw one of the moves. A part that is bound to others can change cell only by an exchange."""
    if shop.has_transfers and below(state, 2):
        use = _any_use(shop, state, part)
        if shop.use_may_leave[use]:
            users = shop.user_start[shop.use_machine[use] + 1] - shop.user_start[shop.use_machine[use]]
            if below(state, 2 * max(users, CHEAP_REPACKING)) < CHEAP_REPACKING:
                return move_machine(shop, state, part, use, ceiling)
            return reroute(shop, state, part, use, ceiling)
    draw = uniform(state)
    if draw < 0.07:
        return _free_machine(shop, state, part, ceiling)
    # Between tight limits on load, a swap is often the only way.
    if draw < (0.5 if not is_free(shop, part) else 0.25 if shop.has_work_rules else 0.08):
        return _exchange(shop, state, part, ceiling)
    return _relocate(shop, state, part, ceiling)
