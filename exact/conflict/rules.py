"""A plant's limits and rules one by one, and the plant with only some of them."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cellwright.model.arrays import Flags, Ints
from cellwright.model.findings import counted, listed
from cellwright.model.objectives import OBJECTIVES
from cellwright.model.plant import NO_LIMIT, Plant

SIZE_LIMITS = ("min_parts", "max_parts")


class Rule(NamedTuple):
    field: str  # of the plant
    row: int  # in that field
    path: str  # as in the evaluator's violations
    statement: str


def rules_of(plant: Plant) -> list[Rule]:
    """Return all that some design could break. Those that concern machines and budgets come first."""
    return [*_budgets(plant), *_equipment_rules(plant), *placement_rules(plant)]


def placement_rules(plant: Plant) -> list[Rule]:
    """Return those that only the parts' cells decide, whatever their plans."""
    return [*_size_limits(plant), *_part_rules(plant)]


def with_only(plant: Plant, rules: Collection[Rule]) -> Plant:
    """A limit that is left out is lifted, and does not fall back on its default."""

    def rows(field: str) -> list[int]:
        return [rule.row for rule in rules if rule.field == field]

    changes: dict[str, Any] = {}
    for field, lifted in (
        ("budget", math.inf),
        ("min_load", 0),
        ("max_load", math.inf),
        ("max_machines", NO_LIMIT),
        ("machine_allowed", True),
        ("min_parts", 0),
        ("max_parts", plant.part_count),
        ("allowed", True),
    ):
        values, kept = getattr(plant, field), rows(field)
        changes[field] = np.full_like(values, lifted)
        changes[field][kept] = values[kept]
    for field in ("together", "apart"):
        changes[field] = tuple(getattr(plant, field)[row] for row in rows(field))
    return replace(plant, **changes, max_moved_parts=plant.max_moved_parts if rows("max_moved_parts") else None)


def _where(flags: ArrayLike) -> list[int]:
    return [int(row) for row in np.flatnonzero(flags)]


def _budgets(plant: Plant) -> Iterator[Rule]:
    for row in _where(np.isfinite(plant.budget)):
        objective = OBJECTIVES[row]
        statement = f"{objective.name} may be at most {plant.budget[row]:,.15g}"
        yield Rule("budget", row, f"rules.{objective.budget_name}", statement)


def _cell_limit(plant: Plant, field: str, row: int, demand: str) -> Rule:
    cell = plant.problem.cells[row]
    by_default = f" (the default, as no {field} is given)" if getattr(cell, field) is None else ""
    return Rule(field, row, f"cells[{row}].{field}", f"cell {cell.id} {demand}{by_default}")


def _equipment_rules(plant: Plant) -> Iterator[Rule]:
    for row in _where(plant.min_load > 0):
        yield _cell_limit(plant, "min_load", row, f"must have a load of at least {plant.min_load[row]:,.15g}")
    for row in _where(np.isfinite(plant.max_load)):
        yield _cell_limit(plant, "max_load", row, f"may have a load of at most {plant.max_load[row]:,.15g}")
    for row in _where(plant.max_machines < NO_LIMIT):
        room = counted(plant.max_machines[row], "machine")
        yield _cell_limit(plant, "max_machines", row, f"has floor space for {room}")
    for row in _where(~plant.machine_allowed.all(axis=1)):
        statement = (
            f"machine {plant.problem.machines[row].id} may stand only in {_cells(plant, plant.machine_allowed[row])}"
        )
        yield Rule("machine_allowed", row, f"machines[{row}].allowed_cells", statement)


def _size_limits(plant: Plant) -> Iterator[Rule]:
    for row in _where(plant.max_parts < plant.part_count):
        yield _cell_limit(plant, "max_parts", row, f"may hold at most {counted(plant.max_parts[row], 'part')}")
    for row in _where(plant.min_parts > 0):
        yield _cell_limit(plant, "min_parts", row, f"must hold at least {counted(plant.min_parts[row], 'part')}")


def _part_rules(plant: Plant) -> Iterator[Rule]:
    if plant.max_moved_parts is not None:
        statement = f"at most {counted(plant.max_moved_parts, 'part')} may be in another cell than in the baseline"
        yield Rule("max_moved_parts", 0, "max_moved_parts", statement)
    for row in _where(~plant.allowed.all(axis=1)):
        statement = f"part {plant.problem.parts[row].id} may go only to {_cells(plant, plant.allowed[row])}"
        yield Rule("allowed", row, f"parts[{row}].allowed_cells", statement)
    for field, demand in (("apart", "must be in different cells"), ("together", "must be in the same cell")):
        for row, group in enumerate(getattr(plant, field)):
            if len(group) > 1:
                yield Rule(field, row, f"rules.{field}[{row}]", f"parts {_parts(plant, group)} {demand}")


def _cells(plant: Plant, cells: Flags) -> str:
    names = [plant.problem.cells[cell].id for cell in _where(cells)]
    return f"cell{'s' * (len(names) > 1)} {listed(names)}"


def _parts(plant: Plant, parts: Ints) -> str:
    return listed([plant.problem.parts[part].id for part in parts])
