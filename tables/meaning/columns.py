"""Decides which column holds which field."""

import re
from collections.abc import Iterator, Sequence

from cellwright.model.findings import Code, NameHints, listed, quoted
from cellwright.tables.formats.grid import text_of
from cellwright.tables.meaning.headers import key_of, parse_header
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.units import time_unit
from cellwright.tables.meaning.vocabulary import FIELDS, is_id_of
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading

STEP_LABEL = re.compile(r"(?:op|step|avo)?[ .-]*\d[\d.,]* ?[a-z]?", re.IGNORECASE)

_CHOSEN = -1
_ALIASES = {"price": "acquisition_cost", "setup_time": "setup", "hourly_rate": "rate", "sequence": "step"}
# Where these are all blank, the values are missing; any other empty column is just not in use.
_NEVER_OPTIONAL = ("part", "machine", "cell", "rule")


def _field_name(key: str) -> tuple[str, str]:
    """Split "routings.demand" into its kind of table, if any, and its field."""
    kind, _, field = re.sub(r"[ -]", "_", key.strip().lower()).rpartition(".")
    return kind, _ALIASES.get(field, field)


def chosen_columns(options: TableOptions, kind: str) -> dict[str, tuple[str, str]]:
    """Return, by field, the caller's key and header. A key that names the table beats one that does not."""
    choices = sorted((*_field_name(key), key, header) for key, header in options.columns.items())
    return {field: (key, header) for scope, field, key, header in choices if scope in ("", kind)}


def check_choices(reading: Reading) -> None:
    for key in reading.options.columns:
        kind, field = _field_name(key)
        known = sorted({name for scope, fields in FIELDS.items() if kind in ("", scope) for name in fields})
        if not known:
            reading.fault("--column", NameHints("kind of table", FIELDS).unknown(kind), Code.INVALID_OPTION)
        elif field not in known:
            message = f"{NameHints('field', known).unknown(field)} The fields are {', '.join(known)}"
            reading.fault("--column", re.sub(r"(?<!\?) The fields", "; the fields", message), Code.INVALID_OPTION)


def report_missing_choices(reading: Reading) -> None:
    """A column that the caller named must be in one of the problem's tables, unless it can be a design's."""
    for key, header in reading.options.columns.items():
        kind, field = _field_name(key)
        if header and key not in reading.found_columns and kind != "designs" and field not in ("cell", "design"):
            reading.fault("--column", f"no table has a column {quoted(header)} for {key}", Code.INVALID_OPTION)


def is_header(label: str, options: TableOptions) -> bool:
    header = parse_header(label)
    known = any(field.rank(header, set()) in range(99) for fields in FIELDS.values() for field in fields.values())
    return known or key_of(label) in filter(None, map(key_of, options.columns.values()))


def candidates(labels: Sequence[str], kind: str, options: TableOptions) -> dict[str, list[tuple[int, int]]]:
    """Return each field's possible columns, as rank and index, the best first."""
    headers = [parse_header(label) for label in labels]
    keys = [key_of(label) for label in labels]
    chosen = {field: header for field, (_, header) in chosen_columns(options, kind).items() if field in FIELDS[kind]}
    named = {field: _named(header, labels, keys) for field, header in chosen.items() if header}
    barred = {index for header in options.ignore_columns for index in _named(header, labels, keys)}
    # A lot size may also be the quantity that times are given for.
    barred |= {index for field, indices in named.items() if field != "base_quantity" for index in indices}
    neighbours = set(keys)
    found = {}
    for name, field in FIELDS[kind].items():
        if named.get(name):
            found[name] = [(_CHOSEN, index) for index in named[name]]
        elif chosen.get(name) != "":
            free = barred if name == "lot_size" else barred | set(named.get("base_quantity", ()))
            ranks = [(field.rank(header, neighbours), index) for index, header in enumerate(headers) if keys[index]]
            found[name] = sorted((rank, index) for rank, index in ranks if rank is not None and index not in free)
    return {name: ranked for name, ranked in found.items() if ranked}


def _named(header: str, labels: Sequence[str], keys: list[str]) -> list[int]:
    if re.fullmatch(r"#\d{1,5}", header):
        return [index for index in [int(header[1:]) - 1] if 0 <= index < len(labels)]
    key = key_of(header)
    exact = [index for index, label in enumerate(labels) if label == header]
    loose = [index for index, label in enumerate(labels) if key and key in (keys[index], *parse_header(label).measures)]
    return exact or [index for index in loose if keys[index] == key] or loose


def assign(columns: list[Column], kind: str, where: str, reading: Reading) -> tuple[dict[str, Column], list[Column]]:
    """Return the columns by field, and those left over."""
    fields: dict[str, Column] = {}
    taken: set[int] = set()
    labels = [column.label for column in columns]
    for field, ranked in candidates(labels, kind, reading.options).items():
        if ranked[0][0] == _CHOSEN:
            reading.found_columns.add(chosen_columns(reading.options, kind)[field][0])
        else:
            ranked = [(r, i) for r, i in ranked if i not in taken and _suits(field, r, columns[i], fields)]
            ranked = [(r, i) for r, i in ranked if _is_filled(columns[i])] or ranked * (field in _NEVER_OPTIONAL)
        if ranked:
            rivals = [columns[index] for rank, index in ranked if rank == ranked[0][0]]
            fields[field] = _settle(field, rivals, where, reading)
            if (field, ranked[0][0]) != ("base_quantity", _CHOSEN):
                taken.add(fields[field].place - 1)
    used = {column.place for column in fields.values()}
    keys = list(map(key_of, labels))
    used |= {index + 1 for header in reading.options.ignore_columns for index in _named(header, labels, keys)}
    return fields, [column for column in columns if column.place not in used]


def _is_filled(column: Column) -> bool:
    return column.values.count("") < len(column.values)


def _suits(field: str, rank: int, column: Column, fields: dict[str, Column]) -> bool:
    """Judge by its values a column whose header could mean something else."""
    if field == "route":
        return "machine" not in fields
    if field == "step" and rank > 0:
        return _mostly([bool(STEP_LABEL.fullmatch(text)) for text in _sample(column)])
    if field in ("unit", "capacity_unit") and rank > 0:
        return any(time_unit(text) or re.match("(?i)day|tag", text) for text in _sample(column))
    if rank == 99 or (field in ("owned", "demand") and rank > 0):
        return _mostly([bool(re.match(r"\W{0,2}\d", text)) for text in _sample(column)])
    return True


def _sample(column: Column) -> Iterator[str]:
    return (text_of(value) for value in dict.fromkeys(column.values[:5000]) if value != "")


def _mostly(answers: list[bool]) -> bool:
    return 2 * sum(answers) >= len(answers)


def _settle(field: str, rivals: list[Column], where: str, reading: Reading) -> Column:
    rivals = [column for column in rivals if not any(is_id_of(other.header, column.header) for other in rivals)]
    rivals = [column for column in rivals if not _is_qualified(column, rivals)]
    first = max(rivals, key=lambda column: column.header.unit is not None)
    differ = any(other.values != first.values or other.header.unit not in (None, first.header.unit) for other in rivals)
    if differ and field != "name":
        twins = len({column.label for column in rivals}) < len(rivals)
        names = [f"{column.title} (#{column.place})" if twins else column.title for column in rivals]
        choice = quoted(f"{field}=#{first.place}" if twins else f"{field}={first.label}")
        message = f"the columns {listed(names)} could each be the {field}; choose one, such as --column {choice}"
        reading.fault(where, message, Code.AMBIGUOUS_INPUT)
    return first


def _is_qualified(column: Column, rivals: list[Column]) -> bool:
    """Beside "ID", "ID (Operations)" belongs to a child table."""
    return any(column.label == f"{other.label} (Operations)" for other in rivals)


def describe(table: Table, shape: str = "") -> None:
    """Tell the user which column became which field."""
    read = [f"{field} = {column.title}" for field, column in table.columns.items() if field != "name"]
    unread = [column.title for column in table.spare if _is_filled(column)]
    message = f"read as {shape or table.kind}: {', '.join(read)}"
    table.reading.note(table.name, message + (f"; not read: {listed(unread, 20)}" if unread else ""))
