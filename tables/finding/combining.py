"""Makes one table of routings from several: one below the other, or matched row by row on a key."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from cellwright.model.findings import counted, listed
from cellwright.tables.formats.grid import Value
from cellwright.tables.meaning.columns import assign
from cellwright.tables.meaning.durations import with_unit_in_cells
from cellwright.tables.meaning.evidence import filled_down, holds_names
from cellwright.tables.meaning.headers import key_of
from cellwright.tables.meaning.names import without_zeros
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.vocabulary import FIELDS, HINTED
from cellwright.tables.reading import refusal

_KEY_FIELDS = ("part", "routing", "plan", "step", "operation")

_Key = list[tuple[Column, Column]]


def stacked(tables: Sequence[Table], titles: Sequence[str]) -> Table:
    """Columns line up by their field, or else by their header. A last one, "Sheet", says where each row is from."""
    sources: dict[str, dict[int, Column]] = defaultdict(dict)
    for index, table in enumerate(tables):
        fields = {column.place: field for field, column in assign(table).columns.items() if column.rank != HINTED}
        for column in (column for column in table.spare if column.label):
            key = fields.get(column.place) or f" {key_of(column.label)}"
            sources[key if index not in sources[key] else f" {key} {column.place}"][index] = column
    columns = [_stacked_column(found, tables, place) for place, found in enumerate(sources.values(), 1)]
    sheets: list[Value] = [title for title, table in zip(titles, tables, strict=True) for _ in range(len(table))]
    numbers = (number for table in tables for number in table.row_numbers)
    return replace(
        tables[0],
        name=listed([tables[0].name, *titles[1:]], 4),
        row_numbers=[f"{number} of {title}" for number, title in zip(numbers, sheets, strict=True)],
        spare=[*columns, Column("Sheet", len(columns) + 1, sheets)],
    )


def _stacked_column(found: dict[int, Column], tables: Sequence[Table], place: int) -> Column:
    first = next(iter(found.values()))
    headers = [column.header for column in found.values()]
    bases = {(header.period, header.per_pieces, header.per_lot, header.scale) for header in headers}
    units = {header.unit for header in headers}
    if len(bases) > 1 or (len(units) > 1 and None in units):
        titles = listed([f"{column.title} in {tables[index].name}" for index, column in found.items()])
        raise refusal(tables[0].name, f"the columns {titles} differ in their units; give them one header")
    values: list[Value] = []
    for index, table in enumerate(tables):
        column = found.get(index, Column("", 0, [""] * len(table)))
        values += with_unit_in_cells(column) if len(units) > 1 else column.values
    return Column(first.label, place, values)


def joined(tables: Sequence[Table]) -> tuple[Table, list[Table]] | None:
    """Start from a table of parts, and add others until it has machines and times. Return it and those used."""
    for first in sorted((table for table in tables if "part" in assign(table)), key=_part_rank):
        whole, used = first, [first]
        while (needed := {"machine", "time"} - assign(whole).columns.keys()) and len(used) < 4:
            others = [table for table in tables if all(table is not own for own in used)]
            links = [(other, key) for other in others if _offers(other, whole, needed) and (key := _key(whole, other))]
            if not links:
                break
            other, key = max(links, key=lambda link: (_offers(link[0], whole, needed), len(link[1])))
            whole, used = _join(whole, other, key), [*used, other]
        if len(used) > 1 and "machine" in assign(whole):
            return whole, used
    return None


def _part_rank(table: Table) -> tuple[bool, int]:
    """A table of operations with their parts is a better start than a list of parts."""
    fields = assign(table).columns
    return not fields.keys() & {"step", "time", "routing"}, fields["part"].rank


def _offers(table: Table, whole: Table, needed: set[str]) -> int:
    fields = assign(table).columns
    has_steps = "step" in fields and "step" not in assign(whole)
    # A list of machines may have a column of hours, but they are its capacity.
    has_times = "time" in needed and "time" in fields and ("machine" not in fields or "machine" in needed)
    return 4 * (has_steps and "machine" in needed) + 2 * ("machine" in needed and "machine" in fields) + has_times


def _key(left: Table, right: Table) -> _Key | None:
    """Return columns whose values match, and which tell apart the rows of at least one of the tables."""
    ours, theirs = assign(left).columns, assign(right).columns
    pairs = [(ours[field], theirs[field]) for field in _KEY_FIELDS if field in ours and field in theirs]
    places = {a.place for a, _ in pairs}
    pairs += [
        (a, b)
        for a, b in product(_ids(left), _ids(right))
        if key_of(a.label) == key_of(b.label) and a.place not in places
    ]
    shared = [pair for pair in pairs if _overlap([pair]) >= 0.5]
    singles = [[pair] for pair in product(_ids(left), _ids(right)) if holds_names(pair[0]) or pair in pairs]
    singles.sort(key=lambda key: (_overlap(key), len(set(key[0][0].texts))), reverse=True)
    for key in filter(None, [shared, *singles]):
        is_unique = any(len(set(rows)) == len(rows) for rows in map(list, _values(key)))
        if is_unique and _overlap(key) >= 0.5:
            return key
    return None


def _ids(table: Table) -> list[Column]:
    amounts = {column.place for field, column in assign(table).columns.items() if FIELDS[table.kind][field].numeric}
    is_key = re.compile(r"\b(?:id|no|nr|num|number|code|ref|key)$").search
    columns = (column for column in table.spare[:40] if column.place not in amounts and column.label)
    return [column for column in columns if holds_names(column) or is_key(column.header.words)]


def _values(key: _Key) -> Iterator[Iterator[tuple[str, ...]]]:
    for side in zip(*key, strict=True):
        yield zip(*(map(without_zeros, filled_down(column.texts)) for column in side), strict=True)


def _overlap(key: _Key) -> float:
    ours, theirs = map(set, _values(key))
    return len(ours & theirs) / max(1, len(ours))


def _join(left: Table, right: Table, key: _Key) -> Table:
    """A row with no match keeps blanks, for the reader to report."""
    ours, theirs = map(list, _values(key))
    matches: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, value in enumerate(theirs):
        matches[value].append(index)
    pairs = [(row, match) for row, value in enumerate(ours) for match in matches.get(value, [-1])]
    table = left.keep([row for row, _ in pairs])
    known = {key_of(column.label) for column in left.spare}
    # A key that is the machine, as in a list of machines by type, is needed under that header.
    keys = {b.place for _, b in key} - {column.place for f, column in assign(right).columns.items() if f == "machine"}
    added = [column for column in right.spare if column.place not in keys and key_of(column.label) not in known]
    for column in added:
        values = [column.values[match] if match >= 0 else "" for _, match in pairs]
        table.spare.append(Column(column.label, len(table.spare) + 1, values))
    message = f"its rows are matched with those of {right.name}, by {listed([a.title for a, _ in key])}"
    if unmatched := len(right) - len({match for _, match in pairs if match >= 0}):
        message += f"; {counted(unmatched, 'row')} there found no match"
    left.reading.note(left.name, message)
    return replace(table, is_joined=True)
