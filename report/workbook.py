"""The Excel workbook."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from cellwright.report.answers import Result, answers_of
from cellwright.report.sheets import Row, Sheet, sheets_of
from cellwright.report.text.numbers import column_format
from cellwright.report.text.table import Value
from cellwright.v1.problem_pb2 import Problem

MOST_ROWS = 1_048_576 - 1  # Excel's limit, less the header
_WIDEST = 90
# Every digit is stored. These columns need fewer shown than it takes to tell all their values apart.
_FIXED_FORMATS = {"design": "0", "note": "General"} | dict.fromkeys(
    ("front value", "exact value", "bound", "gap"), "0.000000"
)
_FIXED_FORMATS |= dict.fromkeys(("per move", "saved per move"), "#,##0.00")
_ROUNDED = ("load", "work")
_SAMPLE_SIZE = 200
_HEADER = {"bold": True, "bg_color": "#E8EEF4", "bottom": 1}


def workbook_bytes(problem: Problem, result: Result) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for sheet in sheets_of(answers_of(problem, result)):
            for number, rows in enumerate(_pages(sheet), 1):
                _write_sheet(book, sheet.name if number == 1 else f"{sheet.name} {number}", sheet, rows)
    return buffer.getvalue()


def _pages(sheet: Sheet) -> Iterator[list[Row]]:
    """Split rows that Excel cannot hold on one sheet, between designs."""
    rows: list[Row] = []
    for block in sheet.blocks:
        if rows and len(rows) + len(block) > MOST_ROWS:
            yield rows
            rows = []
        rows += block
    yield rows


def _write_sheet(book: Any, name: str, sheet: Sheet, rows: Sequence[Row]) -> None:
    page = book.add_worksheet(name)
    # The quote prefix keeps text from turning into a formula even when someone edits it.
    text_style = book.add_format({"quote_prefix": True, "valign": "top"})
    prose_style = book.add_format({"quote_prefix": True, "valign": "top", "text_wrap": True})
    for column, title in enumerate(sheet.columns):
        values = [row[column] for row in rows]
        number_format, width = ("0.0%", len(title) + 4) if title in sheet.shares else _look(title, values)
        worded = any(isinstance(value, str) for value in values)
        placing = {"valign": "top", "align": "left" if worded else "right"}
        number_style = book.add_format({"num_format": number_format} | placing)
        page.set_column(column, column, min(width, _WIDEST))
        page.write_string(0, column, title, book.add_format(_HEADER))
        for line, value in enumerate(values, 1):
            if isinstance(value, str):
                _write_text(page, line, column, value, prose_style if width > _WIDEST else text_style)
            elif value is not None:
                page.write_number(line, column, value, number_style)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(rows), len(sheet.columns) - 1)
    page.repeat_rows(0)
    page.fit_to_pages(1, 0)


def _look(title: str, values: Sequence[Value]) -> tuple[str, int]:
    """Return a column's number format and the width that it needs."""
    numbers = [value for value in values if isinstance(value, int | float)]
    layout = column_format(numbers[:_SAMPLE_SIZE] if title not in _ROUNDED else [max(numbers, default=0)])
    decimals = "0" * int(layout.strip(",.fe"))
    pattern = f"0.{decimals}E+00" if layout.endswith("e") else f"#,##0.{decimals}".rstrip(".")
    extremes = [format(number, layout) for number in (min(numbers, default=0), max(numbers, default=0))]
    texts = [value for value in values if isinstance(value, str)]
    if title in _FIXED_FORMATS:
        pattern, extremes = _FIXED_FORMATS[title], [_FIXED_FORMATS[title]]
    # The filter's button covers the end of the title.
    return pattern, max(len(title) + 4, *(len(text) + 3 for text in (*extremes, *texts)))


def _write_text(page: Any, line: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        page.write_rich_string(line, column, text[0], text[1], text[2:], style)
    elif text:
        page.write_string(line, column, text, style)
