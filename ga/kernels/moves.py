"""The annealing moves. Each takes steps, and says whether they raised the energy by less than the allowance."""

from cellwright.ga.kernels.insertion import (
    ANY_CELL,
    NOWHERE,
    draw_place,
    insert,
    insert_best,
    weigh_moves,
    weigh_places,
)
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import energy, lift
from cellwright.ga.kernels.transfers import move_machine, reroute
from cellwright.ga.kernels.types import Shop, State
from cellwright.model.jit import hot, inner

# Repacking reads all uses of a machine. One with more than this many is repacked more rarely.
CHEAP_REPACKING = 50


@hot
def is_free(shop: Shop, part: int) -> bool:
    return bool(shop.next_in_block[part] == part)


@hot
def _relocate(shop: Shop, state: State, part: int, allowance: float) -> bool:
    """Give a part any other cell or plan within the allowance. Cell sizes are only penalties, so none need give way."""
    left, row = int(state.cell[part]), state.plan[part] - shop.plan_start[part]
    if shop.has_rules or shop.has_transfers:
        before = energy(shop, state)
        lift(shop, state, part)
        weigh_places(shop, state, part, ANY_CELL if is_free(shop, part) else left)
        # With transfers, the part's works need not have been in their best places.
        present = before - energy(shop, state) if shop.has_transfers else state.rises[row, left]
    else:
        weigh_moves(shop, state, part)
        before, present = 0.0, state.rises[row, left]
    cell, plan = draw_place(shop, state, part, left, present + allowance)
    if cell == NOWHERE:
        return False
    if not state.step_count:
        lift(shop, state, part)
    insert(shop, state, part, cell, plan)
    return not shop.has_transfers or energy(shop, state) < before + allowance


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
    origin, cell, parts = int(state.cell[part]), below(state, len(state.size)), len(state.cell)
    if cell == origin or not shop.allowed[part, cell]:
        return False
    swap, other = is_free(shop, part) or below(state, 2) == 0, below(state, parts)
    going = count = _lift_block(shop, state, part, 0)
    for _ in range(parts):
        other = other + 1 if other + 1 < parts else 0
        if state.cell[other] == cell and shop.allowed[other, origin]:
            fits = state.size[cell] + going <= shop.max_parts[cell]
            if fits and state.size[origin] + count - going >= shop.min_parts[origin] and (count > going or not swap):
                break
            count = _lift_block(shop, state, other, count)
    for i in range(count):
        insert_best(shop, state, state.chosen[i], cell if i < going else origin)
    return energy(shop, state) < ceiling


@hot
def try_move(shop: Shop, state: State, part: int, allowance: float) -> bool:
    """Draw one of the moves. A part that is bound to others can change cell only by an exchange."""
    state.is_tracking, state.tracked = shop.has_transfers, 0.0
    if shop.has_transfers and below(state, 2):
        first = shop.use_start[state.plan[part]]
        use = first + below(state, shop.use_start[state.plan[part] + 1] - first)
        if shop.use_may_leave[use]:
            users = shop.user_start[shop.use_machine[use] + 1] - shop.user_start[shop.use_machine[use]]
            ceiling = energy(shop, state) + allowance
            if below(state, 2) and below(state, users) < CHEAP_REPACKING:
                return move_machine(shop, state, part, use, ceiling)
            return reroute(shop, state, part, use, ceiling)
    if shop.has_rules and uniform(state) < (0.03 if is_free(shop, part) else 0.5):
        state.is_tracking = True
        return _exchange(shop, state, part, energy(shop, state) + allowance)
    return _relocate(shop, state, part, allowance)
