"""Reads a caller's design, which names parts, plans and cells by their ids."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cellwright.model.findings import Code, Finding, NameHints, counted, listed, quoted
from cellwright.model.plant import Assignment, Plant


class PartLayout(NamedTuple):
    id: str
    plan: str  # empty for the first plan
    away: Sequence[tuple[str, str]] = ()  # a machine, and the cell where the part's work on it is done


class CellLayout(NamedTuple):
    id: str
    parts: Sequence[PartLayout]


class Reading(NamedTuple):
    assignment: Assignment | None  # None when there are faults
    faults: list[Finding]
    remarks: list[Finding]


class LayoutReader:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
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
        cell_of: dict[int, int] = {}
        plan_of: list[int] = self._plant.plan_start[:-1].tolist()
        faults: list[Finding] = []
        defaulted: list[str] = []
        away: list[tuple[int, int, int]] = []
        seen_cells: set[str] = set()
        for index, cell in enumerate(layout):
            where = f"{path}.cells[{index}]"
            if cell.id not in self._cells:
                faults.append(Finding(Code.UNKNOWN_CELL, f"{where}.id", self._cell_hints.unknown(cell.id)))
            elif cell.id in seen_cells:
                faults.append(Finding(Code.DUPLICATE_ID, f"{where}.id", f"cell {quoted(cell.id)} is listed twice"))
            seen_cells.add(cell.id)
            for place, (part_id, plan_id, sent) in enumerate(cell.parts):
                if (part := self._parts.get(part_id)) is None:
                    message = self._part_hints.unknown(part_id)
                    faults.append(Finding(Code.UNKNOWN_PART, f"{where}.parts[{place}].id", message))
                    continue
                if part in cell_of:
                    message = f"part {quoted(part_id)} is placed more than once"
                    faults.append(Finding(Code.PART_REPEATED, f"{where}.parts[{place}].id", message))
                cell_of[part] = self._cells.get(cell.id, -1)
                plans = self._plans[part]
                if plan_id in plans:
                    plan_of[part] = plans[plan_id]
                elif plan_id:
                    message = f"part {quoted(part_id)} has no plan {quoted(plan_id)}, only {listed(list(plans))}"
                    faults.append(Finding(Code.UNKNOWN_PLAN, f"{where}.parts[{place}].plan", message))
                elif len(plans) > 1:
                    defaulted.append(part_id)
                if sent and (plan_id in plans or not plan_id):
                    hosts = self._hosts(part, plan_of[part], sent, f"{where}.parts[{place}].away", faults)
                    away += [(part, machine, host) for machine, host in hosts.items() if host != cell_of[part]]
        if missing := [name for name, part in self._parts.items() if part not in cell_of]:
            message = f"no cell holds {counted(len(missing), 'part')}: {listed(missing)}"
            faults.append(Finding(Code.PART_MISSING, f"{path}.cells", message))
        if faults:
            return Reading(None, faults, [])
        cells = np.array([cell_of[part] for part in range(len(plan_of))], np.int64)
        message = (
            f"no plan is named for {counted(len(defaulted), 'part')}, so each takes its first: {listed(defaulted)}"
        )
        remarks = [Finding(Code.DEFAULT_PLAN, path, message)] if defaulted else []
        rows = np.array(sorted(away), np.int64).reshape(-1, 3)
        return Reading(Assignment(cells, np.array(plan_of, np.int64), rows), [], remarks)

    def _hosts(
        self, part: int, plan: int, sent: Sequence[tuple[str, str]], path: str, faults: list[Finding]
    ) -> dict[int, int]:
        """Return the cell that each machine's work is sent to, and add any faults."""
        plant, hosts = self._plant, dict[int, int]()
        name = f"part {quoted(plant.problem.parts[part].id)}"
        if not plant.allow_transfers:
            message = f"{name} sends work to another cell, which needs allow_transfers (--allow-transfers)"
            faults.append(Finding(Code.INVALID_TRANSFER, path, message))
            return hosts
        visited = set(plant.use_machine[plant.use_start[plan] : plant.use_start[plan + 1]].tolist())
        for index, (machine_id, cell_id) in enumerate(sent):
            where, what = f"{path}[{index}].machine", f"machine {quoted(machine_id)}"
            if (machine := self._machines.get(machine_id)) is None:
                faults.append(Finding(Code.UNKNOWN_MACHINE, where, self._machine_hints.unknown(machine_id)))
            elif machine not in visited:
                faults.append(Finding(Code.INVALID_TRANSFER, where, f"the plan of {name} does not visit {what}"))
            elif plant.shared[machine]:
                message = f"{what} is a shared station, so work on it cannot be sent to a cell"
                faults.append(Finding(Code.INVALID_TRANSFER, where, message))
            elif machine in hosts:
                faults.append(Finding(Code.DUPLICATE_ID, where, f"{name} sends its work on {what} away twice"))
            else:
                hosts[machine] = self._cells.get(cell_id, -1)
            if cell_id not in self._cells:
                faults.append(Finding(Code.UNKNOWN_CELL, f"{path}[{index}].cell", self._cell_hints.unknown(cell_id)))
        return hosts
