"""Designs from a table of part, cell and, optionally, plan and design."""

import re
from collections import defaultdict

from cellwright.model.findings import Code
from cellwright.tables.finding.sheets import table_in
from cellwright.tables.formats.grid import Grid
from cellwright.tables.meaning.names import Names, split_list, unified
from cellwright.tables.meaning.table import Table
from cellwright.tables.reading import Reading
from cellwright.tables.shapes.routings import filled_parts
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem


def read_designs(grids: list[Grid], problem: Problem, reading: Reading) -> list[Design]:
    """Ids are spelt as in the problem where they can be. Unknown ones stay, for Validate to report."""
    table = table_in(grids, "designs", reading)
    parts = Names("part", (part.id for part in problem.parts))
    plans = {part.id: [plan.id for plan in part.plans] for part in problem.parts}
    placed: dict[str, dict[str, list[tuple[str, str]]]] = defaultdict(lambda: defaultdict(list))
    rows = _routing_assignments(table) if "machine" in table else _assignments(table)
    cells = _cell_ids([cell for _, _, cell, _ in rows], problem, table)
    for (design, written, _, plan), cell in zip(rows, cells, strict=True):
        listed = split_list(written, parts) if table.columns["part"].header.words.endswith("s") else [written]
        for part in (parts.find(name) or name for name in listed):
            known = plans.get(part, [])
            plan_id = plan if not plan or plan in known else Names("plan", known).find(plan) or plan
            placed[design][cell].append((part, plan_id))
    reading.raise_faults()
    return [_design(members) for members in placed.values()]


def _design(members: dict[str, list[tuple[str, str]]]) -> Design:
    design = Design()
    for name, choices in members.items():
        cell = design.cells.add(id=name)
        for part, plan in choices:
            cell.parts.add(id=part, plan=plan)
    return design


def _assignments(table: Table) -> list[tuple[str, str, str, str]]:
    """Return design, part, cell and plan for each row."""
    designs = _written_once(_ids(table, "design"), [""] * len(table))
    cells = _written_once(_ids(table, "cell"), designs)
    parts = _ids(table, "part")
    plans = _ids(table, "plan" if "plan" in table else "routing")
    rows = list(zip(designs, parts, cells, plans, strict=True))
    kept = []
    for index, row in enumerate(rows):
        # A cell's name may stand on a row of its own, above its parts.
        if not parts[index] and not plans[index] and table.columns["cell"].values[index + 1 : index + 2] == [""]:
            continue
        for field, value in zip(("design", "part", "cell"), row, strict=False):
            if field in table and not value:
                table.fault(field, index, f"the {field} is blank", Code.MISSING_VALUE)
        kept.append(row)
    return kept


def _routing_assignments(table: Table) -> list[tuple[str, str, str, str]]:
    """Read routings with a cell column. A part follows the first plan that has a cell beside it."""
    placed: dict[tuple[str, str, str], str] = {}
    columns = (_ids(table, "design"), filled_parts(table), _ids(table, "cell"), _ids(table, "plan"))
    for design, part, cell, plan in zip(*columns, strict=True):
        if cell:
            placed.setdefault((design, part, cell), plan)
    return [(*key, plan) for key, plan in placed.items()]


def _cell_ids(written: list[str], problem: Problem, table: Table) -> list[str]:
    """Take 2 and "Cell 2" for the problem's C2."""
    known = Names("cell", (cell.id for cell in problem.cells))
    ids = {name: known.find(name) for name in written}
    taken = set(ids.values())
    for name in [name for name, found in ids.items() if found is None]:
        number = re.fullmatch(r"(?i)(?:cell)? ?0*(\d+)", name)
        if number and (found := known.find(f"C{number[1]}")) not in taken:
            ids[name] = found
    return [
        ids[name] or usual for name, usual in zip(written, unified(written, table.name, table.reading), strict=True)
    ]


def _written_once(labels: list[str], scopes: list[str]) -> list[str]:
    """Fill blanks from above, if the table writes each label only on its first row."""
    written = [key for key in zip(scopes, labels, strict=True) if key[1]]
    filled = list(labels)
    if len(set(written)) == len(written):
        for index in range(1, len(labels)):
            if not labels[index] and scopes[index] == scopes[index - 1]:
                filled[index] = filled[index - 1]
    return filled


def _ids(table: Table, field: str) -> list[str]:
    """Undo the apostrophe that keeps a spreadsheet from running an id such as =A1 in a text file."""
    ids = table.ids(field)
    return [re.sub(r"^'(?=[=+\-@'])", "", name) for name in ids] if table.delimiter else ids
