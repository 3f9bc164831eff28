"""The linearisation of equations (2) to (8): a binary variable a plan and cell, and integer machine counts."""

import itertools
from dataclasses import dataclass

import numpy as np

from cellwright.exact.instance import Instance
from cellwright.exact.milp.formulation import Cells, Counter, Milp, add_count_rows, complete
from cellwright.exact.milp.program import Program
from cellwright.exact.ranges import partner_sums
from cellwright.model.arrays import Flags, Ints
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
    plan, cell = np.nonzero(plant.allowed[plant.plan_part])
    names = [f"{program.plans[r]}_{program.cells[c]}" for r, c in zip(plan, cell, strict=True)]
    holds = plan[:, None] == np.arange(plant.plan_count)
    variables = program.add_variables("assign", names, 1)
    choices = _Choices(instance, program, variables, names, plan, plant.plan_part[plan], cell, holds)

    _one_plan_and_cell(choices)
    _cell_limits(choices)
    _together_and_apart(choices)
    _order_alike_cells(choices)
    counters = _machine_counts(choices, rounded)
    tops, machines = (np.array([counter[field] for counter in counters], np.int64) for field in (0, 1))
    units = np.eye(len(instance.machines))[machines]
    earned = _partner_similarity(choices) if with_similarity else variables[:0]
    cells = Cells(variables, holds, cell, False, (earned, 0.5), tops, units, counters)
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
    most = best[choices.cell, choices.plan]
    earned = program.add_variables("similarity", choices.names, most, whole=False)
    for choice, name in enumerate(choices.names):
        here = choices.cell == choices.cell[choice]
        companions = (choices.variables[here], -instance.similarity[choices.plan[choice], choices.plan[here]])
        program.add_row("companions", name, (earned[choice], 1), companions, most=0)
        program.add_row("if_assigned", name, (earned[choice], 1), (choices.variables[choice], -most[choice]), most=0)
    return earned


def _machine_counts(choices: _Choices, rounded: bool) -> tuple[Counter, ...]:
    """Equation (5), and the cells' floor space."""
    instance, program = choices.instance, choices.program
    limited = instance.plant.max_machines < NO_LIMIT
    cells, machines = np.nonzero(~instance.shared & (limited[:, None] | (instance.price > 0)))
    names = [f"{program.machines[m]}_{program.cells[c]}" for c, m in zip(cells, machines, strict=True)]
    tops = program.add_variables("units", names, instance.most_top_units[machines])
    counters = tuple(
        Counter(top, machine, np.flatnonzero(choices.cell == cell))
        for top, machine, cell in zip(tops.tolist(), machines.tolist(), cells, strict=True)
    )
    for name, counter in zip(names, counters, strict=True):
        add_count_rows(instance, program, name, counter, choices.variables, choices.holds, rounded)
    for cell in np.flatnonzero(limited):
        room, here = int(instance.plant.max_machines[cell]), choices.cell == cell
        whole = (choices.variables[here], np.minimum(instance.whole @ ~instance.shared, room + 1)[choices.plan[here]])
        program.add_row("max_machines", program.cells[cell], whole, (tops[cells == cell], 1), most=room)
    return counters
