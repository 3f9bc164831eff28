"""Reads times and capacities with their units, and brings them to one unit."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

from cellwright.model.findings import listed, quoted
from cellwright.tables.doubts import Answer, choose, ignore
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.numbers import Numbers, amounts, clock_answers
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.units import HOUR, MINUTE, SECOND, SECONDS_IN, UNIT_NAMES, TimeUnit, time_unit, unit_name
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading

_UNIT_FIELDS = {
    "time": ("time_unit", "unit"),
    "setup": ("setup_unit", "unit"),
    "lot_time": ("unit",),
    "capacity": ("capacity_unit",),
}
_STORED_CLOCK = re.compile(r"(\d+):(\d\d)(?: h|:00(?:\.0+)?)")
# Epicor's format for fixed hours, whatever the quantity.
_FIXED_HOURS = TimeUnit(3600.0, per_lot=True)


@dataclass(frozen=True)
class Durations:
    table: Table
    field: str
    values: Numbers
    # Each value's unit, where its cell, a unit column, the header or an option gives one.
    row_units: list[TimeUnit | None]

    def in_unit(self, target: float | None) -> Numbers:
        return [v and converted(v, unit, target) for v, unit in zip(self.values, self.row_units, strict=True)]

    @cached_property
    def units(self) -> set[float]:
        return {unit.seconds for value, unit in zip(self.values, self.row_units, strict=True) if unit and value}

    @property
    def unit_answers(self) -> list[Answer]:
        option = "capacity_unit" if self.field == "capacity" else "routing_unit"
        return [Answer(name, {option: name}) for name in UNIT_NAMES.values()]


def tidy(value: float) -> float:
    """Turn 2.9999999999999996 into 3, and leave a third as it is."""
    short = float(f"{value:.11g}")
    return short if math.isclose(short, value, rel_tol=1e-15) else value


def option_seconds(name: str | None) -> float | None:
    return SECONDS_IN[name.lower()] if name else None


def read_durations(table: Table, field: str) -> Durations:
    if field not in table:
        return Durations(table, field, [None] * len(table), [None] * len(table))
    header, options = table.columns[field].header, table.reading.options
    given = option_seconds(options.capacity_unit if field == "capacity" else options.routing_unit)
    if header.has_unclear_unit or (header.counts_pieces and field == "capacity"):
        unread = choose(f"{table.kind}.{field}", "", "Yes, leave it unread")
        cause = "must be working time in s, min or h"
        table.ask(field, None, cause, f"Can the plant do without the {field}?", unread, fix="convert it")
    default = header.unit or (TimeUnit(given) if given else None)
    # Under (s), the 1 of 1:30 is not a second.
    leads = (unit for unit in (header.unit and header.unit.seconds, given) if unit in (HOUR, MINUTE))
    values, in_cells = amounts(_as_typed(table, field, given), field, next(leads, None))
    in_rows = _row_units(table, field, values)
    return Durations(table, field, values, [own or row or default for own, row in zip(in_cells, in_rows, strict=True)])


def _as_typed(table: Table, field: str, given: float | None) -> Table:
    """A spreadsheet stores a typed 1:30 as an hour and a half, even under a header that says minutes and seconds."""
    column = table.columns[field]
    if column.header.unit is None or column.header.unit.seconds > MINUTE or given == HOUR:
        return table
    texts = {text_of(value) for value in column.values if isinstance(value, str) and ":" in value}
    clocks = {text: _STORED_CLOCK.fullmatch(text) for text in texts}
    typed = {text: f"{int(match[1])}:{match[2]} min" for text, match in clocks.items() if match}
    shown = {text: minutes for text, minutes in typed.items() if text.endswith("h")}
    is_stated = column.header.clock == "m:ss"
    # Where no format is known, it tells that no time has any seconds.
    suspects = shown or (typed if is_stated and len(typed) == len(clocks) else {})
    if shown and is_stated:
        suspects = typed
    if not suspects:
        return table
    if given == MINUTE or (is_stated and (shown or not all(text.startswith("0:") for text in suspects.values()))):
        table.reading.note(table.where(field), "the spreadsheet holds hours and minutes; read as minutes and seconds")
        pairs = zip(column.texts, column.values, strict=True)
        return table.with_values(field, [suspects.get(text, value) for text, value in pairs])
    text = min(suspects)
    cause = f"the header says {unit_name(column.header.unit.seconds)}, but the cell holds {quoted(text)} in hours"
    table.ask(field, column.texts.index(text), cause, "What was typed?", *clock_answers(field))
    return table


def with_unit_in_cells(column: Column) -> list[Value]:
    """Return a column's values, each with the header's unit, so that it can stand beside those of another."""
    unit = column.header.unit
    if unit is None or unit.seconds not in UNIT_NAMES:
        return column.values
    suffix = f"pcs/{UNIT_NAMES[unit.seconds]}" if unit.inverse else UNIT_NAMES[unit.seconds]
    # A workbook's 1.234 needs no decimal mark, so it must not become text that does.
    texts = (f"{value:.15e}" if isinstance(value, float) else value for value in column.values)
    return [f"{text} {suffix}" if re.fullmatch(r"[.,]?\d(?:.*\d)?", text) else text for text in texts]


def _row_units(table: Table, field: str, values: Numbers) -> list[TimeUnit | None]:
    source = next((name for name in _UNIT_FIELDS[field] if name in table), None)
    stated = table.columns[field].header.unit
    # A column for any time gives way to a header that is about one.
    if source is None or (source == "unit" and stated and "setup" in table and "time" in table):
        return [None] * len(table)
    texts = table.texts(source)
    units = {text: time_unit(text) for text in set(texts)}
    if "stdformat" in table.columns[source].header.names:
        units |= {text: _FIXED_HOURS for text in units if text.upper() == "HR"}
    wrong = {text for text, unit in units.items() if text and (unit is None or (stated and unit != stated))}
    for index, (text, value) in enumerate(zip(texts, values, strict=True)):
        if text in wrong and value:
            cause = f"contradicts the header {table.columns[field].title}" if units[text] else "is not s, min or h"
            # Without the column, and with no unit in the header, days would pass for minutes.
            answers = [ignore(table.columns[source].key, "Yes")] if stated else []
            table.ask(
                source, index, f"the unit {quoted(text)} {cause}", "Is the header right?", *answers, fix="correct it"
            )
            values[index] = math.nan
    return [units[text] for text in texts]


def problem_unit(columns: list[Durations], reading: Reading) -> float | None:
    """Return the seconds in the problem's unit, or None if nothing states one. Capacity, if any, comes first."""
    columns = [column for column in columns if column.field in column.table]
    target = option_seconds(reading.options.time_unit) or next(filter(None, map(_own_unit, columns)), None)
    if target is None:
        if len(columns) > 1:
            reading.note("", "no unit of time is stated, so times and capacities are taken to share one")
        return None
    for column in columns:
        _report_missing_units(column, reading.options)
    if stated := [f"{c.field} in {listed([unit_name(u) for u in sorted(c.units)])}" for c in columns if c.units]:
        reading.note("", f"read {', '.join(stated)}; the problem is in {unit_name(target)}")
    return target


def _own_unit(column: Durations) -> float | None:
    stated = column.table.columns[column.field].header.unit
    unit = stated.seconds if stated else min(column.units, default=None)
    return unit if unit is None or unit in UNIT_NAMES else SECOND


def _report_missing_units(column: Durations, options: TableOptions) -> None:
    table, field = column.table, column.field
    bare = [index for index, value in enumerate(column.values) if not column.row_units[index] and (value or 0) > 0]
    if bare and column.units:
        for index in bare:
            table.ask(field, index, "has no unit, though other rows have", "Which is it in?", *column.unit_answers)
    elif bare and options.time_unit:
        others = [choice for choice in column.unit_answers if choice.label != options.time_unit]
        cause = f"states no unit, so it is taken to be in {options.time_unit}"
        table.reading.assume(table.where(field), cause, "Is it in another?", *others)
    elif bare:
        unread = [ignore(table.columns[field].key, "It is not working time")] * (field == "capacity")
        table.ask(
            field, None, "states no unit, though other times do", "Which is it in?", *column.unit_answers, *unread
        )


def converted(value: float, unit: TimeUnit | None, target: float | None) -> float:
    if unit is None or target is None:
        return value
    if unit.inverse:
        # A rate of 0 is how an ERP writes that there is no standard.
        return tidy(unit.seconds / target / value) if value else 0.0
    return value if unit.seconds == target else tidy(value * unit.seconds / target)
