"""Works out each operation's time and cost for one piece."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cellwright.model.findings import Code, quoted
from cellwright.tables.doubts import Answer, answer, choose, ignore
from cellwright.tables.meaning.durations import Durations, tidy
from cellwright.tables.meaning.evidence import holds_numbers
from cellwright.tables.meaning.numbers import Numbers, numbers, percentages, truths
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.units import HOUR, UNIT_NAMES, time_basis
from cellwright.tables.shapes.routings import Routings

_LOT_SIZE = Answer("The pieces in a lot", {"lot_size": 100}, asks="lot_size")
# Epicor's StdBasis.
_BASES = {"E": 1.0, "C": 100.0, "M": 1000.0, "T": 10_000.0}


def lot_sizes(routings: Routings, by_part: Mapping[str, float]) -> Numbers:
    """Return each operation's lot size: its own, its part's only one, or the caller's. An ERP writes 0 for none."""
    written = defaultdict(set)
    for part, size in zip(routings.source_parts, numbers(routings.source, "lot_size"), strict=True):
        if size:
            written[part].add(size)
    usual = {part: min(sizes) for part, sizes in written.items() if len(sizes) == 1}
    default = routings.source.reading.options.lot_size
    own = numbers(routings.operations, "lot_size")
    return [
        size or usual.get(part) or by_part.get(part) or default for part, size in zip(routings.parts, own, strict=True)
    ]


def piece_times(run: Durations, for_lots: list[Durations], lots: Numbers, unit: float | None) -> list[float]:
    """Return run time over the pieces that it is for, plus set-up and other time for a lot over the lot size."""
    table = run.table
    if "time" not in table:
        if "setup" in table:
            cause, setup = "is a set-up time, but there is no run time", table.columns["setup"].key
            answers = [choose("time", column.key) for column in table.spare if holds_numbers(column)]
            table.ask("setup", None, cause, "Which column has that?", *answers, ignore(setup, "None: read no times"))
        table.reading.note("", "no times are given, so each is 0 and a cell needs one of each machine that it uses")
        return [0.0] * len(table)
    lot_times = next((column.values for column in for_lots if column.field == "lot_time"), run.values)
    _report_blanks(
        table, "time", [other if own is None else own for own, other in zip(run.values, lot_times, strict=True)]
    )
    times = [time or 0.0 for time in run.in_unit(unit)]
    loads = [size or lot for size, lot in zip(numbers(table, "load_size"), lots, strict=True)]
    for index, (time, written_in, pieces) in enumerate(zip(times, run.row_units, _pieces(table), strict=True)):
        if not time or (written_in and written_in.inverse):
            continue
        if pieces == math.inf or (written_in and written_in.per_lot):
            times[index] = _per_piece(table, "time", index, time, loads[index])
        elif pieces != 1:
            times[index] = tidy(time / pieces)
    if "passes" in table:
        times = [tidy(time * (count or 1)) for time, count in zip(times, numbers(table, "passes"), strict=True)]
    is_said = (
        table.columns.keys() & {"base_quantity", "basis", "fixed_time", "lot_time"} or table.reading.options.time_basis
    )
    if "lot_size" in table and not is_said and not table.columns["time"].header.per_lot:
        for_a_lot = choose("base_quantity", table.columns["lot_size"].key, "Yes")
        table.reading.assume(table.name, "run times are for one piece", "Are they for a lot?", for_a_lot)
    for column in for_lots:
        times = _with_time_for_a_lot(times, column, lots if column.field == "setup" else loads, unit)
    return times


def _pieces(table: Table) -> list[float]:
    """Return how many pieces each time is for, with infinity for a whole lot."""
    # A log's times have been brought to one piece already.
    given = table.reading.options.time_basis if table.kind != "log" else None
    is_for_lots = table.columns["time"].header.per_lot or given == "lot"
    usual = [math.inf] * len(table) if is_for_lots else _base_quantities(table)
    texts = table.texts("basis")
    bases = {text: time_basis(text) for text in set(texts)}
    for index, text in enumerate(texts if "basis" in table and not given else ()):
        if text and bases[text] is None:
            answers = answer("One piece", time_basis="piece"), answer("A whole lot", time_basis="lot")
            cause, fix = f"{quoted(text)} is no basis that is known", "write per piece, per lot or per 100"
            table.ask("basis", index, cause, "What are the times of all such rows for?", *answers, fix=fix)
    rows = zip(truths(table, "fixed_time"), map(bases.__getitem__, texts), usual, strict=True)
    # "Per piece" beside a base quantity of 100 still means a hundred.
    return [
        math.inf if fixed else own if basis is None or (basis == 1 and own < math.inf) else basis
        for fixed, basis, own in rows
    ]


def _with_time_for_a_lot(times: list[float], column: Durations, lots: Numbers, unit: float | None) -> list[float]:
    table, field = column.table, column.field
    if not any(column.values):
        return times
    if field == "setup" and not any(lots):
        cause = "set-up time is left out, as there is no lot size"
        table.reading.assume(table.where(field), cause, "Is there a usual one?", _LOT_SIZE)
        return times
    name = "set-up time" if field == "setup" else "this time"
    table.reading.note(table.where(field), f"{name} is spread over the lot size; a blank is none")
    return [
        tidy(time + _per_piece(table, field, index, whole, lots[index])) if whole else time
        for index, (time, whole) in enumerate(zip(times, column.in_unit(unit), strict=True))
    ]


def _per_piece(table: Table, field: str, index: int, value: float, lot: float | None) -> float:
    if lot is None:
        cause = "is for a whole lot, but has no lot size"
        table.ask(field, index, cause, "Is there a usual one?", _LOT_SIZE, code=Code.MISSING_VALUE, fix="give it one")
    return tidy(value / lot) if lot else math.nan


def _base_quantities(table: Table) -> list[float]:
    stated = table.columns["time"].header.per_pieces
    if "base_quantity" not in table:
        if stated != 1:
            table.reading.note(table.where("time"), f"divided by {stated:g}, as the header says")
        return [stated] * len(table)
    column = table.columns["base_quantity"]
    if "stdbasis" in column.header.names:
        column = replace(column, values=[_BASES.get(str(value).upper() or "E", value) for value in column.values])
    bases = numbers(table.with_columns(base_quantity=column), "base_quantity")
    if not re.search("bas|bmsch", column.header.words):
        # Only the steps that work on several pieces at once say how many.
        bases = [1.0 if base is None else base for base in bases]
    for index, (base, time) in enumerate(zip(bases, table.columns["time"].values, strict=True)):
        if not base and str(time).strip("0.,"):
            table.fault(
                "base_quantity", index, "must be above 0, as the time is for that many pieces", Code.MISSING_VALUE
            )
    return [base or math.nan for base in bases]


def _report_blanks(table: Table, field: str, values: Sequence[object]) -> None:
    if not table.reading.options.blank_as_zero:
        for index, value in enumerate(values):
            if value is None:
                table.ask_if_zero(field, index, f"the {field} is blank, though other rows have one")


def pieces_started(routings: Routings) -> list[float]:
    """Return how many pieces each operation works on for one that leaves its route."""
    table = routings.operations
    field = next((field for field in ("yield", "scrap") if field in table), None)
    if field is None:
        return [1.0] * len(table)
    shares = percentages(table, table.columns[field], is_loss=field == "scrap")
    yields = [1 - (share or 0) if field == "scrap" else share or 1 for share in shares]
    counts, later = [1.0] * len(table), 1.0
    for index in reversed(range(len(table))):
        if not 0 < yields[index] <= 1:
            table.fault(field, index, "must leave more than none of the pieces, and no more than all")
            continue
        if index + 1 == len(table) or (routings.parts[index], routings.plans[index]) != (
            routings.parts[index + 1],
            routings.plans[index + 1],
        ):
            later = 1.0
        elif routings.steps[index] != routings.steps[index + 1]:
            later = counts[index + 1]
        counts[index] = later / yields[index]
    return counts


def hourly_rates(table: Table) -> Numbers:
    rates = numbers(table, "rate")
    unit = table.columns["rate"].header.unit if "rate" in table else None
    return [rate and rate * (HOUR / unit.seconds) for rate in rates] if unit else rates


def piece_costs(table: Table, times: list[float], rates: Numbers, lots: Numbers, unit: float | None) -> list[float]:
    """Return each operation's own cost, or else its time at the hourly rate."""
    costs = _written_costs(table, lots)
    has_rates = any(rate is not None for rate in rates) and "time" in table
    if has_rates and None in costs:
        table.reading.note("", "an operation with no cost of its own costs its time at the hourly rate")
        if unit is None:
            answers = [answer(name, routing_unit=name) for name in UNIT_NAMES.values()]
            table.ask("time", None, "states no unit, which an hourly rate needs", "Which is it in?", *answers)
        for index, (time, rate) in enumerate(zip(times, rates, strict=True)):
            if costs[index] is None and (rate is not None or time == 0):
                costs[index] = tidy(time * (unit or 0) * (rate or 0) / HOUR)
    if "cost" in table:
        _report_blanks(table, "cost", costs)
    elif not has_rates:
        table.reading.note("", "no costs are given, so each is 0")
    elif not table.reading.options.blank_as_zero:
        machines = table.texts("machine")
        for index in {machines[i]: i for i in reversed(range(len(costs))) if costs[i] is None}.values():
            table.ask_if_zero("machine", index, f"machine {quoted(machines[index])} has no hourly rate")
    return [cost or 0.0 for cost in costs]


def _written_costs(table: Table, lots: Numbers) -> Numbers:
    costs = numbers(table, "cost")
    if "cost" not in table:
        return costs
    header = table.columns["cost"].header
    if header.per_lot:
        return [cost and _per_piece(table, "cost", index, cost, lots[index]) for index, cost in enumerate(costs)]
    if header.per_pieces != 1:
        table.reading.note(table.where("cost"), f"divided by {header.per_pieces:g}, as the header says")
        return [cost and tidy(cost / header.per_pieces) for cost in costs]
    if "base_quantity" in table and "operatingcost" in header.measures and "time" in table:
        table.reading.note(table.where("cost"), "divided by the base quantity, as ERPNext states it for a batch")
        return [cost and tidy(cost / base) for cost, base in zip(costs, _base_quantities(table), strict=True)]
    if "base_quantity" in table:
        table.reading.note(table.where("cost"), "costs are for one piece; only times are for the base quantity")
    return costs
