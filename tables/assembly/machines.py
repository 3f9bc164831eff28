"""The plant's machines: from their own table, from columns of the routings, or assumed."""

import math
from collections import defaultdict
from dataclasses import dataclass

from cellwright.model.findings import Code
from cellwright.tables.assembly.facts import Facts, report_repeats, truths
from cellwright.tables.assembly.times_and_costs import hourly_rates
from cellwright.tables.meaning.durations import Durations, tidy
from cellwright.tables.meaning.names import Names, best_key, natural_order, unified
from cellwright.tables.meaning.numbers import counts, numbers
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.units import PERIODS_A_YEAR
from cellwright.tables.reading import Reading
from cellwright.v1.problem_pb2 import Problem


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


def period_factor(capacity: Table, demand: Table | None) -> float:
    """Return how many of the capacity's periods make one of the demand's."""
    reading = capacity.reading
    own = capacity.columns["capacity"].header.period
    wanted = demand.columns["demand"].header.period if demand else None
    factor = reading.options.capacity_factor
    if factor is None and own in PERIODS_A_YEAR and wanted in PERIODS_A_YEAR and own != wanted:
        factor = PERIODS_A_YEAR[own] / PERIODS_A_YEAR[wanted]
    if factor is not None:
        reading.note(capacity.where("capacity"), f"multiplied by {factor:g} to cover the period of the demand")
    elif own and wanted and own != wanted:
        message = f"is for a {own}, but demand is for a {wanted}; give the {own}s in a {wanted} with --capacity-factor"
        capacity.fault("capacity", None, message, Code.AMBIGUOUS_INPUT)
    elif own != wanted:
        reading.note("", f"capacity and demand are both taken to be for a {own or wanted}; else set --capacity-factor")
    return factor or 1.0


def read_capacities(
    machines: Machines, columns: list[Durations], unit: float | None, demand: Table | None
) -> Facts[float]:
    capacities: Facts[float] = Facts("machine", "capacity")
    for (table, keys), column in zip(machines.tables, columns, strict=True):
        if "capacity" in table:
            factor = period_factor(table, demand)
            values = column.in_unit(unit)
            capacities.add(table, keys, values if factor == 1 else [v and tidy(v * factor) for v in values])
    capacities.require(sorted(set(machines.visited) - {""}), "fill it in")
    return capacities


def add_machines(problem: Problem, machines: Machines, capacities: Facts[float], reading: Reading) -> None:
    """Add the machines to a problem that has its parts."""
    prices: Facts[float] = Facts("machine", "acquisition_cost")
    owned: Facts[float] = Facts("machine", "owned")
    shared: Facts[bool] = Facts("machine", "shared")
    for table, keys in machines.tables:
        prices.add(table, keys, numbers(table, "acquisition_cost"))
        owned.add(table, keys, counts(table, "owned"))
        shared.add(table, keys, truths(table, "shared"))
    if not reading.options.blank_as_zero:
        prices.require(sorted(set(machines.visited) - {""}), "fill it in, or use --blank-as-zero")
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
