"""Splits delimited text into a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice

from cellwright.model.findings import Code
from cellwright.tables.formats.grid import MOST_GRID_CELLS, MOST_ROWS, Grid, Value
from cellwright.tables.reading import refusal

# On a tie the comma loses, as it also stands inside numbers.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_PIECE, _BATCH = 100_000, 100
_RULED_LINE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")


def read_delimited(text: str, name: str, is_header: Callable[[str], bool]) -> Grid:
    if re.match(r"\s*(<[!?a-z]|MIME-Version|%PDF)", text, re.IGNORECASE):
        raise refusal(name, "is a web page, XML or PDF, not a table; save it from a spreadsheet as xlsx or CSV")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate, is_header))
    rows = max(text.count("\n"), text.count("\r"))
    check_size(name, rows, text.count(delimiter) + rows)
    text = _with_ditto_marks(text, delimiter)
    try:
        return _split(text, name, delimiter, strict=True)
    except csv.Error:
        return _split(text, name, delimiter, strict=False)


def check_size(name: str, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_GRID_CELLS:
        message = f"has more than the limit of {MOST_ROWS:,} rows or {MOST_GRID_CELLS:,} cells; export less of it"
        raise refusal(name, message, Code.LIMIT_EXCEEDED)


def _with_ditto_marks(text: str, delimiter: str) -> str:
    """Where every quotation mark stands alone in its cell, it was typed for "as above", and quotes nothing."""
    edge = rf"[^{re.escape(delimiter)}\r\n]"
    if '"' in text and not re.search(rf'"(?: *+{edge}|(?<={edge}")(?<! "))', text):
        return text.replace('"', "〃")
    return text


def _pieces(text: str) -> Iterator[io.StringIO]:
    """StringIO takes four bytes a character, so it gets a piece at a time."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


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
    lines = chain.from_iterable(_pieces(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    grid = Grid(name, [], [], delimiter)
    paddings = ('"', f" {delimiter}", " \n", " \r", *set("\t\v\f\x1c\x1d\x1e\x1f") - {delimiter})
    has_padding = not text.isascii() or text.endswith(" ") or any(padding in text for padding in paddings)
    # Cells that repeat share one string, which more than halves the memory of a log.
    seen: dict[str, Value] = {}
    line, shared = 1, seen.setdefault
    try:
        while batch := [(reader.line_num, cells) for cells in islice(reader, _BATCH if strict else 1)]:
            if not strict and reader.line_num > line:
                raise csv.Error
            if len(seen) > 20_000:
                seen.clear()
            for end, cells in batch:
                cells = list(map(str.strip, cells)) if has_padding else cells
                if cells and (
                    cells[0][:1].isalnum() or (any(cells) and not _RULED_LINE.fullmatch("".join(cells)[:300]))
                ):
                    grid.rows.append(list(map(shared, cells, cells)))
                    grid.row_numbers.append(line)
                line = end + 1
    except csv.Error:
        if strict:
            raise
        raise refusal(f"{name}, row {line}", "a quotation mark is not closed, or a cell is far too long") from None
    return grid
