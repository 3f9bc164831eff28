"""Puts a problem together from its tables."""

from collections.abc import Iterable, Mapping
from os import fsencode
from pathlib import PurePath

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.assembly.demand import read_demand
from cellwright.tables.assembly.machines import add_machines, identify_machines, operation_rates, read_capacities
from cellwright.tables.assembly.parts import (
    PartTables,
    part_tables,
    read_allowed_cells,
    read_groups,
    read_lot_sizes,
    read_transfer_weights,
)
from cellwright.tables.assembly.plans import Operation, add_parts
from cellwright.tables.assembly.plausibility import check_plant
from cellwright.tables.assembly.rules import add_rules, set_cells
from cellwright.tables.assembly.times_and_costs import lot_sizes, piece_costs, piece_times, pieces_started
from cellwright.tables.finding.routing_sheets import routing_sheets
from cellwright.tables.finding.row_filters import report_unused_conditions
from cellwright.tables.finding.sheets import Sheets, table_in_file
from cellwright.tables.meaning.columns import report_missing_choices
from cellwright.tables.meaning.durations import option_seconds, problem_unit, read_durations, tidy
from cellwright.tables.meaning.names import Names, natural_order
from cellwright.tables.meaning.numbers import learn_decimal_marks
from cellwright.tables.meaning.table import Table
from cellwright.tables.shapes.detection import read_routings
from cellwright.tables.shapes.routings import Routings
from cellwright.v1.problem_pb2 import Machine, Part, Problem

# The option that names a file for each kind of further table.
_FILE_OPTIONS = {"machines": "machines", "bom": "bom", "demand": "demand", "cells": "cells_file", "rules": "rules"}


def read_problem(sheets: Sheets) -> Problem:
    """Return the problem, or raise with the faults of all its tables. It is named after the file of its routings."""
    reading = sheets.reading
    grids = routing_sheets(sheets)
    tables = _further_tables(sheets, _FILE_OPTIONS)
    # A file's name need not be valid Unicode, but a message's text must.
    problem = Problem(name=fsencode(PurePath(grids[0].file).stem).decode(errors="replace"))
    with reading.attempt():
        routings = read_routings(grids, sheets, _machine_names(tables["machines"]))
        report_missing_choices(reading)
        report_unused_conditions(reading)
        _add_plant(problem, routings, tables)
        for table in tables["rules"]:
            add_rules(problem, table, reading.unit)
        if not problem.parts:
            reading.fault(grids[0].name, "has no operations", Code.MISSING_VALUE)
        reading.raise_faults()
        check_plant(problem, routings, has_machine_list=bool(tables["machines"]))
    reading.raise_faults()
    if unread := [quoted(grid.title) for grid in sheets.free if len(grid.rows) > 1 and grid not in grids]:
        reading.note("", f"sheets that are not part of the problem: {listed(unread)}")
    plans = [plan for part in problem.parts for plan in part.plans]
    sizes = {"part": len(problem.parts), "plan": len(plans), "operation": sum(len(plan.operations) for plan in plans)}
    sizes["machine"] = len(problem.machines)
    reading.note("", f"read {listed([counted(size, noun) for noun, size in sizes.items()])}")
    return problem


def add_tables(problem: Problem, sheets: Sheets) -> None:
    """Give a problem from JSON the cells and rules of the tables that come with it."""
    reading, options = sheets.reading, sheets.reading.options
    for option in ("machines", "demand", "bom"):
        if getattr(options, option) is not None:
            reading.fault(f"--{option}", "goes with a routing table, but the problem is JSON", Code.INVALID_OPTION)
    if options.time_unit is not None:
        reading.note("--time-unit", "a JSON problem states no unit, so its numbers stay as they are")
    tables = _further_tables(sheets, ("cells", "rules"))
    for grid in sheets.free:
        if not sheets.fits(grid, "designs") and any(
            sheets.fits(grid, kind) for kind in ("routings", "machines", "demand")
        ):
            unread = sheets.role_answer("Yes", {grid: "ignore"})
            reading.ask(
                grid.name, "goes with a routing table, but the problem is JSON", "Is it to be left out?", [unread]
            )
    for table in tables["cells"]:
        set_cells(problem, table, option_seconds(options.time_unit))
    for table in tables["rules"]:
        add_rules(problem, table, option_seconds(options.time_unit))
    reading.raise_faults()


def _further_tables(sheets: Sheets, kinds: Iterable[str]) -> dict[str, list[Table]]:
    tables: dict[str, list[Table]] = {kind: [] for kind in kinds}
    for kind in tables:
        source = getattr(sheets.reading.options, _FILE_OPTIONS[kind])
        with sheets.reading.attempt():
            tables[kind] = sheets.tables(kind) if source is None else [table_in_file(source, kind, sheets.reading)]
    sheets.report_unknown_roles()
    return tables


def _machine_names(listings: list[Table]) -> Names | None:
    for table in listings:
        return Names("machine", filter(None, table.texts("machine") + table.texts("name")))
    return None


def _add_plant(problem: Problem, routings: Routings, tables: Mapping[str, list[Table]]) -> None:
    """Add parts, machines and cells."""
    operations, reading = routings.operations, routings.source.reading
    learn_decimal_marks(operations)
    names = Names("part", sorted(set(routings.parts) - {""}, key=natural_order))
    listings = part_tables(routings, tables["demand"], names)
    demand = read_demand(routings, tables["demand"], tables["bom"], names)
    machines = identify_machines(operations, next(iter(tables["machines"]), None))

    capacity_columns = [read_durations(table, "capacity") for table, _ in machines.tables]
    run, setup, lot_time = (read_durations(operations, field) for field in ("time", "setup", "lot_time"))
    lots = lot_sizes(routings, read_lot_sizes(listings))
    unit = reading.unit = problem_unit([*capacity_columns, run, *[setup] * any(lots), lot_time], reading)
    times = piece_times(run, [setup, lot_time], lots, unit)
    costs = piece_costs(operations, times, operation_rates(machines), lots, unit)
    if operations.columns.keys() & {"yield", "scrap"}:
        counts = pieces_started(routings)
        times, costs = (
            [tidy(value * count) for value, count in zip(own, counts, strict=True)] for own in (times, costs)
        )

    add_parts(problem, routings, map(Operation, machines.visited, times, costs), demand.values)
    add_machines(problem, machines, read_capacities(machines, capacity_columns, unit, demand.span), reading)
    for table in tables["cells"]:
        set_cells(problem, table, unit)
    _tie_to_cells(problem.parts, "part", listings, problem)
    _tie_to_cells(problem.machines, "machine", machines.tables[1:], problem)
    _add_part_rules(problem, listings, names)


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
