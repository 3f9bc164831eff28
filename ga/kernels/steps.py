"""Incremental evaluation. A move is a list of steps, each lifting or placing one part, that is then kept or undone.

A step brings the totals up to date at once. The affinity table, which is dear to change, waits for `commit`.
"""

from cellwright.ga.kernels.types import (
    CELL,
    CLASHES,
    COST,
    FLOOR_EXCESS,
    INVESTMENT,
    MOVED,
    PLAN,
    SIMILARITY,
    SIZE_EXCESS,
    STEP_CELL,
    STEP_PART,
    STEP_PLAN,
    STEP_SIGN,
    STEP_SIMILARITY,
    STEPS,
    TIME,
    UNPLACED,
    Aim,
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
def rounding(shop: Shop, aim: Aim, load: int) -> float:
    """Return the share of the last unit's price that smoothing lets off. It grows as that unit empties."""
    used = ((load - 1) & ((1 << shop.capacity_bits) - 1)) + 1
    return aim.smoothing * max(0.0, 1 - used * shop.softening)


@hot
def size_excess(shop: Shop, cell: int, size: int) -> int:
    return int(max(0, size - shop.max_parts[cell], shop.min_parts[cell] - size))


@hot
def _count(shop: Shop, state: State, aim: Aim, part: int, cell: int, plan: int, sign: int) -> None:
    """Add a part to every total but similarity, or with a sign of -1 take it away."""
    totals = state.totals
    investment = machines = 0
    discount = 0.0
    for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
        machine = shop.use_machine[use]
        row = cell * shop.in_cells[machine]
        before = state.load[row, machine]
        after = state.load[row, machine] = before + sign * shop.use_load[use]
        more = units(shop, after) - units(shop, before)
        short = state.needed[machine] - shop.owned[machine]
        state.needed[machine] += more
        investment += shop.price[machine] * (max(0, short + more) - max(0, short))
        machines += more * shop.in_cells[machine]
        if aim.smoothing > 0 and max(short, short + more) > 0:
            discount += shop.price[machine] * (rounding(shop, aim, after) - rounding(shop, aim, before))
    state.discount[0] += discount
    totals[INVESTMENT] += investment
    totals[COST] += sign * shop.plan_cost[plan]
    totals[TIME] += sign * shop.plan_time[plan]
    totals[SIZE_EXCESS] += size_excess(shop, cell, state.size[cell] + sign) - size_excess(shop, cell, state.size[cell])
    state.size[cell] += sign
    state.genes[CELL, part] = cell if sign > 0 else UNPLACED
    state.genes[PLAN, part] = plan
    if shop.has_rules:
        over = state.floor[cell] - shop.max_machines[cell]
        state.floor[cell] += machines
        totals[FLOOR_EXCESS] += max(0, over + machines) - max(0, over)
        totals[MOVED] += sign * (cell != shop.home[part])
        for entry in range(shop.apart_start[part], shop.apart_start[part + 1]):
            before = state.apart_count[shop.apart_group[entry], cell]
            state.apart_count[shop.apart_group[entry], cell] += sign
            totals[CLASHES] += before if sign > 0 else 1 - before


@hot
def _step(shop: Shop, state: State, aim: Aim, part: int, cell: int, plan: int, sign: int) -> None:
    steps, count, route = state.steps, state.counters[STEPS], shop.plan_route[plan]
    affinity = state.affinity[cell, route] - (similarity(shop, route, route) if sign < 0 else 0)
    for i in range(count):
        if steps[i, STEP_CELL] == cell:
            affinity += steps[i, STEP_SIGN] * similarity(shop, shop.plan_route[steps[i, STEP_PLAN]], route)
    steps[count, STEP_PART], steps[count, STEP_CELL], steps[count, STEP_PLAN] = part, cell, plan
    steps[count, STEP_SIGN], steps[count, STEP_SIMILARITY] = sign, state.totals[SIMILARITY]
    state.counters[STEPS] = count + 1
    state.totals[SIMILARITY] -= sign * affinity
    _count(shop, state, aim, part, cell, plan, sign)


@hot
def lift(shop: Shop, state: State, aim: Aim, part: int) -> None:
    _step(shop, state, aim, part, int(state.genes[CELL, part]), int(state.genes[PLAN, part]), -1)


@hot
def place(shop: Shop, state: State, aim: Aim, part: int, cell: int, plan: int) -> None:
    _step(shop, state, aim, part, cell, plan, 1)


@hot
def undo(shop: Shop, state: State, aim: Aim, keep: int) -> None:
    """Take back all but the first `keep` steps."""
    steps = state.steps
    for i in range(state.counters[STEPS] - 1, keep - 1, -1):
        _count(shop, state, aim, steps[i, STEP_PART], steps[i, STEP_CELL], steps[i, STEP_PLAN], -steps[i, STEP_SIGN])
        state.totals[SIMILARITY] = steps[i, STEP_SIMILARITY]
    state.counters[STEPS] = keep


@inner
def commit(shop: Shop, state: State) -> None:
    steps, following, preceding = state.steps, state.following, state.preceding
    for i in range(state.counters[STEPS]):
        part, cell, sign = steps[i, STEP_PART], steps[i, STEP_CELL], steps[i, STEP_SIGN]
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
            link(state, part, cell)
    state.counters[STEPS] = 0


@hot
def link(state: State, part: int, cell: int) -> None:
    """Put a part last in a cell's ring."""
    start = state.genes.shape[1] + cell
    last = state.preceding[start]
    state.following[last] = state.preceding[start] = part
    state.following[part], state.preceding[part] = start, last


@hot
def next_member(state: State, cell: int) -> int:
    """Return the first part in a cell's ring and put it last, so that calls take turns; -1 if there is none."""
    start = state.genes.shape[1] + cell
    part = int(state.following[start])
    if part == start:
        return -1
    state.following[start], state.preceding[state.following[part]] = state.following[part], start
    link(state, part, cell)
    return part


@hot
def penalty(shop: Shop, state: State, aim: Aim) -> float:
    totals = state.totals
    total = aim.penalties[SIZE_EXCESS] * totals[SIZE_EXCESS]
    if shop.has_rules:
        total += aim.penalties[FLOOR_EXCESS] * totals[FLOOR_EXCESS] + aim.penalties[CLASHES] * totals[CLASHES]
        for k in range(COST, MOVED + 1):
            total += aim.penalties[k] * max(0, totals[k] - shop.limit[k])
    return float(total)


@hot
def energy(state: State, aim: Aim) -> float:
    """Return the weighted sum, without penalties."""
    total = -aim.weights[INVESTMENT] * state.discount[0]
    for k in range(MOVED):
        total += aim.weights[k] * state.totals[k]
    return float(total)
