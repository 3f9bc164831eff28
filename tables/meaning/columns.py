"""Decides which column holds which field."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cellwright.model.findings import Code, NameHints, listed, quoted
from cellwright.tables.doubts import answer, choose
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.headers import key_of, parse_header
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.periods import period_of
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.timestamps import is_moment
from cellwright.tables.meaning.units import time_basis, time_unit
from cellwright.tables.meaning.vocabulary import (
    BESIDE_A_MACHINE,
    CHOSEN,
    FIELDS,
    HINTED,
    OTHER,
    PERIODS,
    SURE,
    is_id_of,
)
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading

_ALIASES = {"price": "acquisition_cost", "setup_time": "setup", "hourly_rate": "rate", "sequence": "step"}
# Where these are all blank, the values are missing; any other empty column is just not in use.
_NEVER_OPTIONAL = ("part", "machine", "cell", "rule")
# Every header that names a field by itself, for the fields of text and for those of numbers.
_HEADERS = {
    numeric: {
        key
        for fields in FIELDS.values()
        for field in fields.values()
        for key, (_, neighbours) in field.ranks.items()
        if field.numeric == numeric and not neighbours
    }
    for numeric in (False, True)
}
# Any of several such columns will do.
_NEVER_RIVALS = ("name", "operation", "preference", "lifecycle", "date", "period")
_MOMENTS = ("start", "end", "start_date", "end_date", "date")
# The lines of a bill of materials, as ERPNext and Odoo export them beside its operations.
_BOM_LINE = re.compile(r"(?i)\((?:scrap |exploded )?items\)|^bom[ _]line|^(?:raw|input|consumed)\b")
# Beside these, a bare quantity is not a demand.
_OTHER_QUANTITY = re.compile(r"\b(?:component|child|bom lines?|warehouse|bin|storage|on hand|lager\w*)\b|stock loc")
_PHYSICAL = re.compile(r"\b(?:[cmd]?m[23]|in3|ml|l|lit(?:er|re)s?|kg|lbs?)\b")


def _field_name(key: str) -> tuple[str, str]:
    """Split "routings.demand" into its kind of table, if any, and its field."""
    kind, _, field = re.sub(r"[ -]", "_", key.strip().lower()).rpartition(".")
    return kind, _ALIASES.get(field, field)


def chosen_columns(options: TableOptions, kind: str) -> dict[str, tuple[str, str]]:
    """Return, by field, the caller's key and header. A key that names the table beats one that does not."""
    choices = sorted((*_field_name(key), key, header) for key, header in options.columns.items())
    scopes = ("", kind, "routings" if kind == "log" else "")
    return {field: (key, header) for scope, field, key, header in choices if scope in scopes}


def check_choices(reading: Reading) -> None:
    for key in reading.options.columns:
        kind, field = _field_name(key)
        scopes = [kind, "log"] if kind == "routings" else [kind] if kind else list(FIELDS)
        known = sorted({name for scope in scopes for name in FIELDS.get(scope, ())})
        if not known:
            reading.fault("--column", NameHints("kind of table", FIELDS).unknown(kind), Code.INVALID_OPTION)
        elif field not in known:
            message = f"{NameHints('field', known).unknown(field)} The fields are {', '.join(known)}"
            reading.fault("--column", re.sub(r"(?<!\?) The fields", "; the fields", message), Code.INVALID_OPTION)


def report_missing_choices(reading: Reading) -> None:
    """A column that the caller named must be in one of the problem's tables, unless it can be a design's."""
    for key, header in reading.options.columns.items():
        kind, field = _field_name(key)
        if (
            header
            and key not in reading.found_columns
            and kind not in ("designs", "bom")
            and field not in ("cell", "design")
        ):
            reading.fault("--column", f"no table has a column {quoted(header)} for {key}", Code.INVALID_OPTION)


def is_header(label: str, options: TableOptions) -> bool:
    header = parse_header(label)
    known = not (_HEADERS[False].isdisjoint(header.names) and _HEADERS[True].isdisjoint(header.measures))
    return known or key_of(label) in filter(None, map(key_of, options.columns.values()))


def candidates(labels: Sequence[str], kind: str, options: TableOptions) -> dict[str, list[tuple[int, int]]]:
    """Return each field's possible columns, as rank and index, the best first."""
    headers = [parse_header(label) for label in labels]
    keys = [key_of(label) for label in labels]
    chosen = {field: header for field, (_, header) in chosen_columns(options, kind).items() if field in FIELDS[kind]}
    named = {field: _named(header, labels, keys) for field, header in chosen.items() if header}
    barred = {index for header in options.ignore_columns for index in _named(header, labels, keys)}
    # A lot size or a demand may also be the quantity that times are given for.
    barred |= {index for field, indices in named.items() if field != "base_quantity" for index in indices}
    neighbours = set(keys)
    found = {}
    for name, field in FIELDS[kind].items():
        if named.get(name):
            found[name] = [(CHOSEN, index) for index in named[name]]
        elif chosen.get(name) != "":
            free = barred if name in ("lot_size", "demand") else barred | set(named.get("base_quantity", ()))
            ranks = [(field.rank(header, neighbours), index) for index, header in enumerate(headers) if keys[index]]
            found[name] = sorted((rank, index) for rank, index in ranks if rank is not None and index not in free)
    if "demand" in found and "demand" not in named:
        periods = [(PERIODS, index) for index in _period_columns(labels, kind) if index not in barred]
        if len(periods) > 1:
            found["demand"] = sorted([ranked for ranked in found["demand"] if ranked[0] < PERIODS] + periods)
    return {name: ranked for name, ranked in found.items() if ranked}


def _period_columns(labels: Sequence[str], kind: str) -> list[int]:
    """Return the columns of the shortest kind of period: a quarter's column beside its months is their sum."""
    periods = [period_of(label, kind == "demand") for label in labels]
    for length in ("date", "week", "month", "period", "quarter", "year"):
        found = [index for index, period in enumerate(periods) if period and period.length == length]
        if len(found) > 1:
            return found
    return []


def is_chosen(table: Table, field: str) -> bool:
    """Tell whether the caller has named the field's column, or said that there is none."""
    return (
        table.columns[field].rank == CHOSEN
        if field in table
        else field in chosen_columns(table.reading.options, table.kind)
    )


def column_named(header: str, columns: Sequence[Column]) -> Column | None:
    if re.fullmatch(r"#\d{1,5}", header):
        return next((column for column in columns if column.place == int(header[1:])), None)
    labels = [column.label for column in columns]
    return next((columns[index] for index in _named(header, labels, list(map(key_of, labels)))), None)


def _named(header: str, labels: Sequence[str], keys: list[str]) -> list[int]:
    if re.fullmatch(r"#\d{1,5}", header):
        return [index for index in [int(header[1:]) - 1] if 0 <= index < len(labels)]
    key = key_of(header)
    exact = [index for index, label in enumerate(labels) if label == header]
    loose = [index for index, label in enumerate(labels) if key and key in (keys[index], *parse_header(label).measures)]
    return exact or [index for index in loose if keys[index] == key] or loose


def assign(table: Table, where: str = "") -> Table:
    """Give a table's columns, all spare so far, their fields. Without `where` this is a trial, and asks nothing."""
    columns, options = table.spare, table.reading.options
    fields: dict[str, Column] = {}
    periods: list[Column] = []
    taken: set[int] = set()
    labels = [column.label for column in columns]
    for field, ranked in candidates(labels, table.kind, options).items():
        if ranked[0][0] == CHOSEN:
            table.reading.found_columns.update([chosen_columns(options, table.kind)[field][0]] if where else [])
        else:
            ranked = [(r, i) for r, i in ranked if i not in taken and _suits(field, r, columns[i], fields, table)]
            filled = [(r, i) for r, i in ranked if columns[i].is_filled or r == PERIODS]
            ranked = filled or ranked * (field in _NEVER_OPTIONAL)
        if ranked:
            rivals = [replace(columns[index], rank=rank) for rank, index in ranked if rank == ranked[0][0]]
            if ranked[0][0] == PERIODS:
                periods = _one_series(rivals, where, table.reading)
                fields[field] = periods[0]
            else:
                fields[field] = _settle(field, rivals, fields, where, table.reading)
            if (field, ranked[0][0]) != ("base_quantity", CHOSEN):
                taken.add(fields[field].place - 1)
    used = {column.place for column in (*fields.values(), *periods)}
    keys = list(map(key_of, labels))
    used |= {index + 1 for header in options.ignore_columns for index in _named(header, labels, keys)}
    spare = [column for column in columns if column.place not in used]
    return replace(table, columns=fields, spare=spare, periods=tuple(periods))


def _suits(field: str, rank: int, column: Column, fields: dict[str, Column], table: Table) -> bool:
    """Judge by its values, and by its neighbours, a column whose header could mean something else."""
    if table.kind == "routings" and _BOM_LINE.search(column.label):
        return False
    if table.kind == "routings" and field in BESIDE_A_MACHINE:
        return "machine" in fields and (field != "operation" or evidence.holds_names(column))
    if field == "route":
        return "machine" not in fields
    if field == "part" and rank > 0 and table.kind != "bom":
        return not (column.header.words == "material" and evidence.holds_raw_materials(column))
    if field == "machine" and rank >= OTHER:
        return rank != HINTED or (evidence.holds_names(column) and column.values.count("") < len(table) / 2)
    if field == "step" and (rank > 0 or table.kind == "log"):
        return evidence.mostly(column, evidence.STEP_LABEL.fullmatch)
    if field in ("unit", "capacity_unit") and rank > 0:
        return any(time_unit(text) or re.match("(?i)day|tag", text) for text in column.sample)
    if field in _MOMENTS:
        is_counted = field in _MOMENTS[:2] and rank < HINTED and column.header.words != "completed"
        is_dated = evidence.holds_dates(column) if column.header.words == "time" else evidence.mostly(column, is_moment)
        return is_dated or (is_counted and evidence.holds_numbers(column))
    if field == "lifecycle":
        return any(re.match("(?i)start|begin", text) for text in column.sample) and len(column.sample) < 15
    if field == "demand" and rank not in SURE and not _could_be_demand(rank, column, fields, table):
        return False
    if field == "capacity" and rank > 0 and re.search("availability|percent|verfugbarkeit", column.header.words):
        # A share of the time, not an amount of it.
        return bool(column.header.unit) or any(max(possible_values(t).values(), default=0) > 100 for t in column.sample)
    if field == "base_quantity" and rank == OTHER:
        return evidence.holds_numbers(column)
    is_amount = FIELDS[table.kind][field].numeric and (rank >= OTHER or table.kind == "log")
    if is_amount or (field in ("owned", "demand") and rank > 0):
        return evidence.holds_amounts(column)
    return field != "basis" or not evidence.holds_flags(column) or any(map(time_basis, column.sample))


def _could_be_demand(rank: int, column: Column, fields: dict[str, Column], table: Table) -> bool:
    if rank == PERIODS:
        period = period_of(column.label, table.kind == "demand")
        is_plain = period is not None and (not period.series or "demand" in _fields_of(period.series, table))
        return is_plain and (table.kind == "demand" or bool(fields.keys() & {"machine", "route"}))
    if rank == HINTED or column.header.period:
        return True
    others = [other for other in table.spare if "part" not in fields or other.place != fields["part"].place]
    return not _PHYSICAL.search(column.header.words) and not any(_OTHER_QUANTITY.search(o.header.words) for o in others)


def _fields_of(words: str, table: Table) -> set[str]:
    if re.fullmatch(r"(?:actuals?|plan(?:ned)?|budget|orders?|fc(?:st)?|ist|soll|pcs)(?: qty)?", words):
        return {"demand"}
    return set(candidates([words], "demand", table.reading.options))


def _one_series(columns: list[Column], where: str, reading: Reading) -> list[Column]:
    """Forecast and actual months do not add up."""
    series: dict[str, list[Column]] = {}
    for column in columns:
        period = period_of(column.label, True)
        series.setdefault(period.series if period else "", []).append(column)
    first = next(iter(series.values()))
    period = period_of(first[0].label, True)
    if where and len(series) > 1:
        answers = [
            answer(name or own[0].label, ignore_columns=[column.key for column in columns if column not in own])
            for name, own in series.items()
        ]
        cause = f"there are several runs of periods, from {listed([own[0].title for own in series.values()])}"
        reading.ask(where, cause, "Which is the demand?", answers)
    elif where and period and period.length == "year":
        cause = f"there is a column for each of the years {listed([column.title for column in first])}"
        reading.ask(where, cause, "Which is the demand?", [choose("demand", column.key) for column in first])
    return first


def _settle(field: str, rivals: list[Column], fields: dict[str, Column], where: str, reading: Reading) -> Column:
    rivals = [column for column in rivals if not any(_is_name_for(other, column) for other in rivals)]
    rivals = [column for column in rivals if not _is_qualified(column, rivals)]
    if field == "time":
        # A time for the whole lot beside one for a piece is added to it.
        rivals = [column for column in rivals if not column.header.per_lot] or rivals
    first = max(rivals, key=lambda column: column.header.unit is not None)
    differ = any(other.values != first.values or other.header.unit not in (None, first.header.unit) for other in rivals)
    if differ and where and field not in _NEVER_RIVALS and not (field == "step" and _order_alike(rivals, fields)):
        twins = len({column.label for column in rivals}) < len(rivals)
        names = [f"{column.title} (#{column.place})" if twins else column.title for column in rivals]
        answers = [choose(field, f"#{column.place}" if twins else column.label) for column in rivals]
        reading.ask(where, f"the columns {listed(names)} could each be the {field}", "Which is it?", answers)
    return first


def _is_name_for(key: Column, column: Column) -> bool:
    """Beside "Part No.", "Part" is only its name, unless one number has several names."""
    if not is_id_of(key.header, column.header):
        return False
    names = evidence.grouped(key.texts[:5000], column.texts[:5000])
    return 2 * sum(len(set(own)) > 1 for own in names.values()) <= len(names)


def _order_alike(steps: list[Column], fields: dict[str, Column]) -> bool:
    """Tell whether 10, 20, 30 in one column and 1, 2, 3 in another put every part's rows in the same order."""
    if "part" not in fields or not all(text.isdecimal() for column in steps for text in set(column.texts)):
        return False
    parts = evidence.filled_down(fields["part"].texts)
    rows = sorted(set(zip(parts, *(map(float, column.texts) for column in steps), strict=True)))
    return all(a[0] != b[0] or all(x < y for x, y in zip(a[1:], b[1:], strict=True)) for a, b in pairwise(rows))


def _is_qualified(column: Column, rivals: list[Column]) -> bool:
    """Beside "ID", "ID (Operations)" belongs to a child table."""
    return any(column.label == f"{other.label} (Operations)" for other in rivals)


def describe(table: Table, shape: str = "") -> None:
    """Tell the user which column became which field."""
    record_meanings(table)
    titles = {field: column.title for field, column in table.columns.items() if field not in ("name", "operation")}
    if table.periods:
        titles["demand"] = f"the sum of {table.periods[0].title} to {table.periods[-1].title}"
    unread = [column.title for column in table.spare if column.is_filled]
    message = f"read as {shape or table.kind}: {', '.join(f'{field} = {title}' for field, title in titles.items())}"
    table.reading.note(table.name, message + (f"; not read: {listed(unread, 20)}" if unread else ""))


def record_meanings(table: Table) -> None:
    meanings = table.reading.meanings.setdefault(table.kind, {})
    meanings |= {column.key: "" for column in table.spare if column.label}
    meanings |= {column.key: "demand" for column in table.periods}
    meanings |= {column.key: field.partition(" ")[0] for field, column in table.columns.items() if column.place}


def compare_with_profile(table: Table, where: str) -> None:
    """Say which columns have come or gone since the profile was saved, and ask where one that was read has."""
    known = table.reading.options.known_columns.get(table.kind)
    if known is None:
        return
    labels = [column.key for column in (*table.columns.values(), *table.spare, *table.periods) if column.label]
    present = set(map(key_of, (*labels, *table.reading.options.ignore_columns)))
    gone = [header for header in known if key_of(header) not in present and not header.startswith("#")]
    new = [label for label in labels if key_of(label) not in set(map(key_of, known))]
    changes = [f"{what}: {listed(list(map(quoted, own)))}" for what, own in (("gone", gone), ("new", new)) if own]
    if changes:
        table.reading.note(table.name, f"the columns have changed since the profile was saved; {'; '.join(changes)}")
    for header in gone:
        if (field := known[header]) in FIELDS[table.kind] and field not in table and not _is_unread(table, field):
            answers = [choose(f"{table.kind}.{field}", column.key) for column in table.spare if column.key in new]
            answers += [choose(f"{table.kind}.{field}", "", "None")] * (field not in _NEVER_OPTIONAL)
            cause = f"the columns have changed: the profile's {field} was in {quoted(header)}, which is gone"
            table.reading.ask(where, cause, "Where is it now?", answers)


def _is_unread(table: Table, field: str) -> bool:
    return chosen_columns(table.reading.options, table.kind).get(field, ("", "?"))[1] == ""
