"""The kernels that Python calls: load a design, anneal it, and explore its neighbours."""

import math
from typing import NamedTuple

import numpy as np

from cellwright.ga.kernels.insertion import ANY_CELL, NOWHERE, insert, insert_best, send_works
from cellwright.ga.kernels.local_front import offer
from cellwright.ga.kernels.moves import is_free, try_move
from cellwright.ga.kernels.multipliers import adapt_multipliers
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import commit, lift, move_work, place, place_of, slot_of, undo
from cellwright.ga.kernels.transfers import repack
from cellwright.ga.kernels.types import (
    AT_HOME,
    CELL,
    FLOOR_EXCESS,
    LOAD_EXCESS,
    PLACES,
    PLAN,
    SIZE_EXCESS,
    UNPLACED,
    Genes,
    LocalFront,
    Shop,
    State,
)
from cellwright.model.arrays import Ints
from cellwright.model.jit import hot, inner, kernel

_FEWEST_DESCENTS, _MOST_DESCENTS = 2, 40
# In temperatures: what a multiplier changes by in a sweep, and what each part beyond a limit adds to the next one's.
_STEP, _CROWDING = 0.5, 2.0
# The logarithm of the factor by which a multiplier can grow over a whole schedule.
_GROWTH = 15.0


class Cooling(NamedTuple):
    """An annealing schedule. The temperature falls geometrically, and smoothing fades evenly."""

    sweeps: int
    hottest: float
    coldest: float
    smoothing: float = 0.0


@hot
def _gene(genes: Genes, row: int, column: int) -> int:
    # One width of integer, or everything that is called with it would be compiled twice.
    return int(np.int64(genes[row, column]))


@kernel
def load_design(shop: Shop, state: State, genes: Genes, order: Ints) -> None:
    """Make the state hold these genes. Parts without a cell then get the best one, in the given order."""
    parts = len(state.cell)
    for part in range(parts):
        cell, plan = _gene(genes, CELL, part), _gene(genes, PLAN, part)
        if cell != state.cell[part] or plan != state.plan[part]:
            if state.cell[part] != UNPLACED:
                lift(shop, state, part)
            if cell != UNPLACED:
                place(shop, state, part, cell, plan)
        if shop.has_transfers and cell != UNPLACED:
            for use in range(shop.use_start[plan], shop.use_start[plan + 1]):
                slot = slot_of(shop, part, use)
                there = _gene(genes, PLACES + slot // parts, slot % parts)
                move_work(shop, state, part, use, there if there != AT_HOME and shop.use_may_leave[use] else cell)
        commit(shop, state)
    adapt_multipliers(shop, state, 0.0, 0.0, False)
    for part in order:
        cell = ANY_CELL
        while state.cell[part] == UNPLACED:
            insert_best(shop, state, part, cell)
            commit(shop, state)
            part, cell = int(shop.next_in_block[part]), int(state.cell[part])


@kernel
def anneal(shop: Shop, state: State, front: LocalFront, parts: Ints, cooling: Cooling, first: int, last: int) -> bool:
    """Run the sweeps from `first` up to `last`, each trying one move for each part. Say whether more are needed.

    Past the schedule they only descend, and double the multipliers of broken limits until those hold.
    """
    for sweep in range(first, last):
        temperature = state.smoothing = 0.0
        if sweep < cooling.sweeps:
            done = sweep / cooling.sweeps
            temperature = cooling.hottest * (cooling.coldest / cooling.hottest) ** done
            state.smoothing = cooling.smoothing * (1 - done)
            state.crowding = _CROWDING * temperature
            adapt_multipliers(shop, state, _GROWTH / (cooling.sweeps + _GROWTH), _STEP * temperature, done < 0.85)
        else:
            excess = state.totals[SIZE_EXCESS] + state.totals[FLOOR_EXCESS] + state.totals[LOAD_EXCESS]
            if sweep >= cooling.sweeps + (_MOST_DESCENTS if excess else _FEWEST_DESCENTS):
                offer(shop, state, front)
                return False
            adapt_multipliers(shop, state, 1.0, cooling.coldest, False)
        for part in parts:
            if not try_move(shop, state, part, -temperature * math.log(uniform(state))):
                if state.step_count:
                    undo(shop, state, 0)
                continue
            commit(shop, state)
            front.unoffered += 1
            if front.unoffered >= front.moves_per_offer and not state.totals[SIZE_EXCESS]:
                front.unoffered = 0
                offer(shop, state, front)
    offer(shop, state, front)
    return True


@inner
def _explore_works(shop: Shop, state: State, front: LocalFront, part: int) -> None:
    """Offer each of a part's works in every other cell, and its machine closed or moved there."""
    for use in range(shop.use_start[state.plan[part]], shop.use_start[state.plan[part] + 1]):
        former = place_of(shop, state, part, use)
        for cell in range(len(state.size) if shop.use_may_leave[use] else 0):
            move_work(shop, state, part, use, cell)
            offer(shop, state, front)
            undo(shop, state, 0)
            if cell in (former, state.cell[part]):
                if repack(shop, state, shop.use_machine[use], former, NOWHERE if cell == former else cell):
                    offer(shop, state, front)
                undo(shop, state, 0)


@kernel
def explore(shop: Shop, state: State, front: LocalFront, parts: Ints, partners: int) -> None:
    """Pareto local search: offer each part's every other plan and cell, and its swaps with `partners` parts."""
    count = len(state.cell)
    for part in parts:
        origin = int(state.cell[part])
        if shop.has_transfers:
            _explore_works(shop, state, front, part)
        lift(shop, state, part)
        start, lifted = below(state, count), state.step_count
        for plan in range(shop.plan_start[part], shop.plan_start[part + 1]):
            for cell in range(len(state.size)):
                if cell != origin and not (is_free(shop, part) and shop.allowed[part, cell]):
                    continue
                place(shop, state, part, cell, plan)
                state.evaluations += 1
                offer(shop, state, front)
                if shop.has_transfers:
                    send_works(shop, state, part)
                    offer(shop, state, front)
                placed = state.step_count
                for i in range(partners):
                    other = (start + i) % count
                    movable = cell == origin or (is_free(shop, other) and shop.allowed[other, origin])
                    if other > part and state.cell[other] == cell and movable:
                        lift(shop, state, other)
                        both_moved = state.step_count
                        for other_plan in range(shop.plan_start[other], shop.plan_start[other + 1]):
                            insert(shop, state, other, origin, other_plan)
                            state.evaluations += 1
                            offer(shop, state, front)
                            undo(shop, state, both_moved)
                        undo(shop, state, placed)
                undo(shop, state, lifted)
        undo(shop, state, 0)
