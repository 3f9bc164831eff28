"""Gathers one value for each part or machine from rows that may repeat it."""

import math
from collections.abc import Sequence
from typing import Generic, TypeVar

from cellwright.model.findings import Code, quoted
from cellwright.tables.formats.grid import text_of
from cellwright.tables.meaning.table import Table

Fact = TypeVar("Fact")

_YES = ("yes", "y", "true", "t", "1", "x", "✓", "✔", "shared", "ja", "j", "wahr", "oui", "si", "sí", "vrai")
_NO = ("no", "n", "false", "f", "0", "-", "nein", "falsch", "non", "faux")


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

    def require(self, keys: Sequence[str], advice: str) -> None:
        """Report each id that has no value, though the field has a column."""
        for key in keys:
            if self.table is not None and key not in self.values:
                message = f"{self.kind} {quoted(key)} has no {self.field.replace('_', ' ')}; {advice}"
                self.table.fault(self.field, self._rows.get(key), message, Code.MISSING_VALUE)

    def _report_conflict(self, table: Table, index: int, key: str) -> None:
        other, row = self._sources[key]
        here, there = table.columns[self.field].values[index], other.columns[self.field].values[row]
        place = f"row {other.row_numbers[row]}" if other is table else other.where(self.field, row)
        message = (
            f"{self.kind} {quoted(key)} has the {self.field.replace('_', ' ')} {text_of(here)} here, but "
            f"{text_of(there)} in {place}; make them agree, or drop one with --column {other.kind}.{self.field}="
        )
        table.fault(self.field, index, message, Code.AMBIGUOUS_INPUT)


def _is_faulty(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def truths(table: Table, field: str) -> list[bool | None]:
    if field not in table:
        return [None] * len(table)
    answers: list[bool | None] = []
    for index, text in enumerate(table.texts(field)):
        word = text.casefold().removesuffix(".0")
        if word and word not in _YES and word not in _NO:
            table.fault(field, index, f"must be yes or no, not {quoted(text)}")
        answers.append(word in _YES if word else None)
    return answers


def report_repeats(table: Table, field: str, keys: Sequence[str], noun: str, advice: str) -> None:
    first: dict[str, int] = {}
    for index, key in enumerate(keys):
        if key and first.setdefault(key, index) != index:
            message = f"{noun} {quoted(key)} is already in row {table.row_numbers[first[key]]}; {advice}"
            table.fault(field, index, message, Code.DUPLICATE_ID)
