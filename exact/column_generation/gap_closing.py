"""Closes the gap that a Lagrangian bound leaves, by solving over the cells cheap enough to be in a better design."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cellwright.exact.cell_sizes import cheapest_sizes
from cellwright.exact.column_generation.pricing import Pricer
from cellwright.exact.column_generation.restricted_master import Multipliers
from cellwright.exact.column_generation.set_partitioning import can_cover, cover
from cellwright.exact.enumeration.columns import Columns, Lister, cells_are_independent
from cellwright.exact.enumeration.part_sets import part_set
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.model.arrays import Flags, Floats
from cellwright.model.execution import Deadline

_FIRST_WIDTH = 0.001
_LEAST_TOLERANCE = 1e-11
_MOST_LISTED = 400_000
_MOST_MILP_COLUMNS = 20_000


class _Shortlist(NamedTuple):
    columns: Columns
    prices: Floats
    reach: float  # no design with any other cell scores less


def close_gap(pricer: Pricer, multipliers: Multipliers, table: Floats, best: float, deadline: Deadline) -> Outcome:
    """`table` bounds the price of a cell by class and size, and `best` is the score of a known design."""
    instance, goal, start = pricer.instance, pricer.goal, pricer.lagrangian(table, multipliers)
    outcome, width = Outcome(Formulation.COLUMN_GENERATION, start), _FIRST_WIDTH
    tolerance = max(goal.tolerance, _LEAST_TOLERANCE)
    # The last round reaches just past the known design, so it has to find that one again, or a better.
    while outcome.bound < outcome.score - tolerance / 4 and outcome.bound <= best + tolerance:
        last = min(best, outcome.score) + 2 * tolerance + 4 * goal.rounding
        target = max(start + width, outcome.bound + tolerance)
        target = last if last - start < 1.2 * (target - start) else target
        if (shortlist := _shortlist(pricer, multipliers, table, target, deadline)) is None:
            break
        columns, prices, reach = shortlist
        if can_cover(instance):
            solved = cover(instance, columns, prices, table, pricer.constant(multipliers), min(reach, last), deadline)
        else:
            solved = _by_milp(pricer, columns, deadline)
        outcome = outcome.joined(replace(solved, formulation=outcome.formulation, bound=min(solved.bound, reach)))
        if deadline.passed() or target == last:
            break
        width = (target - start) * (3 if len(prices) < 200 else 1.5)
    return outcome


def _by_milp(pricer: Pricer, columns: Columns, deadline: Deadline) -> Outcome:
    # Pyomo takes a second to import, which most runs can do without.
    from cellwright.exact.milp.partition import partition_milp
    from cellwright.exact.milp.solver import minimise

    return minimise(partition_milp(pricer.instance, columns), pricer.goal, deadline)


def _shortlist(
    pricer: Pricer, multipliers: Multipliers, table: Floats, target: float, deadline: Deadline
) -> _Shortlist | None:
    """List the cells that could be in a design scoring under `target`, unless they are too many or take too long."""
    instance, parts, part_of = pricer.instance, pricer.instance.plant.part_count, pricer.instance.plant.plan_part
    lister, independent = Lister(instance), cells_are_independent(instance)
    kept: dict[tuple[int, int], tuple[Flags, float]] = {}
    reach, most = math.inf, _MOST_LISTED if can_cover(instance) else _MOST_MILP_COLUMNS
    for number, leader in enumerate(instance.leaders):
        prices = pricer.prices(multipliers, leader)
        # The least that the rest of a design adds to the price of one such cell, by that cell's size.
        others = cheapest_sizes(table, np.delete(instance.classes, leader), parts)[0]
        rest = pricer.constant(multipliers) + others[parts - np.arange(table.shape[1])]
        for size in (np.flatnonzero(np.isfinite(table[number] + rest)[1:]) + 1).tolist():
            found = pricer.search(prices, size, target - rest[size], deadline, most=_MOST_LISTED)
            if found.floor is None:
                return None
            reach = min(reach, found.floor + float(rest[size]))
            order = np.argsort(found.prices)
            for row in order[instance.meets_load_limits(found.holds, leader)[order]].tolist():
                if lister.permits(members := part_set(part_of[found.holds[row]].tolist()), leader):
                    kept.setdefault(
                        (leader, members if independent else len(kept)), (found.holds[row], found.prices[row])
                    )
                if len(kept) > most or deadline.passed():
                    return None
    holds = np.array([holds for holds, _ in kept.values()], np.bool_).reshape(-1, len(part_of))
    leaders = np.array([leader for leader, _ in kept], np.int64)
    return _Shortlist(Columns(holds, leaders), np.array([price for _, price in kept.values()]), reach)
