"""Closes the gap that a Lagrangian bound leaves, by solving over the cells cheap enough to be in a better design."""

import math
from dataclasses import replace

import numpy as np

from cellwright.exact.listing import Columns, Lister, cells_are_independent, part_set
from cellwright.exact.master import Multipliers
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.exact.partition import partition_milp
from cellwright.exact.pricer import Pricer, cheapest_sizes
from cellwright.exact.solver import minimise
from cellwright.model.arrays import Flags, Floats
from cellwright.model.execution import Deadline

_FIRST_WIDTH = 0.001
_MOST_LISTED = 200_000
_MOST_COLUMNS = 20_000


def close_gap(pricer: Pricer, multipliers: Multipliers, table: Floats, best: float, deadline: Deadline) -> Outcome:
    """`table` bounds the price of a cell by class and size, and `best` is the score of a known design."""
    instance, goal, parts = pricer.instance, pricer.goal, pricer.instance.plant.part_count
    start = pricer.lagrangian(table, multipliers)
    outcome, width = Outcome(Formulation.COLUMN_GENERATION, start), _FIRST_WIDTH
    # The least that the rest of a design adds to the price of one cell, by that cell's class and size.
    others = [cheapest_sizes(table, np.delete(instance.classes, leader), parts)[0] for leader in instance.leaders]
    rest = pricer.constant(multipliers) + np.array(others)[:, parts - np.arange(table.shape[1])]
    # Going on until the solver has a design of its own puts the bound to the test of the known one.
    while outcome.bound < outcome.score - goal.tolerance / 4 and outcome.bound <= best + goal.tolerance:
        target = min(max(start + width, outcome.bound + goal.tolerance), min(best, outcome.score) + goal.tolerance)
        listed = _list_cells(pricer, multipliers, table, rest, target, deadline)
        if listed is None:
            break
        columns, reach = listed
        solved = minimise(partition_milp(instance, columns), goal, deadline)
        outcome = outcome.joined(replace(solved, formulation=outcome.formulation, bound=min(solved.bound, reach)))
        if deadline.passed() or target > best:
            break
        width = (target - start) * (4 if len(columns.leader) < 200 else 1.6)
    return outcome


def _list_cells(
    pricer: Pricer, multipliers: Multipliers, table: Floats, rest: Floats, target: float, deadline: Deadline
) -> tuple[Columns, float] | None:
    """List the cells that could be in a design scoring under `target`, and bound the designs that use any other."""
    instance = pricer.instance
    lister, part_of, independent = Lister(instance), instance.plant.plan_part, cells_are_independent(instance)
    kept: dict[tuple[int, int], Flags] = {}
    reach = math.inf
    for number, leader in enumerate(instance.leaders):
        prices = pricer.prices(multipliers, leader)
        for size in (np.flatnonzero(np.isfinite(table[number] + rest[number])[1:]) + 1).tolist():
            found = pricer.search(prices, size, target - rest[number, size], deadline, most=_MOST_LISTED)
            if found.floor is None:
                return None
            reach = min(reach, found.floor + float(rest[number, size]))
            for holds in found.holds[np.argsort(found.prices)]:
                if lister.permits(parts := part_set(part_of[holds].tolist()), leader):
                    kept.setdefault((leader, parts if independent else len(kept)), holds)
            if len(kept) > _MOST_COLUMNS:
                return None
    holds = np.array(list(kept.values()), np.bool_).reshape(-1, len(part_of))
    return Columns(holds, np.array([leader for leader, _ in kept], np.int64)), reach
