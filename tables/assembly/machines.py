"""The plant's machines: from their own table, from columns of the routings, or assumed."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

from cellwright.model.findings import Code, listed
from cellwright.tables.assembly.facts import Facts, report_repeats
from cellwright.tables.assembly.times_and_costs import hourly_rates
from cellwright.tables.doubts import Answer, answer, choose
from cellwright.tables.meaning.durations import Durations, tidy
from cellwright.tables.meaning.evidence import holds_amounts, holds_numbers
from cellwright.tables.meaning.names import Names, best_key, natural_order, unified
from cellwright.tables.meaning.numbers import Numbers, counts, numbers, percentages, truths
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.units import PERIODS, PERIODS_A_YEAR
from cellwright.tables.reading import Reading
from cellwright.v1.problem_pb2 import Problem

_TOTAL = re.compile(r"total|gesamt|combined|overall|\ball\b|\bsum\b|group|pool|cumul")
_EACH = re.compile(r"\b(?:each|unit|one|single)\b|per (?:machine|maschine|maquina|macchina)")
_EFFICIENCY = re.compile(r"\boee\b|efficien|effizienz|nutzungsgrad|availability|utili[sz]ation rate|uptime|rendement")
_DAYS_IN = {"week": 7, "month": 365 / 12, "quarter": 365 / 4, "year": 365}


@dataclass(frozen=True)
class Machines:
    # The machine of each operation.
    visited: list[str]
    # The tables that describe machines, each with the machine of every row.
    tables: list[tuple[Table, list[str]]]

    @property
    def ids(self) -> list[str]:
        return sorted({key for _, keys in self.tables for key in keys if key}, key=natural_order)


def identify_machines(operations: Table, listing: Table | None) -> Machines:
    written, where = operations.ids("machine"), operations.name
    if listing is None:
        visited = unified(written, where, operations.reading)
        return Machines(visited, [(operations, visited)])
    field = best_key(listing, "machine", written)
    keys = listing.required_ids(field)
    report_repeats(listing, field, keys, "machine", "list a type once, with its number of units under 'owned'")
    names = Names("machine", filter(None, keys))
    found = {name: names.find(name) for name in dict.fromkeys(written)}
    for index, name in enumerate(written):
        if found[name] is None:
            operations.fault("machine", index, f"in {listing.name}, {names.unknown(name)}", Code.UNKNOWN_MACHINE)
    names.note_respelt(where, operations.reading)
    visited = [found[name] or "" for name in written]
    return Machines(visited, [(operations, visited), (listing, keys)])


def operation_rates(machines: Machines) -> list[float | None]:
    """Return each operation's hourly rate: its own, or else its machine's."""
    (operations, _), *listings = machines.tables
    listed = {key: rate for table, keys in listings for key, rate in zip(keys, hourly_rates(table), strict=True)}
    own = hourly_rates(operations)
    return [listed.get(name) if rate is None else rate for name, rate in zip(machines.visited, own, strict=True)]


def read_capacities(
    machines: Machines, columns: list[Durations], unit: float | None, span: tuple[float, str] | None
) -> Facts[float]:
    """`span` is the time that the demand is for."""
    capacities: Facts[float] = Facts("machine", "capacity")
    for (table, keys), column in zip(machines.tables, columns, strict=True):
        if "capacity" in table:
            values, period = _over_the_calendar(table, _of_one_unit(table, "capacity", column.in_unit(unit)))
            factor = _period_factor(table, period, span)
            values = _after_losses(table, values)
            capacities.add(table, keys, values if factor == 1 else [v and tidy(v * factor) for v in values])
    capacities.require(sorted(set(machines.visited) - {""}), may_be_zero=False)
    return capacities


def _of_one_unit(table: Table, field: str, values: Numbers) -> Numbers:
    """A capacity or a price may be that of all the units that are owned."""
    owned = counts(table, "owned")
    if field not in table or not any(count and count > 1 for count in owned):
        return values
    shares = [value and tidy(value / (count or 1)) for value, count in zip(values, owned, strict=True)]
    words = table.columns[field].header.words
    basis = table.reading.options.capacity_basis if field == "capacity" else None
    if basis is None and not _EACH.search(words) and _TOTAL.search(words):
        table.reading.note(
            table.where(field), f"is that of all units, so it is divided by {table.columns['owned'].title}"
        )
        return shares
    if basis is None and field == "capacity" and not _EACH.search(words):
        # Machines share a calendar, so their capacities are much alike.
        own, divided = ([value for value in column if value] for column in (values, shares))
        if own and max(own) / min(own) > 1.4 * max(divided) / min(divided):
            answers = answer("All of them", capacity_basis="total"), answer("One", capacity_basis="unit")
            table.ask(field, None, f"grows with {table.columns['owned'].title}", "How many units is it for?", *answers)
    return shares if basis == "total" else values


def _over_the_calendar(table: Table, values: Numbers) -> tuple[Numbers, str | None]:
    """Multiply hours a shift by columns such as "Shifts per day" and "Days per year". Return the period reached."""
    period = table.columns["capacity"].header.period
    for _ in range(3 if table.reading.options.capacity_factor is None else 0):
        for column in table.spare:
            named = [PERIODS[word] for word in column.header.words.split() if word in PERIODS]
            named += ["day"] * (named == ["shift"])
            # A bare count of days is that of the demand's period.
            named += [""] * bool(re.fullmatch(r"(?:work(?:ing)? )?(?:days|weeks)", column.header.words))
            if len(named) == 2 and named[0] == period != named[1] and not column.header.unit and holds_numbers(column):
                counts = numbers(table.with_columns(count=column), "count")
                values = [value and count and tidy(value * count) for value, count in zip(values, counts, strict=True)]
                period = named[1] or None
                table.reading.note(table.where("capacity"), f"multiplied by {column.title}")
                break
    return values, period


def _after_losses(table: Table, values: Numbers) -> Numbers:
    """Availability and efficiency multiply, and OEE has both in it."""
    others = [
        column
        for column in (table.spare if table.kind == "machines" else ())
        if _EFFICIENCY.search(column.header.words)
        and "target" not in column.header.words
        and holds_amounts(column)
        and {text.strip("% ") for text in column.sample} - {"1", "100", "100.0", "100.00"}
    ]
    chosen = [table.columns["efficiency"]] if "efficiency" in table else []
    columns = [column for column in chosen + others if "oee" in column.header.words][:1] or chosen + others
    if columns and not chosen:
        names = listed([column.title for column in columns])
        unread = answer("Yes", ignore_columns=[column.key for column in others])
        answers = unread, choose("efficiency", columns[0].key, "No, multiply it")
        table.ask("capacity", None, f"there is also {names}", "Does the capacity allow for that?", *answers)
        return values
    for column in columns if set(chosen) <= set(columns) else chosen:
        shares = percentages(table, column)
        values = [value and tidy(value * (share or 1)) for value, share in zip(values, shares, strict=True)]
        table.reading.note(table.where("capacity"), f"multiplied by {column.title}")
    return values


def _period_factor(table: Table, own: str | None, span: tuple[float, str] | None) -> float:
    """Return how many of the capacity's periods make the time that the demand is for."""
    reading, (count, wanted) = table.reading, span or (1, None)
    factor = reading.options.capacity_factor
    if factor is None and own and own == wanted != "day":
        factor = count
    elif factor is None and own in PERIODS_A_YEAR and wanted in PERIODS_A_YEAR:
        factor = count * PERIODS_A_YEAR[own] / PERIODS_A_YEAR[wanted]
    elif factor is None and own in _DAYS_IN and wanted == "day" and count >= 7:
        # These are the days of the calendar that a log covers.
        factor = count / _DAYS_IN[own]
    length = f"{count:g} {wanted}s" if count != 1 else f"a {wanted}"
    given = Answer(
        f"The number of {own or 'period'}s", {"capacity_factor": _usual_factor(own, span)}, asks="capacity_factor"
    )
    if factor is not None:
        if factor != 1:
            reading.note(table.where("capacity"), f"multiplied by {factor:.4g} to cover the period of the demand")
    elif own and wanted and (own != wanted or count != 1):
        cause = f"is for a {own}, but demand is for {length}"
        table.ask("capacity", None, cause, f"How many {own}s are worked in that time?", given)
    elif own != wanted:
        cause = f"capacity and demand are both taken to be for {f'a {own}' if own else length}"
        reading.assume("", cause, "Is demand for another time?", given)
    return factor or 1.0


def _usual_factor(own: str | None, span: tuple[float, str] | None) -> float:
    """Return an example, for a plant that works one shift on five days in 48 weeks."""
    a_year = {**PERIODS_A_YEAR, "week": 48, "day": 240, "shift": 240}
    count, wanted = span or (1, "year")
    return float(f"{count * a_year[own or 'year'] / a_year[wanted]:.3g}")


def add_machines(problem: Problem, machines: Machines, capacities: Facts[float], reading: Reading) -> None:
    """Add the machines to a problem that has its parts."""
    prices: Facts[float] = Facts("machine", "acquisition_cost")
    owned: Facts[float] = Facts("machine", "owned")
    shared: Facts[bool] = Facts("machine", "shared")
    for table, keys in machines.tables:
        prices.add(table, keys, _of_one_unit(table, "acquisition_cost", numbers(table, "acquisition_cost")))
        owned.add(table, keys, counts(table, "owned"))
        shared.add(table, keys, truths(table, "shared"))
    prices.require(sorted(set(machines.visited) - {""}))
    if prices.table is None:
        reading.note("", "no prices are given, so each machine costs 1 and investment counts machines")
    if capacities.table is None:
        reading.note("", "no capacities are given, so one machine of each type is enough for a cell; see --machines")
    ample = _ample_capacities(problem) if capacities.table is None else {}
    for name in machines.ids:
        units = owned.values.get(name)
        problem.machines.add(
            id=name,
            capacity=capacities.values.get(name, ample.get(name, 1.0)),
            acquisition_cost=prices.values.get(name, 1.0 if prices.table is None else 0.0),
            owned=None if units is None or math.isnan(units) else int(units),
            shared=shared.values.get(name) or None,
        )


def _ample_capacities(problem: Problem) -> dict[str, float]:
    """Return the highest load that any choice of plans can put on each machine, rounded up."""
    totals: dict[str, float] = defaultdict(float)
    for part in problem.parts:
        highest: dict[str, float] = defaultdict(float)
        for plan in part.plans:
            loads: dict[str, float] = defaultdict(float)
            for operation in plan.operations:
                loads[operation.machine] += part.demand * operation.time
            highest |= {machine: load for machine, load in loads.items() if load > highest[machine]}
        for machine, load in highest.items():
            totals[machine] += load
    return {machine: max(1, math.ceil(total)) for machine, total in totals.items() if math.isfinite(total)}
