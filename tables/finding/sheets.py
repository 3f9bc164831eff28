"""Opens a file of tables, and finds the sheet that holds each kind."""

import re

from cellwright.model.findings import Code, NameHints, listed, quoted
from cellwright.tables.finding.body_rows import frame
from cellwright.tables.finding.header_row import find_heading, missing_column
from cellwright.tables.formats.delimited import read_delimited
from cellwright.tables.formats.grid import Grid
from cellwright.tables.formats.text import decode, read_bytes
from cellwright.tables.formats.workbook import is_workbook, read_workbook
from cellwright.tables.meaning.columns import describe, is_header
from cellwright.tables.meaning.headers import key_of
from cellwright.tables.meaning.numbers import learn_decimal_marks
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.vocabulary import PART_RULES, SHEET_NAMES
from cellwright.tables.options import FilePath, TableOptions
from cellwright.tables.reading import Reading, refusal

# A table of each kind has the first field, and one of the others.
_NEEDS = {
    "routings": ("part", "machine", "route"),
    "machines": ("machine", "capacity", "acquisition_cost", "rate", "owned", "shared", "allowed_cells"),
    "demand": ("part", "demand", "lot_size", *PART_RULES),
    "cells": ("cell", "min_parts", "max_parts", "max_machines", "min_load", "max_load", "remainder"),
    "rules": ("rule", "parts", "value"),
    "designs": ("cell", "part", "machine"),
}
# A bare list of ids will do for these.
_LISTS = ("machines", "cells")


def open_file(path: FilePath, reading: Reading) -> list[Grid] | str:
    """Return the file's tables, or its text if it is JSON. Contents count for more than the extension."""
    data, name = read_bytes(path), str(path)
    if is_workbook(data):
        return read_workbook(data, name)
    text = decode(data, name, reading.options.encoding, reading.notices)
    start = "".join(text[:2000].split())
    if name.lower().endswith(".json") or start.startswith(("{", "[{", "[]")):
        return text
    return [read_delimited(text, name, lambda label: is_header(label, reading.options))]


def routings_sheet(grids: list[Grid], options: TableOptions) -> Grid:
    file = _file_name(grids)
    if options.sheet is not None and grids and grids[0].sheet:
        sheets = {grid.sheet.casefold(): grid for grid in grids}
        if options.sheet.casefold() not in sheets:
            hints = NameHints("sheet", [grid.sheet for grid in grids])
            raise refusal(file, hints.unknown(options.sheet), Code.INVALID_OPTION)
        return sheets[options.sheet.casefold()]
    filled = _shown([grid for grid in grids if grid.rows])
    if not filled:
        raise refusal(file, "is empty")
    if len(filled) == 1:
        return filled[0]
    fitting = [grid for grid in filled if _fits(grid, "routings", options, surely=False)]
    # A chart has no headers to be known by.
    unclaimed = [grid for grid in filled if not any(_is_named(grid, k) or _fits(grid, k, options) for k in _NEEDS)]
    wide = [grid for grid in unclaimed if max(map(len, grid.rows)) > 2]
    choices = _named(fitting, "routings") or fitting or _named(filled, "routings") or wide or filled
    if len(choices) > 1:
        message = f"the routings could be on the sheets {_sheet_names(choices)}; choose one with --sheet"
        raise refusal(file, message, Code.AMBIGUOUS_INPUT)
    return choices[0]


def tables_among(grids: list[Grid], kind: str, reading: Reading) -> list[Table]:
    """Return the tables of a kind on a workbook's other sheets. Only facts about parts may be spread over several."""
    found = _sheets_of(grids, kind, reading.options)
    if len(found) > 1 and kind != "demand":
        raise _rival_sheets(found, kind)
    return [table for grid in found if len(table := _read(grid, kind, reading))]


def table_in_file(path: FilePath, kind: str, reading: Reading) -> Table:
    grids = open_file(path, reading)
    if isinstance(grids, str):
        raise refusal(path, f"is JSON, but the {kind} must be a table (CSV, TSV, xlsx, xls or ods)")
    return table_in(grids, kind, reading)


def table_in(grids: list[Grid], kind: str, reading: Reading) -> Table:
    filled = [grid for grid in grids if grid.rows]
    found = filled if len(filled) == 1 else _sheets_of(filled, kind, reading.options)
    if len(found) > 1:
        raise _rival_sheets(found, kind)
    if not found:
        message = f"no sheet has the {kind}, with the columns {' and '.join(_NEEDS[kind][:2])}"
        raise refusal(_file_name(grids), message if filled else "is empty")
    table = _read(found[0], kind, reading)
    if not len(table):
        raise refusal(table.name, "has a header but no rows", Code.MISSING_VALUE)
    return table


def design_tables(grids: list[Grid], allow_transfers: bool, reading: Reading) -> list[Table]:
    """Return the tables of the parts' cells, and of where the machines stand if that counts."""
    filled = [grid for grid in grids if grid.rows]
    options = reading.options
    fields = {grid.name: find_heading(grid, "designs", options).fields for grid in filled}
    # A result's workbook continues its assignments on further sheets. Its other sheets follow from those.
    parts = [grid for grid in filled if re.fullmatch(r"Assignments(?: \d+)?", grid.sheet)]
    machines = [
        grid for grid in filled if fields[grid.name].keys() & {"part", "cell", "machine"} == {"cell", "machine"}
    ]
    machines = [grid for grid in machines if not (parts and "design" in fields[grid.name])]
    if len(filled) == 1 or not (parts or machines):
        return [table_in(grids, "designs", reading)]
    if not parts:
        parts = _sheets_of([grid for grid in filled if "part" in fields[grid.name]], "designs", options)
        if len(parts) > 1:
            raise _rival_sheets(parts, "designs")
    machines = _shown(_named(machines, "designs") or machines) if allow_transfers or not parts else []
    if len(machines) > 1:
        raise _rival_sheets(machines, "designs")
    return [table_in([grid], "designs", reading) for grid in parts + machines]


def _read(grid: Grid, kind: str, reading: Reading) -> Table:
    heading = find_heading(grid, kind, reading.options)
    key, *others = _NEEDS[kind]
    if key not in heading.fields:
        raise missing_column(grid, heading, key)
    if kind not in _LISTS and not heading.fields.keys() & others:
        raise missing_column(grid, heading, others[0])
    table = frame(grid, heading, kind, reading)
    if len(table):
        if key not in table or (kind not in _LISTS and not table.columns.keys() & others):
            raise refusal(grid.name, f"the column for the {others[0]} has no usable values", Code.MISSING_VALUE)
        describe(table)
        learn_decimal_marks(table)
    return table


def _sheets_of(grids: list[Grid], kind: str, options: TableOptions) -> list[Grid]:
    grids = [grid for grid in grids if grid.rows]
    named = _named(grids, kind)
    if fitting := [grid for grid in named if _fits(grid, kind, options, surely=False)]:
        return _shown(fitting)
    strangers = [grid for grid in grids if kind == "designs" or not _fits(grid, "routings", options)]
    if fitting := [grid for grid in strangers if _fits(grid, kind, options)]:
        return _shown(fitting)
    # A sheet of that very name is read even if its headers are unknown, so that the user is told.
    return [
        grid
        for grid in named
        if key_of(grid.sheet) == kind and len(grid.rows) > 1 and not _fits(grid, "designs", options)
    ]


def _fits(grid: Grid, kind: str, options: TableOptions, surely: bool = True) -> bool:
    """Tell whether a sheet has the headers of a kind. `surely` rules out vague ones, such as Name."""
    heading = find_heading(grid, kind, options)
    key, *others = _NEEDS[kind]
    return key in heading.fields and bool(heading.fields.keys() & others) and (heading.fields[key] <= 0 or not surely)


def _is_named(grid: Grid, kind: str) -> bool:
    return bool(SHEET_NAMES[kind].search(key_of(grid.sheet)))


def _named(grids: list[Grid], kind: str) -> list[Grid]:
    return [grid for grid in grids if _is_named(grid, kind)]


def _shown(grids: list[Grid]) -> list[Grid]:
    return [grid for grid in grids if not grid.hidden] or grids


def _sheet_names(grids: list[Grid]) -> str:
    return listed([quoted(grid.sheet) for grid in grids])


def _file_name(grids: list[Grid]) -> str:
    return grids[0].name.removesuffix(f", sheet {grids[0].sheet}") if grids else "the workbook"


def _rival_sheets(grids: list[Grid], kind: str) -> Exception:
    message = f"the {kind} could be on the sheets {_sheet_names(grids)}; hide the others, or save one as a file"
    return refusal(_file_name(grids), message, Code.AMBIGUOUS_INPUT)
