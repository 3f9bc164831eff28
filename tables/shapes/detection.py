"""Tells which shape a routing table has, and reads it."""

import re
from dataclasses import replace

from cellwright.model.findings import Code
from cellwright.tables.doubts import answer, choose
from cellwright.tables.finding.body_rows import with_meaning
from cellwright.tables.finding.routing_sheets import routing_body
from cellwright.tables.finding.sheets import Sheets, header_place
from cellwright.tables.formats.grid import Grid, text_of
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import describe, is_chosen
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.vocabulary import OTHER
from cellwright.tables.reading import question, refusal
from cellwright.tables.shapes.alternatives import with_machine_choices
from cellwright.tables.shapes.chart import MARKS, chart_columns, chart_of_steps, read_chart, time_columns
from cellwright.tables.shapes.event_log import is_log, read_log
from cellwright.tables.shapes.left_out import without_outside_steps
from cellwright.tables.shapes.missing_columns import machine_candidates, with_machine, with_part
from cellwright.tables.shapes.operation_rows import read_operation_rows
from cellwright.tables.shapes.route_rows import (
    numbered_columns,
    read_numbered_columns,
    read_route_rows,
    with_times_from_names,
)
from cellwright.tables.shapes.routings import Routings
from cellwright.tables.shapes.unread_columns import with_unread_columns


def read_routings(grids: list[Grid], sheets: Sheets, machines: Names | None) -> Routings:
    reading = sheets.reading
    body = routing_body(grids, sheets, machines)
    for grid in grids:
        grid.release()
    if not len(body):
        raise refusal(body.name, "has a header but no rows", Code.MISSING_VALUE)
    where = header_place(grids[0], sheets.heading(grids[0], "routings"))
    shape = reading.options.shape or ("log" if sheets.given("log") else "")
    if shape == "log" or (not shape and is_log(body)):
        reading.roles |= {grid.name: "log" for grid in grids if grid.name in reading.roles}
        return without_outside_steps(
            read_log(with_meaning(replace(body, kind="log"), where), where, machines), machines
        )
    routings = with_times_from_names(_read(body, shape, where, machines), machines)
    return without_outside_steps(with_machine_choices(routings, machines), machines)


def _read(body: Table, shape: str, where: str, machines: Names | None) -> Routings:
    # In a chart, "Saw (min)" is a machine, not the time.
    timed = time_columns(body) if shape in ("", "chart") else []
    hidden = [replace(column, label="") if column in timed else column for column in body.spare]
    table = with_meaning(replace(body, spare=hidden), where)
    labels = {column.place: column.label for column in timed}
    table = replace(table, spare=[replace(c, label=labels[c.place]) if c.place in labels else c for c in table.spare])
    table = _without_false_columns(table, shape, machines)

    has_routes = bool(table.columns.keys() & {"machine", "route"})
    if "part" in table and not has_routes and shape != "chart":
        series = numbered_columns(table)
        if series and _names_machines(series) and "step" in table:
            return _operations(_as_alternatives(table, series), where)
        if series and _names_machines(series) and shape != "operations":
            return read_numbered_columns(table, series)
    entries = chart_columns(table, machines if "part" in table else None)
    if shape == "chart" or (not shape and _is_chart(table, entries, machines)):
        if "step" in table and "part" in table:
            return _operations(chart_of_steps(table, entries), where)
        if table.columns.keys() & {"part", "machine"}:
            return read_chart(table, entries)

    table = with_part(table, where)
    if "machine" in table and (shape == "routes" or (not shape and _holds_routes(table, machines))):
        table = table.adopt(route=table.columns["machine"])
    if "route" in table and shape != "operations":
        return read_route_rows(with_unread_columns(table, where), machines)
    return _operations(with_machine(table.without("route"), where, machines), where)


def _operations(table: Table, where: str) -> Routings:
    routings = read_operation_rows(with_unread_columns(table, where))
    describe(routings.source, "one row for each operation")
    return routings


def _without_false_columns(table: Table, shape: str, machines: Names | None) -> Table:
    """Take back a column whose values belie its header."""
    machine = table.columns.get("machine")
    if machine and machine.rank >= OTHER and evidence.mostly(machine, lambda text: text.casefold() in MARKS):
        table = table.without("machine")
    if "route" not in table or is_chosen(table, "route") or shape == "routes":
        return table
    route, parts = table.columns["route"], evidence.filled_down(table.texts("part"))
    keys = list(zip(parts, table.texts("plan"), strict=True))
    repeats = len(set(keys)) < len(keys)
    is_numbered = all(map(evidence.STEP_LABEL.fullmatch, route.sample))
    # A chart may count each part's operations under a header such as "Operations".
    if shape == "chart" or (is_numbered and not repeats and len(chart_columns(table, None)) > 2):
        return table.without("route")
    has_other = bool(machine_candidates(table, machines))
    if is_numbered and "step" not in table and (route.rank > 0 or has_other) and (repeats or has_other):
        is_sequence = re.search("seq|step|folge", route.header.words) or evidence.numbers_steps(parts, route)
        return table.adopt(step=route) if is_sequence else table.without("route")
    is_single = not any(re.search(r"[>→|;,]|\w[-–]\w+[-–]\w", text) for text in route.sample)
    if repeats and "step" in table and is_single:
        return table.adopt(routing=route) if not evidence.varies_within(parts, route) else table.without("route")
    is_one_machine = is_single and not any(re.search(r"[-–/+]", text) for text in route.sample)
    if repeats and is_one_machine and route.rank > 0:
        cause = "a part has several rows, with one machine in each"
        steps, plans = choose("machine", route.key, "The steps of one route"), answer("Plans", shape="routes")
        others = [choose("machine", column.key) for column in machine_candidates(table, machines)]
        raise question(
            table.where("route"), cause, "What are the rows, and where is the machine?", steps, *others, plans
        )
    return table


def _is_chart(table: Table, entries: list[Column], machines: Names | None) -> bool:
    if len(entries) < 2 or table.columns.keys() & {"route", "time"} or table.columns.keys() >= {"part", "machine"}:
        return False
    if "part" not in table:
        names = table.texts("machine")
        # A chart may give a second visit a row of its own.
        is_sparse = len(entries) == len(table.spare) and any("" in column.values for column in entries)
        return "machine" in table and "step" not in table and (len(set(names)) == len(names) or is_sparse)
    parts = evidence.filled_down(table.texts("part"))
    others = [column for column in machine_candidates(table, machines) if column not in entries]
    if any(evidence.varies_within(parts, column) for column in others):
        return False
    return "step" not in table or all(
        column.header.unit
        or "" in column.values
        or "-" in column.values
        or evidence.holds_machines(Column("", 0, [column.label]))
        for column in entries
    )


def _as_alternatives(table: Table, series: dict[str, dict[int, Column]]) -> Table:
    """Beside a step number, "Machine 1" and "Machine 2" are the machines that can do that step."""
    columns = {field: own[min(own)] for field, own in series.items() if own}
    for number in sorted(series["machine"])[1:]:
        columns[f"alternate {number}"] = series["machine"][number]
        if number in series.get("time", ()):
            columns[f"alternate_time {number}"] = series["time"][number]
    return table.adopt(**columns)


def _holds_routes(table: Table, machines: Names | None) -> bool:
    """Tell whether the machine column holds whole routes, such as "Saw > Lathe"."""
    names = {name for name in table.texts("machine") if not (machines and machines.knows(name))}
    routes = sum(bool(re.search(r">|→|\w-\w+-\w+-|^[A-Z]\d*(-[A-Z]\d*){2}", name)) for name in names)
    return "step" not in table and 2 * routes > len(set(table.texts("machine"))) and not _repeats_parts(table)


def _repeats_parts(table: Table) -> bool:
    return 2 * len(set(table.texts("part"))) <= len(table) and 2 * len(set(table.texts("machine"))) <= len(table)


def _names_machines(series: dict[str, dict[int, Column]]) -> bool:
    """Under "Machine 1" stand the first machines of routes, or else a chart's entries for machine 1."""
    columns = series["machine"].values()
    if series.get("time") or all(re.search("(?i)op|step|avo|stage", column.label) for column in columns):
        return True
    texts = {text_of(value).casefold() for column in columns for value in column.values}
    return any(text[:1].isalpha() for text in texts - MARKS - {"no", "false"})
