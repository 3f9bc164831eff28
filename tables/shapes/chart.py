"""The part-by-machine chart of production flow analysis."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.doubts import answer, ignore
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import assign, candidates, describe
from cellwright.tables.meaning.durations import with_unit_in_cells
from cellwright.tables.meaning.headers import key_of
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.table import Column, Table, damage
from cellwright.tables.meaning.vocabulary import HINTED
from cellwright.tables.reading import question
from cellwright.tables.shapes.routings import Routings, expanded, filled_parts

MARKS = {"x", "×", "*", "✓", "✔", "√", "●", "•", "■", "✗", "✘", "y", "yes", "true", "ja"}
_NOTHING = {"", "0", "0.0", "0,0", "-", "–", ".", "no", "false", "nein"}
_STEPS = re.compile(r"\d{1,6}(?:\.0+)?(?:(?: ?[,;/&+] ?| )\d{1,6})*")
_STEP_AND_TIME = re.compile(r"\d{1,6} ?\((\d[^()]*)\)")
_NOT_A_MACHINE = re.compile(
    r"|no|nr|id|index|row|(grand)?totals?|sum|summe|gesamt|count|(noof)?(ops|operations)|cell|family|lead|takt|queue"
)


class _Entry(NamedTuple):
    row: int
    column: Column
    text: str


def chart_columns(table: Table, machines: Names | None) -> list[Column]:
    """Return the columns that hold entries, and not descriptions or totals."""
    columns = []
    has_units = sum(_name(column) != column.label for column in table.spare) > 1
    for column in table.spare:
        texts = [text.casefold() for text in column.sample]
        entries = sum(text in MARKS or text in _NOTHING or text[0].isdigit() or bool(damage(text)) for text in texts)
        name = _name(column)
        is_other = _NOT_A_MACHINE.fullmatch(key_of(name)) or evidence.holds_dates(column)
        is_other = is_other or (has_units and name == column.label and evidence.is_unrelated(column))
        if (machines is not None and machines.knows(name)) or (
            (2 * entries >= len(texts) or (has_units and name != column.label)) and not is_other
        ):
            columns.append(column)
    return columns


def time_columns(body: Table) -> list[Column]:
    """Return the columns such as "Saw (min)" or "Lathe time", if the table is a chart of several."""
    fields = assign(body).columns
    if fields.keys() >= {"part", "machine"} or "route" in fields or "time" in body.reading.options.columns:
        return []
    ranks = candidates([column.label for column in body.spare], "routings", body.reading.options).get("time", [])
    columns = [body.spare[index] for rank, index in ranks if rank == HINTED or len(_name(body.spare[index])) == 1]
    return columns if len(columns) > 1 and len(columns) == len(ranks) else []


def _name(column: Column) -> str:
    """Return the machine or part that a header names, without its unit."""
    if column.header.unit is None and not re.search(r"(?i)\w[ _]time$", column.label):
        return column.label
    name = re.sub(r"(\s*[(\[][^(\[]*[)\]])\1?$", "", column.label)
    if name == column.label and column.header.unit:
        name = re.sub(r"(?:[ _]in)?[ _,/-]+[^ _,]+$", "", name)
    return re.sub(r"(?i)(?<=\w)[ _-]+(?:run |cycle )?(?:time|zeit)$|^time[ _](?:on |at )?", "", name) or column.label


def _states_times(columns: Sequence[Column]) -> bool:
    has_cell_units = any(re.fullmatch(r"[\d.,]+ ?(?:s|sec|min|h)|\d+:\d\d:\d\d", t) for c in columns for t in c.sample)
    return has_cell_units or 2 * sum(_name(column) != column.label for column in columns) > len(columns)


def _times(entries: Sequence[_Entry]) -> Column:
    """Gather the entries as times, each with the unit of its own column."""
    values = {column: with_unit_in_cells(column) for column in {entry.column for entry in entries}}
    return _gathered(entries, [values[entry.column][entry.row] for entry in entries], "entries")


def chart_of_steps(table: Table, columns: list[Column]) -> Table:
    """A row is a step, with a time or a mark under each machine that can do it. Return a row for each of those."""
    lines = [_entries([(row, column) for column in columns]) for row in range(len(table))]
    entries = [
        entry for row, line in enumerate(lines) for entry in line or [_Entry(row, Column("", 0, [""] * len(table)), "")]
    ]
    rest = replace(table, spare=[column for column in table.spare if column not in columns])
    rest = rest.with_values("part", evidence.filled_down(table.texts("part"))).keep([entry.row for entry in entries])
    found = {
        "machine": _gathered(entries, [_name(entry.column) for entry in entries], "the headers"),
        "preference": _gathered(entries, [float(entry.column.place + 1) for entry in entries], "their order"),
    }
    if table.reading.options.chart_values != "marks" and not all(e.text in MARKS | {"1", ""} for e in entries):
        found["time"] = _times(entries)
    return rest.with_columns(**found)


def read_chart(table: Table, columns: list[Column]) -> Routings:
    """Read a chart with parts down the side if the table has a part column, and with machines there if not."""
    across = "machines" if "part" in table else "parts"
    described = replace(table, spare=[column for column in table.spare if column not in columns])
    describe(described, f"a chart with {len(columns)} {across} across the top")
    table.reading.meanings[table.kind] |= {column.key: "entries" for column in columns}
    for column in table.spare:
        if not column.label and any(text_of(value).casefold() in MARKS | {"1"} for value in column.values[1:]):
            table.reading.fault(f"{table.name}, column {column.place}", "has entries but no header", Code.MISSING_VALUE)
    for field in table.columns.keys() & {"setup", "cost"}:
        unread, cause = ignore(table.columns[field].key, "Yes"), f"gives one {field} for a whole route"
        table.ask(field, None, cause, "Is it to be left unread?", unread, fix="give each operation a row of its own")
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
    machines = _gathered(entries, [_name(entry.column) for entry in entries])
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
    parts = list(map(_name, columns))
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
    timed = [(match, entry) for line in lines for entry in line if (match := _STEP_AND_TIME.fullmatch(entry.text))]
    if timed and len(timed) == sum(map(len, lines)):
        table.reading.note(table.name, "the chart's entries are read as a step number and, in brackets, a time")
        steps = [[entry._replace(text=entry.text.partition("(")[0].strip()) for entry in line] for line in lines]
        _meaning(table, steps)
        entries = [entry for line in steps for entry in _by_step(table, line)]
        times = {(entry.row, entry.column): match[1] for match, entry in timed}
        return entries, {"time": _gathered(entries, [times[entry.row, entry.column] for entry in entries], "entries")}
    meaning = table.reading.options.chart_values or _meaning(table, lines)
    if meaning == "steps":
        table.reading.note(table.name, "the chart's entries are read as step numbers")
        return [entry for line in lines for entry in _by_step(table, line)], {}
    table.reading.note(table.name, f"the chart's entries are read as {meaning}, so routes follow the chart's order")
    entries = [entry for line in lines for entry in line]
    if meaning == "times":
        return entries, {"time": _times(entries)}
    for entry in entries:
        if entry.text not in MARKS and not possible_values(entry.text):
            _fault(table, entry, f"{quoted(entry.text)} is not a mark, such as x or 1")
    return entries, {}


def _meaning(table: Table, lines: list[list[_Entry]]) -> str:
    if _states_times(list({entry.column for line in lines for entry in line})):
        return "times"
    numbered = [line for line in lines if any(entry.text[0].isdigit() for entry in line)]
    if all(entry.text in ("1", "1.0") or not entry.text[0].isdigit() for line in numbered for entry in line):
        return "marks"
    irregular = [line for line in numbered if not _counts_up(line)]
    if 5 * len(irregular) > len(numbered):
        entry = irregular[0][0]
        answers = [answer("Times for a piece", chart_values="times"), answer("Only marks", chart_values="marks")]
        if all(_step_numbers(own) for line in numbered for own in line):
            answers.append(answer("Step numbers", chart_values="steps"))
        for stray in dict.fromkeys(own.column for own in irregular[0][:20]):
            rest = [[own for own in line if own.column is not stray] for line in lines]
            if all(rest) and all(_counts_up(line) or all(own.text in MARKS | {"1"} for own in line) for line in rest):
                answers.insert(0, ignore(stray.key, f"{stray.key} is no machine"))
        cause = "read as a part-by-machine chart, these numbers do not count 1, 2, 3 or 10, 20, 30"
        raise question(_where(table, entry), cause, "What are they?", *answers)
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
    return evidence.counts_up(sorted(step for entry in line for step in _step_numbers(entry)))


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
