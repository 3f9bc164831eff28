"""A table whose columns have been given their meaning."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cellwright.model.findings import Code, quoted
from cellwright.tables.doubts import BLANK_AS_ZERO, Answer, doubt
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.headers import Header, parse_header
from cellwright.tables.reading import Reading

_ERROR_VALUE = re.compile(
    r"#(?:n/?a|nv|ref|value|wert|bezug|div/0|name|num|null|error|spill)[!?]?|#{3,}|nan|-?inf(?:inity)?|n/a|<na>", re.I
)
_WRITTEN_OUT = re.compile(r"\d+\.\d+|\d(?:\.\d+)?E\+0\d")
_ROUNDED_ID = re.compile(r"\d(?:[.,]\d+)?E\+[1-9]\d")


@dataclass(frozen=True, eq=False)
class Column:
    label: str
    # Counted from 1.
    place: int
    values: list[Value]
    # Where the values were gathered from several columns: each one's own header.
    origins: list[str] | None = None
    # How well its header names its field: see Field.rank.
    rank: int = 0

    @property
    def header(self) -> Header:
        return parse_header(self.label)

    @property
    def title(self) -> str:
        return quoted(self.label) if self.label else str(self.place)

    @property
    def key(self) -> str:
        """Return what an option calls this column."""
        return self.label or f"#{self.place}"

    @cached_property
    def sample(self) -> list[str]:
        """Return the distinct values of a few thousand rows from all over the column."""
        values = self.values[:2500] + self.values[2500 :: len(self.values) // 2500 + 1]
        return [text for value in dict.fromkeys(values) if (text := text_of(value)) not in ("", "NULL")]

    @cached_property
    def is_filled(self) -> bool:
        return any(value != "" for value in self.values)

    @cached_property
    def texts(self) -> list[str]:
        texts = {value: "" if value == "NULL" else text_of(value) for value in set(self.values)}
        return list(map(texts.__getitem__, self.values))

    def take(self, indices: Sequence[int]) -> "Column":
        origins = self.origins and [self.origins[index] for index in indices]
        return replace(self, values=list(map(self.values.__getitem__, indices)), origins=origins)


@dataclass(frozen=True)
class Table:
    name: str
    kind: str
    delimiter: str
    # For messages. In a table made of several sheets: "3 of sheet 'New'".
    row_numbers: Sequence[int | str]
    # By field.
    columns: dict[str, Column]
    # The columns that no field claimed.
    spare: list[Column]
    reading: Reading
    # The columns of months or weeks that the demand is the sum of.
    periods: tuple[Column, ...] = ()
    # How long a time the rows cover, as a count of some period.
    span: tuple[float, str] | None = None
    # Its rows come from matching those of two tables.
    is_joined: bool = False

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __len__(self) -> int:
        return len(self.row_numbers)

    def take(self, indices: Sequence[int]) -> "Table":
        """Return the table of these rows, which may repeat."""
        columns = {field: column.take(indices) for field, column in self.columns.items()}
        return replace(self, row_numbers=[self.row_numbers[index] for index in indices], columns=columns, spare=[])

    def keep(self, indices: Sequence[int]) -> "Table":
        """Like `take`, with the columns that have no field too."""
        periods = tuple(column.take(indices) for column in self.periods)
        return replace(self.take(indices), spare=[column.take(indices) for column in self.spare], periods=periods)

    def adopt(self, **columns: Column) -> "Table":
        """Give columns a field, in place of any that they had."""
        places = {column.place for column in columns.values()}
        kept = {field: column for field, column in self.columns.items() if column.place not in places}
        return replace(self, columns=kept | columns, spare=[c for c in self.spare if c.place not in places])

    def without(self, field: str) -> "Table":
        """Return the table with this field's column, if any, among the spare ones."""
        kept = {name: column for name, column in self.columns.items() if name != field}
        return replace(self, columns=kept, spare=[*self.spare, self.columns[field]]) if field in self else self

    def with_values(self, field: str, values: Sequence[Value]) -> "Table":
        return self.with_columns(**{field: replace(self.columns[field], values=list(values))})

    def with_columns(self, **columns: Column) -> "Table":
        return replace(self, columns=self.columns | columns)

    def with_only(self, columns: dict[str, Column]) -> "Table":
        return replace(self, columns=columns)

    def where(self, field: str, index: int | None = None) -> str:
        column = self.columns[field]
        if index is None:
            return f"{self.name}, column {column.title}"
        title = quoted(column.origins[index]) if column.origins else column.title
        return f"{self.name}, row {self.row_numbers[index]}, column {title}"

    def fault(self, field: str, index: int | None, message: str, code: Code = Code.UNREADABLE_INPUT) -> None:
        self.reading.fault(self.where(field, index), message, code, column=self.where(field))

    def ask(
        self,
        field: str,
        index: int | None,
        cause: str,
        question: str,
        *answers: Answer,
        code: Code = Code.AMBIGUOUS_INPUT,
        fix: str = "",
    ) -> None:
        """Report a fault that each of the answers settles."""
        if not self.reading.is_full(column := self.where(field), code):
            self.reading.add(doubt(self.where(field, index), cause, question, answers, code, fix), column)

    def ask_if_zero(self, field: str, index: int | None, cause: str) -> None:
        self.ask(field, index, cause, "Is it 0?", BLANK_AS_ZERO, code=Code.MISSING_VALUE, fix="fill it in")

    def texts(self, field: str) -> list[str]:
        """Return a column as text, all blank if there is none."""
        if field not in self:
            return [""] * len(self)
        return list(self.columns[field].texts)

    def ids(self, field: str) -> list[str]:
        """Return a column of ids, and report those that a spreadsheet has spoilt."""
        texts = self.texts(field)
        distinct = set(texts)
        if spoilt := {text: cause for text in distinct if (cause := damage(text))}:
            for index, text in enumerate(texts):
                if text in spoilt:
                    self.fault(field, index, spoilt[text])
        # 12.0 is a number written out, unless it stands beside 12.1.
        numbers = {text: float(text) for text in distinct if _WRITTEN_OUT.fullmatch(text)}
        if numbers and all(text.endswith(".0") or ("E" in text and n.is_integer()) for text, n in numbers.items()):
            whole = {text: text[:-2] if text.endswith(".0") else text_of(n) for text, n in numbers.items()}
            return [whole.get(text, text) for text in texts]
        return texts

    def required_ids(self, field: str) -> list[str]:
        ids = self.ids(field)
        for index, name in enumerate(ids):
            if not name:
                self.fault(field, index, f"the {field} is blank", Code.MISSING_VALUE)
        return ids


def damage(text: str) -> str | None:
    """Say what a spreadsheet has done to a cell, if anything."""
    if text.startswith("#DATE "):
        return f"the spreadsheet has made a date of this cell ({text[6:]}); format it as text and type it again"
    if text == "#UNCALCULATED":
        return "this formula has no value yet; open the workbook in a spreadsheet and save it"
    if _ERROR_VALUE.fullmatch(text):
        return f"{quoted(text)} marks an error or a missing value; correct the cell"
    if _ROUNDED_ID.fullmatch(text):
        return f"{quoted(text)} is an id that a spreadsheet has rounded; export the column as text"
    return None
