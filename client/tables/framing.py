"""Finds the table in a grid: its header below any titles, and its rows without totals and footers."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

from cellwright.client.tables.columns import assign, candidates
from cellwright.client.tables.grid import MOST_GRID_CELLS, Grid, Value, text_of
from cellwright.client.tables.numbers import possible_values
from cellwright.client.tables.options import TableOptions
from cellwright.client.tables.reading import Reading
from cellwright.client.tables.table import Column, Table
from cellwright.client.tables.text import refusal
from cellwright.client.tables.units import CURRENCY, PIECES, time_unit
from cellwright.model.findings import Code, InvalidInputError, listed, quoted

MOST_TITLE_ROWS = 50

# The fields that say what a row is about, the first of them its key.
_SUBJECTS = {
    "routings": ("part", "machine", "route"),
    "machines": ("machine",),
    "demand": ("part",),
    "cells": ("cell",),
    "rules": ("rule",),
    "designs": ("part", "cell"),
}
_TOTAL_WORDS = (
    r"(?:(?:grand |sub ?-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|ergebnis|zwischensumme|totale|totaal)"
)
_TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS}\W*(?:\(.*\))?|Σ|\*+)", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"\b{_TOTAL_WORDS}\b", re.IGNORECASE)
_FOOTER = re.compile(r"^(?:#|\*|//)\W* |\w: |(?:\S+ ){3}|\b(?:rows?|records?|page|end of|printed|exported)\b", re.I)
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|-|(?:in )?(?:{CURRENCY}|{PIECES}|h|hours|min)(?: ?(?:/|per) ?\w+)?", re.I)


@dataclass(frozen=True)
class Heading:
    labels: list[str]
    # Indices in the grid of the header's first row and of the first row below it.
    start: int
    end: int
    # The rank of each field's best header.
    fields: dict[str, int]


def find_heading(grid: Grid, kind: str, options: TableOptions) -> Heading:
    """Take the row that names the most fields, with a row of units or of further names below it."""
    scores = []
    for row in grid.rows[:MOST_TITLE_ROWS]:
        found = candidates(list(map(text_of, row[:200])), kind, options)
        has_key = any(field in found for field in _SUBJECTS[kind])
        width = len(row) - row.count("")
        scores.append((width > 1, len({ranked[0][1] for ranked in found.values()}) * has_key, width))
    if not scores:
        return Heading([], 0, 0, {})
    # Width breaks a tie, such as that of "Part: all" in a title with the header of a chart.
    best = max(scores) if max(scores)[1] else next(s for s in scores if s[2] >= max(scores)[2] - 1 and s[2])
    start = scores.index(best)
    labels = list(map(text_of, grid.rows[start]))
    end = start + 1
    while end < min(start + 3, len(grid.rows)):
        joined = _joined(labels, list(map(text_of, grid.rows[end])), kind, options)
        if joined is None:
            break
        labels, end = joined, end + 1
    return labelled(labels, start, end, kind, options)


def labelled(labels: list[str], start: int, end: int, kind: str, options: TableOptions) -> Heading:
    ranks = {field: ranked[0][0] for field, ranked in candidates(labels, kind, options).items()}
    return Heading(labels, start, end, ranks)


def missing_column(grid: Grid, heading: Heading, field: str, advice: str = "") -> InvalidInputError:
    if not grid.rows:
        return refusal(grid.name, "is empty")
    headers = listed([quoted(label) for label in heading.labels if label], 15)
    message = f"no column for the {field} among {headers}; name it with --column {field}=HEADER{advice}"
    return refusal(f"{grid.name}, row {grid.row_numbers[heading.start]}", message, Code.MISSING_VALUE)


def _joined(labels: list[str], below: list[str], kind: str, options: TableOptions) -> list[str] | None:
    """Return the header with the row below it, if that row is part of it."""
    found = candidates(labels, kind, options)
    pairs = list(zip_longest(labels, below, fillvalue=""))
    added = [low for top, low in pairs if low and low != top]
    keys = [pairs[found[field][0][1]] for field in _SUBJECTS[kind] if field in found]
    if not keys or not all(low in ("", "-", top) or re.fullmatch(r"[(\[]\D*[)\]]", low) for top, low in keys):
        return None
    if all(_UNIT_CELL.fullmatch(text) or (len(text) > 1 and time_unit(text)) or text == "s" for text in added):
        return [f"{top} ({low.strip('()[]')})" if low not in ("", "-", top) else top for top, low in pairs]
    if len(keys) == len(found) or not any(map(possible_values, added)):
        return [_stacked(top, low, kind, options) for top, low in pairs]
    return None


def _stacked(top: str, low: str, kind: str, options: TableOptions) -> str:
    if not low or low == top:
        return top
    both = f"{top} ({low})" if time_unit(low) else f"{top} {low}"
    fields = candidates([both], kind, options)
    return both if fields and not candidates([low], kind, options) and "route" not in fields else low


def frame(grid: Grid, heading: Heading, kind: str, reading: Reading) -> Table:
    width = max(map(len, grid.rows[heading.start :]), default=0)
    if width * len(grid.rows) > MOST_GRID_CELLS:
        raise refusal(grid.name, f"spans more than the limit of {MOST_GRID_CELLS:,} cells", Code.LIMIT_EXCEEDED)
    rows = [row if len(row) == width else row + [""] * (width - len(row)) for row in grid.rows[heading.end :]]
    numbers = grid.row_numbers[heading.end :]
    skipped = _skipped_rows(grid, heading, rows, kind, reading.options)
    if skipped:
        names = listed([str(numbers[index]) for index in sorted(skipped)])
        reading.note(grid.name, f"left out as totals, notes or repeated headers: row {names}")
        numbers = [number for index, number in enumerate(numbers) if index not in skipped]
        rows = [row for index, row in enumerate(rows) if index not in skipped]
    if grid.delimiter and width > len(heading.labels):
        _report_long_rows(grid, rows, numbers, len(heading.labels), reading)
    labels = heading.labels + [""] * (width - len(heading.labels))
    columns = [Column(label, index + 1, [row[index] for row in rows]) for index, label in enumerate(labels)]
    fields, spare = assign(columns, kind, f"{grid.name}, row {grid.row_numbers[heading.start]}", reading)
    return Table(grid.name, kind, grid.delimiter, numbers, fields, spare, reading)


def _report_long_rows(grid: Grid, rows: list[list[Value]], numbers: list[int], width: int, reading: Reading) -> None:
    message = f"has more cells than the header; put a value that holds {grid.delimiter!r} in quotation marks"
    for row, number in zip(rows, numbers, strict=True):
        if any(row[width:]):
            reading.fault(f"{grid.name}, row {number}", message, column=grid.name)


def _skipped_rows(grid: Grid, heading: Heading, rows: list[list[Value]], kind: str, options: TableOptions) -> set[int]:
    found = candidates(heading.labels, kind, options)
    subjects = [found[field][0][1] for field in _SUBJECTS[kind] if field in found][:2] or [0]
    is_total = _total_test(rows, subjects)
    above = {tuple(filter(None, row)) for row in grid.rows[: heading.end]}
    header = grid.rows[heading.start]
    skipped = set()
    for index, row in enumerate(rows):
        # A row with an ordinary value in its last subject is data, which settles nearly all rows at once.
        subject = row[subjects[-1]]
        may_repeat = subject == "" or subject == header[min(subjects[-1], len(header) - 1)]
        if is_total(row) or (may_repeat and tuple(filter(None, row)) in above):
            skipped.add(index)
    last = len(rows) - 1
    while last > 0 and (last in skipped or _is_footer(rows[last]) or _is_sum(rows, last, subjects, skipped)):
        skipped.add(last)
        last -= 1
    return skipped


def _total_test(rows: list[list[Value]], subjects: list[int]) -> Callable[[list[Value]], bool]:
    place = subjects[-1]
    totals = {value for value in {row[place] for row in rows} if isinstance(value, str) and _TOTAL.fullmatch(value)}

    def is_total(row: list[Value]) -> bool:
        if row[place] != "":
            return row[place] in totals and row[subjects[0]] in ("", row[place])
        texts = [cell for cell in row if isinstance(cell, str) and cell]
        return any(_TOTAL.fullmatch(text) for text in texts) or any(map(_HAS_TOTAL.search, texts[:1]))

    return is_total


def _is_footer(row: list[Value]) -> bool:
    cells = [text_of(cell) for cell in row if cell != ""]
    return (len(cells) == 1 and bool(_FOOTER.search(cells[0][:200]))) or (len(cells) == 2 and cells[0].endswith(":"))


def _is_sum(rows: list[list[Value]], last: int, subjects: list[int], skipped: set[int]) -> bool:
    """Tell whether a row with no label holds the sum of a column."""
    if any(rows[last][place] != "" for place in subjects):
        return False
    for place, cell in enumerate(rows[last]):
        for mark, total in possible_values(cell).items():
            cells = (row[place] for index, row in enumerate(rows[:last]) if index not in skipped)
            if math.isclose(sum(possible_values(cell).get(mark, 0) for cell in cells), total, rel_tol=1e-3):
                return True
    return False
