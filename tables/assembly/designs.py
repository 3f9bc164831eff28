"""Designs from a table of the parts' cells, from one of where the machines stand, or from both."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cellwright.model.findings import Code, quoted
from cellwright.tables.finding.sheets import Sheets
from cellwright.tables.meaning.names import Names, split_list, unified
from cellwright.tables.meaning.numbers import counts
from cellwright.tables.meaning.table import Table
from cellwright.tables.shapes.routings import filled_parts
from cellwright.v1.design_pb2 import CellDesign, Design
from cellwright.v1.problem_pb2 import Problem

_ID = r'"(?:[^"]|"")*"|[^=;"]+'
_PAIR = re.compile(rf" *({_ID}) *= *({_ID}) *(?:;|$)")


class _Placed(NamedTuple):
    design: str
    part: str
    cell: str
    plan: str
    # Machine and cell.
    away: tuple[tuple[str, str], ...] = ()


class _Standing(NamedTuple):
    design: str
    machine: str
    cell: str
    units: int | None


def read_designs(sheets: Sheets, problem: Problem) -> list[Design]:
    """Ids are spelt as in the problem where they can be. Unknown ones stay, for Validate to report."""
    tables = sheets.design_tables(problem.allow_transfers)
    parts = Names("part", (part.id for part in problem.parts))
    machines = Names("machine", (machine.id for machine in problem.machines))
    plans = {part.id: [plan.id for plan in part.plans] for part in problem.parts}
    placed = [row for table in tables for row in _placed_parts(table, parts, problem.allow_transfers)]
    standing = [row for table in tables for row in _standing_machines(table, machines, problem.allow_transfers)]
    homes, hosts = [row.cell for row in placed], [cell for row in placed for _, cell in row.away]
    cell_ids = dict(zip(homes, _cell_ids(homes, problem, tables[0]), strict=True))
    home_ids = Names("cell", cell_ids.values())
    others = [name for name in (*hosts, *(row.cell for row in standing)) if name not in cell_ids]
    for name, found in zip(others, _cell_ids(others, problem, tables[0]), strict=True):
        cell_ids[name] = home_ids.find(found) or found
    sheets.reading.raise_faults()

    designs: dict[str, dict[str, CellDesign]] = defaultdict(lambda: defaultdict(CellDesign))
    for design, name, cell, plan, away in placed:
        part = parts.find(name) or name
        known = plans.get(part, [])
        plan_id = plan if not plan or plan in known else Names("plan", known).find(plan) or plan
        choice = designs[design][cell_ids[cell]].parts.add(id=part, plan=plan_id)
        for machine, host in away:
            choice.away.add(machine=machines.find(machine) or machine, cell=cell_ids[host])
    for design, name, cell, units in standing:
        # Machines that name no design stand in all of them.
        for cells in [designs[design]] if design or not designs else designs.values():
            _add_machine(cells[cell_ids[cell]], machines.find(name) or name, units)
    return [
        Design(cells=[CellDesign(id=name, parts=cell.parts, machines=cell.machines) for name, cell in cells.items()])
        for cells in designs.values()
    ]


def _add_machine(cell: CellDesign, name: str, units: int | None) -> None:
    """A list of assets has a row for each unit."""
    use = next((use for use in cell.machines if use.id == name), None)
    if use is not None:
        use.count = (use.count or 1) + (units or 1)
    else:
        cell.machines.add(id=name, count=units)


def _listed(table: Table, field: str, text: str, known: Names) -> list[str]:
    return split_list(text, known) if table.columns[field].header.words.endswith("s") else [text]


def _lists_machines(table: Table) -> bool:
    """Tell a row for each cell, with its machines and its parts, from routings with a cell column."""
    return "machine" in table and ("part" not in table or table.columns["part"].header.words.endswith("s"))


def _placed_parts(table: Table, parts: Names, allow_transfers: bool) -> Iterator[_Placed]:
    if "part" in table:
        is_routing = "machine" in table and not _lists_machines(table)
        for row in _routing_assignments(table, allow_transfers) if is_routing else _assignments(table):
            yield from (row._replace(part=name) for name in _listed(table, "part", row.part, parts))


def _standing_machines(table: Table, machines: Names, allow_transfers: bool) -> Iterator[_Standing]:
    if not _lists_machines(table) or ("part" in table and not allow_transfers):
        return
    designs = _written_once(_ids(table, "design"), [""] * len(table))
    cells = _written_once(_ids(table, "cell"), designs)
    if "capacity" in (column.header.words.partition(" ")[0] for column in table.spare):
        # In the list of machines, a blank is a station that stands in no cell.
        cells = _ids(table, "cell")
    rows = zip(designs, _ids(table, "machine"), cells, counts(table, "count"), strict=True)
    for design, text, cell, units in rows:
        if text and cell and units != 0:
            whole = None if units is None or math.isnan(units) else int(units)
            yield from (_Standing(design, name, cell, whole) for name in _listed(table, "machine", text, machines))


def _away(table: Table, index: int, text: str) -> tuple[tuple[str, str], ...]:
    """Read Saw=North; Mill=South. An id that holds = or ; is in quotation marks, with its own doubled."""
    if _PAIR.sub("", text).strip(" -"):
        table.fault("away", index, f"{quoted(text)} is not a list such as Saw=North; Mill=South")
    return tuple((_unquoted(machine), _unquoted(cell)) for machine, cell in _PAIR.findall(text))


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.strip()


def _assignments(table: Table) -> list[_Placed]:
    designs = _written_once(_ids(table, "design"), [""] * len(table))
    cells = _written_once(_ids(table, "cell"), designs)
    parts = _ids(table, "part")
    plans = _ids(table, "plan" if "plan" in table else "routing")
    away = [_away(table, index, text) if text else () for index, text in enumerate(_ids(table, "away"))]
    rows = list(map(_Placed, designs, parts, cells, plans, away))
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


def _routing_assignments(table: Table, allow_transfers: bool) -> list[_Placed]:
    """Read routings with a cell column. A part follows the first plan that has a cell beside it.

    With transfers, its home is the cell that has most of its operations, and the others are done away.
    """
    visits: dict[tuple[str, str], list[tuple[str, str, str]]] = defaultdict(list)
    columns = (_ids(table, field) for field in ("design", "cell", "plan", "machine"))
    for part, design, cell, plan, machine in zip(filled_parts(table), *columns, strict=True):
        if cell:
            visits[design, part].append((cell, plan, machine))
    placed = []
    for (design, part), rows in visits.items():
        if allow_transfers:
            route = [(machine, cell) for cell, plan, machine in rows if plan == rows[0][1]]
            [(home, _)] = Counter(cell for _, cell in route).most_common(1)
            away = tuple(dict.fromkeys((machine, cell) for machine, cell in route if cell != home))
            placed.append(_Placed(design, part, home, rows[0][1], away))
        else:
            plans = {cell: plan for cell, plan, _ in reversed(rows)}
            placed += [_Placed(design, part, cell, plans[cell]) for cell in dict.fromkeys(row[0] for row in rows)]
    return placed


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
