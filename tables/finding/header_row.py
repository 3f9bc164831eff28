"""Finds a table's header, below any titles."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from cellwright.model.findings import Code, InvalidInputError, listed, quoted
from cellwright.tables.doubts import answer, choose
from cellwright.tables.formats.grid import Grid, text_of
from cellwright.tables.meaning.columns import candidates
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.units import CURRENCY, PIECES, time_unit
from cellwright.tables.meaning.vocabulary import BESIDE_A_MACHINE, HINTED
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import question, refusal

MOST_TITLE_ROWS = 50

# The fields that say what a row is about, the first of them its key.
SUBJECTS = {
    "routings": ("part", "machine", "route"),
    "log": ("order", "part", "machine"),
    "bom": ("component", "part"),
    "machines": ("machine",),
    "demand": ("part",),
    "cells": ("cell",),
    "rules": ("rule",),
    "designs": ("part", "cell", "machine"),
}
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|-|(?:in )?(?:{CURRENCY}|{PIECES}|h|hours|min)(?: ?(?:/|per) ?\w+)?", re.I)


@dataclass(frozen=True)
class Heading:
    labels: list[str]
    # Indices in the grid of the header's first row and of the first row below it.
    start: int
    end: int
    # The rank of each field's best header, and that header's index.
    fields: dict[str, int]
    places: dict[str, int]


def find_heading(grid: Grid, kind: str, options: TableOptions) -> Heading:
    """Take the row that names the most fields, with a row of units or of further names below it."""
    scores = []
    for row in grid.rows[:MOST_TITLE_ROWS]:
        found = candidates(list(map(text_of, row[:200])), kind, options)
        # A row of data may hold names such as "Machine A" and "Cut", which are no headers.
        found = {f: r for f, r in found.items() if f not in BESIDE_A_MACHINE and (f, r[0][0]) != ("machine", HINTED)}
        has_key = any(field in found for field in SUBJECTS[kind])
        width = len(row) - row.count("")
        fields = len({ranked[0][1] for ranked in found.values()})
        scores.append((width > 1, fields + has_key if has_key or fields > 1 else 0, width))
    if not scores:
        return Heading([], 0, 0, {}, {})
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
    found = candidates(labels, kind, options).items()
    return Heading(
        labels, start, end, {f: ranked[0][0] for f, ranked in found}, {f: ranked[0][1] for f, ranked in found}
    )


def missing_column(grid: Grid, heading: Heading, field: str, kind: str) -> InvalidInputError:
    if not grid.rows:
        return refusal(grid.name, "is empty")
    headers = listed([quoted(label) for label in heading.labels if label], 15)
    free = [label for label in heading.labels if label and not candidates([label], kind, TableOptions())]
    answers = [choose(f"{kind}.{field}", label) for label in free]
    if grid.sheet:
        answers.append(answer("This sheet is no part of the problem", roles={grid.sheet: "ignore"}))
    where, cause = f"{grid.name}, row {grid.row_numbers[heading.start]}", f"no column for the {field} among {headers}"
    return question(where, cause, "Which is it?", *answers, code=Code.MISSING_VALUE, fix="add one")


def _joined(labels: list[str], below: list[str], kind: str, options: TableOptions) -> list[str] | None:
    """Return the header with the row below it, if that row is part of it."""
    found = candidates(labels, kind, options)
    pairs = list(zip_longest(labels, below, fillvalue=""))
    added = [low for top, low in pairs if low and low != top]
    # Names stand under a heading that spans them. Under a full header, this is a data row that lacks its key.
    is_spanned = 2 * sum(bool(low) and not top for top, low in pairs) >= len(added)
    keys = [pairs[found[field][0][1]] for field in SUBJECTS[kind] if field in found][: 1 if is_spanned else 2]
    if not keys or not all(low in ("", "-", top) or re.fullmatch(r"[(\[]\D*[)\]]", low) for top, low in keys):
        return None
    if all(_UNIT_CELL.fullmatch(text) or (len(text) > 1 and time_unit(text)) or text == "s" for text in added):
        return [f"{top} ({low.strip('()[]')})" if low not in ("", "-", top) else top for top, low in pairs]
    if is_spanned or not any(len(text) == 1 or possible_values(text) for text in added):
        return [_stacked(top, low, kind, options) for top, low in pairs]
    return None


def _stacked(top: str, low: str, kind: str, options: TableOptions) -> str:
    if not low or low == top:
        return top
    both = f"{top} ({low})" if time_unit(low) else f"{top} {low}"
    fields = candidates([both], kind, options)
    return both if fields and not candidates([low], kind, options) and "route" not in fields else low
