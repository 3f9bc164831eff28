"""Compiled search for the cheapest cell of a given size. Callers and callees share this file, for Numba's cache."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints
from cellwright.model.jit import hot, inner, kernel

DEPTH, FOUND, NODES = range(3)
THRESHOLD, FLOOR = range(2)
# Rows of scratch are padded to a multiple of this, for the processor's vector instructions.
LANES = 8

# These steer the search. A bound holds whatever they are.
_TOLL = 0.45
_RESHARING = 0.007
# A machine is branched on if the bound misses this share of a pair's worth, and of what it lacks to the threshold.
_MACHINE_OF_PAIR = 0.5
_MACHINE_OF_SHORTFALL = 0.15


class Prices(NamedTuple):
    """A cell's price: its plans' `plan`, less `pair` for each two of them, plus `unit` for each top unit."""

    plan: Floats  # infinite where the cell may not hold the plan
    pair: Floats
    unit: Floats
    room: float  # floor space
    # Bounds credit plan r with share[q, r] of its pair with q, and q with the rest. The search learns good shares.
    share: Floats
    pair_scale: float


class PlanTables(NamedTuple):
    part: Ints  # by plan
    use_start: Ints
    use_machine: Ints
    use_fraction: Floats
    whole_units: Floats


class Tree(NamedTuple):
    """A depth-first search that can pause. Each row is a node, with one more plan or machine than the row above."""

    chosen: Ints
    members: Ints  # how many plans are chosen
    opened: Ints  # the machine that this row adds, or -1
    candidates: Ints
    candidate_count: Ints
    gain: Floats  # a plan's price, less its pairs with those chosen
    load: Floats  # below 0 for a machine that the cell does not have
    by_load: Floats  # the share of a machine's price that bounds charge to load, and not to overflows
    price: Floats
    space: Floats
    counts: Ints  # DEPTH, FOUND, NODES
    levels: Floats  # THRESHOLD, and FLOOR: the least bound on any cell that was passed over
    found: Ints
    found_price: Floats


class Scratch(NamedTuple):
    """One node's working values."""

    # By place among the candidates.
    charge: Floats  # for machines
    toll: Floats  # what it costs another candidate to count this one as a partner
    alone: Floats  # its share of the price, apart from machines
    estimate: Floats
    part_best: Floats
    forced: Floats  # a bound on any cell that holds it
    offer: Floats
    best_offers: Floats  # by rank first

    # By rank: the candidates that make up the bound.
    picked: Ints
    least: Floats

    part_mark: Ints

    # By machine.
    spare: Floats  # below 0 for a machine that the cell does not have
    sharers: Floats
    machine_mark: Ints
    per_load: Floats
    per_overflow: Floats
    picked_load: Floats
    picked_overflows: Floats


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
def _copy_row(tree: Tree, depth: int) -> None:
    tree.members[depth + 1], tree.opened[depth + 1] = tree.members[depth], -1
    tree.price[depth + 1], tree.space[depth + 1] = tree.price[depth], tree.space[depth]
    for machine in range(tree.load.shape[1]):
        tree.load[depth + 1, machine] = tree.load[depth, machine]
        tree.by_load[depth + 1, machine] = tree.by_load[depth, machine]


@inner
def _choose(tables: PlanTables, prices: Prices, tree: Tree, depth: int, plan: int) -> None:
    """Fill in the row below `depth`, apart from its candidates."""
    price, space = _addition(tables, prices, tree.load[depth], plan)
    _copy_row(tree, depth)
    tree.chosen[tree.members[depth]] = plan
    tree.members[depth + 1] += 1
    tree.price[depth + 1] += tree.gain[depth, plan] + price
    tree.space[depth + 1] += space
    for other in range(len(tables.part)):
        tree.gain[depth + 1, other] = tree.gain[depth, other] - prices.pair[plan, other]
    for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
        machine = tables.use_machine[use]
        tree.load[depth + 1, machine] = max(0.0, tree.load[depth, machine]) + tables.use_fraction[use]


@hot
def _visits(tables: PlanTables, plan: int, machine: int) -> bool:
    visits = False
    for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
        visits |= tables.use_machine[use] == machine
    return visits


@inner
def _count_sharers(tables: PlanTables, tree: Tree, work: Scratch, depth: int, wanted: int) -> None:
    """Find each machine's spare capacity, and how many further members could each overflow that alone."""
    for machine in range(len(work.spare)):
        load = tree.load[depth, machine]
        work.spare[machine] = _units(load) - load if load >= 0 else -1.0
        work.sharers[machine], work.machine_mark[machine] = 0.0, -1
    for place in range(tree.candidate_count[depth]):
        plan = tree.candidates[depth, place]
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            machine = tables.use_machine[use]
            overflows = tables.use_fraction[use] > work.spare[machine]
            work.sharers[machine] += overflows & (work.machine_mark[machine] != tables.part[plan])
            work.machine_mark[machine] = tables.part[plan] if overflows else work.machine_mark[machine]
    for machine in range(len(work.spare)):
        work.sharers[machine] = max(1.0, min(1.0 * wanted, work.sharers[machine]))


@inner
def _charge_machines(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int) -> float:
    """Bound the price of further units by a constant, which is returned, and a charge for each candidate.

    Further units are at least the load beyond a machine's spare capacity. They are also at least one if any plan
    overflows that alone, so such plans can share its price. Any blend of the two holds as well.
    """
    constant = 0.0
    for machine in range(len(prices.unit)):
        work.per_load[machine] = prices.unit[machine] * tree.by_load[depth, machine]
        work.per_overflow[machine] = (prices.unit[machine] - work.per_load[machine]) / work.sharers[machine]
        constant -= work.per_load[machine] * max(0.0, work.spare[machine])
    for place in range(tree.candidate_count[depth]):
        plan, charge = tree.candidates[depth, place], 0.0
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            machine, fraction = tables.use_machine[use], tables.use_fraction[use]
            charge += work.per_load[machine] * fraction + work.per_overflow[machine] * (fraction > work.spare[machine])
        work.charge[place] = charge
    return constant


@inner
def _credit_pairs(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> None:
    """Credit each candidate with its shares of the best pairs that it could form, one a part.

    It pays a toll for each partner and earns its own from each. That cancels in any cell, and makes dear partners
    count for less. The inner loops have no branches, so they run on several candidates at once.
    """
    count, partners = tree.candidate_count[depth], wanted - 1
    candidates, offer, padded = tree.candidates[depth], work.offer, (count + LANES - 1) // LANES * LANES
    for place in range(count):
        work.toll[place] = _TOLL * (tree.gain[depth, candidates[place]] + work.charge[place]) / wanted
    for rank in range(partners):
        for place in range(padded):
            work.best_offers[rank, place] = -np.inf
    first = 0
    for other in range(count if partners else 0):
        shares, toll = prices.share[candidates[other]], work.toll[other]
        for place in range(count):
            value = shares[np.uint64(candidates[place])] - toll
            offer[place] = value if other == first or value > offer[place] else offer[place]
        if other + 1 == count or tables.part[candidates[other + 1]] != tables.part[candidates[other]]:
            for place in range(first, other + 1):
                offer[place] = -np.inf
            first = other + 1
            for rank in range(partners):
                held = work.best_offers[rank]
                for place in range(padded):
                    old, new = held[place], offer[place]
                    held[place], offer[place] = new if new > old else old, new if new < old else old
    for place in range(count):
        work.alone[place] = tree.gain[depth, candidates[place]] - partners * work.toll[place]
    for rank in range(partners):
        for place in range(count):
            work.alone[place] -= work.best_offers[rank, place]


@inner
def _pick(tables: PlanTables, tree: Tree, work: Scratch, depth: int, wanted: int) -> float:
    """Pick the candidates with the least estimates, one a part, and return the sum of those."""
    count, candidates = tree.candidate_count[depth], tree.candidates[depth]
    for rank in range(wanted):
        work.least[rank] = np.inf
    first = best = 0
    for place in range(count):
        work.estimate[place] = work.alone[place] + work.charge[place]
        best = place if place == first or work.estimate[place] < work.estimate[best] else best
        if place + 1 == count or tables.part[candidates[place + 1]] != tables.part[candidates[place]]:
            for rival in range(first, place + 1):
                work.part_best[rival] = work.estimate[best]
            first, rank = place + 1, wanted
            while rank and work.least[rank - 1] > work.estimate[best]:
                work.least[rank], work.picked[rank] = work.least[rank - 1], work.picked[rank - 1]
                rank -= 1
            work.least[rank], work.picked[rank] = work.estimate[best], best
    total = 0.0
    for rank in range(wanted):
        total += work.least[rank]
    return total


@inner
def _load_picked(tables: PlanTables, tree: Tree, work: Scratch, depth: int, wanted: int) -> None:
    for machine in range(len(work.spare)):
        work.picked_load[machine] = work.picked_overflows[machine] = 0.0
    for rank in range(wanted):
        plan = tree.candidates[depth, work.picked[rank]]
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            machine = tables.use_machine[use]
            work.picked_load[machine] += tables.use_fraction[use]
            work.picked_overflows[machine] += tables.use_fraction[use] > work.spare[machine]


@inner
def _reblend(prices: Prices, tree: Tree, work: Scratch, depth: int, shortfall: float) -> None:
    """Take a subgradient step: charge each machine more in the way that makes the picked candidates pay more."""
    length = dearest = 0.0
    for turn in range(2):
        step = min(1 / dearest, shortfall / length) if length > 0 else 0.0
        for machine in range(len(prices.unit)):
            slope = work.picked_load[machine] - max(0.0, work.spare[machine])
            slope -= work.picked_overflows[machine] / work.sharers[machine]
            blend = tree.by_load[depth, machine]
            if turn:
                tree.by_load[depth, machine] = min(1.0, max(0.0, blend + step * slope))
            elif blend > 0 if slope < 0 else blend < 1:
                length, dearest = length + slope * slope * prices.unit[machine], max(dearest, prices.unit[machine])


@inner
def _reshare(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> None:
    """Take a subgradient step: a picked candidate gives up some of each pair that it was credited with."""
    candidates = tree.candidates[depth]
    for rank in range(wanted if wanted > 1 else 0):
        place = work.picked[rank]
        plan, last = candidates[place], work.best_offers[wanted - 2, place]
        for partner in range(tree.candidate_count[depth]):
            other = candidates[partner]
            if prices.share[other, plan] - work.toll[partner] >= last and tables.part[other] != tables.part[plan]:
                lowest = prices.pair[other, plan] / 2 - prices.pair_scale
                prices.share[other, plan] = max(lowest, prices.share[other, plan] - _RESHARING * prices.pair_scale)
                prices.share[plan, other] = prices.pair[other, plan] - prices.share[other, plan]


@inner
def _bound(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> float:
    """Bound the price of any cell below this node. If that is under the threshold, also fill in `forced`."""
    _count_sharers(tables, tree, work, depth, wanted)
    bound = -np.inf
    for turn in range(2):
        if turn:
            _reblend(prices, tree, work, depth, tree.levels[THRESHOLD] - bound)
        bound = tree.price[depth] + _charge_machines(tables, prices, tree, work, depth)
        if not turn:
            _credit_pairs(tables, prices, tree, work, depth, wanted)
        bound += _pick(tables, tree, work, depth, wanted)
        if bound >= tree.levels[THRESHOLD]:
            return float(bound)
        for place in range(tree.candidate_count[depth]):
            forced = bound + work.estimate[place] - min(work.part_best[place], work.least[wanted - 1])
            work.forced[place] = max(forced, work.forced[place]) if turn else forced
        _load_picked(tables, tree, work, depth, wanted)
    _reshare(tables, prices, tree, work, depth, wanted)
    return bound


@inner
def _machine_to_branch_on(prices: Prices, work: Scratch, shortfall: float) -> int:
    """Return the new machine that the picked candidates pay least for, if that matters to the bound, or else -1."""
    best, most = -1, max(_MACHINE_OF_PAIR * prices.pair_scale, _MACHINE_OF_SHORTFALL * shortfall)
    for machine in range(len(prices.unit)):
        paid = work.per_load[machine] * work.picked_load[machine]
        unpaid = prices.unit[machine] - paid - work.per_overflow[machine] * work.picked_overflows[machine]
        if work.spare[machine] < 0 and work.picked_overflows[machine] > 0 and unpaid > most:
            best, most = machine, unpaid
    return best


@inner
def _plan_to_branch_on(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, depth: int, wanted: int) -> int:
    """Prefer a cheap candidate, and a heavy one, which settles machine counts. Return -1 if all picks are dropped."""
    best, lowest = -1, np.inf
    for rank in range(wanted):
        place = work.picked[rank]
        plan, value = tree.candidates[depth, place], work.estimate[place]
        for use in range(tables.use_start[plan], tables.use_start[plan + 1]):
            value -= prices.unit[tables.use_machine[use]] * tables.use_fraction[use]
        if value < lowest and work.forced[place] < tree.levels[THRESHOLD]:
            best, lowest = plan, value
    return best


@inner
def _drop_hopeless(tree: Tree, work: Scratch, depth: int) -> bool:
    """Drop the candidates that cannot be in a cell under the threshold. Say if that calls for a new bound."""
    count, kept = tree.candidate_count[depth], 0
    for place in range(count):
        if work.forced[place] >= tree.levels[THRESHOLD]:
            tree.levels[FLOOR] = min(tree.levels[FLOOR], work.forced[place])
        else:
            tree.candidates[depth, kept] = tree.candidates[depth, place]
            kept += 1
    tree.candidate_count[depth] = kept
    return bool(kept <= 0.9 * count)


@inner
def _split_on_machine(tables: PlanTables, prices: Prices, tree: Tree, depth: int, machine: int) -> None:
    """The row below pays for the machine. This row goes on without the plans that visit it."""
    _copy_row(tree, depth)
    tree.opened[depth + 1], tree.load[depth + 1, machine] = machine, 0.0
    tree.price[depth + 1] += prices.unit[machine]
    tree.space[depth + 1] += 1
    count, kept = tree.candidate_count[depth], 0
    for place in range(count):
        tree.candidates[depth + 1, place] = tree.candidates[depth, kept] = plan = tree.candidates[depth, place]
        tree.gain[depth + 1, plan] = tree.gain[depth, plan]
        kept += not _visits(tables, plan, machine)
    tree.candidate_count[depth], tree.candidate_count[depth + 1] = kept, count


@inner
def _split_on_plan(tables: PlanTables, prices: Prices, tree: Tree, depth: int, plan: int) -> None:
    """The row below holds the plan. This row goes on without it."""
    _choose(tables, prices, tree, depth, plan)
    kept = below = 0
    for place in range(tree.candidate_count[depth]):
        tree.candidates[depth + 1, below] = tree.candidates[depth, kept] = other = tree.candidates[depth, place]
        kept += other != plan
        below += tables.part[other] != tables.part[plan]
    tree.candidate_count[depth], tree.candidate_count[depth + 1] = kept, below


@inner
def _record(tables: PlanTables, tree: Tree, depth: int, tighten: bool) -> None:
    """A cell that pays for a machine that it does not use is passed over: another branch has it at its true price."""
    price, size = tree.price[depth], tree.members[depth]
    if price >= tree.levels[THRESHOLD]:
        tree.levels[FLOOR] = min(tree.levels[FLOOR], price)
        return
    for row in range(depth + 1):
        used = tree.opened[row] < 0
        for member in range(size):
            used |= _visits(tables, tree.chosen[member], tree.opened[row])
        if not used:
            return
    for member in range(size):
        tree.found[tree.counts[FOUND], member] = tree.chosen[member]
    tree.found_price[tree.counts[FOUND]] = price
    tree.counts[FOUND] += 1
    if tighten:
        tree.levels[THRESHOLD] = price


@kernel
def branch(tables: PlanTables, prices: Prices, tree: Tree, work: Scratch, size: int, tighten: bool, nodes: int) -> bool:
    """Record each cell of this size that is priced under the threshold; to `tighten` is to lower it to each in turn.

    Return whether the search has ended. Otherwise it paused, at this count of nodes or with `found` full.
    """
    while tree.counts[DEPTH] >= 0:
        depth = tree.counts[DEPTH]
        wanted = size - tree.members[depth]
        if tree.counts[NODES] >= nodes or tree.counts[FOUND] == len(tree.found):
            return False
        if tree.space[depth] > prices.room or tree.candidate_count[depth] < wanted:
            tree.counts[DEPTH] -= 1
            continue
        if not wanted:
            _record(tables, tree, depth, tighten)
            tree.counts[DEPTH] -= 1
            continue
        tree.counts[NODES] += 1
        bound = _bound(tables, prices, tree, work, depth, wanted)
        if bound >= tree.levels[THRESHOLD]:
            tree.levels[FLOOR] = min(tree.levels[FLOOR], bound)
            tree.counts[DEPTH] -= 1
            continue
        plan = _plan_to_branch_on(tables, prices, tree, work, depth, wanted)
        if _drop_hopeless(tree, work, depth) or plan < 0:
            continue
        machine = _machine_to_branch_on(prices, work, tree.levels[THRESHOLD] - bound)
        if machine >= 0:
            _split_on_machine(tables, prices, tree, depth, machine)
        else:
            _split_on_plan(tables, prices, tree, depth, plan)
        tree.counts[DEPTH] += 1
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
