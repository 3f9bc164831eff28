"""The compiled loops of the listing. A set of parts is an integer with one bit a part.

A cell's choices of plans are numbered with one digit a part, the first part's the lowest.
"""

from typing import NamedTuple

import numpy as np

from cellwright.exact.enumeration.labels import LabelTables
from cellwright.exact.enumeration.part_sets import MOST_PARTS
from cellwright.exact.enumeration.vectors import LANES, TOP, Vectors, add, copy, maximum, minimum, within
from cellwright.model.arrays import Floats, Ints
from cellwright.model.jit import hot, inner, kernel
from cellwright.model.objectives import INVESTMENT, SIMILARITY

FOUND, STORED, EFFORT = range(3)
BLOCK = 16
# A cell with more non-dominated labels than this keeps the others unsifted.
_MOST_PIVOTS = 300


class Steps(NamedTuple):
    """The cells in the order in which they are filled."""

    cell_class: Ints
    rest_table: Ints  # the table of what the later cells hold
    may_hold: Ints
    later_may_hold: Ints
    fewest: Ints  # parts
    most: Ints
    later_fewest: Ints
    later_most: Ints
    takes_first: Ints  # 1 if the later cells are interchangeable with it, so that it may as well take the first part


class Bounds(NamedTuple):
    """For each set in each table, the least of each weighted sum over the ways to place that set.

    A sum counts from the `bases` of the set's parts, and is rounded down to a whole number no higher than TOP.
    """

    keys: Ints  # a set, and above its bits the number of its table
    slots: Ints  # a hash table of the rows
    weights: Floats  # by entry of the label and sum
    bases: Floats  # by part and sum
    least: Vectors  # by row


class Choices(NamedTuple):
    """Room for one set's choices of plans."""

    parts: Ints
    sums: Floats  # by sum and choice
    spare: Floats
    live: Ints
    pivot_weights: Floats
    exact: Floats  # two rows of weighted sums
    rounded: Vectors


class Tree(NamedTuple):
    """A depth-first search that gives each cell a set, and then each set a choice of plans."""

    stop: Ints  # set by another thread
    counts: Ints  # FOUND, STORED, and the EFFORT that is left to spend
    taken: Ints  # by step, as are the next six
    left: Ints
    row: Ints
    label: Ints
    place: Ints  # in the shortlist
    shortlist: Ints  # of labels, ended by -1
    later: Vectors  # the least excess of the shortlists from each step on
    so_far: Vectors  # the sums of what is chosen: first sets, and then labels
    total: Floats  # by entry of the label
    cutoff: Vectors  # sets are passed over whose bound reaches this in every sum
    # Depths go through the steps twice. At each, the corners are open under which the bound leaves room for a design.
    bound: Vectors  # by depth, as are the next five
    open_count: Ints
    open_corners: Ints
    open_sums: Vectors  # the most that a design under each can have
    block_sums: Vectors  # the largest in each block of open corners
    all_sums: Vectors  # and in all of them
    corners: Floats  # a point that no known design covers is below one of these throughout
    first_label: Ints  # by row; -1 until its labels are stored
    last_label: Ints
    labels: Floats
    label_excess: Vectors  # over the least sums of its set
    label_choice: Ints
    found_points: Floats
    found_cells: Ints  # by point, step and 2: the set and the choice


@hot
def _size(parts: int) -> int:
    count = 0
    while parts:
        parts &= parts - 1
        count += 1
    return count


@hot
def _lowest(parts: int, count: int) -> int:
    rest = parts
    for _ in range(count):
        rest &= rest - 1
    return parts ^ rest


@hot
def _next_subset(subset: int, among: int, fewest: int, most: int) -> int:
    """Go through the subsets by size, and within a size by Gosper's rule. They start and end at -1."""
    size = max(0, fewest)
    if subset >= 0:
        carried, size = ((subset | ~among) + (subset & -subset)) & among, _size(subset)
        if carried:
            return carried | _lowest(among, size - _size(carried))
        size += 1
    return _lowest(among, size) if size <= min(most, _size(among)) else -1


@hot
def _next_set(steps: Steps, step: int, left: int, taken: int) -> int:
    """Go through the sets that this step's cell can take from the parts left."""
    must = (left & -left) * steps.takes_first[step] | left & ~steps.later_may_hold[step]
    fewest = max(steps.fewest[step], _size(left) - steps.later_most[step]) - _size(must)
    most = min(steps.most[step], _size(left) - steps.later_fewest[step]) - _size(must)
    subset = _next_subset(taken if taken < 0 else taken ^ must, left & steps.may_hold[step] & ~must, fewest, most)
    return subset if subset < 0 else subset | must


@hot
def _slot(keys: Ints, slots: Ints, key: int) -> int:
    slot = ((key ^ key >> 29) * 0x2545F4914F6CDD1D >> 30) & (len(slots) - 1)
    while slots[slot] >= 0 and keys[slots[slot]] != key:
        slot = (slot + 1) & (len(slots) - 1)
    return int(slot)


@hot
def _row(bounds: Bounds, table: int, parts: int) -> int:
    return int(bounds.slots[_slot(bounds.keys, bounds.slots, parts | table << MOST_PARTS)])


@kernel
def list_subsets(among: int, fewest: int, most: int, subsets: Ints) -> None:
    subset = np.int64(-1)
    for place in range(len(subsets)):
        subsets[place] = subset = _next_subset(subset, among, fewest, most)  # type: ignore[arg-type, assignment]


@kernel
def index_rows(keys: Ints, slots: Ints) -> None:
    for row in range(len(keys)):
        slots[_slot(keys, slots, keys[row])] = row


@inner
def _spread(plan_start: Ints, parts: Ints, values: Floats, sums: Floats) -> None:
    """Sum the plans' values for each choice of plans."""
    sums[0], count = 0.0, 1
    for part in parts:
        first = plan_start[part]
        for digit in range(plan_start[part + 1] - first - 1, -1, -1):
            block, value = sums[digit * count :], values[first + digit]
            if digit:
                for choice in range(count):
                    block[choice] = sums[choice] + value
            elif value:
                for choice in range(count):
                    sums[choice] += value
        count *= plan_start[part + 1] - first


@inner
def _sum_choices(tables: LabelTables, choices: Choices, key: int) -> int:
    """Fill in the sums of every choice of plans for a set in a class of cell. Return how many there are."""
    starts, number, size, count = tables.plan_start, key >> MOST_PARTS, 0, 1
    alike, spare = choices.sums[SIMILARITY], choices.spare
    alike[0] = 0.0
    # Parts with one plan come first, while there is one choice to add them to.
    for several in range(2):
        for part in range(len(starts) - 1):
            plans = starts[part + 1] - starts[part]
            if key >> part & 1 and (plans > 1) == several:
                for digit in range(plans - 1, -1, -1):
                    _spread(starts, choices.parts[:size], tables.similarity[starts[part] + digit], spare)
                    block, counts = alike[digit * count :], 1.0 * tables.has_similarity[number]
                    for choice in range(count):
                        block[choice] = alike[choice] - counts * spare[choice]
                choices.parts[size], size, count = part, size + 1, count * plans
    parts = choices.parts[:size]
    for entry in range(1, len(choices.sums)):
        _spread(starts, parts, tables.by_plan[number, entry], choices.sums[entry])
    for machine in range(len(tables.shares)):
        _spread(starts, parts, tables.shares[machine], spare)
        for entry in range(INVESTMENT, len(choices.sums)):
            sums, each = choices.sums[entry], tables.by_unit[machine, entry]
            if each:
                for choice in range(count):
                    sums[choice] += each * np.ceil(spare[choice])
    return count


@inner
def _sift_choices(tables: LabelTables, choices: Choices, key: int) -> int:
    """Put first in `live` the choices that keep the cell's limits and that no other dominates. Return how many."""
    count, number = _sum_choices(tables, choices, key), key >> MOST_PARTS
    sums, live, score, rates = choices.sums, choices.live, choices.spare, choices.pivot_weights
    s0, s1, s2, s3 = sums[0], sums[1], sums[2], sums[3]
    for choice in range(count):
        live[choice] = choice
        score[choice] = rates[0] * s0[choice] + rates[1] * s1[choice] + rates[2] * s2[choice] + rates[3] * s3[choice]
    for entry in range(tables.width, len(sums)):
        kept = 0
        for choice in live[:count]:
            live[kept] = choice
            kept += tables.least[number, entry] <= sums[entry, choice] <= tables.most[number, entry]
        count = kept
    done = 0
    while done < min(count, _MOST_PIVOTS):
        best, lowest = done, np.inf
        for place in range(done, count):
            if score[np.uint64(live[place])] < lowest:
                best, lowest = place, score[np.uint64(live[place])]
        pivot = live[best]
        live[best], live[done], done = live[done], pivot, done + 1
        p0, p1, p2, p3, kept = s0[pivot], s1[pivot], s2[pivot], s3[pivot], done
        for signed in live[done:count]:
            at = np.uint64(signed)
            better = (s0[at] < p0) | (s1[at] < p1) | (s2[at] < p2) | (s3[at] < p3)
            for entry in range(INVESTMENT + 1, tables.width):
                better |= sums[entry, at] < sums[entry, pivot]
            live[np.uint64(kept)] = signed
            kept += better
        count = kept
    return count


@inner
def _weigh(bounds: Bounds, choices: Choices, key: int, choice: int) -> None:
    """Put the weighted sums of a choice in `rounded`. For a choice of -1, get ready for those of this set."""
    start, sums = choices.exact[0], choices.exact[1]
    if choice < 0:
        for k in range(len(start)):
            start[k] = 0.0
        for part in range(len(bounds.bases)):
            if key >> part & 1:
                bases = bounds.bases[part]
                for k in range(len(start)):
                    start[k] -= bases[k]
        return
    w0, w1, w2, w3, label = bounds.weights[0], bounds.weights[1], bounds.weights[2], bounds.weights[3], choices.sums
    x0, x1, x2, x3, rounded = label[0, choice], label[1, choice], label[2, choice], label[3, choice], choices.rounded
    for k in range(len(sums)):
        sums[k] = start[k] + w0[k] * x0 + w1[k] * x1 + w2[k] * x2 + w3[k] * x3
    for entry in range(INVESTMENT + 1, len(bounds.weights)):
        weights, amount = bounds.weights[entry], label[entry, choice]
        for k in range(len(sums)):
            sums[k] += weights[k] * amount
    for k in range(len(sums)):
        rounded[k] = np.int32(min(max(sums[k], 0.0), 1.0 * TOP))


@kernel
def bound_cells(tables: LabelTables, bounds: Bounds, choices: Choices, rows: Ints, stop: Ints) -> None:
    """Fill in these rows, each a set in one cell."""
    for row in rows:
        if stop[0]:
            return
        _weigh(bounds, choices, bounds.keys[row], -1)
        for choice in choices.live[: _sift_choices(tables, choices, bounds.keys[row])]:
            _weigh(bounds, choices, bounds.keys[row], choice)
            minimum(bounds.least[row], bounds.least[row], choices.rounded)


@kernel
def bound_rests(steps: Steps, bounds: Bounds, step: int, rows: Ints, spare: Vectors, stop: Ints) -> None:
    """The dynamic programme: fill in these rows, each a set in the cells from this step on."""
    for row in rows:
        left, least = bounds.keys[row] & (1 << MOST_PARTS) - 1, bounds.least[row]
        taken = _next_set(steps, step, left, -1)
        while taken >= 0 and not stop[0]:
            cell, rest = _row(bounds, steps.cell_class[step], taken), _row(bounds, steps.rest_table[step], left ^ taken)
            if min(cell, rest) >= 0:
                add(spare, bounds.least[cell], bounds.least[rest])
                minimum(least, least, spare)
            taken = _next_set(steps, step, left, taken)


@inner
def _open_corners(tree: Tree, depth: int) -> bool:
    bound, sums, blocks, end = (
        tree.bound[depth + 1],
        tree.open_sums[depth],
        tree.block_sums[depth],
        tree.open_count[depth],
    )
    places, count = tree.open_corners[depth + 1], np.uint64(0)
    for start in range(0, end, BLOCK):
        if within(bound, blocks[np.uint64(start) // np.uint64(BLOCK)]):
            for place in range(start, min(end, start + BLOCK)):
                places[count] = place
                count += np.uint64(within(bound, sums[np.uint64(place)]))
    corners, kept, blocks = tree.open_corners[depth], tree.open_sums[depth + 1], tree.block_sums[depth + 1]
    for start in range(0, np.int64(count), BLOCK):
        largest = blocks[start // BLOCK]
        copy(largest, sums[places[start]])
        for signed in range(start, min(int(np.int64(count)), start + BLOCK)):
            new, old = np.uint64(signed), np.uint64(places[np.uint64(signed)])
            places[new] = corners[old]
            copy(kept[new], sums[old])
            maximum(largest, largest, sums[old])
        maximum(tree.all_sums[depth + 1], tree.all_sums[depth + 1] if start else largest, largest)
    tree.open_count[depth + 1] = count
    tree.counts[EFFORT] -= BLOCK + end // BLOCK + np.int64(count)
    return bool(count)


@hot
def _narrow(tree: Tree, depth: int) -> bool:
    """Open those of this depth's corners that the next depth's bound leaves room under. Say whether there are any."""
    return within(tree.bound[depth + 1], tree.all_sums[depth]) and _open_corners(tree, depth)


@inner
def _store_labels(tables: LabelTables, bounds: Bounds, choices: Choices, tree: Tree) -> None:
    """Have the labels of the sets taken at hand. When there is no room for them, forget all the others."""
    if tree.counts[STORED] + len(tree.row) * len(choices.live) > len(tree.labels):
        tree.counts[STORED] = 0
        for row in range(len(tree.first_label)):
            tree.first_label[row] = -1
    for row in tree.row:
        if tree.first_label[row] < 0:
            tree.first_label[row] = tree.counts[STORED]
            _weigh(bounds, choices, bounds.keys[row], -1)
            for choice in choices.live[: _sift_choices(tables, choices, bounds.keys[row])]:
                for entry in range(tables.width):
                    tree.labels[tree.counts[STORED], entry] = choices.sums[entry, choice]
                _weigh(bounds, choices, bounds.keys[row], choice)
                for k in range(LANES):
                    tree.label_excess[tree.counts[STORED], k] = choices.rounded[k] - bounds.least[row, k]
                tree.label_choice[tree.counts[STORED]] = choice
                tree.counts[STORED] += 1
            tree.last_label[row] = tree.counts[STORED] - 1


@inner
def _record(tables: LabelTables, tree: Tree, depth: int) -> None:
    """Record the design that has just been completed, if it is feasible and no known design covers it."""
    total, found = tree.total, tree.counts[FOUND]
    for entry in range(tables.width):
        total[entry] = tables.fixed_investment if entry == INVESTMENT else 0.0
        for label in tree.label:
            total[entry] += tree.labels[label, entry]
        if total[entry] > tables.total_limit[entry]:
            return
        if entry > INVESTMENT:
            total[INVESTMENT] += tables.price[entry] * max(0.0, np.ceil(total[entry]) - tables.owned[entry])
    for place in tree.open_corners[depth, : tree.open_count[depth]]:
        corner = tree.corners[place]
        if (total[0] < corner[0]) & (total[1] < corner[1]) & (total[2] < corner[2]) & (total[3] < corner[3]):
            for objective in range(len(corner)):
                tree.found_points[found, objective] = total[objective]
            for step in range(len(tree.row)):
                tree.found_cells[found, step, 0] = tree.taken[step]
                tree.found_cells[found, step, 1] = tree.label_choice[tree.label[step]]
            tree.counts[FOUND] += 1
            return


@hot
def _shortlist(tree: Tree, depth: int) -> bool:
    """Keep for each set taken the labels that might reach an open corner. Say whether each set has some."""
    cells, bound = len(tree.row), tree.bound[depth + 1]
    for step in range(cells - 1, -1, -1):
        base, least, count = tree.so_far[cells + 1], tree.later[step], 0
        add(base, tree.so_far[cells], tree.later[step + 1])
        for label in range(tree.first_label[tree.row[step]], tree.last_label[tree.row[step]] + 1):
            excess = tree.label_excess[np.uint64(label)]
            add(bound, base, excess)
            if within(bound, tree.all_sums[depth]):
                minimum(least, least if count else excess, excess)
                tree.shortlist[step, count], count = label, count + 1
        if not count:
            return False
        tree.shortlist[step, count] = -1
        add(least, least, tree.later[step + 1])
    return True


@inner
def _choose_plans(tables: LabelTables, tree: Tree, top: int) -> bool:
    """Go through the choices of plans for the sets taken. Say whether that came to its end."""
    cells, step, tree.place[0] = len(tree.row), 0 if _shortlist(tree, top) else -1, 0
    while step >= 0:
        label = tree.label[step] = tree.shortlist[step, tree.place[step]]
        tree.place[step] += 1
        if label < 0:
            step -= 1
            continue
        add(tree.so_far[cells + step + 1], tree.so_far[cells + step], tree.label_excess[label])
        add(tree.bound[top + step + 1], tree.so_far[cells + step + 1], tree.later[step + 1])
        if _narrow(tree, top + step):
            if tree.stop[0] or tree.counts[FOUND] == len(tree.found_points):
                return False
            if step == cells - 1:
                _record(tables, tree, top + cells)
            else:
                step += 1
                tree.place[step] = 0
    return True


@kernel
def branch(tables: LabelTables, steps: Steps, bounds: Bounds, choices: Choices, tree: Tree, firsts: Ints) -> int:
    """Record the designs under a corner whose first cell holds one of these sets. Return how many sets are done."""
    for done in range(len(firsts)):
        if tree.counts[EFFORT] < 0 or 2 * tree.counts[FOUND] > len(tree.found_points):
            return done
        step, tree.taken[0] = 0, firsts[done]
        while not tree.stop[0]:
            taken, left = tree.taken[step], tree.left[step]
            cell, rest = _row(bounds, steps.cell_class[step], taken), _row(bounds, steps.rest_table[step], left ^ taken)
            # Interchangeable cells are in the order of their first parts, with the empty ones last.
            before = tree.taken[step - 1] if step and steps.cell_class[step - 1] == steps.cell_class[step] else -1
            if min(cell, rest) >= 0 and (taken == 0 or 0 < before & -before <= taken & -taken):
                add(tree.so_far[step + 1], tree.so_far[step], bounds.least[cell])
                add(tree.bound[step + 1], tree.so_far[step + 1], bounds.least[rest])
                tree.row[step] = cell
                # The last cell has no choice, so its bound is that of the step before.
                forced = 0 < step == len(tree.row) - 1
                if forced or (not within(tree.cutoff, tree.bound[step + 1]) and _narrow(tree, step)):
                    if step + 1 < len(tree.row):
                        step += 1
                        tree.left[step], tree.taken[step] = left ^ taken, -1
                    else:
                        _store_labels(tables, bounds, choices, tree)
                        if not _choose_plans(tables, tree, max(1, step)):
                            return done
            while step:
                tree.taken[step] = _next_set(steps, step, tree.left[step], tree.taken[step])
                if tree.taken[step] >= 0:
                    break
                step -= 1
            if not step:
                break
        if tree.stop[0]:
            return done
    return len(firsts)


@kernel
def split_corners(corners: Floats, count: int, point: Floats, near: Ints) -> int:
    """Take what a point covers out of the region (Klamroth et al., 2015). Return the number of corners.

    There must be room for as many more corners, for each objective, as there are.
    """
    touched, end = 0, count
    for place in range(count):
        corner, near[touched] = corners[place], place
        touched += (point[0] <= corner[0]) & (point[1] <= corner[1]) & (point[2] <= corner[2]) & (point[3] <= corner[3])
    split = touched
    for place in near[:touched]:
        corner = corners[place]
        if (point[0] < corner[0]) & (point[1] < corner[1]) & (point[2] < corner[2]) & (point[3] < corner[3]):
            near[split], split = place, split + 1
            # The lower box on an axis is needless if it lies within that of another corner.
            needless = 0
            for other in near[:touched]:
                higher = 0
                for axis in range(len(point)):
                    higher |= (corner[axis] > corners[other, axis]) << axis
                needless |= 0 if higher & higher - 1 else higher
            for axis in range(len(point)):
                if not needless >> axis & 1:
                    for k in range(len(point)):
                        corners[end, k] = point[k] if k == axis else corner[k]
                    end += 1
    for place in range(split - 1, touched - 1, -1):
        end -= 1
        for k in range(len(point)):
            corners[near[place], k] = corners[end, k]
    return end
