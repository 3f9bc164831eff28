"""Tells which shape a routing table has, and reads it."""

import re

from cellwright.model.findings import Code, quoted
from cellwright.tables.finding.body_rows import frame
from cellwright.tables.finding.header_row import Heading, find_heading, labelled, missing_column
from cellwright.tables.formats.grid import Grid, text_of
from cellwright.tables.meaning.columns import candidates, describe
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.reading import Reading, refusal
from cellwright.tables.shapes.chart import MARKS, chart_columns, read_chart
from cellwright.tables.shapes.operation_rows import read_operation_rows
from cellwright.tables.shapes.route_rows import numbered_columns, read_numbered_columns, read_route_rows
from cellwright.tables.shapes.routings import Routings


def read_routings(grid: Grid, machines: Names | None, reading: Reading) -> Routings:
    heading = _with_corner(grid, find_heading(grid, "routings", reading.options), machines, reading)
    if not heading.fields.keys() & {"part", "machine"}:
        raise missing_column(grid, heading, "part")
    table = frame(grid, heading, "routings", reading)
    if not len(table):
        raise refusal(grid.name, "has a header but no rows", Code.MISSING_VALUE)
    shape = (reading.options.shape or "").lower()
    if "part" in table:
        if "machine" in table and (shape == "routes" or (not shape and _holds_routes(table, machines))):
            columns = {"route" if field == "machine" else field: column for field, column in table.columns.items()}
            return read_route_rows(table.with_only(columns), machines)
        if "route" in table and shape in ("", "routes") and not _is_chart_column(table):
            return read_route_rows(table, machines)
        if "machine" in table and shape != "chart":
            describe(table, "one row for each operation")
            return read_operation_rows(table)
        if shape in ("", "routes") and (series := numbered_columns(table)) and _names_machines(series):
            return read_numbered_columns(table, series)
    entries = chart_columns(table, machines if "part" in table else None)
    if shape == "chart" or (not shape and len(entries) > 1 and not table.columns.keys() & {"step", "time"}):
        return read_chart(table, entries)
    if "part" not in table:
        raise missing_column(grid, heading, "part")
    raise missing_column(grid, heading, "machine", ", or that of routes such as B-F-G with --column route=HEADER")


def _holds_routes(table: Table, machines: Names | None) -> bool:
    """Tell whether the machine column holds whole routes, such as "Saw > Lathe"."""
    names = {name for name in table.texts("machine") if not (machines and machines.knows(name))}
    routes = sum(bool(re.search(r">|→|\w-\w+-\w+-|^[A-Z]\d*(-[A-Z]\d*){2}", name)) for name in names)
    return "step" not in table and 2 * routes > len(set(table.texts("machine"))) and not _repeats_parts(table)


def _repeats_parts(table: Table) -> bool:
    return 2 * len(set(table.texts("part"))) <= len(table) and 2 * len(set(table.texts("machine"))) <= len(table)


def _is_chart_column(table: Table) -> bool:
    """A chart may count each part's operations under a header such as "Operations"."""
    counts = all(text.isdecimal() for text in table.texts("route") if text)
    return counts and len(chart_columns(table, None)) > 2


def _names_machines(series: dict[str, dict[int, Column]]) -> bool:
    """Under "Machine 1" stand the first machines of routes, or else a chart's entries for machine 1."""
    columns = series["machine"].values()
    if series.get("time") or all(re.search("(?i)op|step|avo|stage", column.label) for column in columns):
        return True
    texts = {text_of(value).casefold() for column in columns for value in column.values}
    return any(text[:1].isalpha() for text in texts - MARKS - {"no", "false"})


def _with_corner(grid: Grid, heading: Heading, machines: Names | None, reading: Reading) -> Heading:
    """Name the first column of a chart whose corner is blank, or reads "Part / Machine"."""
    if heading.fields.keys() & {"part", "machine"} or not heading.labels:
        return heading
    rows = grid.rows[heading.end :]
    place = min((next(i for i, cell in enumerate(row) if cell != "") for row in rows), default=0)
    corner = "".join(heading.labels[place : place + 1])
    words = [candidates([word.rstrip("s ↓")], "routings", reading.options) for word in re.split(r"[\\/|]", corner)]
    if corner and (len(words) != 2 or not any(word.keys() & {"part", "machine"} for word in words)):
        return heading
    down = [text_of(row[place]) for row in rows if place < len(row)]
    across = heading.labels[place + 1 :]
    lean = _machine_share(down, machines) - _machine_share(across, machines)
    side = "machine" if lean > 0.5 or (lean > -0.5 and "machine" in words[0]) else "part"
    other = "part" if side == "machine" else "machine"
    shown = quoted(corner) if corner else "blank"
    reading.note(
        grid.name, f"the corner is {shown}; each row is read as a {side} (else --column '{other}=#{place + 1}')"
    )
    labels = [*heading.labels[:place], side, *across]
    return labelled(labels, heading.start, heading.end, "routings", reading.options)


def _machine_share(labels: list[str], machines: Names | None) -> float:
    known = machines.knows if machines else re.compile(r"(?i)m(achine|/?c)? ?-?\d+").fullmatch
    return sum(bool(known(label)) for label in labels) / max(1, len(labels))
