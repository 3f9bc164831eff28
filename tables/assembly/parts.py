"""What the tables say of each part: its demand, its lot size, its cells and its company."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from cellwright.model.findings import Code, quoted
from cellwright.tables.assembly.facts import Facts
from cellwright.tables.meaning.names import Names, best_key, natural_order, split_list
from cellwright.tables.meaning.numbers import numbers
from cellwright.tables.meaning.table import Table
from cellwright.tables.shapes.routings import Routings

# Tables, each with the part of every row; blank for a part that has no routing.
PartTables: TypeAlias = list[tuple[Table, list[str]]]

_PARTNERS = {"together": "together_with", "apart": "apart_from"}


def part_tables(routings: Routings, listings: list[Table], names: Names) -> PartTables:
    tables = [(routings.source, [part if part in names.known else "" for part in routings.source_parts])]
    for table in listings:
        written = table.required_ids(best_key(table, "part", names.known))
        tables.append((table, [names.find(name) or "" for name in written]))
        names.note_respelt(table.name, table.reading)
    return tables


def read_lot_sizes(tables: PartTables) -> dict[str, float]:
    """Return the lot sizes of the tables that list parts. Those in the routings may differ by operation."""
    sizes: Facts[float] = Facts("part", "lot_size")
    for table, keys in tables[1:]:
        sizes.add(table, keys, numbers(table, "lot_size"))
    return sizes.values


def read_transfer_weights(tables: PartTables) -> dict[str, float]:
    weights: Facts[float] = Facts("part", "transfer_weight")
    for table, keys in tables:
        weights.add(table, keys, numbers(table, "transfer_weight"))
    return weights.values


def read_allowed_cells(tables: PartTables, kind: str, cells: Names | None) -> dict[str, tuple[str, ...]]:
    allowed: Facts[tuple[str, ...]] = Facts(kind, "allowed_cells")
    for table, keys in tables:
        if "allowed_cells" in table:
            texts = table.ids("allowed_cells")
            allowed.add(table, keys, [_cell_list(table, index, text, cells) for index, text in enumerate(texts)])
    return allowed.values


def _cell_list(table: Table, index: int, text: str, cells: Names | None) -> tuple[str, ...] | None:
    if text.casefold() in ("", "-", "*", "any", "all") and not (cells and text in cells.known):
        return None
    if cells is None:
        return tuple(text.upper().split() if _is_short_list(text) else split_list(text))
    names = split_list(text, cells)
    for name in names:
        if not cells.knows(name):
            table.fault("allowed_cells", index, cells.unknown(name), Code.UNKNOWN_CELL)
    return tuple(cells.find(name) or name for name in names)


def _is_short_list(text: str) -> bool:
    """Tell "C1 C2" from "Cell 1"."""
    return all(word.lstrip("Cc").isdecimal() for word in text.split())


def read_groups(tables: PartTables, rule: str, names: Names) -> list[tuple[str, ...]]:
    """Return the groups of "together" or "apart": parts under one label, or a part and those that it names."""
    groups: list[tuple[str, ...]] = []
    for table, keys in tables:
        for field in (rule, f"{rule}_group", _PARTNERS[rule]):
            if field not in table:
                continue
            rows = [(i, keys[i], text) for i, text in enumerate(table.ids(field)) if keys[i] and text not in ("", "-")]
            if field == _PARTNERS[rule] or (field == rule and _names_partners(table, rule, rows, names)):
                groups += _partner_pairs(table, field, rows, names)
            else:
                groups += _labelled_groups(table, field, rows)
    return sorted({tuple(sorted(group, key=natural_order)) for group in groups})


def _names_partners(table: Table, rule: str, rows: list[tuple[int, str, str]], names: Names) -> bool:
    members = defaultdict(set)
    for _, part, text in rows:
        members[text].add(part)
    if not all(names.knows(name) for text in members for name in split_list(text, names)):
        return False
    if members and all(len(parts) > 1 for parts in members.values()):
        message = f"could name groups or other parts; head it '{rule} group' or '{_PARTNERS[rule].replace('_', ' ')}'"
        table.fault(rule, None, message, Code.AMBIGUOUS_INPUT)
    return True


def _partner_pairs(
    table: Table, field: str, rows: list[tuple[int, str, str]], names: Names
) -> Iterator[tuple[str, ...]]:
    for index, part, text in rows:
        yield from ((part, other) for other in known_parts(table, field, index, text, names) if other != part)


def _labelled_groups(table: Table, field: str, rows: list[tuple[int, str, str]]) -> Iterator[tuple[str, ...]]:
    members: dict[str, dict[str, int]] = defaultdict(dict)
    for index, part, text in rows:
        for label in split_list(text):
            members[label.casefold()].setdefault(part, index)
    for label, parts in members.items():
        if len(parts) == 1:
            message = f"no other part is in the group {quoted(label)}, and there is no part of that name"
            table.fault(field, min(parts.values()), message.partition(", and")[0] if "group" in field else message)
        yield tuple(parts)


def known_parts(table: Table, field: str, index: int, text: str, names: Names) -> list[str]:
    """Return the parts that a cell lists, and report those that do not exist."""
    written = split_list(text, names)
    for name in written:
        if not names.knows(name):
            table.fault(field, index, names.unknown(name), Code.UNKNOWN_PART)
    return [names.find(name) or name for name in written]
