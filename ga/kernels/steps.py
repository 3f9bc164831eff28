"""Incremental evaluation. A move is a list of steps, which is then kept or undone.

A step lifts a part, places one, or moves one work. A part is lifted and placed with all its work at home.
A step brings the totals up to date at once. The affinity table, which is dear to change, waits for `commit`.
"""

from cellwright.ga.kernels.types import (
    AT_HOME,
    CLASHES,
    COST,
    FLOOR_EXCESS,
    INVESTMENT,
    LOAD_EXCESS,
    MOVED,
    SIMILARITY,
    SIZE_EXCESS,
    STEP_CELL,
    STEP_PART,
    STEP_PLAN,
    STEP_SIGN,
    STEP_SIMILARITY,
    TIME,
    TOTALS,
    TRANSFERS,
    UNPLACED,
    Shop,
    State,
)
from cellwright.model.jit import hot, inner


@hot
def similarity(shop: Shop, route: int, other: int) -> int:
    if len(shop.fine_similarity):
        return int(shop.fine_similarity[route, other])
    return int(shop.coarse_similarity[route, other])


@hot
def units(shop: Shop, load: int) -> int:
    return ((load - 1) >> shop.capacity_bits) + 1


@hot
def rise_above(excess: int, more: int) -> int:
    """Return what adding `more` adds to the positive part of `excess`."""
    return max(0, excess + more) - max(0, excess)


@hot
def discount_share(shop: Shop, state: State, load: int) -> float:
    """Return the share of the last unit's price that smoothing lets off. It grows as that unit empties."""
    used = ((load - 1) & ((1 << shop.capacity_bits) - 1)) + 1
    return state.smoothing * max(0.0, 1 - used * shop.discount_slope)


@hot
def load_excess_rise(shop: Shop, state: State, cell: int, more: int) -> int:
    load = state.cell_load[cell]
    return rise_above(load - shop.max_load[cell], more) + rise_above(shop.min_load[cell] - load, -more)


@hot
def slot_of(shop: Shop, part: int, use: int) -> int:
    return int(shop.slot_start[part] + use - shop.use_start[shop.use_plan[use]])


@hot
def place_of(shop: Shop, state: State, part: int, use: int) -> int:
    """Return the cell in which a work is done."""
    place = state.place[slot_of(shop, part, use)]
    return int(state.cell[part] if place == AT_HOME else place)


@inner
def count_works(shop: Shop, state: State, first: int, last: int, cell: int, sign: int) -> None:
    """Add a range of uses to a cell's machines, or with a sign of -1 take them away."""
    investment = machines = 0
    discount = 0.0
    for use in range(first, last):
        machine = shop.use_machine[use]
        column = cell * shop.in_cells[machine]
        before = state.load[machine, column]
        after = state.load[machine, column] = before + sign * shop.use_load[use]
        more = units(shop, after) - units(shop, before)
        short = state.needed[machine] - shop.owned[machine]
        state.needed[machine] += more
        investment += shop.price[machine] * rise_above(short, more)
        machines += more * shop.in_cells[machine]
        if state.smoothing > 0 and max(short, short + more) > 0:
            discount += shop.price[machine] * (discount_share(shop, state, after) - discount_share(shop, state, before))
    state.discount += discount
    state.totals[INVESTMENT] += investment
    state.totals[FLOOR_EXCESS] += rise_above(state.floor[cell] - shop.max_machines[cell], machines)
    state.floor[cell] += machines
    if shop.has_work_rules:
        for use in range(first, last):
            state.totals[CLASHES] += sign * shop.barred[shop.use_machine[use], cell]
            state.totals[LOAD_EXCESS] += load_excess_rise(shop, state, cell, sign * shop.use_time[use])
            state.cell_load[cell] += sign * shop.use_time[use]


@hot
def _count_part(shop: Shop, state: State, part: int, cell: int, plan: int, sign: int) -> None:
    """Add a part to every total but similarity, or with a sign of -1 take it away."""
    totals, size = state.totals, state.size[cell]
    count_works(shop, state, shop.use_start[plan], shop.use_start[plan + 1], cell, sign)
    totals[COST] += sign * shop.plan_cost[plan]
    totals[TIME] += sign * shop.plan_time[plan]
    totals[SIZE_EXCESS] += rise_above(size - shop.max_parts[cell], sign) + rise_above(
        shop.min_parts[cell] - size, -sign
    )
    state.size[cell] += sign
    state.cell[part] = cell if sign > 0 else UNPLACED
    state.plan[part] = plan
    if shop.has_rules:
        totals[MOVED] += sign * (cell != shop.home[part])
        for entry in range(shop.apart_start[part], shop.apart_start[part + 1]):
            before = state.apart_count[shop.apart_group[entry], cell]
            state.apart_count[shop.apart_group[entry], cell] += sign
            totals[CLASHES] += before if sign > 0 else 1 - before


@hot
def _log(state: State, part: int, cell: int, plan: int, sign: int) -> None:
    step = state.steps[state.step_count]
    step[STEP_PART], step[STEP_CELL], step[STEP_PLAN] = part, cell, plan
    step[STEP_SIGN], step[STEP_SIMILARITY] = sign, state.totals[SIMILARITY]
    state.step_count += 1


@inner
def _step(shop: Shop, state: State, part: int, cell: int, plan: int, sign: int) -> None:
    steps, route = state.steps, shop.plan_route[plan]
    affinity = state.affinity[cell, route] - (similarity(shop, route, route) if sign < 0 else 0)
    for i in range(state.step_count):
        if steps[i, STEP_CELL] == cell and steps[i, STEP_SIGN]:
            affinity += steps[i, STEP_SIGN] * similarity(shop, shop.plan_route[steps[i, STEP_PLAN]], route)
    _log(state, part, cell, plan, sign)
    state.totals[SIMILARITY] -= sign * affinity * shop.is_family[cell]
    _count_part(shop, state, part, cell, plan, sign)


@inner
def _recount_work(shop: Shop, state: State, part: int, use: int, cell: int) -> None:
    former, home = place_of(shop, state, part, use), state.cell[part]
    count_works(shop, state, use, use + 1, former, -1)
    count_works(shop, state, use, use + 1, cell, 1)
    state.totals[TRANSFERS] += shop.use_transfers[use] * (int(cell != home) - int(former != home))
    state.place[slot_of(shop, part, use)] = AT_HOME if cell == home else cell


@hot
def move_work(shop: Shop, state: State, part: int, use: int, cell: int) -> None:
    former = place_of(shop, state, part, use)
    if cell != former:
        _log(state, part, former, use, 0)
        _recount_work(shop, state, part, use, cell)


@inner
def lift(shop: Shop, state: State, part: int) -> None:
    cell, plan = state.cell[part], state.plan[part]
    if shop.has_transfers:
        for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
            move_work(shop, state, part, use, cell)
    _step(shop, state, part, cell, plan, -1)


@hot
def place(shop: Shop, state: State, part: int, cell: int, plan: int) -> None:
    _step(shop, state, part, cell, plan, 1)


@inner
def undo(shop: Shop, state: State, keep: int) -> None:
    """Take back all but the first `keep` steps."""
    while state.step_count > keep:
        state.step_count -= 1
        step = state.steps[state.step_count]
        if step[STEP_SIGN]:
            _count_part(shop, state, step[STEP_PART], step[STEP_CELL], step[STEP_PLAN], -step[STEP_SIGN])
        else:
            _recount_work(shop, state, step[STEP_PART], step[STEP_PLAN], step[STEP_CELL])
        state.totals[SIMILARITY] = step[STEP_SIMILARITY]


@hot
def _link(state: State, part: int, cell: int) -> None:
    """Put a part last in a cell's ring."""
    start = len(state.cell) + cell
    last = state.preceding[start]
    state.following[last] = state.preceding[start] = part
    state.following[part], state.preceding[part] = start, last


@inner
def commit(shop: Shop, state: State) -> None:
    steps, following, preceding = state.steps, state.following, state.preceding
    for i in range(state.step_count):
        part, cell, sign = steps[i, STEP_PART], steps[i, STEP_CELL], steps[i, STEP_SIGN]
        if not sign:
            continue
        row, route = state.affinity[cell], shop.plan_route[steps[i, STEP_PLAN]]
        if len(shop.fine_similarity):
            fine = shop.fine_similarity[route]
            for other in range(len(row)):
                row[other] += sign * fine[other]
        else:
            coarse = shop.coarse_similarity[route]
            for other in range(len(row)):
                row[other] += sign * coarse[other]
        if sign < 0:
            following[preceding[part]], preceding[following[part]] = following[part], preceding[part]
        else:
            _link(state, part, cell)
    state.step_count = 0


@hot
def next_member(state: State, cell: int) -> int:
    """Return the first part in a cell's ring and put it last, so that calls take turns; -1 if there is none."""
    start = len(state.cell) + cell
    part = int(state.following[start])
    if part == start:
        return -1
    state.following[start], state.preceding[state.following[part]] = state.following[part], start
    _link(state, part, cell)
    return part


@inner
def energy(shop: Shop, state: State) -> float:
    totals = state.totals
    weighted = -state.weights[INVESTMENT] * state.discount
    for k in range(MOVED):
        weighted += state.weights[k] * totals[k]
    penalty = state.penalties[SIZE_EXCESS] * totals[SIZE_EXCESS]
    if shop.has_rules:
        for k in range(COST, TOTALS):
            penalty += state.penalties[k] * max(0, totals[k] - shop.limit[k]) * (k != SIZE_EXCESS)
    return float(weighted + penalty)
