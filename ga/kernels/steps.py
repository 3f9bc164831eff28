"""Incremental evaluation. A move is a list of steps, which is then kept or undone.

A step lifts a part, places one, or moves one work. A part is lifted and placed with all its work at home.
A step brings the totals up to date at once. The affinity table, which is dear to change, waits for `commit`.
"""

import numpy as np
from numpy.typing import NDArray

from cellwright.ga.kernels.types import (
    AT_HOME,
    CLASHES,
    COST,
    FEW_USERS_DISCOUNT,
    FEWEST_PARTS,
    FLOOR_EXCESS,
    INVESTMENT,
    LEAST_LOAD,
    LOAD_EXCESS,
    MOST_LOAD,
    MOST_MACHINES,
    MOST_PARTS,
    MOVED,
    OVERFLOW_DISCOUNT,
    SHARE_MASK,
    SIMILARITY,
    SIZE_EXCESS,
    STEP_CELL,
    STEP_PART,
    STEP_PLAN,
    STEP_SIGN,
    STEP_SIMILARITY,
    TIME,
    TRANSFERS,
    UNPLACED,
    Int32s,
    Shop,
    State,
)
from cellwright.model.jit import hot, inner


@inner
def _estimated_similarity(shop: Shop, plan: int, other: int) -> int:
    total, match, last = 0, shop.use_start[other], shop.use_start[other + 1] - 1
    for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
        while match < last and shop.use_machine[match] < shop.use_machine[use]:
            match += 1
        total += shop.use_weight[use] * shop.use_weight[match] * (shop.use_machine[match] == shop.use_machine[use])
    return total


@hot
def similarity(shop: Shop, plan: int, other: int) -> int:
    if len(shop.fine_similarity):
        return int(shop.fine_similarity[shop.plan_route[plan], shop.plan_route[other]])
    if len(shop.coarse_similarity):
        return int(shop.coarse_similarity[shop.plan_route[plan], shop.plan_route[other]])
    return _estimated_similarity(shop, plan, other)


@hot
def units(shop: Shop, load: int) -> int:
    return ((load - 1) >> shop.capacity_bits) + 1


@hot
def positive(value: int) -> int:
    return value if value > 0 else 0


@hot
def rise_above(excess: int, more: int) -> int:
    """Return what adding `more` adds to the positive part of `excess`."""
    return positive(excess + more) - positive(excess)


@hot
def size_energy(shop: Shop, state: State, cell: int, size: int) -> float:
    """Return the penalty of one more part in a cell of this size. It is negative where the cell is short of parts."""
    over, under = size - shop.max_parts[cell], shop.min_parts[cell] - 1 - size
    if over >= 0:
        return float(state.multipliers[MOST_PARTS, cell] + state.crowding * over)
    return float(-state.multipliers[FEWEST_PARTS, cell] - state.crowding * under) if under >= 0 else 0.0


@hot
def load_energy(shop: Shop, state: State, cell: int, more: int) -> float:
    over, under = state.cell_load[cell] - shop.max_load[cell], shop.min_load[cell] - state.cell_load[cell]
    too_much = state.multipliers[MOST_LOAD, cell] * rise_above(over, more)
    return float(too_much + state.multipliers[LEAST_LOAD, cell] * rise_above(under, -more))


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
    if state.is_tracking:
        _track_discounts(shop, state, first, last, cell, sign)
    investment = machines = 0
    for use in range(first, last):
        machine = shop.use_machine[use]
        column = cell * shop.in_cells[machine]
        before = state.load[machine, column]
        after = state.load[machine, column] = before + sign * shop.use_load[use]
        state.share[machine, column] += sign * shop.use_share[use]
        state.user_count[machine, column] += sign
        more = units(shop, after) - units(shop, before)
        if more:
            investment += shop.price[machine] * rise_above(state.needed[machine] - shop.owned[machine], more)
            machines += more * shop.in_cells[machine]
            state.needed[machine] += more
    state.totals[INVESTMENT] += investment
    if shop.has_rules:
        _count_work_rules(shop, state, first, last, cell, sign, machines)


@hot
def _discount(shop: Shop, share: int, users: int) -> float:
    overflow = positive(shop.low_share - (share & SHARE_MASK)) / shop.low_share * (share > SHARE_MASK)
    return (FEW_USERS_DISCOUNT / users if users else 0.0) + OVERFLOW_DISCOUNT * overflow


@inner
def _track_discounts(shop: Shop, state: State, first: int, last: int, cell: int, sign: int) -> None:
    """There is no discount on a machine of which owned units are to spare."""
    for use in range(first, last):
        machine = shop.use_machine[use]
        column = cell * shop.in_cells[machine]
        load, share, users = (
            state.load[machine, column],
            state.share[machine, column],
            state.user_count[machine, column],
        )
        freed = positive(units(shop, load) - units(shop, load + sign * shop.use_load[use]))
        if state.needed[machine] - freed >= shop.owned[machine]:
            rise = _discount(shop, share + sign * shop.use_share[use], users + sign) - _discount(shop, share, users)
            state.tracked -= state.weights[INVESTMENT] * state.smoothing * shop.rough_price[machine] * rise


@inner
def _count_work_rules(shop: Shop, state: State, first: int, last: int, cell: int, sign: int, machines: int) -> None:
    crowded = rise_above(state.floor[cell] - shop.max_machines[cell], machines)
    state.totals[FLOOR_EXCESS] += crowded
    state.tracked += state.multipliers[MOST_MACHINES, cell] * crowded
    state.floor[cell] += machines
    if shop.has_work_rules:
        more, load = 0, state.cell_load[cell]
        for use in range(first, last):
            state.totals[CLASHES] += sign * shop.barred[shop.use_machine[use], cell]
            more += sign * shop.use_time[use]
        state.totals[LOAD_EXCESS] += rise_above(load - shop.max_load[cell], more) + rise_above(
            shop.min_load[cell] - load, -more
        )
        state.tracked += load_energy(shop, state, cell, more)
        state.cell_load[cell] += more


@hot
def _count_part(shop: Shop, state: State, part: int, cell: int, plan: int, sign: int) -> None:
    """Add a part to every total but similarity, or with a sign of -1 take it away."""
    totals, size, energy_before = state.totals, state.size[cell], state.size_energy[cell]
    count_works(shop, state, shop.use_start[plan], shop.use_start[plan + 1], cell, sign)
    totals[COST] += sign * shop.plan_cost[plan]
    totals[TIME] += sign * shop.plan_time[plan]
    totals[SIZE_EXCESS] += rise_above(size - shop.max_parts[cell], sign) + rise_above(
        shop.min_parts[cell] - size, -sign
    )
    state.size[cell] = size + sign
    state.size_energy[cell] = size_energy(shop, state, cell, size + sign)
    state.tracked += energy_before if sign > 0 else -state.size_energy[cell]
    state.cell[part] = cell if sign > 0 else UNPLACED
    state.plan[part] = plan
    if len(shop.use_weight) and shop.is_family[cell]:
        for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
            weight, others = shop.use_weight[use], state.weight_sum[shop.use_machine[use], cell]
            state.weight_sum[shop.use_machine[use], cell] = others + sign * weight
            totals[SIMILARITY] -= weight * (others if sign > 0 else weight - others)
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
    steps, affinity = state.steps, 0
    if shop.is_family[cell] and not len(shop.use_weight):
        affinity = state.affinity[cell, shop.plan_route[plan]] - (similarity(shop, plan, plan) if sign < 0 else 0)
        for i in range(state.step_count):
            if steps[i, STEP_CELL] == cell and steps[i, STEP_SIGN]:
                affinity += steps[i, STEP_SIGN] * similarity(shop, steps[i, STEP_PLAN], plan)
    _log(state, part, cell, plan, sign)
    state.totals[SIMILARITY] -= sign * affinity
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


@hot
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
def _add_row(row: Int32s, values: NDArray[np.integer], sign: int) -> None:
    if sign > 0:
        for i in range(len(row)):
            row[i] += values[i]
    else:
        for i in range(len(row)):
            row[i] -= values[i]


@inner
def commit(shop: Shop, state: State) -> None:
    steps = state.steps
    for i in range(0 if len(shop.use_weight) else state.step_count):
        cell, sign = steps[i, STEP_CELL], steps[i, STEP_SIGN]
        if not (sign and shop.is_family[cell]):
            continue
        row, route = state.affinity[cell], shop.plan_route[steps[i, STEP_PLAN]]
        if len(shop.fine_similarity):
            _add_row(row, shop.fine_similarity[route], sign)
        else:
            _add_row(row, shop.coarse_similarity[route], sign)
    state.step_count = 0


@inner
def energy(shop: Shop, state: State) -> float:
    """Return the energy, up to a constant. It is complete only for steps that were tracked."""
    totals, total = state.totals, state.tracked
    for k in range(MOVED):
        total += state.weights[k] * (totals[k] - shop.least[k])
    if shop.has_rules:
        total += state.penalties[CLASHES] * totals[CLASHES]
        for k in range(COST, MOVED + 1):
            total += state.penalties[k] * positive(totals[k] - shop.limit[k])
    return float(total)
