"""The one evaluator: equations (2) to (7) and the plant's rules. Every number that leaves the product is from here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, compress, pairwise

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.findings import Code, Finding, capped, counted, listed, shortened
from cellwright.model.objectives import OBJECTIVES, point_of, values_of
from cellwright.model.plant import Assignment, Plant, Work, work_of

# The share by which a load may pass a capacity, or a total its budget, and still count as float noise.
NOISE = 1e-13
_MOST_VIOLATIONS = 1_000


@dataclass(frozen=True, eq=False)
class Equipment:
    """The machines that a design needs: an entry for each machine type in each place, by place and then type."""

    place: Ints  # a cell, or the number of cells for the shared stations
    machine: Ints
    load: Floats
    count: Ints
    needed: Ints  # by machine type, in the whole plant
    to_buy: Ints


@dataclass(frozen=True, eq=False)
class Evaluation:
    assignment: Assignment
    point: Floats
    equipment: Equipment
    violations: tuple[Finding, ...]  # their paths name the limit or rule in the problem

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def objectives(self) -> dict[str, float]:
        """The values as callers see them, by name."""
        return values_of(self.point)


def evaluate(plant: Plant, assignment: Assignment) -> Evaluation:
    sizes = np.bincount(assignment.cell, minlength=plant.cell_count)
    by_cell, ends = assignment.plan[assignment.cell.argsort(kind="stable")], [0, *sizes.cumsum().tolist()]
    families = compress(pairwise(ends), (~plant.remainder).tolist())
    work = work_of(plant, assignment)
    equipment = equipment_for(plant, work)
    values = {
        "similarity": math.fsum(plant.similarity.total(by_cell[start:end]) for start, end in families),
        "cost": math.fsum(plant.plan_cost[assignment.plan].tolist()),
        "time": math.fsum(plant.plan_time[assignment.plan].tolist()),
        "investment": math.fsum((plant.price * equipment.to_buy)[equipment.to_buy > 0].tolist()),
    }
    if plant.allow_transfers:
        sent = (work.place != assignment.cell[work.part]) & (work.place != plant.cell_count)
        values["transfers"] = math.fsum(plant.use_transfers[work.use[sent]].tolist())
    point = point_of(values)
    violations = chain(
        _cell_violations(plant, sizes, equipment),
        _load_violations(plant, equipment),
        _machine_violations(plant, equipment),
        _placement_violations(plant, assignment),
        _budget_violations(plant, point),
    )
    return Evaluation(assignment, point, equipment, tuple(capped(violations, _MOST_VIOLATIONS)))


def units_needed(load: Floats, capacity: Floats) -> Ints:
    """The ceiling of equation (5), for machines that are visited: those count once even with no load."""
    units: Ints = np.maximum(1, np.ceil(load / capacity * (1 - NOISE))).astype(np.int64)
    return units


def over_budget(plant: Plant, points: Floats) -> Flags:
    over: Flags = points * (1 - NOISE) > plant.budget
    return over


def moved_parts(baseline: Assignment, assignment: Assignment) -> int:
    return int(np.count_nonzero(assignment.cell != baseline.cell))


def under_min_load(plant: Plant, loads: Floats) -> Flags:
    under: Flags = loads < plant.min_load * (1 - NOISE)
    return under


def over_max_load(plant: Plant, loads: Floats) -> Flags:
    over: Flags = loads * (1 - NOISE) > plant.max_load
    return over


def equipment_for(plant: Plant, work: Work) -> Equipment:
    key = work.place * plant.machine_count + work.machine
    key = key[order := key.argsort(kind="stable")]
    first = np.concatenate([[True], key[1:] != key[:-1]]).nonzero()[0]
    place, machine = np.divmod(key[first], plant.machine_count)
    # Summed pairwise, so that the error stays far below NOISE however many parts there are.
    load = np.add.reduceat(plant.use_load[work.use[order]], first)
    count = units_needed(load, plant.capacity[machine])
    needed = np.bincount(machine, count, plant.machine_count).astype(np.int64)
    return Equipment(place, machine, load, count, needed, np.maximum(0, needed - plant.owned))


def _excess(value: float, limit: float) -> str:
    side = "over the limit of" if value > limit else "under the minimum of"
    return f"which is {abs(value - limit):,.12g} {side} {limit:,.15g}"


def _cell_violations(plant: Plant, sizes: Ints, equipment: Equipment) -> Iterator[Finding]:
    machines = np.bincount(equipment.place, equipment.count, plant.cell_count + 1)[:-1].astype(np.int64)
    for code, limit, values, noun, broken in (
        (Code.TOO_FEW_PARTS, "min_parts", sizes, "part", sizes < plant.min_parts),
        (Code.TOO_MANY_PARTS, "max_parts", sizes, "part", sizes > plant.max_parts),
        (Code.TOO_MANY_MACHINES, "max_machines", machines, "machine", machines > plant.max_machines),
    ):
        for cell in broken.nonzero()[0].tolist():
            holds = f"cell {shortened(plant.problem.cells[cell].id)} holds {counted(values[cell], noun)}"
            yield Finding(
                code, f"cells[{cell}].{limit}", f"{holds}, {_excess(values[cell], getattr(plant, limit)[cell])}"
            )


def _load_violations(plant: Plant, equipment: Equipment) -> Iterator[Finding]:
    if not plant.min_load.any() and np.isinf(plant.max_load).all():
        return
    ends = equipment.place.searchsorted(np.arange(plant.cell_count + 1)).tolist()
    loads = np.array([math.fsum(equipment.load[start:end].tolist()) for start, end in pairwise(ends)])
    for code, limit, broken in (
        (Code.TOO_LITTLE_LOAD, "min_load", under_min_load(plant, loads)),
        (Code.TOO_MUCH_LOAD, "max_load", over_max_load(plant, loads)),
    ):
        for cell in broken.nonzero()[0].tolist():
            has = f"cell {shortened(plant.problem.cells[cell].id)} has a load of {loads[cell]:,.15g}"
            message = f"{has}, {_excess(loads[cell], getattr(plant, limit)[cell])}"
            yield Finding(code, f"cells[{cell}].{limit}", message)


def _machine_violations(plant: Plant, equipment: Equipment) -> Iterator[Finding]:
    in_cells = equipment.place < plant.cell_count
    machines, cells = equipment.machine[in_cells], equipment.place[in_cells]
    for entry in np.flatnonzero(~plant.machine_allowed[machines, cells]).tolist():
        machine, cell = plant.problem.machines[machines[entry]], plant.problem.cells[cells[entry]]
        message = f"machine {shortened(machine.id)} is needed in cell {shortened(cell.id)}, but may stand only in"
        path = f"machines[{machines[entry]}].allowed_cells"
        yield Finding(Code.MACHINE_NOT_ALLOWED, path, f"{message} {listed(machine.allowed_cells)}")


def _placement_violations(plant: Plant, assignment: Assignment) -> Iterator[Finding]:
    parts, cells, cell_of = plant.problem.parts, plant.problem.cells, assignment.cell
    for part in np.flatnonzero(~plant.allowed[np.arange(plant.part_count), cell_of]).tolist():
        message = (
            f"part {shortened(parts[part].id)} is in cell {shortened(cells[cell_of[part]].id)}, but is allowed only in"
        )
        yield Finding(
            Code.CELL_NOT_ALLOWED, f"parts[{part}].allowed_cells", f"{message} {listed(parts[part].allowed_cells)}"
        )
    if plant.together:
        rule, member = plant.together_members
        for index in np.unique(rule[1:][(np.diff(rule) == 0) & (np.diff(cell_of[member]) != 0)]).tolist():
            group = plant.together[index]
            names, where = (
                listed([parts[p].id for p in group]),
                listed([cells[c].id for c in np.unique(cell_of[group])]),
            )
            message = f"parts {names} must be together, but are in {where}"
            yield Finding(Code.NOT_TOGETHER, f"rules.together[{index}]", message)
    if plant.apart:
        rule, member = plant.apart_members
        keys, counts = np.unique(rule * plant.cell_count + cell_of[member], return_counts=True)
        for key in keys[counts > 1].tolist():
            index, cell = divmod(key, plant.cell_count)
            names = listed([parts[p].id for p in plant.apart[index] if cell_of[p] == cell])
            message = f"parts {names} must be apart, but share cell {shortened(cells[cell].id)}"
            yield Finding(Code.NOT_APART, f"rules.apart[{index}]", message)
    if plant.baseline is not None and plant.max_moved_parts is not None:
        moved = moved_parts(plant.baseline, assignment)
        if moved > plant.max_moved_parts:
            message = f"the design moves {counted(moved, 'part')}, {_excess(moved, plant.max_moved_parts)}"
            yield Finding(Code.TOO_MANY_MOVES, "max_moved_parts", message)


def _budget_violations(plant: Plant, point: Floats) -> Iterator[Finding]:
    for index in np.flatnonzero(over_budget(plant, point)).tolist():
        name, budget = OBJECTIVES[index].name, OBJECTIVES[index].budget_name
        message = f"{name} is {point[index]:,.15g}, {_excess(point[index], plant.budget[index])}"
        yield Finding(Code.OVER_BUDGET, f"rules.{budget}", message)
