"""The whole front of a plant without transfers, by branch and bound over sets of parts and then their plans.

A branch ends once its bounds leave no room under any corner of the region that the designs so far do not cover.
"""

from functools import partial

import moocore
import numpy as np

from cellwright.exact.enumeration import kernels
from cellwright.exact.enumeration.archive import Archive, Listed, Threads
from cellwright.exact.enumeration.dynamic_programme import TELLING, SetBounds, bound_sets
from cellwright.exact.enumeration.kernels import BLOCK, EFFORT, FOUND, Tree
from cellwright.exact.enumeration.part_sets import filling_order, members
from cellwright.exact.enumeration.vectors import LANES, TOP, Vectors
from cellwright.exact.instance import Instance
from cellwright.exact.outcome import OutOfTimeError
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import COST, TIME
from cellwright.model.plant import Assignment, Plant

# The region is brought up to date after so many finds, or so many comparisons that the update is a small part.
_FEWEST_FOUND_AT_ONCE = 200
_MOST_FOUND_AT_ONCE = 20_000
_EFFORT_A_CORNER = 2_000
# Early passes take only the sets that are as near the best in some sum as this share of the first sets are. They prove
# nothing, but they find most of the front at little cost, which shortens the last pass.
_EARLY_SHARES = (0.01, 0.15)
_POINTS_AT_ONCE = 100
# Threads take the first sets in this many runs.
_MOST_RUNS = 2_000
_MOST_STEPS = 100_000
_STORED_LABEL_BYTES = 400_000_000


def list_front(instance: Instance, known: Floats, threads: Threads) -> Listed:
    archive, finished = Archive(known, 2 * instance.plant.cell_count), True
    try:
        _search(instance, bound_sets(instance, threads), archive, threads)
    except OutOfTimeError:
        finished = False
    archive.sift()
    order = filling_order(instance)
    return Listed(archive.points, [_design(instance, order, record) for record in archive.records], finished)


def _search(instance: Instance, sets: SetBounds, archive: Archive, threads: Threads) -> None:
    everything = (1 << instance.plant.part_count) - 1
    firsts, sums = sets.first_sets(everything)
    if not len(firsts):
        return
    # The most promising come first, since what they find cuts the others short.
    least = sums.min(axis=0)
    excess = (sums - least).min(axis=1, where=TELLING, initial=TOP)
    firsts = firsts[np.argsort(excess)]
    trees = [_tree(sets, everything, threads.stop) for _ in range(threads.count)]

    def branch(lowered: Floats, most: Vectors, busy: set[int], thread: int) -> None:
        """Spend a round's effort, and go on while another thread still spends its own."""
        tree = _with_corners(trees[thread], lowered, most)
        effort = left = _EFFORT_A_CORNER * (len(lowered) + _FEWEST_FOUND_AT_ONCE)
        while busy and (run := next(waiting, None)) is not None:
            tree.counts[EFFORT] = effort
            done = kernels.branch(sets.tables, sets.steps, sets.bounds, sets.choices[thread], tree, run)
            if done < len(run):
                unfinished.append(run[done:])
                break
            if (left := left - (effort - tree.counts[EFFORT])) < 0:
                busy.discard(thread)
        busy.discard(thread)

    high = instance.ranges.high
    top = np.minimum(high + 1e-9 * np.abs(high), instance.plant.budget * (1 + 1.5 * NOISE)) + 1e-100
    corners, staircase = _without(top[None], archive.known), _cost_and_time_front(instance.plant)
    early = [np.minimum(least + np.quantile(excess, share) + 1, TOP) * TELLING for share in _EARLY_SHARES]
    for cutoff in [*early, TOP]:
        for tree in trees:
            tree.cutoff[:] = cutoff
        runs = np.array_split(firsts, min(len(firsts), _MOST_RUNS))
        while runs:
            waiting, unfinished = iter(runs), list[Ints]()
            # A point within float noise of a known one is not new.
            lowered = corners - NOISE / 2 * np.abs(corners)
            most = np.minimum(sets.most_sums(lowered), TOP)
            kept = np.flatnonzero((most >= least).all(axis=1) & _reachable(instance, lowered, staircase))
            if not len(kept):
                return
            corners = corners[kept := kept[_neighbours_together(corners[kept])]]
            threads.run(partial(branch, lowered[kept], most[kept].astype(np.uint16), set(range(threads.count))))
            runs = [*unfinished, *waiting]
            points = np.concatenate([tree.found_points[: tree.counts[FOUND]] for tree in trees])
            cells = np.concatenate([tree.found_cells[: tree.counts[FOUND]] for tree in trees])
            corners = _without(corners, archive.add(points, cells.reshape(-1, archive.records.shape[1])))


def _without(corners: Floats, points: Floats) -> Floats:
    """Return the corners of the region without what these points cover."""
    if len(points) > _POINTS_AT_ONCE:
        # Neighbouring points touch few of the corners, so each half is held against those alone.
        for half in np.array_split(points[_neighbours_together(points)], 2):
            touched = (corners >= half.min(axis=0)).all(axis=1)
            corners = np.concatenate([corners[~touched], _without(corners[touched], half)])
        return corners
    count, objectives = corners.shape
    near = np.empty(0, np.int64)
    for point in points:
        if len(near) < (objectives + 1) * count:
            near = np.empty(2 * (objectives + 1) * count, np.int64)
            corners = np.concatenate([corners[:count], np.empty((len(near) - count, objectives))])
        count = kernels.split_corners(corners, count, point, near)
    return corners[:count]


def _reachable(instance: Instance, corners: Floats, staircase: Floats) -> Flags:
    """Weighted sums cannot see that a corner lies in a dent of the staircase, where there is no choice of plans."""
    cheaper = staircase[:, 0].searchsorted(corners[:, COST])
    above_ideal = (corners > instance.ranges.low).all(axis=1)
    reachable: Flags = above_ideal & (cheaper > 0) & (staircase[cheaper - 1, 1] < corners[:, TIME])
    return reachable


def _neighbours_together(corners: Floats) -> Ints:
    """Order the corners along a Z-curve through their ranks, so that a block of them has tight sums."""
    bits, axes = 8, np.arange(corners.shape[1])
    ranks = (corners.argsort(axis=0).argsort(axis=0) << bits) // len(corners)
    spread = (np.arange(1 << bits)[:, None] >> np.arange(bits) & 1) @ (1 << len(axes) * np.arange(bits))
    return np.argsort((spread[ranks] << axes).sum(axis=1))


def _cost_and_time_front(plant: Plant) -> Floats:
    """Return a staircase, by rising cost, that covers the cost and time of every choice of plans."""
    steps = np.zeros((1, 2))
    for plans in np.split(np.column_stack([plant.plan_cost, plant.plan_time]), plant.plan_start[1:-1]):
        steps = moocore.filter_dominated((steps[:, None] + plans).reshape(-1, 2))
        steps = steps[np.argsort(steps[:, 0])]
        steps = np.minimum.reduceat(steps, np.arange(0, len(steps), 1 + len(steps) // _MOST_STEPS))
    return steps


def _tree(sets: SetBounds, everything: int, stop: Ints) -> Tree:
    cells, width, rows = len(sets.steps.cell_class), sets.tables.width, len(sets.bounds.keys)
    most_choices = len(sets.choices[0].live)
    stored = cells * most_choices + min(rows * most_choices, _STORED_LABEL_BYTES // (8 * width + 2 * LANES))
    return Tree(
        stop=stop,
        counts=np.zeros(3, np.int64),
        taken=np.zeros(cells, np.int64),
        left=np.full(cells, everything),
        row=np.zeros(cells, np.int64),
        label=np.zeros(cells, np.int64),
        total=np.zeros(width),
        place=np.zeros(cells, np.int64),
        shortlist=np.empty((cells, most_choices + 1), np.int64),
        later=np.zeros((cells + 1, LANES), np.uint16),
        so_far=np.zeros((2 * cells + 1, LANES), np.uint16),
        cutoff=np.zeros(LANES, np.uint16),
        bound=np.zeros((depths := 2 * cells + 1, LANES), np.uint16),
        open_count=np.zeros(depths, np.int64),
        open_corners=np.empty((depths, 0), np.int64),
        open_sums=np.empty((depths, 0, LANES), np.uint16),
        block_sums=np.empty((depths, 0, LANES), np.uint16),
        all_sums=np.full((depths, LANES), TOP, np.uint16),
        corners=np.empty((0, 0)),
        first_label=np.full(rows, -1),
        last_label=np.zeros(rows, np.int64),
        labels=np.empty((stored, width)),
        label_excess=np.empty((stored, LANES), np.uint16),
        label_choice=np.empty(stored, np.int64),
        found_points=np.empty((_MOST_FOUND_AT_ONCE, len(sets.point_weights))),
        found_cells=np.empty((_MOST_FOUND_AT_ONCE, cells, 2), np.int64),
    )


def _with_corners(tree: Tree, corners: Floats, sums: Vectors) -> Tree:
    count, depths = len(corners), len(tree.open_count)
    tree = tree._replace(
        corners=corners,
        open_corners=np.empty((depths, count), np.int64),
        open_sums=np.empty((depths, count, LANES), np.uint16),
        block_sums=np.empty((depths, -(-count // BLOCK), LANES), np.uint16),
        found_points=tree.found_points[: _FEWEST_FOUND_AT_ONCE + count],
    )
    tree.open_count[0], tree.open_corners[0], tree.open_sums[0] = count, np.arange(count), sums
    tree.block_sums[0] = np.maximum.reduceat(sums, np.arange(0, count, BLOCK))
    tree.counts[FOUND] = 0
    return tree


def _design(instance: Instance, order: list[int], record: Ints) -> Assignment:
    starts = instance.plant.plan_start
    cell_of, plan_of = np.zeros(len(starts) - 1, np.int64), starts[:-1].copy()
    for cell, (parts, choice) in zip(order, record.reshape(-1, 2).tolist(), strict=True):
        for part in members(parts):
            choice, digit = divmod(choice, int(starts[part + 1] - starts[part]))
            cell_of[part], plan_of[part] = cell, starts[part] + digit
    return Assignment(cell_of, plan_of)
