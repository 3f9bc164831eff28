"""The compiled loops of the listing with transfers: where to do the work, once plans and homes are fixed.

A staircase is an array of points (investment, transfers) of which none covers another, with its length beside it.
"""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.jit import hot, inner, kernel

# A point within this factor of another is covered by it. That is float noise, and more than these sums' rounding.
COVERED = 1 + 2e-14
_INVESTMENT, _TRANSFERS, _UNITS, _SHARE_BEFORE, _LOAD_BEFORE, _SPACE = range(6)


class Tasks(NamedTuple):
    """One part's work on one machine is a task. Those of one machine stand together, as a group."""

    part: Ints
    group: Ints
    share: Floats  # of one unit
    load: Floats
    load_after: Floats  # of all later tasks
    transfers: Floats
    start: Ints  # by group, as are the next five
    price: Floats
    owned: Floats
    fewest_units: Floats
    least_before: Floats  # the least investment in earlier groups and shared stations
    allowed: Flags  # and by cell
    max_machines: Floats  # by cell, as are the next two
    min_load: Floats
    max_load: Floats


class Placing(NamedTuple):
    """Room for the search. Staircase g is what the groups from g on can reach if no cell has limits."""

    stairs: Floats
    lengths: Ints  # the last three are for: no groups, one group alone, and what known designs reach
    tries: Ints  # by task: how many cells on from its home it is done
    state: Floats  # by task: the totals before it, and what it overwrote
    shares: Floats  # by group and cell
    loads: Floats
    space: Floats
    found_count: Ints
    found_points: Floats
    found_places: Ints  # the row of homes, and then each task's cell
    stop: Ints


@hot
def _covers(stair: Floats, length: int, investment: float, transfers: float) -> bool:
    covered = False
    for step in range(length):
        covered |= (stair[step, 0] <= investment * COVERED) & (stair[step, 1] <= transfers * COVERED)
    return covered


@inner
def _insert(stair: Floats, length: int, investment: float, transfers: float) -> int:
    """Return the new length. A full staircase merges two points into one that covers both."""
    kept = 0
    for step in range(length):
        if stair[step, 0] <= investment and stair[step, 1] <= transfers:
            return length
        stair[kept, 0], stair[kept, 1] = stair[step, 0], stair[step, 1]
        kept += stair[step, 0] < investment or stair[step, 1] < transfers
    if kept == len(stair):
        kept -= 1
        investment, transfers = min(investment, stair[kept, 0]), min(transfers, stair[kept, 1])
    stair[kept, 0], stair[kept, 1] = investment, transfers
    return kept + 1


@inner
def _place(tasks: Tasks, work: Placing, homes: Ints, row: int, alone: int) -> bool:
    """Add to a staircase every way to place the tasks that it does not cover. Say whether that came to its end.

    Given a group `alone`, only its tasks are placed, and no cell has limits. Otherwise each new way is recorded.
    """
    groups, cells, state, whole = len(tasks.price), len(work.loads), work.state, alone < 0
    first, end = (0, len(tasks.part)) if whole else (tasks.start[alone], tasks.start[alone + 1])
    goal, task = groups + 1 + whole, first
    state[task, _INVESTMENT], state[task, _TRANSFERS] = tasks.least_before[0] * whole, 0.0
    state[task, _UNITS], work.tries[task] = 0.0, -1
    while task >= first:
        if work.stop[0] or work.found_count[0] == len(work.found_points):
            return False
        if task == end:
            investment, transfers = state[end, _INVESTMENT], state[end, _TRANSFERS]
            work.lengths[goal] = _insert(work.stairs[goal], work.lengths[goal], investment, transfers)
            if whole:
                found = work.found_count[0]
                work.found_points[found, 0], work.found_points[found, 1] = investment, transfers
                work.found_places[found, 0], work.found_count[0] = row, found + 1
                for done in range(end):
                    work.found_places[found, done + 1] = (homes[row, tasks.part[done]] + work.tries[done]) % cells
            task -= 1
            continue
        group, cell = tasks.group[task], homes[row, tasks.part[task]] + work.tries[task]
        if work.tries[task] >= 0:
            last = cell - cells * (cell >= cells)
            work.shares[group, last] = state[task, _SHARE_BEFORE]
            work.loads[last], work.space[last] = state[task, _LOAD_BEFORE], state[task, _SPACE]
        work.tries[task] += 1
        if work.tries[task] == cells:
            task -= 1
            continue
        cell += 1 - cells * (cell + 1 >= cells)
        before = state[task, _SHARE_BEFORE] = work.shares[group, cell]
        state[task, _LOAD_BEFORE], state[task, _SPACE] = work.loads[cell], work.space[cell]
        added = np.ceil(before + tasks.share[task]) - np.ceil(before)
        work.shares[group, cell] += tasks.share[task]
        work.loads[cell] += tasks.load[task]
        work.space[cell] += added
        units = state[task, _UNITS] + added
        bought = max(0.0, max(units, tasks.fewest_units[group]) - tasks.owned[group])
        investment = state[task, _INVESTMENT] + tasks.price[group] * bought
        transfers = state[task, _TRANSFERS] + tasks.transfers[task] * (work.tries[task] > 0)
        if not tasks.allowed[group, cell]:
            continue
        if whole:
            lacking = 0.0
            for other in range(cells):
                lacking += max(0.0, tasks.min_load[other] - work.loads[other])
            too_full = work.space[cell] > tasks.max_machines[cell] or work.loads[cell] > tasks.max_load[cell]
            if too_full or lacking > tasks.load_after[task]:
                continue
        later = group + 1 if whole else groups
        for step in range(work.lengths[later]):
            rest = work.stairs[later, step]
            if not _covers(work.stairs[goal], work.lengths[goal], investment + rest[0], transfers + rest[1]):
                task += 1
                ends_group = task == tasks.start[group + 1]
                state[task, _INVESTMENT] = investment if ends_group else state[task - 1, _INVESTMENT]
                state[task, _TRANSFERS], state[task, _UNITS] = transfers, 0.0 if ends_group else units
                work.tries[task] = -1
                break
    return True


@kernel
def place_work(tasks: Tasks, work: Placing, homes: Ints, order: Ints, similarity: Floats, known: Floats) -> bool:
    """Record the new designs for one choice of plans. Say whether that came to its end.

    `order` lists rows of `homes` by rising `similarity`, as in a point. `known` holds the similarity, investment and
    transfers of the designs that cost no more and take no longer, in the same order.
    """
    groups, lengths, stairs, reached = len(tasks.price), work.lengths, work.stairs, 0
    alone, best = stairs[groups + 1], stairs[groups + 2]
    for row in order:
        while reached < len(known) and known[reached, 0] <= similarity[row] / COVERED:
            lengths[groups + 2] = _insert(best, lengths[groups + 2], known[reached, 1], known[reached, 2])
            reached += 1
        # Group -1 stands for all of them, in earnest, once each has been added to the staircases.
        for group in range(groups - 1, -2, -1):
            lengths[groups + 1] = 0
            if not _place(tasks, work, homes, row, group):
                return False
            if group < 0:
                break
            lengths[group] = 0
            for own in alone[: lengths[groups + 1]]:
                for rest in stairs[group + 1, : lengths[group + 1]]:
                    investment, transfers = own[0] + rest[0], own[1] + rest[1]
                    if not _covers(best, lengths[groups + 2], tasks.least_before[group] + investment, transfers):
                        lengths[group] = _insert(stairs[group], lengths[group], investment, transfers)
            if not lengths[group]:
                break
    return True
