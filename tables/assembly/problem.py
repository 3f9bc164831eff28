"""Puts a problem together from its tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.assembly.facts import Facts
from cellwright.tables.assembly.machines import add_machines, identify_machines, operation_rates, read_capacities
from cellwright.tables.assembly.parts import (
    PartTables,
    part_tables,
    read_allowed_cells,
    read_demands,
    read_groups,
    read_lot_sizes,
    read_transfer_weights,
)
from cellwright.tables.assembly.rules import add_rules, set_cells
from cellwright.tables.assembly.times_and_costs import lot_sizes, piece_costs, piece_times
from cellwright.tables.finding.sheets import routings_sheet, table_in_file, tables_among
from cellwright.tables.formats.grid import Grid
from cellwright.tables.meaning.columns import report_missing_choices
from cellwright.tables.meaning.durations import option_seconds, problem_unit, read_durations
from cellwright.tables.meaning.names import Names, natural_order
from cellwright.tables.meaning.numbers import learn_decimal_marks
from cellwright.tables.meaning.table import Table
from cellwright.tables.reading import Reading
from cellwright.tables.shapes.detection import read_routings
from cellwright.tables.shapes.routings import BASE_PLAN, Routings, is_numbered
from cellwright.v1.problem_pb2 import Machine, Part, Problem

# The option that names a file for each kind of further table.
_FILE_OPTIONS = {"machines": "machines", "demand": "demand", "cells": "cells_file", "rules": "rules"}


def read_problem(grids: list[Grid], name: str, reading: Reading) -> Problem:
    """Return the problem, or raise with the faults of all its tables."""
    main = routings_sheet(grids, reading.options)
    tables = _further_tables([grid for grid in grids if grid is not main], reading)
    problem = Problem(name=name)
    with reading.attempt():
        routings = read_routings(main, _machine_names(tables["machines"]), reading)
        report_missing_choices(reading)
        unit = _add_plant(problem, routings, tables)
        for table in tables["rules"]:
            add_rules(problem, table, unit)
        if not problem.parts:
            reading.fault(main.name, "has no operations", Code.MISSING_VALUE)
    reading.raise_faults()
    plans = [plan for part in problem.parts for plan in part.plans]
    sizes = {"part": len(problem.parts), "plan": len(plans), "operation": sum(len(plan.operations) for plan in plans)}
    sizes["machine"] = len(problem.machines)
    reading.note("", f"read {listed([counted(size, noun) for noun, size in sizes.items()])}")
    return problem


def add_tables(problem: Problem, reading: Reading) -> None:
    """Give a problem from JSON the cells and rules of the tables that the options name."""
    options = reading.options
    for option in ("machines", "demand"):
        if getattr(options, option) is not None:
            reading.fault(f"--{option}", "goes with a routing table, but the problem is JSON", Code.INVALID_OPTION)
    if options.time_unit is not None:
        reading.note("--time-unit", "a JSON problem states no unit, so its numbers stay as they are")
    with reading.attempt():
        if options.cells_file is not None:
            set_cells(problem, table_in_file(options.cells_file, "cells", reading), option_seconds(options.time_unit))
    with reading.attempt():
        if options.rules is not None:
            add_rules(problem, table_in_file(options.rules, "rules", reading), option_seconds(options.time_unit))
    reading.raise_faults()


def _further_tables(sheets: list[Grid], reading: Reading) -> dict[str, list[Table]]:
    tables: dict[str, list[Table]] = {kind: [] for kind in _FILE_OPTIONS}
    for kind, option in _FILE_OPTIONS.items():
        path = getattr(reading.options, option)
        with reading.attempt():
            tables[kind] = tables_among(sheets, kind, reading) if path is None else [table_in_file(path, kind, reading)]
    used = {table.name for found in tables.values() for table in found}
    if unread := [quoted(sheet.sheet) for sheet in sheets if len(sheet.rows) > 1 and sheet.name not in used]:
        reading.note("", f"sheets that are not part of the problem: {listed(unread)}")
    return tables


def _machine_names(listings: list[Table]) -> Names | None:
    for table in listings:
        return Names("machine", filter(None, table.texts("machine") + table.texts("name")))
    return None


def _add_plant(problem: Problem, routings: Routings, tables: Mapping[str, list[Table]]) -> float | None:
    """Add parts, machines and cells, and return the problem's unit of time."""
    operations, reading = routings.operations, routings.source.reading
    learn_decimal_marks(operations)
    names = Names("part", sorted(set(routings.parts) - {""}, key=natural_order))
    listings = part_tables(routings, tables["demand"], names)
    demands = read_demands(listings, names)
    machines = identify_machines(operations, next(iter(tables["machines"]), None))

    capacity_columns = [read_durations(table, "capacity") for table, _ in machines.tables]
    run, setup = read_durations(operations, "time"), read_durations(operations, "setup")
    lots = lot_sizes(routings, read_lot_sizes(listings))
    unit = problem_unit([*capacity_columns, run, *[setup] * any(lots)], reading)
    times = piece_times(run, setup, lots, unit)
    costs = piece_costs(operations, times, operation_rates(machines), lots, unit)

    _add_parts(problem, routings, zip(machines.visited, times, costs, strict=True), names, demands)
    add_machines(problem, machines, read_capacities(machines, capacity_columns, unit, demands.table), reading)
    for table in tables["cells"]:
        set_cells(problem, table, unit)
    _tie_to_cells(problem.parts, "part", listings, problem)
    _tie_to_cells(problem.machines, "machine", machines.tables[1:], problem)
    _add_part_rules(problem, listings, names)
    return unit


def _add_parts(
    problem: Problem, routings: Routings, steps: Iterable[tuple[str, float, float]], names: Names, demands: Facts[float]
) -> None:
    """Parts and numbered plans are sorted by id, so that the order of the rows makes no difference."""
    routes: dict[str, dict[str, list[tuple[str, float, float]]]] = defaultdict(lambda: defaultdict(list))
    for part_id, plan_id, step in zip(routings.parts, routings.plans, steps, strict=True):
        routes[part_id][plan_id].append(step)
    for name in names.known:
        part = problem.parts.add(id=name, demand=demands.values.get(name, 1.0 if demands.table is None else 0.0))
        plans = list(routes[name])
        if len(plans) > 1 and is_numbered(plans):
            plans.sort(key=natural_order)
        for plan_id in sorted(plans, key=lambda plan: plan != BASE_PLAN):
            add = part.plans.add(id=plan_id).operations.add
            for machine, time, cost in routes[name][plan_id]:
                add(machine=machine, time=time, cost=cost)


def _tie_to_cells(items: Iterable[Part | Machine], kind: str, tables: PartTables, problem: Problem) -> None:
    cells = Names("cell", [cell.id for cell in problem.cells]) if problem.cells else None
    allowed = read_allowed_cells(tables, kind, cells)
    spelling = Names("cell", tables[0][0].reading.options.cell_ids if tables else ())
    for item in items:
        item.allowed_cells.extend(spelling.find(cell) or cell for cell in allowed.get(item.id, ()))


def _add_part_rules(problem: Problem, listings: PartTables, names: Names) -> None:
    weights = read_transfer_weights(listings)
    for part in problem.parts:
        if part.id in weights:
            part.transfer_weight = weights[part.id]
    for rule in ("together", "apart"):
        for group in read_groups(listings, rule, names):
            getattr(problem.rules, rule).add(parts=group)
