"""A table that is defined once. The workbook takes its values, and the page and the terminal their texts."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from cellwright.report.text.numbers import format_column, format_growth, format_number, format_share

Value = str | float | None


class Kind(Enum):
    WORDS = auto()
    NUMBER = auto()  # with the same decimals down the column
    RATE = auto()  # of any size, so each with its own decimals
    SHARE = auto()
    GROWTH = auto()


_FORMATTERS = {Kind.RATE: format_number, Kind.SHARE: format_share, Kind.GROWTH: format_growth}


class Column(NamedTuple):
    title: str
    values: Sequence[Value]
    kind: Kind = Kind.WORDS

    def texts(self) -> list[str]:
        """A value that is None is blank."""
        if self.kind is Kind.WORDS:
            return [str(value or "") for value in self.values]
        numbers = [float(value) for value in self.values if value is not None]
        texts = iter(format_column(numbers) if self.kind is Kind.NUMBER else map(_FORMATTERS[self.kind], numbers))
        return ["" if value is None else next(texts) for value in self.values]


@dataclass(frozen=True)
class Table:
    name: str  # of its sheet, and its key in the page
    title: str
    columns: Sequence[Column]
    note: str  # how to read it
    count: int = 0  # of its rows before any were left out, where some may have been

    def __len__(self) -> int:
        return len(self.columns[0].values)
