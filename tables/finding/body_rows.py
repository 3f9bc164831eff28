"""Takes a table's rows from its grid, without totals, footers and repeated headers."""

import math
import re
from itertools import chain
from operator import itemgetter

from cellwright.model.findings import Code, listed
from cellwright.tables.finding.header_row import SUBJECTS, Heading
from cellwright.tables.finding.row_filters import filtered
from cellwright.tables.formats.grid import MOST_GRID_CELLS, Grid, Value, text_of
from cellwright.tables.meaning.columns import assign, candidates, compare_with_profile, record_meanings
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading, refusal

_TOTAL_WORDS = (
    r"(?:(?:grand |sub ?-?|sous[ -])?totals?|sum|summe|gesamt(?:summe|ergebnis|zeit)?|ergebnis|zwischensumme|"
    r"(?:sub)?tota(?:le|al|ux|lt)|somme|suma|summa|razem|celkem|součet|toplam|итого|всего|[合小总総][计計]|합계|소계)"
)
TOTAL = re.compile(rf"\W*(?:{_TOTAL_WORDS}(?: g[eé]n[eé]rale?| geral)?\W*(?:\(.*\))?|Σ|\*+)", re.IGNORECASE)
HAS_TOTAL = re.compile(rf"\b{_TOTAL_WORDS}\b|Σ", re.IGNORECASE)
_DITTO = re.compile(
    r"""[-–]? ?(?:["“”„〃″]{1,2}|''|’’|,,|//|\|\|) ?[-–]?|[\^↑]|[Dd]o\.?|"""  # noqa: RUF001
    r"(?i:ditto|dito|dtt?o|[ií]dem|same|(?:same )?as above|see above|s\. ?o|wie oben|j\.?w)\.?|同上"
)
_FOOTER = re.compile(r"^(?:#|\*|//)\W* |\w: |\d (?:rows?|records?)\b|\b(?:page \d|end of|printed|exported)", re.I)


def with_meaning(table: Table, where: str) -> Table:
    """Give a body's columns their fields, and keep the rows that count."""
    table = assign(table, where)
    record_meanings(table)
    compare_with_profile(table, where)
    return filtered(_without_ditto_marks(table))


def _without_ditto_marks(table: Table) -> Table:
    for field, column in table.columns.items():
        # Nobody types a long table by hand.
        typed = set(column.values[1:]) if len(table) < 50_000 else set(column.values[1:5000])
        marks = {value for value in typed if isinstance(value, str) and _DITTO.fullmatch(value)}
        if (table.kind, field) == ("routings", "part") and not table.columns.keys().isdisjoint(("machine", "route")):
            marks |= {"-", "–", ".", "..", "...", "…", "*"}.intersection(typed)
        if marks and table.kind != "designs":
            values = list(column.values)
            for index in range(1, len(values)):
                values[index] = values[index - 1] if values[index] in marks else values[index]
            table = table.with_values(field, values)
            table.reading.note(table.where(field), "a ditto mark is read as the cell above")
    return table


def body(grid: Grid, heading: Heading, kind: str, reading: Reading) -> Table:
    """Return the rows below a header as a table whose columns have no fields yet."""
    width = max(map(len, grid.rows[heading.start :]), default=0)
    if width * len(grid.rows) > MOST_GRID_CELLS:
        raise refusal(grid.name, f"spans more than the limit of {MOST_GRID_CELLS:,} cells", Code.LIMIT_EXCEEDED)
    rows = [row if len(row) == width else row + [""] * (width - len(row)) for row in grid.rows[heading.end :]]
    numbers = grid.row_numbers[heading.end :]
    skipped = _skipped_rows(grid, heading, rows, kind, reading.options)
    struck = {index for index, number in enumerate(numbers) if number in grid.struck} if grid.struck else set()
    for cause, left_out in (("totals, notes or repeated headers", skipped), ("struck through", struck)):
        if left_out:
            reading.note(grid.name, f"left out as {cause}: row {listed([str(numbers[i]) for i in sorted(left_out)])}")
    if skipped := skipped | struck:
        numbers = [number for index, number in enumerate(numbers) if index not in skipped]
        rows = [row for index, row in enumerate(rows) if index not in skipped]
    if grid.delimiter and width > len(heading.labels):
        _report_long_rows(grid, rows, numbers, len(heading.labels), reading)
    labels = heading.labels + [""] * (width - len(heading.labels))
    columns = [Column(label, place, []) for place, label in enumerate(labels, 1)]
    # A few rows at a time stay in the processor's cache, which makes a long table three times as fast.
    for start in range(0, len(rows), 200):
        for column, values in zip(columns, zip(*rows[start : start + 200], strict=True), strict=True):
            column.values.extend(values)
    return Table(grid.name, kind, grid.delimiter, numbers, {}, columns, reading)


def _report_long_rows(grid: Grid, rows: list[list[Value]], numbers: list[int], width: int, reading: Reading) -> None:
    message = f"has more cells than the header; put a value that holds {grid.delimiter!r} in quotation marks"
    for row, number in zip(rows, numbers, strict=True):
        if any(row[width:]):
            reading.fault(f"{grid.name}, row {number}", message, column=grid.name)


def _skipped_rows(grid: Grid, heading: Heading, rows: list[list[Value]], kind: str, options: TableOptions) -> set[int]:
    found = candidates(heading.labels, kind, options)
    subjects = [found[field][0][1] for field in SUBJECTS[kind] if field in found][:2] or [0]
    values = set(chain.from_iterable(map(itemgetter(subject), rows) for subject in subjects))
    labels: set[Value] = {value for value in values if isinstance(value, str) and TOTAL.fullmatch(value)}
    above = {tuple(filter(None, row)) for row in grid.rows[: heading.end]}
    header = grid.rows[heading.start]
    unusual = {"", header[min(subjects[-1], len(header) - 1)], *labels}
    skipped = set()
    for index, row in enumerate(rows):
        subject = row[subjects[-1]]
        if subject not in unusual and row[subjects[0]] not in labels:
            continue
        may_repeat = subject == "" or subject == header[min(subjects[-1], len(header) - 1)]
        if _is_total(row, subjects, labels) or (may_repeat and tuple(filter(None, row)) in above):
            skipped.add(index)
    numbers = grid.row_numbers[heading.end :]
    ending = range(max(1, len(rows) - 1000), len(rows))
    gap = max((index for index in ending if numbers[index] > numbers[index - 1] + 1), default=len(rows))
    for last in range(len(rows) - 1, 0, -1):
        is_apart = last >= gap and (len(subjects) == 1 or rows[last][subjects[1]] == "")
        if not (last in skipped or _is_footer(rows[last], is_apart) or _is_sum(rows, last, subjects, skipped)):
            break
        skipped.add(last)
    return skipped


def _is_total(row: list[Value], subjects: list[int], labels: set[Value]) -> bool:
    place = subjects[-1]
    if row[subjects[0]] in labels and (row[place] == "-" or possible_values(row[place])):
        return True
    if row[place] != "":
        return row[place] in labels and row[subjects[0]] in ("", row[place])
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    return any(TOTAL.fullmatch(text) for text in texts) or any(map(HAS_TOTAL.search, texts[:1]))


def _is_footer(row: list[Value], is_apart: bool) -> bool:
    """Tell a remark such as "Page 1" or, where it stands apart from the table, any sentence."""
    cells = [text_of(cell) for cell in row if cell != ""]
    if len(cells) == 1:
        return bool(_FOOTER.search(cells[0][:200])) or (is_apart and cells[0].count(" ") > 1)
    return len(cells) == 2 and cells[0].endswith(":")


def _is_sum(rows: list[list[Value]], last: int, subjects: list[int], skipped: set[int]) -> bool:
    """Tell whether a row with no label holds nothing but the sums of its columns."""
    if last < 2 or any(rows[last][place] != "" for place in subjects):
        return False
    above = [row for index, row in enumerate(rows[:last]) if index not in skipped]
    return all(
        any(
            math.isclose(sum(possible_values(row[place]).get(mark, 0) for row in above), total, rel_tol=1e-3)
            for mark, total in possible_values(cell).items()
        )
        for place, cell in enumerate(rows[last])
        if cell != ""
    )
