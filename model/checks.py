"""Finds every fault in a problem's ids, numbers and cell limits."""

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import chain

from cellwright.model.findings import MOST_FINDINGS, Code, Finding, NameHints, capped, counted, quoted
from cellwright.model.objectives import OBJECTIVES
from cellwright.model.problem import Cell, Machine, Part, Plan, Problem, part_limits

# The range of a number that is not 0. Totals are sums of products, and so have a wider one.
INPUT_BOUNDS = (1e-12, 1e12)
TOTAL_BOUNDS = (1e-30, 1e30)
# Keeps machine counts within 32 bits.
MOST_MACHINES_OF_A_TYPE = 1e9


def check_problem(problem: Problem) -> list[Finding]:
    faults = chain(_machine_faults(problem), _part_faults(problem), _cell_faults(problem), _rule_faults(problem))
    return capped(faults, MOST_FINDINGS)


def number_faults(value: float, path: str, bounds: tuple[float, float] = INPUT_BOUNDS) -> Iterator[Finding]:
    smallest, largest = bounds
    if not math.isfinite(value):
        yield Finding(Code.NON_FINITE_NUMBER, path, f"must be a finite number, not {value}")
    elif value < 0:
        yield Finding(Code.NEGATIVE_NUMBER, path, f"must not be negative, but is {value:g}")
    elif value > largest or 0 < value < smallest:
        message = f"{value:g} is not between {smallest:g} and {largest:g}; use another unit"
        yield Finding(Code.ABSURD_NUMBER, path, message)


def _is_usable(value: float) -> bool:
    return INPUT_BOUNDS[0] <= value <= INPUT_BOUNDS[1] or value == 0


def _id_faults(items: Sequence[Machine | Part | Plan | Cell], path: str, kind: str) -> Iterator[Finding]:
    if not items:
        yield Finding(Code.MISSING_VALUE, path, f"needs at least one {kind}")
    first: dict[str, int] = {}
    for index, item in enumerate(items):
        if not item.id.strip():
            yield Finding(Code.MISSING_VALUE, f"{path}[{index}].id", f"the {kind} has no id")
        elif first.setdefault(item.id, index) != index:
            message = f"{kind} {quoted(item.id)} is already at {path}[{first[item.id]}]"
            yield Finding(Code.DUPLICATE_ID, f"{path}[{index}].id", message)


def _machine_faults(problem: Problem) -> Iterator[Finding]:
    yield from _id_faults(problem.machines, "machines", "machine")
    loads = _loads_of_all_plans(problem)
    cells = dict.fromkeys(cell.id for cell in problem.cells)
    cell_hints = NameHints("cell", cells)
    for index, machine in enumerate(problem.machines):
        path = f"machines[{index}]"
        yield from number_faults(machine.capacity, f"{path}.capacity")
        if machine.capacity == 0:
            yield Finding(Code.ZERO_CAPACITY, f"{path}.capacity", f"machine {quoted(machine.id)} has no capacity")
        elif _is_usable(machine.capacity) and loads[machine.id] > MOST_MACHINES_OF_A_TYPE * machine.capacity:
            message = (
                f"the plans would need over {MOST_MACHINES_OF_A_TYPE:,.0f} units of machine {quoted(machine.id)}; "
                "are times and capacities in the same unit?"
            )
            yield Finding(Code.ABSURD_NUMBER, f"{path}.capacity", message)
        yield from number_faults(machine.acquisition_cost, f"{path}.acquisition_cost")
        yield from number_faults(machine.owned, f"{path}.owned")
        yield from _unknown_cells(machine.allowed_cells, cells, cell_hints, path)
        if machine.shared and machine.allowed_cells:
            message = f"machine {quoted(machine.id)} is a shared station, which stands in no cell"
            yield Finding(Code.INVALID_OPTION, f"{path}.allowed_cells", message)


def _unknown_cells(names: Sequence[str], cells: Container[str], hints: NameHints, path: str) -> Iterator[Finding]:
    for place, cell in enumerate(names):
        if cell not in cells:
            yield Finding(Code.UNKNOWN_CELL, f"{path}.allowed_cells[{place}]", hints.unknown(cell))


def _loads_of_all_plans(problem: Problem) -> dict[str, float]:
    loads = dict.fromkeys((machine.id for machine in problem.machines), 0.0)
    for part in problem.parts:
        if part.demand and _is_usable(part.demand):
            for plan in part.plans:
                for machine, time, _ in plan.operations:
                    if machine in loads and _is_usable(time):
                        loads[machine] += part.demand * time
    return loads


def _part_faults(problem: Problem) -> Iterator[Finding]:
    yield from _id_faults(problem.parts, "parts", "part")
    machines = dict.fromkeys(machine.id for machine in problem.machines)
    cells = dict.fromkeys(cell.id for cell in problem.cells)
    machine_hints, cell_hints = NameHints("machine", machines), NameHints("cell", cells)
    for index, part in enumerate(problem.parts):
        path = f"parts[{index}]"
        if part.demand is None:
            yield Finding(Code.MISSING_VALUE, f"{path}.demand", f"part {quoted(part.id)} has no demand")
        else:
            yield from number_faults(part.demand, f"{path}.demand")
        yield from _id_faults(part.plans, f"{path}.plans", "plan")
        for place, plan in enumerate(part.plans):
            steps = f"{path}.plans[{place}].operations"
            if not plan.operations:
                message = f"plan {quoted(plan.id)} of part {quoted(part.id)} has no operations"
                yield Finding(Code.EMPTY_PLAN, steps, message)
            for step, (machine, time, cost) in enumerate(plan.operations):
                if machine not in machines:
                    yield Finding(Code.UNKNOWN_MACHINE, f"{steps}[{step}].machine", machine_hints.unknown(machine))
                if not (_is_usable(time) and _is_usable(cost)):
                    yield from number_faults(time, f"{steps}[{step}].time")
                    yield from number_faults(cost, f"{steps}[{step}].cost")
        yield from _unknown_cells(part.allowed_cells, cells, cell_hints, path)
        if not _is_usable(part.transfer_weight):
            yield from number_faults(part.transfer_weight, f"{path}.transfer_weight")


def _cell_faults(problem: Problem) -> Iterator[Finding]:
    yield from _id_faults(problem.cells, "cells", "cell")
    limits = part_limits(problem)
    for index, (cell, (fewest, most)) in enumerate(zip(problem.cells, limits, strict=True)):
        for name in ("min_parts", "max_parts", "max_machines"):
            yield from number_faults(getattr(cell, name) or 0, f"cells[{index}].{name}")
        for name in ("min_load", "max_load"):
            yield from number_faults(getattr(cell, name) or 0, f"cells[{index}].{name}", TOTAL_BOUNDS)
        if cell.min_load is not None and cell.max_load is not None and cell.min_load > cell.max_load >= 0:
            needs = f"cell {quoted(cell.id)} must have a load of at least {cell.min_load:,.15g}"
            message = f"{needs} but at most {cell.max_load:,.15g}"
            yield Finding(Code.IMPOSSIBLE_CELL_LIMITS, f"cells[{index}].min_load", message)
        if fewest > most >= 0:
            message = f"cell {quoted(cell.id)} must hold at least {counted(fewest, 'part')} but at most {most}"
            yield Finding(Code.IMPOSSIBLE_CELL_LIMITS, f"cells[{index}].min_parts", message)
    if not (limits and problem.parts) or min(map(min, limits)) < 0:
        return
    fewest, most = map(sum, zip(*limits, strict=True))
    parts = counted(len(problem.parts), "part")
    if most < len(problem.parts):
        message = f"the cells' max_parts add up to {most}, which cannot hold {parts}"
        yield Finding(Code.IMPOSSIBLE_CELL_LIMITS, "cells", message)
    if fewest > len(problem.parts):
        message = f"the cells' min_parts add up to {fewest}, but the plant has only {parts}"
        yield Finding(Code.IMPOSSIBLE_CELL_LIMITS, "cells", message)


def _rule_faults(problem: Problem) -> Iterator[Finding]:
    parts = dict.fromkeys(part.id for part in problem.parts)
    hints = NameHints("part", parts)
    for kind, groups in (("together", problem.rules.together), ("apart", problem.rules.apart)):
        for index, group in enumerate(groups):
            seen: Counter[str] = Counter()
            for place, part in enumerate(group):
                path = f"rules.{kind}[{index}].parts[{place}]"
                seen[part] += 1
                if part not in parts:
                    yield Finding(Code.UNKNOWN_PART, path, hints.unknown(part))
                elif seen[part] > 1:
                    yield Finding(Code.DUPLICATE_ID, path, f"part {quoted(part)} is in this group twice")
    for objective in OBJECTIVES:
        if (budget := problem.rules.budget(objective)) is not None:
            path = f"rules.{objective.budget_name}"
            yield from number_faults(budget, path, TOTAL_BOUNDS)
            if objective not in problem.objectives:
                yield Finding(Code.INVALID_OPTION, path, "needs allow_transfers (--allow-transfers)")
