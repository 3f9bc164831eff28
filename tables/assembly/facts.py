"""Gathers one value for each part or machine from rows that may repeat it."""

import math
from collections.abc import Sequence
from typing import Generic, TypeVar

from cellwright.model.findings import Code, quoted
from cellwright.tables.doubts import Answer, choose, ignore
from cellwright.tables.formats.grid import text_of
from cellwright.tables.meaning.table import Table

Fact = TypeVar("Fact")


class Facts(Generic[Fact]):
    """The values of one field, by id. Two different values for one id are a fault."""

    def __init__(self, kind: str, field: str) -> None:
        self.kind = kind
        self.field = field
        self.values: dict[str, Fact] = {}
        # The last table that had the field, and each id's first row in it.
        self.table: Table | None = None
        self._rows: dict[str, int] = {}
        self._sources: dict[str, tuple[Table, int]] = {}

    def add(self, table: Table, keys: Sequence[str], values: Sequence[Fact | None]) -> "Facts[Fact]":
        if self.field not in table:
            return self
        self.table, self._rows = table, {}
        for index, (key, value) in enumerate(zip(keys, values, strict=True)):
            self._rows.setdefault(key, index)
            if not key or value is None:
                continue
            if key not in self.values:
                self.values[key], self._sources[key] = value, (table, index)
            elif value != self.values[key] and not (_is_faulty(value) or _is_faulty(self.values[key])):
                self._report_conflict(table, index, key)
        return self

    def require(self, keys: Sequence[str], may_be_zero: bool = True) -> None:
        """Report each id that has no value, though the field has a column."""
        if self.table is None or (may_be_zero and self.table.reading.options.blank_as_zero):
            return
        for key in (key for key in keys if key not in self.values):
            cause = f"{self.kind} {quoted(key)} has no {self.field.replace('_', ' ')}"
            if may_be_zero:
                self.table.ask_if_zero(self.field, self._rows.get(key), cause)
            else:
                self.table.fault(self.field, self._rows.get(key), f"{cause}; fill it in", Code.MISSING_VALUE)

    def _report_conflict(self, table: Table, index: int, key: str) -> None:
        other, row = self._sources[key]
        here, there = table.columns[self.field].values[index], other.columns[self.field].values[row]
        place = f"row {other.row_numbers[row]}" if other is table else other.where(self.field, row)
        name = self.field.replace("_", " ")
        cause = f"{self.kind} {quoted(key)} has the {name} {text_of(here)} here, but {text_of(there)} in {place}"
        if other is table:
            answers = [ignore(table.columns[self.field].key, "Yes, leave it unread")]
            table.ask(self.field, index, cause, "Is the column something else?", *answers, fix="make them agree")
        else:
            pairs = [(other, table), (table, other)] if other.kind != table.kind else []
            answers = [choose(f"{lost.kind}.{self.field}", "", f"That in {kept.name}") for lost, kept in pairs]
            table.ask(self.field, index, cause, "Which counts?", *answers, fix="make them agree")


def _is_faulty(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def report_repeats(table: Table, field: str, keys: Sequence[str], noun: str, fix: str, *answers: Answer) -> None:
    first: dict[str, int] = {}
    for index, key in enumerate(keys):
        if key and first.setdefault(key, index) != index:
            message = f"{noun} {quoted(key)} is already in row {table.row_numbers[first[key]]}"
            table.ask(field, index, message, "Do its rows add up?", *answers, code=Code.DUPLICATE_ID, fix=fix)
