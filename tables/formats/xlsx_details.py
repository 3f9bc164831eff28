"""What calamine does not tell of an xlsx sheet: its extent, its error cells, and zeros that a format adds."""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from cellwright.tables.formats.grid import Value

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"'
_FILLED = re.compile(_CELL + rb"[^>/]*>(?!</)")
_FAR_COLUMN = re.compile(rb' r="(?:[B-Z][A-Z]|[A-Z]{3})')
_FAR_ROW = re.compile(rb'row r="[3-9]\d{5}|row r="\d{7}')
_ERROR = re.compile(_CELL + rb'[^>/]* t="e"')
_UNCALCULATED = re.compile(_CELL + rb'(?![^>]*t="str")[^>/]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


@dataclass(frozen=True)
class SheetDetails:
    # Rows times columns up to the last filled cell, all of which calamine would allocate. 0 if plainly few.
    area: int = 0
    # By row and column. Calamine reads these cells as blank, and a blank can mean "as above".
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    # The digits that a format such as 00000 shows.
    widths: dict[tuple[int, int], int] = field(default_factory=dict)

    def restore(self, rows: list[list[Value]]) -> None:
        for row, column in self.errors.keys() | self.widths.keys():
            if row < len(rows) and column < len(rows[row]):
                value = rows[row][column]
                if (row, column) in self.errors:
                    rows[row][column] = self.errors[row, column]
                elif isinstance(value, float) and value.is_integer():
                    rows[row][column] = f"{value:0{self.widths[row, column]}.0f}"


def sheet_details(archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    widths = _padded_styles(archive)
    details = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets[value] for key, value in sheet.items() if key.endswith("}id")), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in archive.namelist():
            details[sheet.get("name", "")] = _details(archive.read(member), widths)
    return details


def _padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {index: len(code) for index, code in enumerate(formats) if re.fullmatch("0{2,40}", code)}


def _details(xml: bytes, styles: dict[int, int]) -> SheetDetails:
    details = SheetDetails(_area(xml))
    for hint, pattern, text in ((b't="e"', _ERROR, "#ERROR"), (b"</f>", _UNCALCULATED, "#UNCALCULATED")):
        if hint in xml:
            details.errors.update({_place(match): text for match in pattern.finditer(xml)})
    if styles:
        for match in re.finditer(_CELL + rb'[^>]* s="(\d{1,9})"', xml):
            if int(match[3]) in styles:
                details.widths[_place(match)] = styles[int(match[3])]
    return details


def _area(xml: bytes) -> int:
    """The sheet's stated dimension is no help: it counts cells that are only formatted."""
    if not _FAR_COLUMN.search(xml) and not _FAR_ROW.search(xml):
        return 0
    filled = _FILLED.findall(xml)
    rows = max(map(int, {row for _, row in filled}), default=0)
    return rows * max(map(_column_number, {letters for letters, _ in filled}), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _place(cell: re.Match[bytes]) -> tuple[int, int]:
    return int(cell[2]) - 1, _column_number(cell[1]) - 1
