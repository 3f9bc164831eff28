"""Weighs every cell and plan for a lifted part, eight cells at a time, and finds a place for each of its works."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from cellwright.ga.kernels.random import below
from cellwright.ga.kernels.steps import (
    count_works,
    load_energy,
    move_work,
    place,
    positive,
    rise_above,
    similarity,
    size_energy,
    units,
)
from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FEW_USERS_DISCOUNT,
    INVESTMENT,
    MOST_MACHINES,
    MOVED,
    OVERFLOW_DISCOUNT,
    SHARE_BITS,
    SHARE_MASK,
    SIMILARITY,
    STEP_CELL,
    STEP_PLAN,
    STEP_SIGN,
    TIME,
    TRANSFERS,
    Shop,
    State,
)
from cellwright.model.jit import hot, inner
from cellwright.model.kernels.lanes import (
    WIDTH,
    Lanes,
    as_floats,
    at_most,
    bits_under,
    lanes_at,
    lanes_down,
    lanes_of,
    one_lane,
    store_lanes,
)

ANY_CELL = NOWHERE = -1


@hot
def _overrun(shop: Shop, state: State, total: int, more: int) -> float:
    return float(state.penalties[total] * rise_above(state.totals[total] - shop.limit[total], more))


@hot
def sending_energy(shop: Shop, state: State, use: int) -> float:
    transfers = shop.use_transfers[use]
    energy = state.weights[TRANSFERS] * transfers + _overrun(shop, state, TRANSFERS, transfers)
    return float(energy) if shop.use_may_leave[use] else math.inf


@hot
def _overflow(shop: Shop, share: Lanes) -> Lanes:
    """Return the share of the last unit, up to the low share. A first unit counts as full."""
    return at_most((share | share - (SHARE_MASK + 1) >> 31) & SHARE_MASK, shop.low_share)


@hot
def _equip(shop: Shop, state: State, first: int, last: int, start: int, home: int) -> tuple[Lanes, Lanes, Lanes]:
    """For doing a range of uses in eight cells, return the energy, the price and the number of the machines to add."""
    prices = machines = filling = sharing = lanes_of(0.0)
    at_home = one_lane(home - start)
    for use in range(first, last):
        machine, share = shop.use_machine[use], shop.use_share[use]
        price, own = shop.rough_price[machine], at_home & state.own_share[machine]
        before, users = lanes_at(state.share[machine], start), lanes_at(state.user_count[machine], start)
        if shop.use_is_simple[use]:
            more = as_floats((before - own & SHARE_MASK) + share >> SHARE_BITS)
            prices += more * price
            machines += more
        else:
            if not shop.in_cells[machine]:
                before, users = lanes_of(state.share[machine, 0]), lanes_of(state.user_count[machine, 0])
                own = lanes_of(state.own_share[machine])
            # A use takes some whole units wherever it goes, and one more where the rest overflows the last unit.
            whole = units(shop, shop.use_load[use]) - 1
            more = as_floats((before - own & SHARE_MASK) + (share - 1 & SHARE_MASK) + 1 >> SHARE_BITS)
            short = state.needed[machine] - shop.owned[machine] - state.own_units[machine]
            prices += (more * (short + whole >= 0) + rise_above(short, whole)) * price
            machines += (more + whole) * shop.in_cells[machine]
            if short < 0:
                continue
        filling += as_floats(_overflow(shop, before - own + share) - _overflow(shop, before - own)) * price
        # One over the users falls by 1 / (n (n + 1)) with one more of them, but rises from 0 to 1 with the first.
        others = as_floats(users - at_most(own, 1))
        absent = at_most(others, 1.0) - 1.0
        sharing += (absent + absent + 1.0) * price / (others * others + others - absent)
    discounts = filling * (OVERFLOW_DISCOUNT / shop.low_share) + sharing * FEW_USERS_DISCOUNT
    return (prices + discounts * state.smoothing) * state.weights[INVESTMENT], prices, machines


@inner
def weigh_works(shop: Shop, state: State, first: int, last: int) -> None:
    """Set `state.work_rises` to the energy of doing a range of uses in each cell."""
    for start in range(0, len(state.work_rises), WIDTH):
        rises, prices, machines = _equip(shop, state, first, last, start, NOWHERE)
        store_lanes(state.work_rises, start, rises)
        store_lanes(state.work_prices, start, prices)
        store_lanes(state.work_units, start, machines)
    if shop.has_rules:
        _weigh_work_rules(shop, state, first, last)


@inner
def _weigh_work_rules(shop: Shop, state: State, first: int, last: int) -> None:
    spare = float(positive(shop.limit[INVESTMENT] - state.totals[INVESTMENT]))
    for cell in range(len(state.size)):
        crowded = rise_above(state.floor[cell] - shop.max_machines[cell], int(state.work_units[cell]))
        rise = state.multipliers[MOST_MACHINES, cell] * crowded
        # The prices are rounded, so spending exactly the budget must not look like more.
        if state.work_prices[cell] > spare * 1.00001:
            rise += state.penalties[INVESTMENT] * (state.work_prices[cell] - spare)
        if shop.has_work_rules:
            time = 0
            for use in range(first, last):
                rise += state.penalties[CLASHES] * shop.barred[shop.use_machine[use], cell]
                time += shop.use_time[use]
            rise += load_energy(shop, state, cell, time)
        state.work_rises[cell] += rise


@hot
def _least_work_rise(state: State) -> float:
    least = math.inf
    for cell in range(len(state.size)):
        least = state.work_rises[cell] if state.work_rises[cell] < least else least
    return least


@hot
def _weigh_plan(shop: Shop, state: State, plan: int, start: int) -> Lanes:
    """Return the energy of similarity, cost, time and cell size, for eight cells."""
    weights, alike = state.weights, lanes_of(0.0)
    if len(shop.use_weight):
        for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
            alike += as_floats(lanes_at(state.weight_sum[shop.use_machine[use]], start)) * shop.use_weight[use]
    else:
        alike = as_floats(lanes_down(state.affinity, (start, shop.plan_route[plan])))
    running = weights[COST] * shop.plan_cost[plan] + weights[TIME] * shop.plan_time[plan]
    return lanes_at(state.size_energy, start) + running - alike * weights[SIMILARITY]


@hot
def weigh_moves(shop: Shop, state: State, part: int) -> None:
    """Do what `weigh_places` does, but far faster, for a part that is still in its cell.

    There must be no rules and no transfers, and no step in hand.
    """
    home, own, first_plan = state.cell[part], state.plan[part], shop.plan_start[part]
    for use in range(shop.use_start[own], shop.use_start[own + 1]):
        machine = shop.use_machine[use]
        state.own_share[machine] = shop.use_share[use]
        if shop.owned[machine]:
            load = state.load[machine, home * shop.in_cells[machine]]
            state.own_units[machine] = units(shop, load) - units(shop, load - shop.use_load[use])
    size_change = size_energy(shop, state, home, state.size[home] - 1) - state.size_energy[home]
    for plan in range(first_plan, shop.plan_start[part + 1]):
        at_home = size_change + state.weights[SIMILARITY] * similarity(shop, own, plan) * shop.is_family[home]
        for start in range(0, len(state.size_energy), WIDTH):
            rises = _equip(shop, state, shop.use_start[plan], shop.use_start[plan + 1], start, home)[0]
            rises += _weigh_plan(shop, state, plan, start) - as_floats(one_lane(home - start)) * at_home
            store_lanes(state.rises[plan - first_plan], start, rises)
        state.evaluations += len(state.size)
    for use in range(shop.use_start[own], shop.use_start[own + 1]):
        state.own_share[shop.use_machine[use]] = state.own_units[shop.use_machine[use]] = 0


@inner
def weigh_places(shop: Shop, state: State, part: int, only: int) -> None:
    """Set `state.rises` to the energy of a lifted part by each plan in each cell. `only` is a cell or ANY_CELL."""
    steps, first_plan = state.steps, shop.plan_start[part]
    for plan in range(first_plan, shop.plan_start[part + 1]):
        rises, use, last = state.rises[plan - first_plan], shop.use_start[plan], shop.use_start[plan + 1]
        overrun = _overrun(shop, state, COST, shop.plan_cost[plan]) + _overrun(shop, state, TIME, shop.plan_time[plan])
        for start in range(0, len(rises), WIDTH):
            store_lanes(rises, start, _weigh_plan(shop, state, plan, start) + overrun)
        # With transfers, each work is done at home or in the best other place.
        while use < last:
            end, elsewhere = use + 1 if shop.has_transfers else last, math.inf
            weigh_works(shop, state, use, end)
            if shop.has_transfers:
                elsewhere = _least_work_rise(state) + sending_energy(shop, state, use)
            for start in range(0, len(rises), WIDTH):
                store_lanes(
                    rises, start, lanes_at(rises, start) + at_most(lanes_at(state.work_rises, start), elsewhere)
                )
            use = end
        for i in range(0 if len(shop.use_weight) else state.step_count):
            if steps[i, STEP_SIGN] and shop.is_family[steps[i, STEP_CELL]]:
                pending = steps[i, STEP_SIGN] * similarity(shop, steps[i, STEP_PLAN], plan)
                rises[steps[i, STEP_CELL]] -= state.weights[SIMILARITY] * pending
        for cell in range(len(state.size) if shop.has_rules else 0):
            rise = _overrun(shop, state, MOVED, int(cell != shop.home[part]))
            for entry in range(shop.apart_start[part], shop.apart_start[part + 1]):
                rise += state.penalties[CLASHES] * state.apart_count[shop.apart_group[entry], cell]
            rises[cell] += rise if (shop.allowed[part, cell] if only == ANY_CELL else cell == only) else math.inf
        state.evaluations += len(state.size)


@hot
def draw_place(shop: Shop, state: State, part: int, left: int, ceiling: float) -> tuple[int, int]:
    """Return any cell and plan whose weighed energy is under the ceiling, but not the part's last; or NOWHERE."""
    count, first_plan = 0, shop.plan_start[part]
    for plan in range(first_plan, shop.plan_start[part + 1]):
        for start in range(0, len(state.size_energy), WIDTH):
            bits = bits_under(lanes_at(state.rises[plan - first_plan], start), ceiling)
            bits &= ~(int((plan == state.plan[part]) & (start == left & -WIDTH)) << (left & WIDTH - 1))
            while bits:
                state.chosen[count] = plan << 32 | start + trailing_zeros(bits)
                count += 1
                bits &= bits - 1
    if not count:
        return NOWHERE, NOWHERE
    drawn = state.chosen[below(state, count)]
    return drawn & 0xFFFFFFFF, drawn >> 32


@inner
def send_works(shop: Shop, state: State, part: int) -> None:
    """Send away each work of a part just placed, where that lowers the energy. Of equal cells, take the fullest."""
    home, plan, rises = state.cell[part], state.plan[part], state.work_rises
    for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
        count_works(shop, state, use, use + 1, home, -1)
        weigh_works(shop, state, use, use + 1)
        best, shares = 0, state.share[shop.use_machine[use]]
        for cell in range(len(state.size)):
            if rises[cell] < rises[best] or (
                rises[cell] == rises[best] and shares[cell] & SHARE_MASK > shares[best] & SHARE_MASK
            ):
                best = cell
        count_works(shop, state, use, use + 1, home, 1)
        if rises[best] + sending_energy(shop, state, use) < rises[home]:
            move_work(shop, state, part, use, best)


@hot
def insert(shop: Shop, state: State, part: int, cell: int, plan: int) -> None:
    place(shop, state, part, cell, plan)
    if shop.has_transfers:
        send_works(shop, state, part)


@inner
def insert_best(shop: Shop, state: State, part: int, only: int) -> None:
    weigh_places(shop, state, part, only)
    best_row = best_cell = 0
    for row in range(shop.plan_start[part + 1] - shop.plan_start[part]):
        for cell in range(len(state.size)):
            if state.rises[row, cell] < state.rises[best_row, best_cell]:
                best_row, best_cell = row, cell
    insert(shop, state, part, best_cell, shop.plan_start[part] + best_row)
