"""Reads the sheets of an xlsx, xls or ods workbook into grids."""

import datetime
import io
import zipfile
import zlib
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from cellwright.model.findings import Code, InvalidInputError
from cellwright.tables.formats.grid import MOST_WORKBOOK_CELLS, Grid, Value
from cellwright.tables.formats.ods_extent import ods_area
from cellwright.tables.formats.xlsx_details import SheetDetails, sheet_details
from cellwright.tables.reading import refusal

MOST_UNPACKED_BYTES = 300_000_000

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAY_ZERO = datetime.datetime(1899, 12, 31)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, name: str) -> list[Grid]:
    try:
        details = _details(data, name) if data.startswith(_ZIP) else {}
        _limit_cells(sum(sheet.area for sheet in details.values()), name)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return [
                _grid(book.get_sheet_by_name(sheet.name), name, sheet.visible, details.get(sheet.name, SheetDetails()))
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except InvalidInputError:
        raise
    except PasswordError:
        raise refusal(name, "the workbook is protected by a password; save a copy without one") from None
    except BaseException as error:
        damage = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError)
        # On some damaged files calamine panics, which is no Exception and has no importable class.
        if not isinstance(error, (*damage, OSError, RuntimeError)) and type(error).__name__ != "PanicException":
            raise
        raise refusal(name, f"cannot be read as an xlsx, xls or ods workbook: {error}") from None


def _details(data: bytes, name: str) -> dict[str, SheetDetails]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            message = f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB; save it as CSV"
            raise refusal(name, message, Code.LIMIT_EXCEEDED)
        # A member that understates its size fails its checksum here, before calamine unpacks all of it.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(f"{damaged} is damaged")
        if "content.xml" in archive.namelist():
            _limit_cells(ods_area(archive.read("content.xml")), name)
        return sheet_details(archive) if "xl/workbook.xml" in archive.namelist() else {}


def _limit_cells(cells: int, name: str) -> None:
    if cells > MOST_WORKBOOK_CELLS:
        message = (
            f"spans more than the limit of {MOST_WORKBOOK_CELLS:,} cells; look for a stray cell far from the table"
        )
        raise refusal(name, message, Code.LIMIT_EXCEEDED)


def _grid(sheet: Any, file: str, visibility: SheetVisibleEnum, details: SheetDetails) -> Grid:
    name = f"{file}, sheet {sheet.name}"
    last_row, last_column = sheet.end or (0, 0)
    _limit_cells((last_row + 1) * (last_column + 1), name)
    rows: list[list[Value]] = [
        [cell.strip() if type(cell) is str else cell if type(cell) is float else _value(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    details.restore(rows)
    _spread_merged(rows, sheet.merged_cell_ranges or [])
    filled = [index for index, row in enumerate(rows) if row.count("") < len(row)]
    hidden = visibility != SheetVisibleEnum.Visible
    numbers = [index + 1 for index in filled]
    return Grid(name, [rows[index] for index in filled], numbers, "", sheet.name, hidden, details.struck_rows(rows))


def _value(cell: object) -> Value:
    if isinstance(cell, bool):
        return str(cell)
    if isinstance(cell, int):
        return float(cell)
    if isinstance(cell, datetime.time):
        return cell.isoformat()
    if isinstance(cell, datetime.date) and cell.year <= 1900:
        # A duration of a day or more, in a format meant for the time of day.
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    # Spreadsheets turn 1-2-3 and 1.5 into dates. Marked as an error, a date cannot pass for an id or a route.
    return f"#DATE {cell}"


def _spread_merged(rows: list[list[Value]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Repeat a merged cell down its rows. Across columns it is a title or a label, and stays in the first."""
    for (top, left), (bottom, _) in ranges:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
