"""What both formulations share: machine counts, purchases, budgets, moved parts and the four objectives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellwright.exact.enumeration.columns import Columns
from cellwright.exact.goal import origin_of
from cellwright.exact.instance import Instance
from cellwright.exact.milp.program import Program, Terms
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import INVESTMENT, NAMES, SIMILARITY
from cellwright.model.plant import Assignment

# Loads are rounded down to this share of a capacity, so a row either holds or fails by far more than a solver's
# tolerance. That can only undercount, and `cut_undercounts` mends the rare design in which it does.
_LOAD_STEP = 2.0**-18
_BUDGET_SLACK = 1e-7


class Counter(NamedTuple):
    """A variable for the top units of one machine in one place, and the choices that put plans in that place."""

    variable: int
    machine: int
    choices: Ints  # places in `Cells.choices`


@dataclass(frozen=True, eq=False)
class Cells:
    """A formulation's account of the cells. Each choice is a binary variable that puts some plans in a cell."""

    choices: Ints
    holds: Flags  # by choice and plan
    cell: Ints  # by choice
    pooled: bool  # each choice takes a cell of its own, from the class of `cell`
    similarity: Terms
    unit_variables: Ints
    units: Floats  # the top units in cells that each of these variables stands for, by machine
    counters: tuple[Counter, ...] = ()


@dataclass(frozen=True, eq=False)
class Milp:
    instance: Instance
    program: Program
    cells: Cells
    counters: tuple[Counter, ...]
    objectives: Floats  # by objective and variable: a design's point, less the origin

    def limit(self, family: str, objective: int, most: float, slack: float = 0.0) -> None:
        """Keep one coordinate of the point at or below `most`, in a row whose coefficients are near 1."""
        row, name = self.objectives[objective].copy(), NAMES[objective]
        room = float(most - origin_of(self.instance.ranges)[objective] - row[0])
        row[0] = 0
        if objective == SIMILARITY:
            row, room = row / self.instance.ranges.scales[objective], room / self.instance.ranges.scales[objective]
        elif room > 0:
            # The variables are whole and not negative, so a coefficient above the room forbids as much as a huge one.
            row, room = np.minimum(row, 2 * room) / room, 1.0
        else:
            row, room = np.sign(row), float(np.sign(room))
        self.program.add_row(family, name, (np.arange(len(row)), row), most=float(room) + slack)

    def assignment(self, values: Floats) -> Assignment:
        cells, chosen = self.cells, np.flatnonzero(values[self.cells.choices] > 0.5)
        if cells.pooled:
            return Columns(cells.holds, cells.cell).assignment(self.instance, chosen.tolist())
        # Choices are in the order of their plans, and so of their parts.
        return Assignment(cells.cell[chosen], cells.holds[chosen].argmax(axis=1))

    def cut_undercounts(self, values: Floats) -> bool:
        """Where a solution has fewer machines than the evaluator's rule asks, add a row that demands them."""
        found, chosen = False, values[self.cells.choices] > 0.5
        for variable, machine, choices in self.counters:
            holds = self.cells.holds[choices]
            plans = holds[chosen[choices]].any(axis=0) & self.instance.visits[:, machine]
            needed = self.instance.top_units(plans)[machine]
            if values[variable] < needed - 0.5:
                present = (self.cells.choices[choices], -needed * holds[:, plans].sum(axis=1))
                self.program.add_row("recount", None, (variable, 1), present, least=float(needed * (1 - plans.sum())))
                found = True
        return found

    def exclude(self, values: Floats) -> None:
        chosen = self.cells.choices[values[self.cells.choices] > 0.5]
        self.program.add_row("excluded", None, (chosen, 1), most=len(chosen) - 1)


def add_count_rows(
    instance: Instance, program: Program, name: str, counter: Counter, choices: Ints, holds: Flags, rounded: bool
) -> None:
    """The ceiling of equation (5): top units cover the fractions, and a visit needs at least one."""
    fraction, visits = instance.fraction[:, counter.machine], instance.visits[:, counter.machine]
    if rounded:
        fraction = np.floor(fraction / _LOAD_STEP) * _LOAD_STEP
    choices, holds, plan_part = choices[counter.choices], holds[counter.choices], instance.plant.plan_part
    program.add_row("capacity", name, (counter.variable, 1), (choices, -(holds @ fraction)), least=0)
    for part in np.unique(plan_part[visits]):
        if len(visiting := choices[holds[:, visits & (plan_part == part)].any(axis=1)]):
            program.add_row("visit", f"{name}_{program.parts[part]}", (counter.variable, 1), (visiting, -1), least=0)


def complete(instance: Instance, program: Program, cells: Cells, rounded: bool = True) -> Milp:
    """Add all that concerns the plant as a whole."""
    stations, stocked = instance.stations, np.flatnonzero(instance.stocked)
    shared = program.add_variables(
        "stations", [program.machines[m] for m in stations], instance.most_top_units[stations]
    )
    most_bought = (instance.ranges.most_units - instance.plant.owned)[instance.machines[stocked]]
    buy = program.add_variables("buy", [program.machines[m] for m in stocked], most_bought)
    counters = [Counter(v, m, np.arange(len(cells.choices))) for v, m in zip(shared, stations, strict=True)]
    for counter in counters:
        add_count_rows(
            instance, program, program.machines[counter.machine], counter, cells.choices, cells.holds, rounded
        )

    for variable, machine in zip(buy, stocked, strict=True):
        needed: list[Terms] = [
            (cells.choices, cells.holds @ instance.surplus[:, machine]),
            (cells.unit_variables, cells.units[:, machine]),
            (shared[stations == machine], 1),
        ]
        program.add_row(
            "owned", program.machines[machine], *needed, (variable, -1), most=float(instance.stock[machine])
        )

    objectives = np.zeros((4, len(program.variables)))
    objectives[:, program.one] = instance.offset[:, None]
    objectives[:, cells.choices] = (cells.holds @ instance.plan_points).T
    objectives[SIMILARITY] -= program.vector(cells.similarity)
    objectives[INVESTMENT] += program.vector(
        (cells.unit_variables, cells.units @ instance.cell_price),
        (shared, (instance.price * ~instance.stocked)[stations]),
        (buy, instance.price[stocked]),
    )
    milp = Milp(instance, program, cells, (*cells.counters, *counters), objectives)
    _add_budgets(milp, _BUDGET_SLACK if rounded else 0.0)
    _add_move_limit(milp)
    return milp


def _add_budgets(milp: Milp, slack: float) -> None:
    budget = milp.instance.plant.budget
    for objective in np.flatnonzero(np.isfinite(budget)).tolist():
        milp.limit("budget", objective, budget[objective] * (1 + 2 * NOISE), slack)


def _add_move_limit(milp: Milp) -> None:
    instance, cells = milp.instance, milp.cells
    if instance.plant.baseline is not None and instance.plant.max_moved_parts is not None:
        moving = np.array([instance.moving(cell) for cell in range(instance.plant.cell_count)])
        moves = (cells.holds & moving[cells.cell]).sum(axis=1)
        milp.program.add_row("moved", "parts", (cells.choices, moves), most=instance.plant.max_moved_parts)
