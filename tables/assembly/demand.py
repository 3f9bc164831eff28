"""Each part's demand: as written, added up over rows or months, and exploded through a bill of materials."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.assembly.facts import Facts, report_repeats
from cellwright.tables.doubts import answer, choose, ignore
from cellwright.tables.meaning.columns import assign
from cellwright.tables.meaning.durations import tidy
from cellwright.tables.meaning.evidence import filled_down
from cellwright.tables.meaning.headers import parse_header
from cellwright.tables.meaning.names import Names, best_key
from cellwright.tables.meaning.numbers import Numbers, numbers
from cellwright.tables.meaning.periods import period_of
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.timestamps import DAY, day_of
from cellwright.tables.meaning.vocabulary import SURE
from cellwright.tables.reading import refusal
from cellwright.tables.shapes.routings import Routings


class Demand(NamedTuple):
    values: dict[str, float]
    # How long a time it is for, if anything says so: a count of some period.
    span: tuple[float, str] | None


class _Line(NamedTuple):
    parent: str
    component: str
    quantity: float


def read_demand(routings: Routings, listings: list[Table], bills: list[Table], routed: Names) -> Demand:
    reading = routings.source.reading
    lines = [line for bill in bills for line in _lines(bill)]
    if not bills and (beside := _bill_beside(routings)):
        bills, lines = [beside], list(dict.fromkeys(_lines(beside)))
    # An assembly has a demand, and passes it on, even if it has no routing.
    others = Names("part", {name for line in lines for name in line[:2] if not routed.knows(name)})

    def find(name: str) -> str:
        return routed.find(name) or others.find(name) or ""

    lines = [_Line(find(parent), find(component), quantity) for parent, component, quantity in lines]
    demands: Facts[float] = Facts("part", "demand")
    # A log's demand is the past's, so it gives way to any other.
    if routings.source.kind != "log" or not any("demand" in table for table in listings):
        keys = [part if part in routed.known else "" for part in routings.source_parts]
        demands.add(routings.source, keys, _amounts(routings.source))
    for table in listings:
        field = best_key(table, "part", routed.known)
        written = table.ids(field)
        keys = list(map(find, written))
        if strays := list(dict.fromkeys(name for name, key in zip(written, keys, strict=True) if name and not key)):
            message = f"left out {counted(len(strays), 'part')} with no routing: {listed(list(map(quoted, strays)), 5)}"
            reading.note(table.name, message)
        if "demand" in table:
            _report_repeated_parts(table, field, keys)
            demands.add(table, keys, _summed(keys, _amounts(table)))
    source = demands.table
    if source is None:
        made = {line.component for line in lines}
        demands.values = {name: 1.0 for name in (*routed.known, *others.known) if name not in made}
        reading.note("", f"no demand is given, so each {'end product' if lines else 'part'}'s is 1; see --demand")
    if lines:
        demands.values = _exploded(demands.values, lines, bills[0], routed, source)
    demands.require(list(routed.known))
    return Demand(demands.values, None if source is None else _span(source))


def _bill_beside(routings: Routings) -> Table | None:
    """Routings may give each part's parent, and how many of it the parent takes."""
    source = routings.source
    columns = [*source.spare, *filter(None, [source.columns.get("routing")])]
    found = assign(
        replace(source, kind="bom", columns={}, spare=[replace(c, place=i) for i, c in enumerate(columns, 1)])
    )
    if not all(field in found and found.columns[field].rank in SURE for field in ("parent", "quantity")):
        return None
    fields = {field: found.columns[field] for field in ("parent", "quantity")}
    return found.with_only(fields | {"part": Column("part", 0, list(routings.source_parts))})


def _amounts(table: Table) -> Numbers:
    """A blank among a row's months is 0."""
    if not table.periods:
        return numbers(table, "demand")
    columns = [numbers(table.with_columns(demand=column), "demand") for column in table.periods]
    sums = [None if row.count(None) == len(row) else tidy(sum(filter(None, row))) for row in zip(*columns, strict=True)]
    return [total or 0.0 for total in sums] if table.kind == "demand" else sums


def _report_repeated_parts(table: Table, field: str, keys: list[str]) -> None:
    if table.reading.options.sum_demand:
        return
    named = [key for key in zip(keys, table.texts("period"), strict=True) if key[0]]
    if "period" in table and len(set(named)) == len(named):
        table.reading.note(table.name, f"a part's demand is the sum over {table.columns['period'].title}")
    else:
        report_repeats(table, field, keys, "part", "keep one", answer("Yes", sum_demand=True))


def _summed(keys: list[str], values: Numbers) -> Numbers:
    totals: dict[str, float] = defaultdict(float)
    for key, value in zip(keys, values, strict=True):
        if value is not None:
            totals[key] += value
    return [totals.get(key) for key in keys]


def _span(table: Table) -> tuple[float, str] | None:
    if table.periods:
        labels = [column.label for column in table.periods]
    elif "period" in table:
        labels = list(set(table.texts("period")) - {""})
        if length := parse_header(f"per {table.columns['period'].label}").period:
            return len(labels), length
    else:
        length = table.columns["demand"].header.period
        return table.span or ((1, length) if length else None)
    period = period_of(labels[0], True) if labels else None
    if period is None or period.length != "date":
        return (len(labels), period.length) if period and period.length != "period" else None
    texts = [label.removesuffix(" 00:00:00") for label in labels]
    for order in ("dmy", "mdy"):
        days = sorted(day for text in texts if (day := day_of(text, order)) is not None)
        gaps = {(later - earlier) / DAY for earlier, later in pairwise(days)}
        for length, usual in (("week", {7}), ("month", {28, 29, 30, 31}), ("quarter", {90, 91, 92})):
            if len(days) == len(texts) > 1 and gaps <= usual:
                return len(days), length
    return None


def _lines(table: Table) -> Iterator[_Line]:
    """Read pairs of parent and component, or items indented by their level."""
    item = "component" if "component" in table else "part"
    items, quantities = table.ids(item), numbers(table, "quantity")
    if "parent" in table or "level" not in table:
        parents = table.ids("parent" if "parent" in table else "part")
        # In a list of all parts, an end product has no parent. Elsewhere a blank is the parent above.
        parents = filled_down(parents) if parents[0] and item == "component" else parents
    else:
        parents = _parents_by_level(table, items)
    if "quantity" not in table:
        table.reading.note(table.name, "gives no quantities, so a parent takes one of each component")
    bases = {parent: base for parent, base in zip(parents, numbers(table, "base_quantity"), strict=True) if base}
    if "level" in table and "parent" in table:
        # An indented list repeats an assembly's lines wherever the assembly is used.
        repeated = _parents_by_level(table, items, mark="repeated")
        parents = ["" if mark == "repeated" else parent for parent, mark in zip(parents, repeated, strict=True)]
    for index, (parent, component, quantity) in enumerate(zip(parents, items, quantities, strict=True)):
        if parent and component:
            if quantity is None and "quantity" in table and not table.reading.options.blank_as_zero:
                table.ask_if_zero("quantity", index, "the quantity is blank")
            yield _Line(parent, component, (quantity or 0.0 if "quantity" in table else 1.0) / bases.get(parent, 1))


def _parents_by_level(table: Table, items: list[str], mark: str = "") -> list[str]:
    """Return each row's parent, or `mark` where that assembly's lines have been listed before."""
    path: list[tuple[int, str, bool]] = []
    listed_before: set[str] = set()
    tops = table.ids("part") if "component" in table else [""] * len(table)
    is_outline = any("." in text.lstrip(".") for text in table.columns["level"].sample)
    parents = []
    for index, (text, item) in enumerate(zip(table.texts("level"), items, strict=True)):
        # Written 2, ..2 or 1.3.
        level = re.fullmatch(r"[.*+_ -]*(\d{1,3})|\d+(?:\.\d+)+", text)
        if level is None:
            table.fault("level", index, f"{quoted(text)} is not a level such as 1 or ..2")
        depth = text.count(".") if is_outline else int(level[1]) if level and level[1] else 0
        while path and path[-1][0] >= depth:
            path.pop()
        parents.append((path[-1][1] if path[-1][2] else mark) if path else tops[index] * (tops[index] != item))
        path.append((depth, item, item not in listed_before))
        if len(path) > 1:
            listed_before.add(path[-2][1])
    return parents


def _exploded(
    own: dict[str, float], lines: list[_Line], bill: Table, routed: Names, source: Table | None
) -> dict[str, float]:
    """Add to each part's own demand what its parents need of it."""
    uses: dict[str, list[_Line]] = defaultdict(list)
    for line in lines:
        uses[line.component].append(line)
    try:
        order = list(
            TopologicalSorter({name: [line.parent for line in used] for name, used in uses.items()}).static_order()
        )
    except CycleError as error:
        cycle = " > ".join(map(quoted, error.args[1][:12]))
        raise refusal(
            bill.name, f"a part is among its own components, in the cycle {cycle}; correct it", Code.RULES_CONFLICT
        ) from None
    totals, needs = dict(own), {}
    for name in order:
        if any(line.parent in totals for line in uses.get(name, ())):
            needs[name] = tidy(sum(totals.get(line.parent, 0) * line.quantity for line in uses[name]))
            totals[name] = tidy(own.get(name, 0) + needs[name])
    if source is not None and not _is_asked_for(bill) and _may_be_exploded(own, lines, needs, routed):
        direct = {
            name: sum(own.get(line.parent, 0) * line.quantity for line in uses[name]) for name in needs if name in own
        }
        if all(math.isclose(own[name], need) or not need for name, need in direct.items()):
            bill.reading.note(bill.name, "is not needed: the components' demands are already what their parents take")
            return own
        title = bill.name.rpartition(", sheet ")[2]
        answers = [answer("Yes", roles={title: "ignore"}), answer("No, add that", roles={title: "bom"})]
        if bill.name == source.name:
            answers = [
                ignore(bill.columns["parent"].key, "Yes"),
                choose("bom.parent", bill.columns["parent"].key, "No, add that"),
            ]
        cause = "its components all have a demand of their own"
        bill.reading.ask(bill.name, cause, "Does that already include what their parents take?", answers)
    gainers = [name for name in needs if name in routed.known]
    bill.reading.note(bill.name, f"added what their parents take to the demand of {counted(len(gainers), 'part')}")
    return totals


def _is_asked_for(bill: Table) -> bool:
    options = bill.reading.options
    return options.bom is not None or "bom" in options.roles.values() or "bom.parent" in options.columns


def _may_be_exploded(own: dict[str, float], lines: list[_Line], needs: dict[str, float], routed: Names) -> bool:
    """A demand that falls short of what the parents take, or is missing, cannot include it."""
    direct: dict[str, float] = defaultdict(float)
    for line in lines:
        direct[line.component] += own.get(line.parent, 0) * line.quantity
    made = [name for name in needs if name in routed.known and needs[name]]
    return bool(made) and all(own.get(name, 0) >= max(direct[name] * (1 - 1e-9), 1e-300) for name in made)
