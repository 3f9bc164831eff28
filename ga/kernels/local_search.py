"""The kernels that Python calls: load a design, anneal it, and explore its neighbours."""

import math

from cellwright.ga.kernels.insertion import ANY_CELL
from cellwright.ga.kernels.local_front import offer
from cellwright.ga.kernels.moves import insert_best, is_free, total_energy, try_move
from cellwright.ga.kernels.random import below, uniform
from cellwright.ga.kernels.steps import commit, lift, place, undo
from cellwright.ga.kernels.types import (
    CELL,
    EVALUATIONS,
    PLAN,
    UNOFFERED,
    UNPLACED,
    Aim,
    Cooling,
    Genes,
    LocalFront,
    Shop,
    State,
)
from cellwright.model.arrays import Ints
from cellwright.model.jit import kernel


@kernel
def load_design(shop: Shop, state: State, aim: Aim, genes: Genes, order: Ints) -> None:
    """Make the state hold these genes. Parts without a cell then get the best one, in the given order."""
    for part in range(genes.shape[1]):
        cell, plan = int(genes[CELL, part]), int(genes[PLAN, part])
        if cell != state.genes[CELL, part] or plan != state.genes[PLAN, part]:
            if state.genes[CELL, part] != UNPLACED:
                lift(shop, state, aim, part)
            if cell != UNPLACED:
                place(shop, state, aim, part, cell, plan)
            commit(shop, state)
    for part in order:
        cell = ANY_CELL
        while state.genes[CELL, part] == UNPLACED:
            insert_best(shop, state, aim, part, cell)
            commit(shop, state)
            part, cell = int(shop.next_in_block[part]), int(state.genes[CELL, part])


@kernel
def anneal(
    shop: Shop, state: State, goal: Aim, front: LocalFront, parts: Ints, cooling: Cooling, first: int, last: int
) -> None:
    """Run the sweeps from `first` up to `last`, each trying one move for each part. Past the schedule, only descend."""
    for sweep in range(first, last):
        done = sweep / cooling.sweeps if sweep < cooling.sweeps else 1.0
        temperature = cooling.hottest * (cooling.coldest / cooling.hottest) ** done if done < 1 else 0.0
        aim = Aim(goal.weights, goal.penalties, goal.smoothing * min(1.0, 2 * (1 - done)))
        for part in parts:
            state.discount[0] = 0
            ceiling = total_energy(shop, state, aim) - temperature * math.log(uniform(state))
            if not try_move(shop, state, aim, part, ceiling):
                undo(shop, state, aim, 0)
                continue
            commit(shop, state)
            state.counters[UNOFFERED] += 1
            if state.counters[UNOFFERED] >= front.moves_per_offer:
                state.counters[UNOFFERED] = 0
                offer(shop, state, front)
    offer(shop, state, front)


@kernel
def explore(shop: Shop, state: State, aim: Aim, front: LocalFront, parts: Ints, partners: int) -> None:
    """Pareto local search: offer each part's every other plan and cell, and its swaps with `partners` parts."""
    count = state.genes.shape[1]
    for part in parts:
        origin = int(state.genes[CELL, part])
        lift(shop, state, aim, part)
        start = below(state, count)
        for plan in range(shop.plan_start[part], shop.plan_start[part + 1]):
            for cell in range(len(state.size)):
                if cell != origin and not (is_free(shop, part) and shop.allowed[part, cell]):
                    continue
                place(shop, state, aim, part, cell, plan)
                state.counters[EVALUATIONS] += 1
                offer(shop, state, front)
                for i in range(partners):
                    other = (start + i) % count
                    movable = cell == origin or (is_free(shop, other) and shop.allowed[other, origin])
                    if other > part and state.genes[CELL, other] == cell and movable:
                        lift(shop, state, aim, other)
                        for other_plan in range(shop.plan_start[other], shop.plan_start[other + 1]):
                            place(shop, state, aim, other, origin, other_plan)
                            state.counters[EVALUATIONS] += 1
                            offer(shop, state, front)
                            undo(shop, state, aim, 3)
                        undo(shop, state, aim, 2)
                undo(shop, state, aim, 1)
        undo(shop, state, aim, 0)
