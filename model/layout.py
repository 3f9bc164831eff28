"""Reads a caller's design, which names parts, plans, machines and cells by their ids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Ints
from cellwright.model.execution import Deadline
from cellwright.model.findings import MOST_FINDINGS, Code, Finding, NameHints, capped, counted, listed, quoted
from cellwright.model.implied_transfers import UNPLACED, Implied, implied_transfers, units_short
from cellwright.model.plant import NO_LIMIT, Assignment, Plant


class PartLayout(NamedTuple):
    id: str
    plan: str  # empty for the first plan
    away: Sequence[tuple[str, str]] = ()  # a machine, and the cell where the part's work on it is done


class CellLayout(NamedTuple):
    id: str
    parts: Sequence[PartLayout]
    # Machines that stand here, with their units if stated. With any, the design's transfers are worked out.
    standing: Sequence[tuple[str, int | None]] = ()


class Reading(NamedTuple):
    assignment: Assignment | None  # None when there are faults
    faults: list[Finding]
    remarks: list[Finding]


@dataclass
class _Stated:
    """What a design has said so far. It grows with the design and not with the plant."""

    cell: dict[int, int] = field(default_factory=dict)
    plan: dict[int, int] = field(default_factory=dict)
    away: dict[tuple[int, int], int] = field(default_factory=dict)
    units: dict[tuple[int, int], int] = field(default_factory=dict)
    without_plan: list[str] = field(default_factory=list)


class LayoutReader:
    def __init__(self, plant: Plant, deadline: Deadline | None = None) -> None:
        self._plant, self._deadline = plant, deadline or Deadline()
        self._parts = {part.id: number for number, part in enumerate(plant.problem.parts)}
        self._cells = {cell.id: number for number, cell in enumerate(plant.problem.cells)}
        self._machines = {machine.id: number for number, machine in enumerate(plant.problem.machines)}
        self._plans = [
            {plan.id: first + offset for offset, plan in enumerate(part.plans)}
            for part, first in zip(plant.problem.parts, plant.plan_start.tolist(), strict=False)
        ]
        self._part_hints = NameHints("part", self._parts)
        self._machine_hints = NameHints("machine", self._machines)
        self._cell_hints = NameHints("cell", self._cells)

    def read(self, layout: Sequence[CellLayout], path: str) -> Reading:
        stated = _Stated()
        if faults := capped(self._read_cells(layout, path, stated), MOST_FINDINGS):
            return Reading(None, faults, [])
        cells, plans = np.full(self._plant.part_count, UNPLACED), self._plant.plan_start[:-1].copy()
        cells[list(stated.cell)], plans[list(stated.plan)] = list(stated.cell.values()), list(stated.plan.values())
        away = [(*work, host) for work, host in sorted(stated.away.items()) if host != stated.cell[work[0]]]
        assignment = Assignment(cells, plans, np.array(away, np.int64).reshape(-1, 3))
        remarks = []
        if parts := stated.without_plan:
            message = f"no plan is named for {counted(len(parts), 'part')}, so each takes its first: {listed(parts)}"
            remarks.append(Finding(Code.DEFAULT_PLAN, path, message))
        if not stated.units:
            return Reading(assignment, [], remarks)
        standing = np.zeros((self._plant.cell_count, self._plant.machine_count), np.int64)
        for place, units in stated.units.items():
            standing[place] = units
        if (implied := implied_transfers(self._plant, assignment, standing, self._deadline)) is None:
            why = "and no way was found to place them within the cells' limits and the rules"
            return Reading(None, [self._missing(stated, path, f", {why}")], [])
        return Reading(implied.assignment, [], [*remarks, *self._implied_remarks(implied, stated, standing, path)])

    def _read_cells(self, layout: Sequence[CellLayout], path: str, stated: _Stated) -> Iterator[Finding]:
        seen: set[str] = set()
        for index, cell in enumerate(layout):
            where, number = f"{path}.cells[{index}]", self._cells.get(cell.id, UNPLACED)
            if number == UNPLACED:
                yield Finding(Code.UNKNOWN_CELL, f"{where}.id", self._cell_hints.unknown(cell.id))
            elif cell.id in seen:
                yield Finding(Code.DUPLICATE_ID, f"{where}.id", f"cell {quoted(cell.id)} is listed twice")
            seen.add(cell.id)
            yield from self._read_parts(cell.parts, number, f"{where}.parts", stated)
            yield from self._read_standing(cell.standing, number, f"{where}.machines", stated)
        if len(stated.cell) < len(self._parts) and not stated.units:
            yield self._missing(stated, path)

    def _read_parts(self, parts: Sequence[PartLayout], cell: int, path: str, stated: _Stated) -> Iterator[Finding]:
        for place, (part_id, plan_id, away) in enumerate(parts):
            if (part := self._parts.get(part_id)) is None:
                yield Finding(Code.UNKNOWN_PART, f"{path}[{place}].id", self._part_hints.unknown(part_id))
                continue
            if part in stated.cell:
                message = f"part {quoted(part_id)} is placed more than once"
                yield Finding(Code.PART_REPEATED, f"{path}[{place}].id", message)
            stated.cell[part], plans = cell, self._plans[part]
            if plan_id and plan_id not in plans:
                only = listed(list(islice(plans, 8)), count=len(plans))
                message = f"part {quoted(part_id)} has no plan {quoted(plan_id)}, only {only}"
                yield Finding(Code.UNKNOWN_PLAN, f"{path}[{place}].plan", message)
                continue
            stated.plan[part] = plans[plan_id] if plan_id else self._plant.plan_start[part]
            if not plan_id and len(plans) > 1:
                stated.without_plan.append(part_id)
            if away:
                yield from self._read_away(away, part, f"{path}[{place}].away", stated)

    def _read_away(self, away: Sequence[tuple[str, str]], part: int, path: str, stated: _Stated) -> Iterator[Finding]:
        plant, plan = self._plant, stated.plan[part]
        name = f"part {quoted(plant.problem.parts[part].id)}"
        if not plant.allow_transfers:
            message = f"{name} sends work to another cell, which needs allow_transfers (--allow-transfers)"
            yield Finding(Code.INVALID_TRANSFER, path, message)
            return
        visited = set(plant.use_machine[plant.use_start[plan] : plant.use_start[plan + 1]].tolist())
        for index, (machine_id, cell_id) in enumerate(away):
            where, what = f"{path}[{index}].machine", f"machine {quoted(machine_id)}"
            if (machine := self._machines.get(machine_id)) is None:
                yield Finding(Code.UNKNOWN_MACHINE, where, self._machine_hints.unknown(machine_id))
            elif machine not in visited:
                yield Finding(Code.INVALID_TRANSFER, where, f"the plan of {name} does not visit {what}")
            elif plant.shared[machine]:
                message = f"{what} is a shared station, so work on it cannot be sent to a cell"
                yield Finding(Code.INVALID_TRANSFER, where, message)
            elif (part, machine) in stated.away:
                yield Finding(Code.DUPLICATE_ID, where, f"{name} sends its work on {what} away twice")
            else:
                stated.away[part, machine] = self._cells.get(cell_id, UNPLACED)
            if cell_id not in self._cells:
                yield Finding(Code.UNKNOWN_CELL, f"{path}[{index}].cell", self._cell_hints.unknown(cell_id))

    def _read_standing(
        self, standing: Sequence[tuple[str, int | None]], cell: int, path: str, stated: _Stated
    ) -> Iterator[Finding]:
        for index, (machine_id, units) in enumerate(standing):
            where, what = f"{path}[{index}]", f"machine {quoted(machine_id)}"
            if (machine := self._machines.get(machine_id)) is None:
                yield Finding(Code.UNKNOWN_MACHINE, f"{where}.id", self._machine_hints.unknown(machine_id))
            elif (cell, machine) in stated.units and cell != UNPLACED:
                yield Finding(Code.DUPLICATE_ID, f"{where}.id", f"{what} is listed twice in this cell; give a count")
            elif units is not None and units < 0:
                yield Finding(Code.NEGATIVE_NUMBER, f"{where}.count", f"must not be negative, but is {units}")
            else:
                # A shared station serves every cell from wherever it stands.
                stated.units[cell, machine] = 0 if self._plant.shared[machine] else NO_LIMIT if units is None else units

    def _missing(self, stated: _Stated, path: str, why: str = "") -> Finding:
        count = len(self._parts) - len(stated.cell)
        first = list(islice((name for name, part in self._parts.items() if part not in stated.cell), 8))
        message = f"no cell holds {counted(count, 'part')}: {listed(first, count=count)}{why}"
        return Finding(Code.PART_MISSING, f"{path}.cells", message)

    def _implied_remarks(self, implied: Implied, stated: _Stated, standing: Ints, path: str) -> Iterator[Finding]:
        problem, sent = self._plant.problem, len(np.unique(implied.assignment.away[:, 0]))
        steps = [f"{counted(sent, 'part')} must have work done in another cell"]
        if placed := len(self._parts) - len(stated.cell):
            steps.insert(0, f"{counted(placed, 'part')} got a cell and a plan")
        how = "no other way has fewer transfers" if implied.is_least else "a way with fewer transfers may exist"
        yield Finding(Code.IMPLIED_TRANSFERS, path, f"from where the machines stand, {' and '.join(steps)}; {how}")
        short = units_short(self._plant, implied.assignment, standing)
        if lacking := [
            f"{short[c, m]} {problem.machines[m].id} in {problem.cells[c].id}" for c, m in np.argwhere(short)
        ]:
            message = f"the work needs more machines than the layout lists: {listed(lacking)}"
            yield Finding(Code.FALSE_CLAIM, f"{path}.cells", message)
