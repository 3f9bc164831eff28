"""A sheet or a text file as rows of cells, before anything is known of their meaning."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import PurePath
from typing import TypeAlias

# Trimmed text, or a workbook's own number, which needs no decimal mark.
Value: TypeAlias = str | float

MOST_GRID_CELLS, MOST_ROWS = 40_000_000, 3_000_000
# A workbook is held several times over while it is read.
MOST_WORKBOOK_CELLS = 20_000_000

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    # The rows that are not empty, and the number that an editor shows for each.
    rows: list[list[Value]]
    row_numbers: list[int]
    # Empty for a workbook's sheet.
    delimiter: str = ""
    # Empty for a text file.
    sheet: str = ""
    hidden: bool = False
    # The numbers of the rows that are struck through.
    struck: frozenset[int] = frozenset()

    def release(self) -> None:
        """Free the rows of a long table that has been read, all but the first, which are still shown."""
        self.rows[1000:] = [[]] * (len(self.rows) - 1000)

    @property
    def file(self) -> str:
        return self.name.removesuffix(f", sheet {self.sheet}")

    @property
    def title(self) -> str:
        """Return the sheet's name, or the file's."""
        return self.sheet or PurePath(self.name).name


def text_of(value: Value) -> str:
    """Return a cell as a name: 12.0 is 12, and spaces and invisible characters make no difference."""
    if not isinstance(value, str):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    # ="007" is how an export keeps a spreadsheet from dropping zeros.
    if value.startswith('="') and value.endswith('"'):
        value = value[2:-1]
    if value.isascii() and value.isprintable() and "  " not in value:
        return value.strip()
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", value)).split())
