"""The options that say how to read a problem, shared by every command that takes one."""

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cellwright.model.findings import Code, quoted
from cellwright.tables.options import ROLES, TableOptions
from cellwright.tables.reading import refusal

_RANGE = re.compile(r"\s*(\d{1,9})\s*(?:\.\.\.?|-)\s*(\d{1,9})\s*")
_MOST_COUNTS = 50


def _plant(text: str, metavar: str | None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Cells and rules", show_default=False)


def _reading(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Reading tables", show_default=False)


def _answer(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Answers about a table", show_default=False)


@dataclass(frozen=True)
class TableFlags:
    cells: Annotated[
        str | None, _plant("A number of cells, a table of cells, or for solve a range such as 2..6.", "N|FILE|A..B")
    ] = None
    min_parts: Annotated[int | None, _plant("Fewest parts in a cell.", "N")] = None
    max_parts: Annotated[int | None, _plant("Most parts in a cell.", "N")] = None
    max_machines: Annotated[int | None, _plant("Most machines in a cell.", "N")] = None
    together: Annotated[list[str] | None, _plant("These parts share a cell. Repeatable.", "PART,PART")] = None
    apart: Annotated[list[str] | None, _plant("No two of these parts share a cell. Repeatable.", "PART,PART")] = None
    max_investment: Annotated[float | None, _plant("Budget for machines to buy.", "X")] = None
    max_cost: Annotated[float | None, _plant("Budget for processing cost.", "X")] = None
    max_time: Annotated[float | None, _plant("Budget for processing time.", "X")] = None
    allow_transfers: Annotated[
        bool | None,
        _plant("Let parts visit machines in other cells.", None, "--allow-transfers/--no-transfers"),
    ] = None
    max_transfers: Annotated[float | None, _plant("Budget for transfers. Allows them.", "X")] = None
    similarity: Annotated[str | None, _plant("How routes are compared.", "paper|jaccard|lcs")] = None

    machines: Annotated[Path | None, _reading("Table of machines: capacity, price, owned, shared.", "FILE")] = None
    demand: Annotated[Path | None, _reading("Table of parts: demand, allowed cells.", "FILE")] = None
    rules: Annotated[Path | None, _reading("Table of rules: together, apart, budgets.", "FILE")] = None
    bom: Annotated[Path | None, _reading("Bill of materials: parent, component, quantity.", "FILE")] = None
    table_file: Annotated[
        list[Path] | None, _reading("A further table, whose role is worked out. Repeatable.", "FILE", "--table")
    ] = None
    profile: Annotated[Path | None, _reading("Use the options saved in this profile.", "FILE.toml")] = None
    save_profile: Annotated[Path | None, _reading("Save the options that read this table.", "FILE.toml")] = None
    where: Annotated[
        list[str] | None, _reading("Read only such rows; also !=, <, > and A,B. Repeatable.", "HEADER=VALUE")
    ] = None
    time_unit: Annotated[str | None, _reading("Unit to convert times to. Default: the capacity's.", "s|min|h")] = None
    routing_unit: Annotated[str | None, _reading("Unit of routing times that state none.", "s|min|h")] = None
    capacity_unit: Annotated[str | None, _reading("Unit of capacities that state none.", "s|min|h")] = None
    column: Annotated[
        list[str] | None, _reading("Read a field from this column; FIELD= leaves it out. Repeatable.", "FIELD=HEADER")
    ] = None
    ignore_column: Annotated[list[str] | None, _reading("Leave this column unread. Repeatable.", "HEADER")] = None
    decimal: Annotated[str | None, _reading("The decimal mark.", "point|comma")] = None
    encoding: Annotated[str | None, _reading("Code page of text that is not Unicode, such as cp1250.", "NAME")] = None
    sheet: Annotated[list[str] | None, _reading("A sheet that holds routings. Repeatable.", "NAME")] = None
    role: Annotated[
        list[str] | None, _reading(f"What a sheet or a file holds: {', '.join(ROLES)}. Repeatable.", "NAME=ROLE")
    ] = None
    shape: Annotated[str | None, _reading("What a row of the routings is.", "operations|routes|chart|log")] = None
    chart_values: Annotated[str | None, _reading("What a chart's entries are.", "steps|marks|times")] = None
    route_separator: Annotated[str | None, _reading("What stands between the machines of a route.", "TEXT")] = None
    lot_size: Annotated[float | None, _reading("Pieces that share a set-up, where no lot size is given.", "N")] = None
    capacity_factor: Annotated[
        float | None, _reading("Periods of capacity in one period of demand, such as 48 weeks a year.", "X")
    ] = None
    blank_as_zero: Annotated[
        bool, _reading("Read a missing time, cost, price or demand as 0.", None, "--blank-as-zero")
    ] = False
    sum_demand: Annotated[bool, _reading("Add up a part's rows in the demand table.", None, "--sum-demand")] = False
    skip_blank_machines: Annotated[
        bool, _reading("Leave out operations that name no machine.", None, "--skip-blank-machines")
    ] = False
    max_plans: Annotated[
        int | None, _reading("Most plans from a routing's alternative machines (64), or from a log (3).", "N")
    ] = None

    tied_steps: Annotated[str | None, _answer("Rows with one step number.", "alternatives|series")] = None
    machine_lists: Annotated[str | None, _answer("M1/M2 in one cell.", "alternatives|series|names")] = None
    route_numbers: Annotated[str | None, _answer("The numbers in M1(2)-M2(3).", "times|names")] = None
    time_basis: Annotated[str | None, _answer("What a time is for, where its row does not say.", "piece|lot")] = None
    capacity_basis: Annotated[str | None, _answer("A capacity is of one unit, or of all owned.", "unit|total")] = None
    date_order: Annotated[str | None, _answer("What comes first in 01/02/2027.", "dmy|mdy")] = None
    matrix_rows: Annotated[str | None, _answer("The rows of a matrix without headers.", "machines|parts")] = None
    subcontracted: Annotated[list[str] | None, _answer("Leave out the steps on this. Repeatable.", "MACHINE")] = None
    in_house: Annotated[list[str] | None, _answer("Keep this, whatever its name says. Repeatable.", "MACHINE")] = None

    def files(self) -> list[Path | None]:
        named = [self.machines, self.demand, self.rules, self.bom, self.profile, *(self.table_file or ())]
        return [*named, Path(self.cells) if self.cells else None]

    def cell_counts(self) -> range | None:
        """Return the counts of `--cells A..B`, or None if no range was given."""
        match = _RANGE.fullmatch(self.cells or "")
        if match is None:
            return None
        counts = range(int(match[1]), int(match[2]) + 1)
        if counts.start < 1 or not 1 <= len(counts) <= _MOST_COUNTS:
            message = f"a range rises from 1 or more and has at most {_MOST_COUNTS} counts, such as 2..6"
            raise refusal("--cells", message, Code.INVALID_OPTION)
        return counts

    def options(self, sweep: bool = False) -> TableOptions:
        """Return the reader's options. Only a sweep accepts a range of cells, and starts at its first count."""
        count, file = self._cells(sweep)
        sheets = self.sheet or []
        parsed: dict[str, Any] = {
            "cells": count,
            "cells_file": file,
            "tables": tuple(self.table_file or ()),
            "sheet": sheets[0] if len(sheets) == 1 else None,
            "roles": dict.fromkeys(sheets if len(sheets) > 1 else (), "routings") | _roles(self.role or []),
            "columns": _columns(self.column or []),
            "ignore_columns": tuple(self.ignore_column or ()),
            **{name: tuple(getattr(self, name) or ()) for name in ("where", "subcontracted", "in_house")},
            "together": _groups(self.together or [], "--together"),
            "apart": _groups(self.apart or [], "--apart"),
        }
        same = {f.name: getattr(self, f.name) for f in dataclasses.fields(TableOptions) if hasattr(self, f.name)}
        if self.profile is None:
            return TableOptions(**same | parsed)
        from cellwright.tables.profiles import load_profile, merged

        defaults = TableOptions()
        given = {name: value for name, value in (same | parsed).items() if value != getattr(defaults, name)}
        return merged(load_profile(self.profile), given | ({"cells": None} if file else {}))

    def _cells(self, sweep: bool) -> tuple[int | None, Path | None]:
        if self.cells is None:
            return None, None
        if counts := self.cell_counts():
            if not sweep:
                raise refusal("--cells", "only solve takes a range; give one count here", Code.INVALID_OPTION)
            return counts.start, None
        if re.fullmatch(r"\s*[-+]?\d{1,9}\s*", self.cells):
            return int(self.cells), None
        if not Path(self.cells).exists():
            message = f"{quoted(self.cells)} is not a count, a range such as 2..6, or a file that exists"
            raise refusal("--cells", message, Code.INVALID_OPTION)
        return None, Path(self.cells)


def _columns(choices: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        field, equals, header = (piece.strip() for piece in choice.partition("="))
        if not equals:
            raise refusal("--column", f"{quoted(choice)} is not of the form FIELD=HEADER", Code.INVALID_OPTION)
        if columns.setdefault(field, header) != header:
            raise refusal("--column", f"the field {quoted(field)} is given twice", Code.INVALID_OPTION)
    return columns


def _roles(choices: list[str]) -> dict[str, str]:
    if wrong := [choice for choice in choices if "=" not in choice]:
        raise refusal("--role", f"{quoted(wrong[0])} is not of the form NAME=ROLE", Code.INVALID_OPTION)
    return {name.strip(): role.strip().lower() for name, _, role in (choice.rpartition("=") for choice in choices)}


def _groups(lists: list[str], flag: str) -> tuple[tuple[str, ...], ...]:
    groups = tuple(tuple(filter(None, map(str.strip, text.split(",")))) for text in lists)
    if any(len(group) < 2 for group in groups):
        raise refusal(flag, "needs two or more parts, separated by commas", Code.INVALID_OPTION)
    return groups
