"""Works out each operation's time and cost for one piece."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cellwright.model.findings import Code, quoted
from cellwright.tables.assembly.facts import truths
from cellwright.tables.meaning.durations import Durations, tidy
from cellwright.tables.meaning.numbers import Numbers, numbers
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.units import HOUR
from cellwright.tables.shapes.routings import Routings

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


def piece_times(run: Durations, setup: Durations, lots: Numbers, unit: float | None) -> list[float]:
    """Return run time over its base quantity, plus set-up time over the lot size."""
    table = run.table
    if "time" not in table:
        if "setup" in table:
            table.fault("setup", None, "is a set-up time, but there is no run time; name it with --column time=HEADER")
        table.reading.note("", "no times are given, so each is 0 and a cell needs one of each machine that it uses")
        return [0.0] * len(table)
    _report_blanks(table, "time", run.values)
    times = [time or 0.0 for time in run.in_unit(unit)]
    per_lot = table.columns["time"].header.per_lot
    rows = zip(times, run.row_units, _base_quantities(table), truths(table, "fixed_time"), strict=True)
    for index, (time, written_in, base, is_fixed) in enumerate(rows):
        if not time or (written_in and written_in.inverse):
            continue
        if per_lot or is_fixed or (written_in and written_in.per_lot):
            times[index] = _per_piece(table, "time", index, time, lots[index])
        elif base != 1:
            times[index] = tidy(time / base)
    return _with_setup(times, setup, lots, unit)


def _with_setup(times: list[float], setup: Durations, lots: Numbers, unit: float | None) -> list[float]:
    table = setup.table
    if "lot_size" in table and "base_quantity" not in table and not table.columns["time"].header.per_lot:
        flag = quoted(f"base_quantity={table.columns['lot_size'].label}")
        table.reading.note(table.name, f"run times are for one piece; if they are for a lot, add --column {flag}")
    if not any(setup.values):
        return times
    if not any(lots):
        table.reading.note(
            table.where("setup"), "set-up time is left out, as there is no lot size; --lot-size gives one"
        )
        return times
    table.reading.note(table.where("setup"), "set-up time is spread over the lot size; a blank is no set-up")
    return [
        tidy(time + _per_piece(table, "setup", index, whole, lots[index])) if whole else time
        for index, (time, whole) in enumerate(zip(times, setup.in_unit(unit), strict=True))
    ]


def _per_piece(table: Table, field: str, index: int, value: float, lot: float | None) -> float:
    if lot is None:
        table.fault(
            field, index, "is for a whole lot, but has no lot size; give one, or --lot-size", Code.MISSING_VALUE
        )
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
                message = f"the {field} is blank, though other rows have one; fill it in, or use --blank-as-zero"
                table.fault(field, index, message, Code.MISSING_VALUE)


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
            message = (
                "states no unit, which an hourly rate needs; add it to the header, as in (min), or set --time-unit"
            )
            table.fault("time", None, message, Code.AMBIGUOUS_INPUT)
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
            message = f"machine {quoted(machines[index])} has no hourly rate; give it one, or use --blank-as-zero"
            table.fault("machine", index, message, Code.MISSING_VALUE)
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
