"""Works out the least transfers that a layout implies, when it says only where the machines stand."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import units_needed
from cellwright.model.execution import Deadline
from cellwright.model.plant import NO_LIMIT, Assignment, Plant, with_work_at, work_of

UNPLACED = -1
_MOST_SECONDS = 10.0
# Past this ratio of the largest transfer to the smallest, the solver's optimum is no proof.
_WIDEST_RATIO = 1e9


class Implied(NamedTuple):
    assignment: Assignment
    is_least: bool  # proven


def implied_transfers(plant: Plant, given: Assignment, standing: Ints, deadline: Deadline) -> Implied | None:
    """Complete a design so that it needs the fewest units beyond those that stand, and then has the least transfers.

    `standing` counts units by cell and machine, with NO_LIMIT for "as many as its load needs". A part whose cell is
    UNPLACED gets a cell and a plan. Returns None if no way to place those within the rules was found.
    """
    if (given.cell != UNPLACED).all():
        # Only work that has no machine at home is sent, so nothing is less if it all fits.
        direct = _with_hosts(plant, given, standing, {})
        if not units_short(plant, direct, standing)[:, standing.any(axis=0)].any():
            return Implied(direct, True)
        return _solved(plant, given, standing, deadline) or Implied(direct, False)
    return _solved(plant, given, standing, deadline)


def units_short(plant: Plant, assignment: Assignment, standing: Ints) -> Ints:
    """Return the units that a design needs beyond those that stand, by cell and machine."""
    work = work_of(plant, assignment)
    inside = work.place < plant.cell_count
    load, visited = np.zeros(standing.shape), np.zeros(standing.shape, np.bool_)
    np.add.at(load, (work.place[inside], work.machine[inside]), plant.use_load[work.use[inside]])
    visited[work.place[inside], work.machine[inside]] = True
    short: Ints = np.maximum(0, units_needed(load, plant.capacity) * visited - standing)
    return short


def _with_hosts(plant: Plant, design: Assignment, standing: Ints, chosen: Mapping[int, int]) -> Assignment:
    """Send work that has no machine at home to the cell with most room, heaviest first. `chosen` is by use."""
    work = work_of(plant, design)
    place = np.array([chosen.get(use, cell) for use, cell in zip(work.use.tolist(), work.place.tolist(), strict=True)])
    inside = np.flatnonzero(place < plant.cell_count)
    is_settled = (standing[place[inside], work.machine[inside]] > 0) | (standing.max(axis=0) == 0)[work.machine[inside]]
    settled, unsettled = inside[is_settled], inside[~is_settled]
    load = np.zeros(standing.shape)
    np.add.at(load, (place[settled], work.machine[settled]), plant.use_load[work.use[settled]])
    for entry in unsettled[np.argsort(-plant.use_load[work.use[unsettled]], kind="stable")].tolist():
        machine = work.machine[entry]
        hosts = np.flatnonzero(standing[:, machine])
        units, loads = standing[hosts, machine], load[hosts, machine]
        units = np.where(units == NO_LIMIT, units_needed(loads, plant.capacity[machine]), units)
        place[entry] = hosts[np.argmax(units * plant.capacity[machine] - loads)]
        load[place[entry], machine] += plant.use_load[work.use[entry]]
    return with_work_at(plant, design, place)


class _Program:
    """An integer programme with two objectives, taken in turn: units short, then transfers."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, float]] = []
        self._rows: list[tuple[Mapping[int, float], float, float]] = []

    def variable(self, short: float = 0, transfers: float = 0, most: float = 1) -> int:
        self._variables.append((short, transfers, most))
        return len(self._variables) - 1

    def require(self, terms: Mapping[int, float], low: float, high: float) -> None:
        self._rows.append((terms, low, high))

    def solve(self, deadline: Deadline) -> tuple[Floats | None, bool]:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        short, transfers, most = np.array(self._variables).T
        rows, lows, highs = zip(*self._rows, strict=True)
        entries = np.array([(r, column, value) for r, terms in enumerate(rows) for column, value in terms.items()])
        matrix = coo_array((entries[:, 2], entries[:, :2].T.astype(np.int32)), shape=(len(rows), len(most)))
        constraints = [LinearConstraint(matrix, lows, highs)]
        smallest = transfers[transfers > 0].min(initial=transfers.max() or 1)
        best, proven = None, transfers.max() <= _WIDEST_RATIO * smallest
        for costs in (short, transfers / max(smallest, transfers.max() / _WIDEST_RATIO)):
            options = {"time_limit": min(_MOST_SECONDS, deadline.remaining()) / 2, "mip_rel_gap": 0}
            result = milp(costs, integrality=1, bounds=Bounds(0, most), constraints=constraints, options=options)
            if result.x is None:
                return best, False
            best, proven = result.x.round(), proven and result.status == 0
            constraints.append(LinearConstraint(costs, -np.inf, costs @ best + 0.5))
        return best, bool(proven)


def _solved(plant: Plant, given: Assignment, standing: Ints, deadline: Deadline) -> Implied | None:
    program = _Program()
    homes = _add_homes(program, plant, given, standing)
    hosts = _add_hosts(program, plant, homes, standing)
    if (given.cell == UNPLACED).any():
        _add_placing_rules(program, plant, homes, given)
    values, proven = program.solve(deadline)
    if values is None:
        return None
    plan, cell = np.array([choice for choice, variable in homes.items() if values[variable]], np.int64).T.copy()
    chosen = {use: host for (use, host), variable in hosts.items() if values[variable]}
    return Implied(_with_hosts(plant, Assignment(cell, plan), standing, chosen), proven)


def _add_homes(program: _Program, plant: Plant, given: Assignment, standing: Ints) -> dict[tuple[int, int], int]:
    """Add a variable for each plan and cell that a part may take, with the transfers that missing machines force."""
    homes = {}
    for part in range(plant.part_count):
        choices = [(int(given.plan[part]), int(given.cell[part]))]
        if given.cell[part] == UNPLACED:
            plans = range(plant.plan_start[part], plant.plan_start[part + 1])
            choices = list(product(plans, np.flatnonzero(plant.allowed[part]).tolist()))
        for plan, cell in choices:
            uses = np.arange(plant.use_start[plan], plant.use_start[plan + 1])
            uses = uses[~plant.shared[plant.use_machine[uses]]]
            stands = standing[:, plant.use_machine[uses]] > 0
            forced = plant.use_transfers[uses[stands.any(axis=0) & ~stands[cell]]].sum()
            homes[plan, cell] = program.variable(short=(~stands.any(axis=0)).sum(), transfers=forced)
        program.require({homes[choice]: 1 for choice in choices}, 1, 1)
    return homes


def _add_hosts(
    program: _Program, plant: Plant, homes: Mapping[tuple[int, int], int], standing: Ints
) -> dict[tuple[int, int], int]:
    """Add a variable for each use and cell, on the machine types whose stated units could be too few."""
    cells_of = defaultdict(list)
    for plan, cell in homes:
        cells_of[plan].append(cell)
    most_units = np.bincount(plant.use_machine, plant.use_load, plant.machine_count) / plant.capacity
    may_overflow = ((standing > 0) & (standing < most_units)).sum(axis=0) > 0
    hosts: dict[tuple[int, int], int] = {}
    loads: defaultdict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for plan, cells in cells_of.items():
        for use in range(plant.use_start[plan], plant.use_start[plan + 1]):
            if not may_overflow[machine := plant.use_machine[use]]:
                continue
            places = np.flatnonzero(standing[:, machine]).tolist()
            overflow = program.variable(transfers=plant.use_transfers[use])
            for cell in places:
                hosts[use, cell] = program.variable()
                loads[cell, machine][hosts[use, cell]] = plant.use_load[use] / plant.capacity[machine]
                if cell in cells:
                    program.require({overflow: 1, hosts[use, cell]: 1, homes[plan, cell]: -1}, 0, np.inf)
            program.require({hosts[use, c]: 1 for c in places} | {homes[plan, c]: -1 for c in cells}, 0, 0)
    for (cell, machine), terms in loads.items():
        if standing[cell, machine] != NO_LIMIT:
            program.require(terms | {program.variable(short=1, most=np.inf): -1}, -np.inf, standing[cell, machine])
    return hosts


def _add_placing_rules(
    program: _Program, plant: Plant, homes: Mapping[tuple[int, int], int], given: Assignment
) -> None:
    """A rule that the placed parts break by themselves is left for the evaluator to name."""
    variables: defaultdict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for (plan, cell), variable in homes.items():
        variables[plant.plan_part[plan], cell][variable] = 1

    def holding(parts: Ints, cell: int) -> dict[int, float]:
        return {variable: 1 for part in parts.tolist() for variable in variables[part, cell]}

    for cell in range(plant.cell_count):
        most = max(plant.max_parts[cell], int((given.cell == cell).sum()))
        program.require(holding(np.arange(plant.part_count), cell), plant.min_parts[cell], most)
        for group in plant.apart:
            program.require(holding(group, cell), 0, max(1, int((given.cell[group] == cell).sum())))
        for group in plant.together:
            for part in group[given.cell[group] == UNPLACED].tolist():
                if part != (leader := group[given.cell[group].argmax()]):
                    program.require(variables[part, cell] | dict.fromkeys(variables[leader, cell], -1), 0, 0)
