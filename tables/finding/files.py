"""Opens a file of any format."""

from cellwright.tables.formats.delimited import read_delimited
from cellwright.tables.formats.grid import Grid
from cellwright.tables.formats.literature import as_text, read_literature
from cellwright.tables.formats.text import decode, read_bytes
from cellwright.tables.formats.workbook import is_workbook, read_workbook
from cellwright.tables.formats.xes import is_xes, read_xes
from cellwright.tables.meaning.columns import is_header
from cellwright.tables.options import Source
from cellwright.tables.reading import Reading


def open_file(source: Source, reading: Reading) -> list[Grid] | str:
    """Return the file's tables, or its text if it is JSON. Contents count for more than the extension."""
    contents = _contents(source, reading)
    if isinstance(contents, list):
        reading.grids += contents
    return contents


def _contents(source: Source, reading: Reading) -> list[Grid] | str:
    def is_known(label: str) -> bool:
        return is_header(label, reading.options)

    data, name = read_bytes(source), str(source)
    if is_workbook(data):
        sheets = read_workbook(data, name)
        filled = [sheet for sheet in sheets if sheet.rows]
        matrix = read_literature(as_text(filled[0]), name, is_known, reading) if len(filled) == 1 else None
        return [matrix] if matrix else sheets
    text = decode(data, name, reading)
    del data
    if name.lower().endswith(".json") or "".join(text[:2000].split()).startswith(("{", "[{", "[]")):
        return text
    if is_xes(text):
        return [read_xes(text, name)]
    return [read_literature(text, name, is_known, reading) or read_delimited(text, name, is_known)]
