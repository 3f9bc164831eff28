"""Applies the options that hold for any problem: its cells, limits, rules and similarity measure."""

import math
from itertools import chain, count, islice
from typing import Any

from cellwright.model.findings import Code, Finding, counted, listed, quoted
from cellwright.model.problem import default_max_parts
from cellwright.tables.json_files import enum_number
from cellwright.tables.meaning.names import Names, natural_order
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import refusal
from cellwright.v1.problem_pb2 import Cell, Problem

MOST_CELLS = 10_000
BUDGETS = ("max_investment", "max_cost", "max_time", "max_transfers")
CELL_LIMITS = ("min_parts", "max_parts", "max_machines")
LOAD_LIMITS = ("min_load", "max_load")


def apply_options(problem: Problem, options: TableOptions, needs_cells: bool) -> list[Finding]:
    """Change the problem in place, and return notices of what was assumed."""
    _apply_rules(problem, options)
    if options.cells is None and (problem.cells or not (needs_cells or options.cell_ids)):
        for cell in problem.cells:
            _apply_limits(cell, options)
        return []
    cell_count, notices = _cell_count(problem, options)
    generate_cells(problem, cell_count, options)
    if options.min_parts is None or options.max_parts is None:
        first = min(problem.cells, key=lambda cell: cell.remainder)
        message = f"each cell holds {first.min_parts} to {first.max_parts} parts; set --min-parts and --max-parts"
        notices.append(Finding(Code.DEFAULT_CELL_LIMITS, "cells", message))
    return notices


def generate_cells(problem: Problem, cell_count: int, options: TableOptions) -> None:
    """Replace the problem's cells. A remainder cell stays as it is, and counts as one of them.

    Floor space and limits on load stay with a cell's id, and new cells get them if all had the same.
    """
    if not 1 <= cell_count <= MOST_CELLS:
        raise refusal("--cells", f"must be from 1 to {MOST_CELLS:,}, not {cell_count}", Code.INVALID_OPTION)
    old = {cell.id: cell for cell in Problem(cells=problem.cells).cells}
    most = max(default_max_parts(len(problem.parts), cell_count), options.min_parts or 0)
    cells = [Cell(id=name, min_parts=1, max_parts=most) for name in _cell_ids(problem, cell_count, options)]
    for limit in ("max_machines", *LOAD_LIMITS):
        values = {name: _limit(cell, limit) for name, cell in old.items() if not cell.remainder}
        common = next(iter(values.values())) if len(set(values.values())) == 1 else None
        for cell in cells:
            if (value := values.get(cell.id, common)) is not None:
                setattr(cell, limit, value)
    del problem.cells[:]
    for cell in cells:
        _apply_limits(cell, options)
        problem.cells.append(old[cell.id] if cell.id in old and old[cell.id].remainder else cell)


def _limit(cell: Any, name: str) -> float | None:
    return getattr(cell, name) if cell.HasField(name) else None


def _allowed_cells(problem: Problem) -> list[str]:
    """Return the cells that the problem cannot do without: those that parts or machines are tied to, and remainders."""
    tied = [*(part.allowed_cells for part in problem.parts), *(machine.allowed_cells for machine in problem.machines)]
    return list(dict.fromkeys(chain(*tied, (cell.id for cell in problem.cells if cell.remainder))))


def _cell_ids(problem: Problem, cell_count: int, options: TableOptions) -> list[str]:
    named = dict.fromkeys(chain(options.cell_ids, _allowed_cells(problem), (cell.id for cell in problem.cells)))
    prefix = "" if named and all(name.isdecimal() for name in named) else "C"
    taken = {name.casefold() for name in named}
    fresh = (name for number in count(1) if (name := f"{prefix}{number}").casefold() not in taken)
    ids = list(islice(chain(named, fresh), cell_count))
    given = len(set(options.cell_ids))
    return ids[:given] + sorted(ids[given:], key=natural_order)


def _cell_count(problem: Problem, options: TableOptions) -> tuple[int, list[Finding]]:
    if options.cells is not None:
        replaced = f"the problem's cells are replaced by {counted(options.cells, 'new cell')}"
        return options.cells, [Finding(Code.ASSUMPTION, "cells", replaced)] if problem.cells else []
    if options.cell_ids:
        names = list(dict.fromkeys(chain(options.cell_ids, _allowed_cells(problem))))
        cell_count, reason = len(names), f"as in the given layout ({listed(names)})"
    else:
        parts = len(problem.parts)
        rules_need = max([len(_allowed_cells(problem)), *(len(group.parts) for group in problem.rules.apart)])
        cell_count = max(1, min(parts, max(rules_need, _usual_count(parts, options))))
        reason = f"for {counted(parts, 'part')}"
    message = f"assumed {counted(cell_count, 'cell')}, {reason}; set --cells N, or compare counts with --cells 2..6"
    return cell_count, [Finding(Code.ASSUMPTION, "cells", message)]


def _usual_count(parts: int, options: TableOptions) -> int:
    """The rule of thumb for clusters, √(n/2), moved as far as the limits on parts require."""
    usual = min(max(2, round(math.sqrt(parts / 2))), parts // (options.min_parts or 1))
    return max(usual, math.ceil(parts / (options.max_parts or parts or 1)))


def _apply_limits(cell: Cell, options: TableOptions) -> None:
    """A remainder cell takes whatever is left, so the limits of every cell are not for it."""
    for name in CELL_LIMITS:
        if getattr(options, name) is not None and not cell.remainder:
            setattr(cell, name, getattr(options, name))


def _apply_rules(problem: Problem, options: TableOptions) -> None:
    for name in BUDGETS:
        if getattr(options, name) is not None:
            setattr(problem.rules, name, getattr(options, name))
    if options.allow_transfers or (options.allow_transfers is None and options.max_transfers is not None):
        problem.allow_transfers = True
    elif options.allow_transfers is not None:
        problem.ClearField("allow_transfers")
        if options.max_transfers is None and problem.rules.HasField("max_transfers"):
            problem.rules.ClearField("max_transfers")
    parts = Names("part", (part.id for part in problem.parts))
    for name in ("together", "apart"):
        for group in getattr(options, name):
            getattr(problem.rules, name).add(parts=[parts.find(str(part)) or str(part) for part in group])
    if options.similarity is not None:
        try:
            set_similarity(problem, options.similarity)
        except TypeError as error:
            message = f"must be {error}, not {quoted(options.similarity)}"
            raise refusal("--similarity", message, Code.INVALID_OPTION) from None


def set_similarity(problem: Problem, name: str) -> None:
    problem.similarity = enum_number(Problem.DESCRIPTOR.fields_by_name["similarity"], name)  # type: ignore[assignment]
