"""How far the sheets of an ods workbook reach. A few bytes there can repeat a cell a million times."""

import re

_ROWS_REPEATED = re.compile(rb'[^>]*number-rows-repeated="(\d{1,18})"')
_COLUMNS_REPEATED = re.compile(rb'number-columns-repeated="(\d{1,18})"')


def ods_area(content: bytes) -> int:
    """Return rows times columns up to the last filled cell, summed over the sheets."""
    return sum(map(_sheet_area, content.split(b"</table:table>")))


def _sheet_area(sheet: bytes) -> int:
    rows = height = width = 0
    for row in re.split(rb"<table:table-row(?=[ />])", sheet)[1:]:
        repeated = _ROWS_REPEATED.match(row)
        rows += int(repeated[1]) if repeated else 1
        if (last_value := row.rfind(b"office:value-type")) >= 0:
            filled = row[: row.find(b">", last_value)]
            repeats = sum(int(count) - 1 for count in _COLUMNS_REPEATED.findall(filled))
            height, width = rows, max(width, filled.count(b"<table:table-cell") + repeats)
    return height * width
