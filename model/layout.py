"""Reads a caller's design, which names parts, plans and cells by their ids."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cellwright.model.findings import Code, Finding, NameHints, counted, listed, quoted
from cellwright.model.plant import Assignment, Plant


class CellLayout(NamedTuple):
    id: str
    parts: Sequence[tuple[str, str]]  # a part's id and its plan's; an empty plan id means the first plan


class Reading(NamedTuple):
    assignment: Assignment | None  # None when there are faults
    faults: list[Finding]
    remarks: list[Finding]


class LayoutReader:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._parts = {part.id: number for number, part in enumerate(plant.problem.parts)}
        self._cells = {cell.id: number for number, cell in enumerate(plant.problem.cells)}
        self._plans = [
            {plan.id: first + offset for offset, plan in enumerate(part.plans)}
            for part, first in zip(plant.problem.parts, plant.plan_start.tolist(), strict=False)
        ]
        self._part_hints = NameHints("part", self._parts)
        self._cell_hints = NameHints("cell", self._cells)

    def read(self, layout: Sequence[CellLayout], path: str) -> Reading:
        cell_of: dict[int, int] = {}
        plan_of: list[int] = self._plant.plan_start[:-1].tolist()
        faults: list[Finding] = []
        defaulted: list[str] = []
        seen_cells: set[str] = set()
        for index, cell in enumerate(layout):
            where = f"{path}.cells[{index}]"
            if cell.id not in self._cells:
                faults.append(Finding(Code.UNKNOWN_CELL, f"{where}.id", self._cell_hints.unknown(cell.id)))
            elif cell.id in seen_cells:
                faults.append(Finding(Code.DUPLICATE_ID, f"{where}.id", f"cell {quoted(cell.id)} is listed twice"))
            seen_cells.add(cell.id)
            for place, (part_id, plan_id) in enumerate(cell.parts):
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
        return Reading(Assignment(cells, np.array(plan_of, np.int64)), [], remarks)
