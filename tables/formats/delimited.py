"""Splits delimited text into a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from cellwright.model.findings import Code
from cellwright.tables.formats.grid import MOST_GRID_CELLS, Grid, Value
from cellwright.tables.reading import refusal

# On a tie the comma loses, as it also stands inside numbers.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_RULED_LINE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")


def read_delimited(text: str, name: str, is_header: Callable[[str], bool]) -> Grid:
    if re.match(r"\s*(<[!?a-z]|MIME-Version|%PDF)", text, re.IGNORECASE):
        raise refusal(name, "is a web page, XML or PDF, not a table; save it from a spreadsheet as xlsx or CSV")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate, is_header))
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MOST_GRID_CELLS:
        raise refusal(name, f"has more than the limit of {MOST_GRID_CELLS:,} cells", Code.LIMIT_EXCEEDED)
    try:
        return _split(text, name, delimiter, strict=True)
    except csv.Error:
        return _split(text, name, delimiter, strict=False)


def _fit(text: str, delimiter: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    """Rank a delimiter by the headers that it reveals, then by how many rows it splits alike."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), 60)
    rows = [row for row in rows if len(row) > 1]
    headers = max((sum(map(is_header, set(row[:100]))) for row in rows), default=0)
    return headers, max(Counter(map(len, rows)).values(), default=0)


def _split(text: str, name: str, delimiter: str, strict: bool) -> Grid:
    """Without `strict`, text may follow a closing quote, but then no cell may span lines: it could swallow rows."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    grid = Grid(name, [], [], delimiter)
    line = 1
    try:
        for cells in reader:
            if not strict and reader.line_num > line:
                raise csv.Error
            row: list[Value] = list(map(str.strip, cells))
            if any(row) and (cells[0][:1].isalnum() or not _RULED_LINE.fullmatch("".join(cells)[:300])):
                grid.rows.append(row)
                grid.row_numbers.append(line)
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise
        raise refusal(f"{name}, row {line}", "a quotation mark is not closed, or a cell is far too long") from None
    return grid
