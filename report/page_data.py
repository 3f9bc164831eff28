"""What the page's scripts read. Parts, plans, machines and cells go by number, which keeps a large plant small."""

from collections.abc import Iterable, Sequence
from typing import Any

from cellwright.model.problem import Problem
from cellwright.report.answers import Answer, Entry, Objectives, has_machines, values_of
from cellwright.report.numbers import column_format
from cellwright.report.wording import status_words
from cellwright.v1 import design_pb2

Json = dict[str, Any]


def objective_formats(answers: Sequence[Answer]) -> list[str]:
    """Return a format for each objective that tells all of the page's designs apart."""
    designs = [entry.design for a in answers for entry in (*a.entries, a.baseline) if entry and entry.design]
    return [column_format(getattr(design.objectives, name) for design in designs) for name in Objectives._fields]


def page_data(answers: Sequence[Answer], formats: Sequence[str]) -> Json:
    problem = answers[0].problem
    numbering = _Numbering(problem)
    parts = [
        {
            "id": part.id,
            "demand": part.demand,
            "plans": [
                {"id": plan.id, "route": [numbering.machine[step.machine] for step in plan.operations]}
                for plan in part.plans
            ],
        }
        for part in problem.parts
    ]
    return {
        "machines": [{"id": m.id, "shared": m.shared, "owned": m.owned} for m in problem.machines],
        "parts": parts,
        "decimals": [int(layout.strip(",.f")) if layout.endswith("f") else None for layout in formats],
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

    def layout(self, design: design_pb2.Design, cell_ids: Sequence[str]) -> Json:
        cell_of, plan_of = [0] * self._part_count, [0] * self._part_count
        uses: list[list[list[float]]] = [[] for _ in cell_ids]
        for cell in design.cells:
            number = cell_ids.index(cell.id)
            uses[number] = self._uses(cell.machines)
            for choice in cell.parts:
                part, plan = self._choice[choice.id, choice.plan]
                cell_of[part], plan_of[part] = number, plan
        purchases = [[self.machine[p.id], p.needed, p.owned, p.buy, p.spare, p.investment] for p in design.purchases]
        stations = self._uses(design.shared_machines)
        return {"cellOf": cell_of, "planOf": plan_of, "uses": uses, "stations": stations, "purchases": purchases}

    def _uses(self, uses: Iterable[design_pb2.MachineUse]) -> list[list[float]]:
        """Keep only the digits that the page shows."""
        return [[self.machine[use.id], use.count, _short(use.load), round(use.utilization, 4)] for use in uses]


def _short(value: float) -> float:
    return round(value) if 1000 <= value < 1e15 else float(f"{value:.6g}")


def _answer(answer: Answer, numbering: _Numbering, formats: Sequence[str]) -> Json:
    cell_ids = [cell.id for cell in answer.problem.cells]

    def described(entry: Entry) -> Json:
        layout = numbering.layout(entry.design, cell_ids) if entry.design and has_machines(entry.design) else None
        return _design(entry, formats) | {"layout": layout, "recommended": entry is answer.recommended}

    history = answer.search.history if answer.search else []
    return {
        "cellCount": answer.cell_count,
        "cells": cell_ids,
        "preference": answer.preference,
        "designs": [described(entry) for entry in answer.entries],
        "baseline": described(answer.baseline) if answer.baseline else None,
        "history": [[sample.seconds, sample.hypervolume, sample.generation, sample.front_size] for sample in history],
    }


def _design(entry: Entry, formats: Sequence[str]) -> Json:
    design = entry.design or design_pb2.Design()
    values = values_of(design.objectives) if design.HasField("objectives") else None
    return {
        "label": entry.label,
        "standing": entry.standing.name.lower(),
        "solver": entry.from_solver,
        "proof": status_words(entry.proof),
        "findings": [{"code": finding.code, "message": finding.message} for finding in entry.findings],
        "values": values,
        "texts": values and list(map(format, values, formats)),
        "change": values_of(design.change.objectives) if design.HasField("change") else None,
        "moved": design.change.moved_parts if design.HasField("change") else None,
    }
