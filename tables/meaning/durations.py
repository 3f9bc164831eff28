"""Reads times and capacities with their units, and brings them to one unit."""

import math
from dataclasses import dataclass
from functools import cached_property

from cellwright.model.findings import Code, listed, quoted
from cellwright.tables.meaning.numbers import Numbers, amounts
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.units import SECOND, SECONDS_IN, UNIT_NAMES, TimeUnit, time_unit, unit_name
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading

_UNIT_FIELDS = {"time": ("time_unit", "unit"), "setup": ("setup_unit", "unit"), "capacity": ("capacity_unit",)}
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
    def flag(self) -> str:
        return "--capacity-unit" if self.field == "capacity" else "--routing-unit"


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
        message = f"must be working time in s, min or h; convert it, or leave it out with --column {field}="
        table.fault(field, None, message, Code.AMBIGUOUS_INPUT)
    default = header.unit or (TimeUnit(given) if given else None)
    values, in_cells = amounts(table, field, default.seconds if default else None)
    in_rows = _row_units(table, field, values)
    return Durations(table, field, values, [own or row or default for own, row in zip(in_cells, in_rows, strict=True)])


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
            message = f"the unit {quoted(text)} {cause}; correct it, or leave the column out with --column {source}="
            table.fault(source, index, message, Code.AMBIGUOUS_INPUT)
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
            message = f"has no unit, though other rows have; add it, or set {column.flag}"
            table.fault(field, index, message, Code.AMBIGUOUS_INPUT)
    elif bare and options.time_unit:
        message = f"states no unit, so it is taken to be in {options.time_unit}; {column.flag} sets another"
        table.reading.note(table.where(field), message)
    elif bare:
        message = f"states no unit, though other times do; add it to the header, as in (min), or set {column.flag}"
        table.fault(field, None, message, Code.AMBIGUOUS_INPUT)


def converted(value: float, unit: TimeUnit | None, target: float | None) -> float:
    if unit is None or target is None:
        return value
    if unit.inverse:
        # A rate of 0 is how an ERP writes that there is no standard.
        return tidy(unit.seconds / target / value) if value else 0.0
    return value if unit.seconds == target else tidy(value * unit.seconds / target)
