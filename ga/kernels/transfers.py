"""The moves that change where work is done, and so where the units of one machine type stand."""

from cellwright.ga.kernels.insertion import NOWHERE, sending_energy, weigh_works
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import count_works, energy, move_work, place_of, units
from cellwright.ga.kernels.types import FLOOR_EXCESS, Shop, State
from cellwright.model.jit import hot, inner

# The chance that repacking passes a work over at first, so that it does not always end in the same way.
_PASSED_OVER = 0.08
_SWAP_TRIES = 12


@hot
def _user(shop: Shop, state: State, use: int) -> int:
    """Return the part whose use this is, or -1 if the part follows another plan."""
    part = int(shop.plan_part[shop.use_plan[use]])
    return part if state.plan[part] == shop.use_plan[use] else -1


@inner
def repack(shop: Shop, state: State, machine: int, closing: int, opening: int) -> bool:
    """Take a unit from one cell and add one to another; either may be NOWHERE, and they may be the same.

    The work that was away or in the first cell is then placed anew: at home where it fits, the dearest to send
    first, and the rest where it fits best. Say whether all of it found room.
    """
    room, count = state.room, 0
    for cell in range(len(room)):
        held = units(shop, state.load[machine, cell]) + int(cell == opening) - int(cell == closing)
        room[cell] = (held << shop.capacity_bits) - state.load[machine, cell]
    for entry in range(shop.user_start[machine], shop.user_start[machine + 1]):
        use = shop.users[entry]
        part = _user(shop, state, use)
        if part >= 0 and shop.use_may_leave[use]:
            cell = place_of(shop, state, part, use)
            if cell == closing or cell != state.cell[part]:
                room[cell] += shop.use_load[use]
                state.chosen[count] = use
                count += 1
    state.evaluations += count
    homeless = 0
    for i in range(count):
        use = state.chosen[i]
        part = _user(shop, state, use)
        if shop.use_load[use] <= room[state.cell[part]] and uniform(state) > _PASSED_OVER:
            room[state.cell[part]] -= shop.use_load[use]
            move_work(shop, state, part, use, state.cell[part])
        else:
            state.chosen[homeless] = use
            homeless += 1
    for i in range(homeless - 1, -1, -1):
        use, best = state.chosen[i], NOWHERE
        part, load = _user(shop, state, use), shop.use_load[use]
        for cell in range(len(room)):
            if load <= room[cell] and (best == NOWHERE or room[cell] < room[best]):
                best = cell
        if best == NOWHERE:
            return False
        if load <= room[state.cell[part]]:
            best = state.cell[part]
        room[best] -= load
        move_work(shop, state, part, use, best)
    return True


@inner
def move_machine(shop: Shop, state: State, part: int, use: int, ceiling: float) -> bool:
    """Close the unit that does a work, open one in its part's cell or elsewhere, or both.

    If that overfills a cell's floor, one of that cell's machines goes the other way.
    """
    machine, closing, opening = shop.use_machine[use], place_of(shop, state, part, use), int(state.cell[part])
    draw, excess = uniform(state), state.totals[FLOOR_EXCESS]
    if draw < 0.35:
        opening = NOWHERE
    elif draw < 0.5:
        opening = closing
    elif opening == closing or draw < 0.6:
        opening = below(state, len(state.size))
    elif draw < 0.8:
        closing = NOWHERE
    if not repack(shop, state, machine, closing, opening):
        return False
    if state.totals[FLOOR_EXCESS] > excess and opening != NOWHERE:
        for _ in range(len(shop.price)):
            other = below(state, len(shop.price))
            if other != machine and shop.in_cells[other] and state.load[other, opening]:
                if not repack(shop, state, other, opening, closing):
                    return False
                break
    return energy(shop, state) < ceiling


@inner
def reroute(shop: Shop, state: State, part: int, use: int, ceiling: float) -> bool:
    """Have one work done in another cell, or else swap places with another work of its machine."""
    former, home, machine = place_of(shop, state, part, use), state.cell[part], shop.use_machine[use]
    count_works(shop, state, use, use + 1, former, -1)
    weigh_works(shop, state, use, use + 1)
    sending = sending_energy(shop, state, use)
    spare = ceiling - energy(shop, state) + (0.0 if former == home else sending)
    found, candidates = NOWHERE, 0
    for cell in range(len(state.size)):
        rise = (0.0 if cell == home else sending) + state.work_rises[cell]
        if cell != former and rise < spare:
            candidates += 1
            if below(state, candidates) == 0:
                found = cell
    count_works(shop, state, use, use + 1, former, 1)
    state.evaluations += len(state.size)
    if found != NOWHERE:
        move_work(shop, state, part, use, found)
        return energy(shop, state) < ceiling
    first = shop.user_start[machine]
    for _ in range(_SWAP_TRIES if former != home else 0):
        other_use = shop.users[first + below(state, shop.user_start[machine + 1] - first)]
        other = _user(shop, state, other_use)
        if other >= 0 and shop.use_may_leave[other_use] and place_of(shop, state, other, other_use) != former:
            move_work(shop, state, part, use, place_of(shop, state, other, other_use))
            move_work(shop, state, other, other_use, former)
            return energy(shop, state) < ceiling
    return False
