"""Compiled search for the cheapest cell of a given size. Callers and callees share this file, for Numba's cache."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.jit import hot, inner, kernel

DEPTH, FOUND, NODES = range(3)
THRESHOLD, FLOOR = range(2)


class Prices(NamedTuple):
    """A cell's price: its plans' `plan`, less `pair` for each two of them, plus `unit` for each top unit."""

    plan: Floats  # infinite where the cell may not hold the plan
    pair: Floats
    unit: Floats
    room: float  # floor space


class PlanTables(NamedTuple):
    part: Ints  # by plan
    partners: Ints  # each plan's partners from other parts, the best first
    partner_count: Ints
    use_start: Ints
    use_machine: Ints
    use_fraction: Floats
    whole_units: Floats


class Tree(NamedTuple):
    """A depth-first search that can pause. Row d describes the node at which d plans are chosen."""

    chosen: Ints
    candidates: Ints
    candidate_count: Ints
    gain: Floats  # a plan's price, less its pairs with those chosen
    load: Floats  # below 0 for a machine that is not visited
    price: Floats
    space: Floats
    counts: Ints  # DEPTH, FOUND, NODES
    levels: Floats  # THRESHOLD, and FLOOR: the least bound on any cell that was passed over
    found: Ints
    found_price: Floats


class Scratch(NamedTuple):
    alive: Flags
    estimate: Floats  # by plan
    part_mark: Ints
    part_best: Floats
    least: Floats
    machine_load: Floats
    spare: Floats  # below 0 for a machine that is not visited
    overflows: Floats
    overflowing_parts: Floats
    machine_mark: Ints
    per_load: Floats
    per_overflow: Floats


@hot
def _units(load: float) -> float:
    return 0.0 if load < 0 else max(1.0, float(np.ceil(load)))


@hot
def _addition(tables: PlanTables, prices: Prices, load: Floats, plan: int) -> tuple[float, float]:
    """Return the price of the top units that this plan adds to a cell, and all the floor space that it adds."""
    price, space = 0.0, tables.whole_units[plan]
    for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
        machine = tables.use_machine[use]
        more = _units(max(0.0, load[machine]) + tables.use_fraction[use]) - _units(load[machine])
        price += more * prices.unit[machine]
        space += more
    return price, space


@inner
def _choose(tables: PlanTables, prices: Prices, tree: Tree, depth: int, plan: int) -> None:
    """Fill in the row below `depth`, apart from its candidates."""
    price, space = _addition(tables, prices, tree.load[depth], plan)
    tree.chosen[depth] = plan
    tree.price[depth + 1] = tree.price[depth] + tree.gain[depth, plan] + price
    tree.space[depth + 1] = tree.space[depth] + space
    for other in range(len(tables.part)):
        tree.gain[depth + 1, other] = tree.gain[depth, other] - prices.pair[plan, other]
    for machine in range(len(prices.unit)):
        tree.load[depth + 1, machine] = tree.load[depth, machine]
    for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
        machine = tables.use_machine[use]
        tree.load[depth + 1, machine] = max(0.0, tree.load[depth, machine]) + tables.use_fraction[use]


@inner
def _share_machines(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> float:
    """Bound the price of further units by a constant, which is returned, and a charge for each load and overflow.

    Further units are at least the load beyond a machine's spare capacity. They are also at least one if any plan
    overflows that alone, so such plans can share its price. Each machine gets whichever an average pick pays more.
    """
    count = tree.candidate_count[depth]
    for machine in range(len(prices.unit)):
        load = tree.load[depth, machine]
        work.spare[machine] = _units(load) - load if load >= 0 else -1.0
        work.machine_load[machine] = work.overflows[machine] = work.overflowing_parts[machine] = 0.0
        work.machine_mark[machine] = -1
    for plan in tree.candidates[depth, :count]:
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            machine = tables.use_machine[use]
            overflows = tables.use_fraction[use] > work.spare[machine]
            work.machine_load[machine] += tables.use_fraction[use]
            work.overflows[machine] += overflows
            work.overflowing_parts[machine] += overflows & (work.machine_mark[machine] != tables.part[plan])
            work.machine_mark[machine] = tables.part[plan] if overflows else work.machine_mark[machine]
    constant, picked = 0.0, wanted / count
    for machine in range(len(prices.unit)):
        price, spare = prices.unit[machine], max(0.0, work.spare[machine])
        sharers = max(1.0, min(1.0 * wanted, work.overflowing_parts[machine]))
        by_load = picked * work.machine_load[machine] - spare > picked * work.overflows[machine] / sharers
        work.per_load[machine] = price if by_load else 0.0
        work.per_overflow[machine] = 0.0 if by_load else price / sharers
        constant -= work.per_load[machine] * spare
    return constant


@inner
def _estimate(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> None:
    """Give each candidate its least share of the price: half of its best pairs, and its machines' charges."""
    candidates = tree.candidates[depth, : tree.candidate_count[depth]]
    for plan in candidates:
        work.alive[plan] = True
    for part in range(len(work.part_mark)):
        work.part_mark[part] = -1
    for plan in candidates:
        pairs, missing = 0.0, wanted - 1
        for place in range(tables.partner_count[plan]):
            if missing == 0:
                break
            other = tables.partners[plan, place]
            fresh = work.alive[other] & (work.part_mark[tables.part[other]] != plan)
            work.part_mark[tables.part[other]] = plan if fresh else work.part_mark[tables.part[other]]
            pairs += fresh * prices.pair[plan, other]
            missing -= fresh
        share = tree.gain[depth, plan] - pairs / 2
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            machine, fraction = tables.use_machine[use], tables.use_fraction[use]
            share += work.per_load[machine] * fraction + work.per_overflow[machine] * (fraction > work.spare[machine])
        work.estimate[plan] = share
    for plan in candidates:
        work.alive[plan] = False


@inner
def _narrow(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> int:
    """Drop the candidates that cannot be in a cell under the threshold. Return the place of the best, or -1."""
    while tree.candidate_count[depth] >= wanted:
        count = tree.candidate_count[depth]
        tree.counts[NODES] += 1
        bound = tree.price[depth] + _share_machines(tables, prices, tree, work, depth, wanted)
        _estimate(tables, prices, tree, work, depth, wanted)
        candidates = tree.candidates[depth]
        for plan in candidates[:count]:
            work.part_best[tables.part[plan]] = np.inf
        for plan in candidates[:count]:
            work.part_best[tables.part[plan]] = min(work.part_best[tables.part[plan]], work.estimate[plan])
        for place in range(wanted):
            work.least[place] = np.inf
        last_part = -1
        for plan in candidates[:count]:
            if tables.part[plan] != last_part:
                last_part, place = tables.part[plan], wanted
                while place and work.least[place - 1] > work.part_best[last_part]:
                    work.least[place] = work.least[place - 1]
                    place -= 1
                work.least[place] = work.part_best[last_part]
        for place in range(wanted):
            bound += work.least[place]
        if bound >= tree.levels[THRESHOLD]:
            tree.levels[FLOOR] = min(tree.levels[FLOOR], bound)
            return -1

        kept = best = 0
        for plan in candidates[:count]:
            forced = bound + work.estimate[plan] - min(work.part_best[tables.part[plan]], work.least[wanted - 1])
            if forced >= tree.levels[THRESHOLD]:
                tree.levels[FLOOR] = min(tree.levels[FLOOR], forced)
            else:
                candidates[kept] = plan
                best = kept if work.estimate[plan] < work.estimate[candidates[best]] else best
                kept += 1
        tree.candidate_count[depth] = kept
        if kept > 0.9 * count:
            return best
    return -1


@kernel
def branch(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, size: int, tighten: bool, nodes: int) -> bool:
    """Record each cell of this size that is priced under the threshold; to `tighten` is to lower it to each in turn.

    Return whether the search has ended. Otherwise it paused, at this count of nodes or with `found` full.
    """
    while tree.counts[DEPTH] >= 0:
        depth = tree.counts[DEPTH]
        if tree.counts[NODES] >= nodes or tree.counts[FOUND] == len(tree.found):
            return False
        place = _narrow(tables, prices, tree, work, depth, size - depth)
        if place < 0:
            tree.counts[DEPTH] -= 1
            continue
        # Coming back to this node means going on without the plan.
        plan, count = tree.candidates[depth, place], tree.candidate_count[depth] - 1
        for later in range(place, count):
            tree.candidates[depth, later] = tree.candidates[depth, later + 1]
        tree.candidate_count[depth] = count
        _choose(tables, prices, tree, depth, plan)
        if tree.space[depth + 1] > prices.room:
            continue
        if depth + 1 < size:
            kept = 0
            for other in tree.candidates[depth, :count]:
                tree.candidates[depth + 1, kept] = other
                kept += tables.part[other] != tables.part[plan]
            tree.candidate_count[depth + 1] = kept
            tree.counts[DEPTH] += 1
        elif tree.price[size] < tree.levels[THRESHOLD]:
            for member in range(size):
                tree.found[tree.counts[FOUND], member] = tree.chosen[member]
            tree.found_price[tree.counts[FOUND]] = tree.price[size]
            tree.counts[FOUND] += 1
            if tighten:
                tree.levels[THRESHOLD] = tree.price[size]
        else:
            tree.levels[FLOOR] = min(tree.levels[FLOOR], tree.price[size])
    return True


@kernel
def descend(
    tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, cells: Ints, sizes: Ints, results: Floats
) -> None:
    """Fill each row of `cells` up to its size, where it has -1, and exchange plans while that lowers its price.

    This is a heuristic: it proposes columns, and no bound rests on it.
    """
    for row in range(len(cells)):
        size, cell = sizes[row], cells[row]
        results[row], unchanged, depth = np.inf, 0, 0
        while unchanged < size:
            for part in range(len(work.part_mark)):
                work.part_mark[part] = 0
            for member in range(size - 1):
                if cell[member] < 0:
                    break
                if member >= depth:
                    _choose(tables, prices, tree, member, cell[member])
                    depth = member + 1
                work.part_mark[tables.part[cell[member]]] = 1
            best, lowest = -1, np.inf
            for plan in range(len(tables.part)):
                if tree.gain[depth, plan] < lowest and not work.part_mark[tables.part[plan]]:
                    price, space = _addition(tables, prices, tree.load[depth], plan)
                    if tree.gain[depth, plan] + price < lowest and tree.space[depth] + space <= prices.room:
                        best, lowest = plan, tree.gain[depth, plan] + price
            if best < 0:
                results[row] = np.inf
                break
            cell[depth] = best
            if depth == size - 1:
                unchanged = 0 if tree.price[depth] + lowest < results[row] - 1e-12 else unchanged + 1
                results[row] = tree.price[depth] + lowest
                # The member that has stayed longest is the next to be reconsidered.
                oldest = cell[0]
                for member in range(size - 1):
                    cell[member] = cell[member + 1]
                cell[size - 1], depth = oldest, 0
