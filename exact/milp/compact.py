"""The linearisation of equations (2) to (8): a binary variable a plan and cell, and integer machine counts.

With transfers, further binary variables say where a plan's work on each machine is done.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from cellwright.exact.instance import Instance
from cellwright.exact.milp.formulation import Cells, Counter, Milp, Routing, add_count_rows, complete
from cellwright.exact.milp.program import Program
from cellwright.exact.ranges import partner_sums
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.plant import NO_LIMIT


@dataclass(frozen=True, eq=False)
class _Choices:
    instance: Instance
    program: Program
    variables: Ints
    names: list[str]
    plan: Ints
    part: Ints
    cell: Ints
    holds: Flags

    def placing(self, parts: int | Ints, cell: int) -> Ints:
        placing: Ints = self.variables[np.isin(self.part, parts) & (self.cell == cell)]
        return placing


def compact_milp(instance: Instance, rounded: bool = True, with_similarity: bool = True) -> Milp:
    plant, program = instance.plant, Program(instance)
    plan, cell = np.nonzero(instance.allowed)
    names = [f"{program.plans[r]}_{program.cells[c]}" for r, c in zip(plan, cell, strict=True)]
    holds = plan[:, None] == np.arange(plant.plan_count)
    variables = program.add_variables("assign", names, 1)
    choices = _Choices(instance, program, variables, names, plan, plant.plan_part[plan], cell, holds)

    _one_plan_and_cell(choices)
    _cell_limits(choices)
    _together_and_apart(choices)
    _order_alike_cells(choices)
    routing = _route_work(choices) if plant.allow_transfers else None
    counters = _machine_counts(choices, routing, rounded)
    tops, machines = (np.array([counter[field] for counter in counters], np.int64) for field in (0, 1))
    units = np.eye(len(instance.machines))[machines]
    earned = _partner_similarity(choices) if with_similarity else variables[:0]
    limited = np.flatnonzero((plant.min_load > 0) | np.isfinite(plant.max_load)).tolist()
    loads = {number: _work_in(choices, routing, number, instance.load) for number in limited}
    cells = Cells(variables, holds, cell, False, (earned, 0.5), tops, units, counters, loads, routing)
    return complete(instance, program, cells, rounded)


def _one_plan_and_cell(choices: _Choices) -> None:
    """Equation (6)."""
    for part, name in enumerate(choices.program.parts):
        choices.program.add_row("one_plan", name, (choices.variables[choices.part == part], 1), least=1, most=1)


def _cell_limits(choices: _Choices) -> None:
    """Equation (7)."""
    plant = choices.instance.plant
    for cell, name in enumerate(choices.program.cells):
        members = (choices.variables[choices.cell == cell], 1)
        choices.program.add_row("min_parts", name, members, least=int(plant.min_parts[cell]))
        choices.program.add_row("max_parts", name, members, most=int(plant.max_parts[cell]))


def _together_and_apart(choices: _Choices) -> None:
    plant, program = choices.instance.plant, choices.program
    for cell, name in enumerate(program.cells):
        for rule, group in enumerate(plant.together, 1):
            for a, b in itertools.pairwise(np.unique(group)):
                terms = (choices.placing(a, cell), 1), (choices.placing(b, cell), -1)
                program.add_row("together", f"{rule}_{program.parts[b]}_{name}", *terms, least=0, most=0)
        for rule, group in enumerate(plant.apart, 1):
            program.add_row("apart", f"{rule}_{name}", (choices.placing(group, cell), 1), most=1)


def _order_alike_cells(choices: _Choices) -> None:
    """Interchangeable cells are ordered by their first parts, with empty cells last."""
    classes, program = choices.instance.classes, choices.program
    for leader in choices.instance.leaders:
        for earlier, later in itertools.pairwise(np.flatnonzero(classes == classes[leader]).tolist()):
            for part in np.unique(choices.part[choices.cell == later]):
                terms = (choices.placing(part, later), 1), (choices.placing(np.arange(part), earlier), -1)
                program.add_row("symmetry", f"{program.parts[part]}_{program.cells[later]}", *terms, most=0)


def _partner_similarity(choices: _Choices) -> Ints:
    """Equation (2), after Glover: a plan in a cell earns what its companions give, and at most what its best could."""
    instance, program = choices.instance, choices.program
    plans = np.arange(instance.plant.plan_count)
    best = np.array([partner_sums(instance.plant, plans, instance.similarity, n - 1) for n in instance.max_parts])
    counted = np.flatnonzero(~instance.plant.remainder[choices.cell])
    most = best[choices.cell, choices.plan]
    earned = program.add_variables("similarity", [choices.names[c] for c in counted], most[counted], whole=False)
    for variable, choice in zip(earned, counted, strict=True):
        name, here = choices.names[choice], choices.cell == choices.cell[choice]
        companions = (choices.variables[here], -instance.similarity[choices.plan[choice], choices.plan[here]])
        program.add_row("companions", name, (variable, 1), companions, most=0)
        program.add_row("if_assigned", name, (variable, 1), (choices.variables[choice], -most[choice]), most=0)
    return earned


def _route_work(choices: _Choices) -> Routing:
    """A chosen plan's work on each machine is done in one cell, and is a transfer unless the plan is in that cell."""
    instance, program = choices.instance, choices.program
    movable = instance.visits & ~instance.shared
    plan, machine, cell = np.nonzero(movable[:, :, None] & instance.plant.machine_allowed[instance.machines])
    uses = {(r, m): f"{program.plans[r]}_{program.machines[m]}" for r, m in np.argwhere(movable).tolist()}
    names = [f"{uses[r, m]}_{program.cells[c]}" for r, m, c in np.column_stack([plan, machine, cell]).tolist()]
    work, away = (program.add_variables(family, names, 1) for family in ("work", "away"))
    for (r, m), name in uses.items():
        terms = (work[(plan == r) & (machine == m)], 1), (choices.variables[choices.plan == r], -1)
        program.add_row("one_place", name, *terms, least=0, most=0)
    for place, name in enumerate(names):
        at_home = choices.variables[(choices.plan == plan[place]) & (choices.cell == cell[place])]
        program.add_row("home_or_away", name, (work[place], 1), (at_home, -1), (away[place], -1), most=0)
    return Routing(work, plan, machine, cell, (away, instance.transfers[plan, machine]))


def _work_in(choices: _Choices, routing: Routing | None, cell: int, amounts: Floats) -> tuple[Ints, Floats]:
    """Return the variables that put work in this cell, and what each adds of an amount given by plan and machine."""
    if routing is None:
        here = choices.cell == cell
        return choices.variables[here], (amounts @ ~choices.instance.shared)[choices.plan[here]]
    here = routing.cell == cell
    return routing.variables[here], amounts[routing.plan[here], routing.machine[here]]


def _machine_counts(choices: _Choices, routing: Routing | None, rounded: bool) -> tuple[Counter, ...]:
    """Equation (5), and the cells' floor space."""
    instance, program, counters = choices.instance, choices.program, []
    limited = instance.plant.max_machines < NO_LIMIT
    cells, machines = np.nonzero(~instance.shared & (limited[:, None] | (instance.price > 0)))
    names = [f"{program.machines[m]}_{program.cells[c]}" for c, m in zip(cells, machines, strict=True)]
    tops = program.add_variables("units", names, instance.most_top_units[machines])
    work, plans = routing or choices, np.arange(instance.plant.plan_count)
    for name, top, machine, cell in zip(names, tops.tolist(), machines.tolist(), cells.tolist(), strict=True):
        here = (work.cell == cell) & (routing is None or routing.machine == machine)
        counters.append(Counter(top, machine, work.variables[here], work.plan[here, None] == plans))
        add_count_rows(instance, program, name, counters[-1], rounded)
    for cell in np.flatnonzero(limited).tolist():
        room, (variables, whole) = (
            int(instance.plant.max_machines[cell]),
            _work_in(choices, routing, cell, instance.whole),
        )
        terms = (variables, np.minimum(whole, room + 1)), (tops[cells == cell], 1)
        program.add_row("max_machines", program.cells[cell], *terms, most=room)
    return tuple(counters)
