"""What the page's scripts read. Parts, plans, machines and cells go by number, which keeps a large plant small."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from cellwright.model.problem import Problem
from cellwright.report.answers import Answer, Entry, has_machines
from cellwright.report.floors import floors_of
from cellwright.report.text import floor as floor_text
from cellwright.report.text.numbers import column_format, format_share
from cellwright.report.text.staircase import staircase_table
from cellwright.report.text.table import Kind, Table
from cellwright.report.text.wording import status_words
from cellwright.v1 import design_pb2
from cellwright.v1.floor_pb2 import Floor

Json = dict[str, Any]


def objective_formats(answers: Sequence[Answer]) -> list[str]:
    """Return a format for each objective that tells all of the page's designs apart."""
    values = [entry.design.objectives for answer in answers for entry in answer.all_entries if entry.design]
    return [column_format((getattr(own, o.name) for own in values), o.digits) for o in answers[0].objectives]


def page_data(answers: Sequence[Answer], formats: Sequence[str]) -> Json:
    problem = answers[0].problem
    numbering = _Numbering(problem)
    parts = [
        {
            "id": part.id,
            "demand": part.demand,
            "plans": [
                {
                    "id": plan.id,
                    "route": [numbering.machine[step.machine] for step in plan.operations],
                    "work": _short((part.demand or 0) * math.fsum(step.time for step in plan.operations)),
                }
                for plan in part.plans
            ],
        }
        for part in problem.parts
    ]
    return {
        "machines": [{"id": m.id, "shared": m.shared, "owned": m.owned} for m in problem.machines],
        "parts": parts,
        "objectives": [
            objective._asdict() | {"decimals": int(layout.strip(",.f")) if layout.endswith("f") else None}
            for objective, layout in zip(problem.objectives, formats, strict=True)
        ],
        "answers": [_answer(answer, numbering, formats) for answer in answers],
    }


class _Numbering:
    def __init__(self, problem: Problem) -> None:
        self.machine = {machine.id: number for number, machine in enumerate(problem.machines)}
        self._choice = {
            (part.id, plan.id): (part_number, plan_number)
            for part_number, part in enumerate(problem.parts)
            for plan_number, plan in enumerate(part.plans)
        }
        self._part_count = len(problem.parts)

    def layout(self, design: design_pb2.Design, floor: Floor, cells: dict[str, int]) -> Json:
        """Each cell's machines are in their order on the floor."""
        cell_of, plan_of, away = [0] * self._part_count, [0] * self._part_count, []
        uses: list[list[list[float]]] = [[] for _ in cells]
        orders = {cell.id: cell.machine_order for cell in floor.cells}
        for cell in design.cells:
            by_id = {use.id: use for use in cell.machines}
            uses[cells[cell.id]] = self._uses(by_id[machine] for machine in orders.get(cell.id, ()))
            for choice in cell.parts:
                part, plan = self._choice[choice.id, choice.plan]
                cell_of[part], plan_of[part] = cells[cell.id], plan
                away += [[part, self.machine[work.machine], cells[work.cell]] for work in choice.away]
        purchases = [[self.machine[p.id], p.needed, p.owned, p.buy, p.spare, p.investment] for p in design.purchases]
        stations = self._uses(design.shared_machines)
        return {
            "cellOf": cell_of,
            "planOf": plan_of,
            "away": away,
            "uses": uses,
            "stations": stations,
            "purchases": purchases,
        }

    def floor(self, design: design_pb2.Design, floor: Floor, cells: dict[str, int]) -> Json:
        """Station m is the place that comes m after the cells."""

        def place(cell: str, station: str) -> int:
            return cells[cell] if cell else len(cells) + self.machine[station]

        tables = (
            floor_text.transfers_table(design, floor),
            floor_text.trips_table(floor),
            floor_text.duplicates_table(floor),
            floor_text.cells_table(design, floor),
            floor_text.leading_parts_table(floor),
            floor_text.odd_parts_table(floor),
        )
        sizes = floor.product_quantity
        return {
            "cells": [[cells[cell.id], cell.order_is_optimal] for cell in floor.cells],
            "trips": [
                [place(t.from_cell, t.from_station), place(t.to_cell, t.to_station), _short(t.pieces)]
                for t in floor.trips
            ],
            "tables": {table.name: _table(table) for table in tables if table},
            "headroom": floor_text.headroom_words(floor),
            "productQuantity": floor_text.product_quantity_words(design, floor),
            "partsForMost": [sizes.parts_for_most_volume, sizes.parts_for_most_work],
        }

    def _uses(self, uses: Iterable[design_pb2.MachineUse]) -> list[list[float]]:
        """Keep only the digits that the page shows."""
        return [[self.machine[use.id], use.count, _short(use.load), round(use.utilization, 4)] for use in uses]


def _short(value: float) -> float:
    return round(value) if 1000 <= value < 1e15 else float(f"{value:.6g}")


def _table(table: Table) -> Json:
    columns = [{"title": c.title, "words": c.kind is Kind.WORDS, "texts": c.texts()} for c in table.columns]
    return {"title": table.title, "note": table.note, "count": table.count, "columns": columns}


def _answer(answer: Answer, numbering: _Numbering, formats: Sequence[str]) -> Json:
    cells = {cell.id: number for number, cell in enumerate(answer.problem.cells)}
    designs = {entry: _design(answer, entry, formats) for entry in answer.all_entries}
    for entry, floor in floors_of(answer):
        if entry.design and has_machines(entry.design):
            designs[entry]["layout"] = numbering.layout(entry.design, floor, cells)
            designs[entry]["floor"] = numbering.floor(entry.design, floor, cells)
    staircase = staircase_table(answer.front_by_label, answer.recommended.label if answer.recommended else None)
    history = answer.search.history if answer.search else []
    return {
        "cellCount": answer.cell_count,
        "cells": list(cells),
        "preference": answer.weights,
        "designs": [designs[entry] for entry in (*answer.entries, answer.nearest) if entry],
        "baseline": designs[answer.baseline] if answer.baseline else None,
        "staircase": _table(staircase) if staircase else None,
        "history": [[sample.seconds, sample.hypervolume, sample.generation, sample.front_size] for sample in history],
    }


def _design(answer: Answer, entry: Entry, formats: Sequence[str]) -> Json:
    design = entry.design or design_pb2.Design()
    values = answer.numbers(design.objectives) if design.HasField("objectives") else None
    return {
        "label": entry.label,
        "standing": entry.standing.name.lower(),
        "recommended": entry is answer.recommended,
        "solver": entry.from_solver,
        "proof": status_words(entry.proof),
        "findings": [{"code": finding.code, "message": finding.message} for finding in entry.findings],
        "values": values,
        "texts": values and list(map(format, values, formats)),
        "transferShare": format_share(design.transfer_share) if design.HasField("transfer_share") else None,
        "change": answer.numbers(design.change.objectives) if design.HasField("change") else None,
        "moved": design.change.moved_parts if design.HasField("change") else None,
    }
