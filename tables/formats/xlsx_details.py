"""What calamine does not tell of an xlsx sheet: its extent, its error cells, and what its formats show."""

import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from cellwright.tables.formats.grid import Value

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"'
_FILLED = re.compile(_CELL + rb"[^>/]*>(?!</)")
_FAR_COLUMN = re.compile(rb' r="(?:[B-Z][A-Z]|[A-Z]{3})')
_FAR_ROW = re.compile(rb'row r="[3-9]\d{5}|row r="\d{7}')
_ERROR = re.compile(_CELL + rb'[^>/]* t="e"')
_UNCALCULATED = re.compile(_CELL + rb'(?![^>]*t="str")[^>/]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_PADDED = re.compile("0{2,40}")
_HOURS_AND_MINUTES = re.compile(r"\[?hh?\]?:mm(?:;@)?", re.IGNORECASE)
_MINUTES_AND_SECONDS = re.compile(r"\[?mm?\]?:ss(?:\.0+)?(?:;@)?", re.IGNORECASE)
_BUILT_IN: dict[str | None, str] = {"20": "h:mm", "45": "mm:ss", "47": "mm:ss.0"}


class _Style(NamedTuple):
    code: str
    is_struck: bool

    def shown(self, value: Value) -> Value:
        """Give a number the zeros of a format such as 00000, and a time the unit that its format shows."""
        if isinstance(value, float):
            return f"{value:0{len(self.code)}.0f}" if value.is_integer() and _PADDED.fullmatch(self.code) else value
        if clock := re.fullmatch(r"(\d+):(\d\d):(\d\d)(?:\.0+)?", value):
            if _HOURS_AND_MINUTES.fullmatch(self.code) and clock[3] == "00":
                return f"{int(clock[1])}:{clock[2]} h"
            if _MINUTES_AND_SECONDS.fullmatch(self.code):
                return f"{60 * int(clock[1]) + int(clock[2])}:{clock[3]} min"
        return value


@dataclass(frozen=True)
class SheetDetails:
    # Rows times columns up to the last filled cell, all of which calamine would allocate. 0 if plainly few.
    area: int = 0
    # By row and column. Calamine reads these cells as blank, and a blank can mean "as above".
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    # The cells whose format changes what they say.
    styles: dict[tuple[int, int], _Style] = field(default_factory=dict)

    def restore(self, rows: list[list[Value]]) -> None:
        for row, column in self.errors.keys() | self.styles.keys():
            if row < len(rows) and column < len(rows[row]):
                error = self.errors.get((row, column))
                rows[row][column] = error or self.styles[row, column].shown(rows[row][column])

    def struck_rows(self, rows: list[list[Value]]) -> frozenset[int]:
        """Return the numbers of the rows in which most of what is written is struck through."""
        struck = Counter(
            row
            for (row, column), style in self.styles.items()
            if style.is_struck and row < len(rows) and column < len(rows[row]) and rows[row][column] != ""
        )
        return frozenset(row + 1 for row, count in struck.items() if 2 * count > len(rows[row]) - rows[row].count(""))


def sheet_details(archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    styles = _telling_styles(archive)
    details = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets[value] for key, value in sheet.items() if key.endswith("}id")), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in archive.namelist():
            details[sheet.get("name", "")] = _details(archive.read(member), styles)
    return details


def _telling_styles(archive: zipfile.ZipFile) -> dict[int, _Style]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/{*}numFmt")}
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    struck = {
        str(i) for i, strike in enumerate(strikes) if strike is not None and strike.get("val") not in ("0", "false")
    }
    found = [
        _Style((_BUILT_IN | codes).get(style.get("numFmtId"), ""), style.get("fontId") in struck)
        for style in styles.iterfind("{*}cellXfs/{*}xf")
    ]
    telling = (_PADDED, _HOURS_AND_MINUTES, _MINUTES_AND_SECONDS)
    return {
        i: style for i, style in enumerate(found) if style.is_struck or any(p.fullmatch(style.code) for p in telling)
    }


def _details(xml: bytes, styles: dict[int, _Style]) -> SheetDetails:
    details = SheetDetails(_area(xml))
    for hint, pattern, text in ((b't="e"', _ERROR, "#ERROR"), (b"</f>", _UNCALCULATED, "#UNCALCULATED")):
        if hint in xml:
            details.errors.update({_place(match): text for match in pattern.finditer(xml)})
    if styles:
        for match in re.finditer(_CELL + rb'[^>]* s="(\d{1,9})"', xml):
            if int(match[3]) in styles:
                details.styles[_place(match)] = styles[int(match[3])]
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
