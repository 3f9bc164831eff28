"""Finds a cell and a plan for a lifted part, and a place for each of its works."""

import math

from cellwright.ga.kernels.random import below
from cellwright.ga.kernels.steps import (
    count_works,
    discount_share,
    load_excess_rise,
    move_work,
    place,
    rise_above,
    similarity,
    units,
)
from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    FLOOR_EXCESS,
    INVESTMENT,
    LOAD_EXCESS,
    MOVED,
    SIMILARITY,
    SIZE_EXCESS,
    STEP_CELL,
    STEP_PLAN,
    STEP_SIGN,
    TIME,
    TRANSFERS,
    Shop,
    State,
)
from cellwright.model.jit import hot, inner

ANY_CELL = NOWHERE = -1


@hot
def _overrun(shop: Shop, state: State, total: int, more: int) -> float:
    return float(state.penalties[total] * rise_above(state.totals[total] - shop.limit[total], more))


@hot
def sending_energy(shop: Shop, state: State, use: int) -> float:
    if not shop.use_may_leave[use]:
        return math.inf
    return float(state.weights[TRANSFERS] * shop.use_transfers[use]) + _overrun(
        shop, state, TRANSFERS, shop.use_transfers[use]
    )


@inner
def work_energy(shop: Shop, state: State, first: int, last: int, cell: int, ceiling: float) -> float:
    """Return the energy of doing a range of uses in a cell. Give up once it reaches the ceiling."""
    investment = machines = 0
    discount = rise = 0.0
    if shop.has_work_rules:
        time = 0
        for use in range(first, last):
            rise += state.penalties[CLASHES] * shop.barred[shop.use_machine[use], cell]
            time += shop.use_time[use]
        rise += state.penalties[LOAD_EXCESS] * load_excess_rise(shop, state, cell, time)
    for use in range(first, last):
        machine = shop.use_machine[use]
        before = state.load[machine, cell * shop.in_cells[machine]]
        after = before + shop.use_load[use]
        more = units(shop, after) - units(shop, before)
        short = state.needed[machine] - shop.owned[machine]
        investment += shop.price[machine] * rise_above(short, more)
        machines += more * shop.in_cells[machine]
        if state.smoothing > 0 and short + more > 0:
            discount += shop.price[machine] * (discount_share(shop, state, after) - discount_share(shop, state, before))
        if rise + state.weights[INVESTMENT] * (investment - discount) >= ceiling:
            return math.inf
    rise += state.weights[INVESTMENT] * (investment - discount)
    if shop.has_rules:
        rise += state.penalties[FLOOR_EXCESS] * rise_above(state.floor[cell] - shop.max_machines[cell], machines)
        rise += _overrun(shop, state, INVESTMENT, investment)
    return float(rise)


@inner
def _best_elsewhere(shop: Shop, state: State, use: int, home: int) -> tuple[int, float]:
    """Return the best cell but `home` for a work, and its energy there. Of equals, the fullest is the best."""
    best, least, machine, unit = NOWHERE, math.inf, shop.use_machine[use], 1 << shop.capacity_bits
    for cell in range(len(state.size)):
        if cell != home:
            rise = work_energy(shop, state, use, use + 1, cell, math.inf)
            is_fuller = best >= 0 and (state.load[machine, cell] - 1) % unit > (state.load[machine, best] - 1) % unit
            if rise < least or (rise == least and is_fuller):
                best, least = cell, rise
    return best, least + sending_energy(shop, state, use)


@inner
def _work_energy_with_transfers(shop: Shop, state: State, plan: int, cell: int, ceiling: float) -> float:
    """Each work is done at home or elsewhere. `state.sending` remembers the latter's energies, or holds NaN."""
    first, rise = shop.use_start[plan], 0.0
    for use in range(first, shop.use_start[plan + 1]):
        here = work_energy(shop, state, use, use + 1, cell, math.inf)
        if here > sending_energy(shop, state, use):
            if math.isnan(state.sending[use - first]):
                state.sending[use - first] = _best_elsewhere(shop, state, use, NOWHERE)[1]
            here = min(here, state.sending[use - first])
        rise += here
        if rise >= ceiling and not shop.has_work_rules:
            return math.inf
    return rise


@inner
def find_place(shop: Shop, state: State, part: int, only: int, ceiling: float, left: int) -> tuple[int, int]:
    """Return a cell and a plan that add less energy than the ceiling, or NOWHERE. `only` is a cell or ANY_CELL.

    With NOWHERE for the cell just `left`, return the best place, and charge for cell sizes. Otherwise draw any place
    but the one just left, and overlook sizes, since the caller can make room.
    """
    steps, pending, greedy = state.steps, state.pending, left == NOWHERE
    first, last = (0, len(state.size)) if only == ANY_CELL else (only, only + 1)
    found_cell = found_plan = NOWHERE
    candidates = 0
    for plan in range(shop.plan_start[part], shop.plan_start[part + 1]):
        route = shop.plan_route[plan]
        running = state.weights[COST] * shop.plan_cost[plan] + state.weights[TIME] * shop.plan_time[plan]
        if shop.has_rules:
            running += _overrun(shop, state, COST, shop.plan_cost[plan])
            running += _overrun(shop, state, TIME, shop.plan_time[plan])
        for i in range(state.step_count):
            if steps[i, STEP_SIGN]:
                other = shop.plan_route[steps[i, STEP_PLAN]]
                pending[steps[i, STEP_CELL]] += steps[i, STEP_SIGN] * similarity(shop, other, route)
        for i in range(shop.use_start[plan + 1] - shop.use_start[plan] if shop.has_transfers else 0):
            state.sending[i] = math.nan
        for cell in range(first, last):
            rise = running - state.weights[SIMILARITY] * (
                (state.affinity[cell, route] + pending[cell]) * shop.is_family[cell]
            )
            if greedy:
                size = state.size[cell]
                rise += state.penalties[SIZE_EXCESS] * (
                    int(size >= shop.max_parts[cell]) - (size < shop.min_parts[cell])
                )
            # Only a cell that is short of load can gain by more work.
            is_hopeless = rise >= ceiling and state.cell_load[cell] >= shop.min_load[cell]
            if is_hopeless or not shop.allowed[part, cell] or (cell == left and plan == state.plan[part]):
                continue
            if shop.has_transfers:
                rise += _work_energy_with_transfers(shop, state, plan, cell, ceiling - rise)
            else:
                rise += work_energy(shop, state, shop.use_start[plan], shop.use_start[plan + 1], cell, ceiling - rise)
            if shop.has_rules:
                rise += _overrun(shop, state, MOVED, int(cell != shop.home[part]))
                for entry in range(shop.apart_start[part], shop.apart_start[part + 1]):
                    rise += state.penalties[CLASHES] * state.apart_count[shop.apart_group[entry], cell]
            if rise < ceiling:
                candidates += 1
                if greedy:
                    ceiling = rise
                if greedy or below(state, candidates) == 0:
                    found_cell, found_plan = cell, plan
        for i in range(state.step_count):
            pending[steps[i, STEP_CELL]] = 0
        state.evaluations += last - first
    return found_cell, found_plan


@inner
def send_works(shop: Shop, state: State, part: int) -> None:
    """Send away each work of a part just placed, where that lowers the energy."""
    home, plan = state.cell[part], state.plan[part]
    for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
        count_works(shop, state, use, use + 1, home, -1)
        here, cell, there = work_energy(shop, state, use, use + 1, home, math.inf), home, math.inf
        if here > sending_energy(shop, state, use) or shop.has_work_rules:
            cell, there = _best_elsewhere(shop, state, use, home)
        count_works(shop, state, use, use + 1, home, 1)
        if there < here:
            move_work(shop, state, part, use, cell)


@hot
def insert(shop: Shop, state: State, part: int, cell: int, plan: int) -> None:
    place(shop, state, part, cell, plan)
    if shop.has_transfers:
        send_works(shop, state, part)


@inner
def insert_best(shop: Shop, state: State, part: int, only: int) -> None:
    cell, plan = find_place(shop, state, part, only, math.inf, NOWHERE)
    insert(shop, state, part, cell, plan)
