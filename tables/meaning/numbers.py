"""Reads numbers as people and spreadsheets write them, and refuses those that can be read two ways."""

import math
import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from cellwright.model.findings import Code, quoted
from cellwright.tables.doubts import Answer, answer
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.table import Column, Table, damage
from cellwright.tables.meaning.units import (
    CURRENCY,
    HOUR,
    MINUTE,
    PERIODS,
    PIECES,
    SECOND,
    SECONDS_IN,
    TimeUnit,
    time_unit,
)
from cellwright.tables.meaning.vocabulary import FIELDS

DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}

_BLANK = re.compile(rf"|NULL|[-–—]|{CURRENCY} ?-|- ?{CURRENCY}")
# Digits with at most one mark, unless that could part the thousands.
_PLAIN = re.compile(r"(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]{1,20}(?:[.,][0-9]{1,20})?")
_WRITTEN = re.compile(rf"'?(?:({CURRENCY})\.? ?)?([-+]?[.,]?\d(?:[\d.,' ]*\d)?(?:e[-+]?\d+)?)(?:[.,]-{{0,2}})? ?(.*)")
_SUFFIX = re.compile(rf"({CURRENCY})?\.? ?(?:(?:/|per )?{PIECES}\.?)?")
_CLOCK = re.compile(r"(\d+):([0-5]?\d)(?::([0-5]?\d(?:[.,]\d+)?))?(?: ?(h|min))?")
_SPELT_OUT = re.compile(r"(?:(\d+) ?h[a-z]* ?)?(?:(\d+) ?m(?:in[a-z]*)? ?)?(?:(\d+) ?s(?:ec[a-z]*)?)?")
_GRAMMARS = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?![,\d]))"
        rf"(?:[{mark}]\d+)?(?:e[-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


# None for a blank, and NaN where a fault has been reported.
Numbers: TypeAlias = list[float | None]
_Amount: TypeAlias = tuple[float | None, TimeUnit | None]


class _Unreadable(ValueError):
    def __init__(self, cause: str, code: Code, *answers: Answer) -> None:
        self.cause, self.code, self.answers = cause, code, answers


class _Written(NamedTuple):
    # By decimal mark, for each mark under which the digits make sense.
    values: dict[str, float]
    currency: str = ""
    suffix: str = ""


@lru_cache(maxsize=200_000)
def _written(cell: Value) -> _Written:
    if not isinstance(cell, str):
        return _Written({".": cell, ",": cell})
    text = unicodedata.normalize("NFKC", text_of(cell)).lower().replace("\u2019", "'").replace("−", "-")
    match = _WRITTEN.fullmatch(text) if len(text) < 80 else None
    if match is None:
        return _Written({})
    values = {}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(match[2]) and not (mark == "," and match[2].count(",") > 1):
            values[mark] = float(match[2].translate(_TO_PYTHON[mark]))
    if plain := _SUFFIX.fullmatch(match[3]):
        # "sek" is both seconds and a currency, so it stays for the field to judge.
        return _Written(values, match[1] or plain[1] or "", "sek" if match[3] == "sek" else "")
    return _Written(values, match[1] or "", match[3])


def possible_values(cell: Value) -> dict[str, float]:
    """Return what a plain number is under each decimal mark that fits it; nothing for any other cell."""
    written = _written(cell)
    return {} if written.suffix else written.values


def _marks_shown(cells: set[Value]) -> set[str]:
    texts = {cell for cell in cells if isinstance(cell, str)}
    plain = set(filter(_PLAIN.fullmatch, texts))
    digits = "".join(plain)
    others = (_written(text).values for text in texts - plain)
    return {mark for mark in ".," if mark in digits} | {next(iter(values)) for values in others if len(values) == 1}


def _plain_values(cells: set[Value]) -> dict[Value, float | None]:
    """Read at speed the numbers that need no thought, which in a large table are nearly all."""
    return {
        cell: float(cell.replace(",", ".")) if isinstance(cell, str) else cell
        for cell in cells
        if (_PLAIN.fullmatch(cell) if isinstance(cell, str) else 0 <= cell < math.inf)
    }


def learn_decimal_marks(table: Table) -> set[str]:
    """Return the marks that the table's numbers prove, and remember them for tables in the same dialect."""
    numeric = [name for name, field in FIELDS[table.kind].items() if field.numeric and name in table]
    # Times that were typed into a route's text say nothing of how the program wrote its numbers.
    numeric = [name for name in numeric if table.columns[name].place or table.columns[name].origins]
    marks = _marks_shown({cell for name in numeric for cell in table.columns[name].values})
    table.reading.decimal_marks.setdefault(table.delimiter, set()).update(marks)
    return marks


def _decimal_mark(table: Table, cells: set[Value]) -> str | None:
    """Settle 1,234 by the nearest evidence: its column, its table, the caller, then tables in the same dialect."""
    marks = _marks_shown(cells) or learn_decimal_marks(table)
    if len(marks) != 1 and table.reading.options.decimal:
        return DECIMAL_MARKS[table.reading.options.decimal.lower()]
    marks = marks or table.reading.decimal_marks[table.delimiter]
    # Where decimals have commas, files are not separated by them.
    if not marks and table.delimiter == "," and not any("," in str(cell) for cell in cells):
        return "."
    return next(iter(marks)) if len(marks) == 1 else None


def amounts(table: Table, field: str, clock_unit: float | None = None) -> tuple[Numbers, list[TimeUnit | None]]:
    """Return a column's numbers, and the units in their cells. `clock_unit` is the seconds in the 1 of 1:30."""
    if field not in table:
        return [None] * len(table), [None] * len(table)
    column = table.columns[field]
    cells = set(column.values)
    values = _plain_values(cells)
    others = cells - values.keys()
    mark = _settled_mark(table, field, cells, others)
    _report_currencies(table, field, others)
    units: dict[Value, TimeUnit | None] = {}
    faults: dict[Value, _Unreadable] = {}
    for cell in others:
        try:
            values[cell], units[cell] = _amount(cell, field, mark, clock_unit)
        except _Unreadable as error:
            values[cell], faults[cell] = math.nan, error
    for index, cell in enumerate(column.values if faults else ()):
        if fault := faults.get(cell):
            table.ask(field, index, fault.cause, "Which is it?", *fault.answers, code=fault.code)
    if (scale := column.header.scale) != 1:
        table.reading.note(table.where(field), f"multiplied by {scale:,.0f}, as the header says")
        values = {cell: value and value * scale for cell, value in values.items()}
    return list(map(values.get, column.values)), list(map(units.get, column.values))


def _settled_mark(table: Table, field: str, cells: set[Value], unusual: set[Value]) -> str | None:
    """Return the decimal mark if some cell needs it and something settles it, and say what that cell then is."""
    example = min((str(cell) for cell in unusual if len(set(_written(cell).values.values())) > 1), default=None)
    if example is None or (mark := _decimal_mark(table, cells)) is None:
        return None
    if (mark, table.delimiter) != (".", ",") or "," in example:
        table.reading.note(table.where(field), f"{quoted(example)} is read as {_written(example).values[mark]:.12g}")
    return mark


def numbers(table: Table, field: str) -> Numbers:
    return amounts(table, field)[0]


def percentages(table: Table, column: Column, is_loss: bool = False) -> Numbers:
    """Read 85%, 85 and 0.85 alike, as a share."""
    bare = [value.rstrip("% ") if isinstance(value, str) else value for value in column.values]
    values = numbers(table.with_columns(share=replace(column, values=bare)), "share")
    # A spreadsheet holds 85% as 0.85, whatever the header says. Scrap of 0.5 under "%" is no half, though.
    is_small = is_loss and table.delimiter and re.search("percent|pct", column.header.words)
    is_share = bare == column.values and not is_small and max(filter(None, values), default=0) < (1 if is_loss else 2)
    return values if is_share else [value and value / 100 for value in values]


def counts(table: Table, field: str) -> Numbers:
    """Return a column of whole numbers."""
    values = numbers(table, field)
    for index, value in enumerate(values):
        if value is not None and not math.isnan(value) and not (value.is_integer() and value < 2**31):
            table.fault(field, index, f"must be a whole number of a usual size, not {value:g}")
            values[index] = math.nan
    return values


def _report_currencies(table: Table, field: str, cells: set[Value]) -> None:
    same = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£"}
    signs = sorted({same.get(sign, sign) for cell in cells if (sign := _written(cell).currency)})
    if len(signs) > 1:
        message = f"mixes the currencies {' and '.join(signs)}; convert them to one"
        table.fault(field, None, message, Code.AMBIGUOUS_INPUT)


def _amount(cell: Value, field: str, mark: str | None, clock_unit: float | None) -> _Amount:
    text = text_of(cell)
    if _BLANK.fullmatch(text):
        return None, None
    is_time = field in ("time", "setup", "lot_time", "capacity", "max_time", "min_load", "max_load")
    if is_time and (duration := _duration(text.lower(), field, clock_unit)):
        return duration
    values, _, suffix = _written(cell)
    unit = time_unit(suffix) if is_time and suffix else None
    if not values or (suffix and not unit and not _is_harmless(suffix, field)):
        advice = "; give it in s, min or h" if is_time and suffix in PERIODS else ""
        raise _Unreadable(damage(text) or f"{quoted(text)} is not a number{advice}", Code.UNREADABLE_INPUT)
    if len(set(values.values())) > 1 and mark is None:
        point, comma = f"{values['.']:.12g}", f"{values[',']:.12g}"
        answers = answer(point, decimal="point"), answer(comma, decimal="comma")
        raise _Unreadable(f"{quoted(text)} can be {point} or {comma}", Code.AMBIGUOUS_INPUT, *answers)
    value = values.get(mark or ".", next(iter(values.values())))
    if not math.isfinite(value):
        raise _Unreadable(f"{quoted(text)} is not a finite number", Code.NON_FINITE_NUMBER)
    if value < 0:
        raise _Unreadable(f"must not be negative, but is {text}", Code.NEGATIVE_NUMBER)
    return value, unit


def _is_harmless(suffix: str, field: str) -> bool:
    return suffix == "sek" or (
        field == "rate" and bool(re.fullmatch(rf"{CURRENCY}? ?(/|per) ?(h|hr|hour|std)", suffix))
    )


def clock_answers(field: str) -> list[Answer]:
    option = "capacity_unit" if field == "capacity" else "routing_unit"
    return [Answer("Hours and minutes", {option: "h"}), Answer("Minutes and seconds", {option: "min"})]


def _duration(text: str, field: str, clock_unit: float | None) -> _Amount | None:
    """Read 1:30:00, 1:30 or 1h 30min."""
    if clock := _CLOCK.fullmatch(text):
        clock_unit = SECONDS_IN[clock[4]] if clock[4] else clock_unit
        if clock[3] is None and clock_unit not in (HOUR, MINUTE):
            cause = f"{quoted(text)} can be h:mm or m:ss"
            if field not in ("time", "setup", "lot_time", "capacity"):
                raise _Unreadable(f"{cause}; write h:mm:ss", Code.AMBIGUOUS_INPUT)
            raise _Unreadable(cause, Code.AMBIGUOUS_INPUT, *clock_answers(field))
        lead = clock_unit if clock[3] is None and clock_unit else HOUR
        seconds = float(clock[1]) * lead + float(clock[2]) * lead / 60 + float((clock[3] or "0").replace(",", "."))
        return seconds, TimeUnit(SECOND)
    if (spelt := _SPELT_OUT.fullmatch(text)) and sum(map(bool, spelt.groups())) > 1:
        hours, minutes, seconds = (float(piece or 0) for piece in spelt.groups())
        return hours * HOUR + minutes * MINUTE + seconds, TimeUnit(SECOND)
    return None


_YES = {
    "yes",
    "y",
    "true",
    "t",
    "1",
    "x",
    "✓",
    "✔",
    "shared",
    "ja",
    "j",
    "wahr",
    "oui",
    "si",
    "sí",
    "sì",
    "sim",
    "vrai",
}
_YES |= {"tak", "ano", "verdadero", "vero", "да", "是", "-1"}
_NO = {
    "no",
    "n",
    "false",
    "f",
    "0",
    "-",
    "nein",
    "falsch",
    "non",
    "faux",
    "não",
    "nee",
    "nie",
    "ne",
    "falso",
    "нет",
    "否",
}


def truth(text: str) -> bool | None:
    """Return None for a blank, and for what is neither yes nor no."""
    word = text.casefold().removesuffix(".0")
    return True if word in _YES else False if word in _NO else None


def truths(table: Table, field: str) -> list[bool | None]:
    texts = table.texts(field)
    answers = {text: truth(text) for text in set(texts)}
    for index, text in enumerate(texts if any(text and a is None for text, a in answers.items()) else ()):
        if text and answers[text] is None:
            table.fault(field, index, f"must be yes or no, not {quoted(text)}")
    return list(map(answers.__getitem__, texts))
