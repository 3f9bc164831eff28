"""The part-by-machine chart of production flow analysis."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.columns import candidates, describe
from cellwright.tables.meaning.headers import key_of
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.reading import refusal
from cellwright.tables.shapes.routings import Routings, expanded, filled_parts

MARKS = {"x", "×", "*", "✓", "✔", "√", "●", "•", "■", "✗", "✘", "y", "yes", "true", "ja"}
_NOTHING = {"", "0", "0.0", "0,0", "-", "–", ".", "no", "false", "nein"}
_STEPS = re.compile(r"\d{1,6}(?:\.0+)?(?:(?: ?[,;/&+] ?| )\d{1,6})*")
_NOT_A_MACHINE = re.compile(r"|no|nr|id|index|row|(grand)?totals?|sum|summe|count|(noof)?(ops|operations)|cell|family")


class _Entry(NamedTuple):
    row: int
    column: Column
    text: str


def chart_columns(table: Table, machines: Names | None) -> list[Column]:
    """Return the columns that hold entries, and not descriptions or totals."""
    columns = []
    for column in table.spare:
        texts = [text.casefold() for text in map(text_of, set(column.values))]
        entries = sum(text in MARKS or text in _NOTHING or text[0].isdigit() for text in texts if text)
        is_known = machines is not None and machines.knows(column.label)
        if is_known or (2 * entries >= sum(map(bool, texts)) and not _NOT_A_MACHINE.fullmatch(key_of(column.label))):
            columns.append(column)
    return columns


def read_chart(table: Table, columns: list[Column]) -> Routings:
    """Read a chart with parts down the side if the table has a part column, and with machines there if not."""
    places = {column.place for column in columns}
    across = "machines" if "part" in table else "parts"
    described = replace(table, spare=[column for column in table.spare if column.place not in places])
    describe(described, f"a chart with {len(columns)} {across} across the top")
    for column in table.spare:
        if not column.label and any(text_of(value).casefold() in MARKS | {"1"} for value in column.values[1:]):
            table.reading.fault(f"{table.name}, column {column.place}", "has entries but no header", Code.MISSING_VALUE)
    return _parts_down(table, columns) if "part" in table else _parts_across(table, columns)


def _parts_down(table: Table, columns: list[Column]) -> Routings:
    parts = filled_parts(table) if "plan" in table else table.required_ids("part")
    lines = [_entries([(row, column) for column in columns]) for row in range(len(table))]
    for row, line in enumerate(lines):
        if key_of(parts[row]).startswith(("capacity", "price", "acquisitioncost")):
            table.fault("part", row, "this row describes machines; give those in a table of their own (--machines)")
        elif not line:
            table.fault("part", row, f"part {quoted(parts[row])} visits no machine", Code.EMPTY_PLAN)
    entries, times = _in_route_order(table, lines)
    rows = [entry.row for entry in entries]
    machines = _gathered(entries, [entry.column.label for entry in entries])
    return expanded(table, parts, rows, table.take(rows).with_columns(machine=machines, **times))


def _parts_across(table: Table, columns: list[Column]) -> Routings:
    names = table.required_ids("machine")
    options = table.reading.options
    demands = [row for row, name in enumerate(names) if candidates([name], "demand", options).keys() == {"demand"}]
    rows = [row for row in range(len(table)) if row not in demands]
    lines = [_entries([(row, column) for row in rows]) for column in columns]
    for column, line in zip(columns, lines, strict=True):
        if not line:
            table.reading.fault(f"{table.name}, column {column.title}", "this part visits no machine", Code.EMPTY_PLAN)
    entries, times = _in_route_order(table, lines)
    # The parts' own table has a row for each column of the chart.
    parts = [column.label for column in columns]
    facts = {"part": Column("", 0, list(parts), parts)}
    for row in demands[:1]:
        facts["demand"] = Column(names[row], 0, [column.values[row] for column in columns], parts)
    source = replace(table, row_numbers=[table.row_numbers[(demands or [0])[0]]] * len(parts), columns=facts, spare=[])
    owners = {column.place: index for index, column in enumerate(columns)}
    operations = table.take([entry.row for entry in entries]).with_columns(**times)
    return expanded(source, parts, [owners[entry.column.place] for entry in entries], operations)


def _entries(cells: list[tuple[int, Column]]) -> list[_Entry]:
    filled = (_Entry(row, c, text_of(c.values[row]).casefold()) for row, c in cells if c.values[row] != "")
    return [entry for entry in filled if entry.text not in _NOTHING]


def _gathered(entries: Sequence[_Entry], values: list[Value], label: str = "") -> Column:
    return Column(label, 0, values, [entry.column.label for entry in entries])


def _in_route_order(table: Table, lines: list[list[_Entry]]) -> tuple[list[_Entry], dict[str, Column]]:
    """Return one entry for each operation, and the column of times if that is what the entries are."""
    meaning = (table.reading.options.chart_values or _meaning(table, lines)).lower()
    if meaning == "steps":
        table.reading.note(table.name, "the chart's entries are read as step numbers")
        return [entry for line in lines for entry in _by_step(table, line)], {}
    table.reading.note(table.name, f"the chart's entries are read as {meaning}, so routes follow the chart's order")
    entries = [entry for line in lines for entry in line]
    if meaning == "times":
        return entries, {"time": _gathered(entries, [entry.column.values[entry.row] for entry in entries], "entries")}
    for entry in entries:
        if entry.text not in MARKS and not possible_values(entry.text):
            _fault(table, entry, f"{quoted(entry.text)} is not a mark, such as x or 1")
    return entries, {}


def _meaning(table: Table, lines: list[list[_Entry]]) -> str:
    numbered = [line for line in lines if any(entry.text[0].isdigit() for entry in line)]
    if all(entry.text in ("1", "1.0") or not entry.text[0].isdigit() for line in numbered for entry in line):
        return "marks"
    irregular = [line for line in numbered if not _counts_up(line)]
    if 5 * len(irregular) > len(numbered):
        entry = irregular[0][0]
        raise refusal(
            _where(table, entry),
            "read as a part-by-machine chart, these numbers do not count 1, 2, 3 or 10, 20, 30; say what they are "
            "with --chart-values steps, marks or times, or leave a column out with --ignore-column; "
            "if this is no chart, name the machine's column with --column machine=HEADER",
            Code.AMBIGUOUS_INPUT,
        )
    if irregular:
        message = f"steps skip or repeat a number in {counted(len(irregular), 'route')}, first here"
        table.reading.note(_where(table, irregular[0][0]), message)
    return "steps"


def _step_numbers(entry: _Entry) -> list[int]:
    """A machine that is visited twice has both steps in its cell: "2,5"."""
    if not _STEPS.fullmatch(entry.text):
        return []
    return [int(number) for number in re.findall(r"\d+", re.sub(r"\.0+", "", entry.text))]


def _counts_up(line: list[_Entry]) -> bool:
    steps = sorted(step for entry in line for step in _step_numbers(entry))
    return any(steps == list(range(by, by * len(steps) + 1, by)) for by in (1, 5, 10, 100)) and bool(steps)


def _by_step(table: Table, line: list[_Entry]) -> list[_Entry]:
    if len(line) == 1 and line[0].text in MARKS:
        return line
    for entry in line:
        if not _step_numbers(entry):
            _fault(table, entry, f"{quoted(entry.text)} is not a step number; write two visits as 2;5")
    visits = [(step, entry) for entry in line for step in _step_numbers(entry)]
    return [entry for _, entry in sorted(visits, key=lambda visit: visit[0])]


def _where(table: Table, entry: _Entry) -> str:
    return f"{table.name}, row {table.row_numbers[entry.row]}, column {entry.column.title}"


def _fault(table: Table, entry: _Entry, message: str) -> None:
    table.reading.fault(_where(table, entry), message, column=table.name)
