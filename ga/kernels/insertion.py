"""Finds a cell and a plan for a lifted part."""

import math

from cellwright.ga.kernels.random import below
from cellwright.ga.kernels.steps import rounding, similarity, units
from cellwright.ga.kernels.types import (
    CLASHES,
    COST,
    EVALUATIONS,
    FLOOR_EXCESS,
    INVESTMENT,
    MOVED,
    SIMILARITY,
    SIZE_EXCESS,
    STEP_CELL,
    STEP_PLAN,
    STEP_SIGN,
    STEPS,
    TIME,
    Aim,
    Shop,
    State,
)
from cellwright.model.jit import hot

ANY_CELL = NOWHERE = -1


@hot
def _overrun(shop: Shop, state: State, aim: Aim, total: int, more: int) -> float:
    over = state.totals[total] - shop.limit[total]
    return float(aim.penalties[total] * (max(0, over + more) - max(0, over)))


@hot
def _equipping(shop: Shop, state: State, aim: Aim, part: int, cell: int, plan: int, ceiling: float) -> float:
    """Return the energy of the machines to add and the rules to break. Give up once it reaches the ceiling."""
    investment = machines = 0
    discount = rise = 0.0
    for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
        machine = shop.use_machine[use]
        before = state.load[cell * shop.in_cells[machine], machine]
        after = before + shop.use_load[use]
        more = units(shop, after) - units(shop, before)
        short = state.needed[machine] - shop.owned[machine]
        investment += shop.price[machine] * (max(0, short + more) - max(0, short))
        machines += more * shop.in_cells[machine]
        if aim.smoothing > 0 and short + more > 0:
            discount += shop.price[machine] * (rounding(shop, aim, after) - rounding(shop, aim, before))
        rise = aim.weights[INVESTMENT] * (investment - discount)
        if rise >= ceiling:
            return math.inf
    if shop.has_rules:
        over = state.floor[cell] - shop.max_machines[cell]
        rise += aim.penalties[FLOOR_EXCESS] * (max(0, over + machines) - max(0, over))
        rise += _overrun(shop, state, aim, INVESTMENT, investment)
        rise += _overrun(shop, state, aim, MOVED, int(cell != shop.home[part]))
        for entry in range(shop.apart_start[part], shop.apart_start[part + 1]):
            rise += aim.penalties[CLASHES] * state.apart_count[shop.apart_group[entry], cell]
    return rise


@hot
def find_place(
    shop: Shop, state: State, aim: Aim, part: int, only: int, ceiling: float, greedy: bool
) -> tuple[int, int]:
    """Return a cell and a plan that add less energy than the ceiling, or NOWHERE. `only` is a cell or ANY_CELL.

    A greedy search returns the best place, and charges for cell sizes. The other draws any place but the one
    just left, and overlooks sizes, since its caller can make room.
    """
    steps, pending = state.steps, state.pending
    first, last = (0, len(state.size)) if only == ANY_CELL else (only, only + 1)
    found_cell = found_plan = NOWHERE
    candidates = 0
    for plan in range(shop.plan_start[part], shop.plan_start[part + 1]):
        route = shop.plan_route[plan]
        running = aim.weights[COST] * shop.plan_cost[plan] + aim.weights[TIME] * shop.plan_time[plan]
        if shop.has_rules:
            running += _overrun(shop, state, aim, COST, shop.plan_cost[plan])
            running += _overrun(shop, state, aim, TIME, shop.plan_time[plan])
        for i in range(state.counters[STEPS]):
            other = shop.plan_route[steps[i, STEP_PLAN]]
            pending[steps[i, STEP_CELL]] += steps[i, STEP_SIGN] * similarity(shop, other, route)
        for cell in range(first, last):
            rise = running - aim.weights[SIMILARITY] * (state.affinity[cell, route] + pending[cell])
            if greedy:
                size = state.size[cell]
                rise += aim.penalties[SIZE_EXCESS] * (int(size >= shop.max_parts[cell]) - (size < shop.min_parts[cell]))
            if rise >= ceiling or not shop.allowed[part, cell]:
                continue
            if not greedy and cell == steps[0, STEP_CELL] and plan == steps[0, STEP_PLAN]:
                continue
            rise += _equipping(shop, state, aim, part, cell, plan, ceiling - rise)
            if rise < ceiling:
                candidates += 1
                if greedy:
                    ceiling = rise
                if greedy or below(state, candidates) == 0:
                    found_cell, found_plan = cell, plan
        for i in range(state.counters[STEPS]):
            pending[steps[i, STEP_CELL]] = 0
        state.counters[EVALUATIONS] += last - first
    return found_cell, found_plan
