"""What both formulations share: machine counts, purchases, budgets, moved parts and the objectives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cellwright.exact.enumeration.columns import Columns
from cellwright.exact.instance import Instance
from cellwright.exact.milp.program import Program, Terms
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE, Evaluation
from cellwright.model.objectives import INVESTMENT, NAMES, SIMILARITY, TRANSFERS
from cellwright.model.plant import Assignment

# Loads are rounded down to this share of a capacity, so a row either holds or fails by far more than a solver's
# tolerance. That can only undercount, and `cut_undercounts` mends the rare design in which it does.
_LOAD_STEP = 2.0**-18
# Limits on objectives are widened by this share, so that a solver's tolerance never cuts off a design that meets one.
_LIMIT_SLACK = 1e-7
# A limit that a design slips past is written again in two digits of this base, which makes it as many times finer.
_DIGIT = 2**14


class Counter(NamedTuple):
    """A variable for the top units of one machine in one place, and the binary variables that put work on it."""

    variable: int
    machine: int
    choices: Ints
    holds: Flags  # by choice and plan


class Routing(NamedTuple):
    """With transfers: a binary variable for each plan, machine that it visits, and cell where that work can be done."""

    variables: Ints
    plan: Ints
    machine: Ints
    cell: Ints
    transfers: Terms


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
    loads: Mapping[int, tuple[Ints, Floats]] = field(default_factory=dict)  # what adds to each cell with load limits
    routing: Routing | None = None


@dataclass(frozen=True, eq=False)
class Milp:
    instance: Instance
    program: Program
    cells: Cells
    counters: tuple[Counter, ...]
    objectives: Floats  # by objective and variable: a design's point, less the origin
    _refined: set[int] = field(default_factory=set)

    def limit(self, family: str, objective: int, most: float, slack: float = _LIMIT_SLACK) -> None:
        """Keep one coordinate of the point at or below `most`, in a row whose coefficients are near 1."""
        row, room = self._limit_row(objective, most)
        self.program.add_row(family, NAMES[objective], (np.arange(len(row)), row), most=room + slack)

    def refine_limit(self, objective: int, most: float) -> bool:
        """Repeat a limit with a whole carry between coarse and fine digits. Say whether that was still to do."""
        row, room = self._limit_row(objective, most)
        if objective in self._refined or objective == SIMILARITY or room <= 0:
            return False
        self._refined.add(objective)
        name, places, (fine, coarse) = NAMES[objective], np.arange(len(row)), np.modf(row * _DIGIT)
        carry = self.program.add_variables(f"carry_{name}", ["digit"], _DIGIT)
        self.program.add_row("coarse_limit", name, (places, coarse), (carry, 1), most=_DIGIT)
        self.program.add_row("fine_limit", name, (places, fine), (carry, -1), most=_LIMIT_SLACK)
        return True

    def _limit_row(self, objective: int, most: float) -> tuple[Floats, float]:
        row, ranges = self.objectives[objective].copy(), self.instance.ranges
        origin = 0.0 if objective == SIMILARITY else ranges.origin[objective]
        room = float(most + 2 * NOISE * abs(most) - origin - row[0])
        row[0] = 0
        if objective == SIMILARITY:
            return row / max(1, -most), room / max(1, -most)
        if room > 0:
            # The variables are whole and not negative, so a coefficient above the room forbids as much as a huge one.
            return np.minimum(row, 2 * room) / room, 1.0
        return np.sign(row), float(np.sign(room))

    def assignment(self, values: Floats) -> Assignment:
        cells, chosen = self.cells, np.flatnonzero(values[self.cells.choices] > 0.5)
        if cells.pooled:
            return Columns(cells.holds, cells.cell).assignment(self.instance, chosen.tolist())
        # Choices are in the order of their plans, and so of their parts.
        design = Assignment(cells.cell[chosen], cells.holds[chosen].argmax(axis=1))
        if (routing := cells.routing) is None:
            return design
        part = self.instance.plant.plan_part[routing.plan]
        rows = np.column_stack([part, self.instance.machines[routing.machine], routing.cell])
        return design._replace(away=rows[(values[routing.variables] > 0.5) & (routing.cell != design.cell[part])])

    def cut_undercounts(self, values: Floats) -> bool:
        """Where a solution has fewer machines than the evaluator's rule asks, add a row that demands them."""
        found = False
        for variable, machine, choices, holds in self.counters:
            plans = holds[values[choices] > 0.5].any(axis=0) & self.instance.visits[:, machine]
            needed = self.instance.top_units(plans)[machine]
            if values[variable] < needed - 0.5:
                present = (choices, -needed * holds[:, plans].sum(axis=1))
                self.program.add_row("recount", None, (variable, 1), present, least=float(needed * (1 - plans.sum())))
                found = True
        return found

    def cut_loads(self, values: Floats, design: Evaluation) -> bool:
        """Where a cell's load slipped past a limit, add a row that demands some work less there, or some other work."""
        found, broken = False, {violation.path for violation in design.violations}
        for cell, (variables, loads) in self.cells.loads.items():
            chosen = values[variables] > 0.5
            if over := f"cells[{cell}].max_load" in broken:
                working = variables[chosen & (loads > 0)]
                self.program.add_row("less_work", None, (working, 1), most=len(working) - 1)
            if under := f"cells[{cell}].min_load" in broken:
                self.program.add_row("other_work", None, (variables[~chosen & (loads > 0)], 1), least=1)
            found |= over or under
        return found

    def exclude(self, values: Floats) -> None:
        cells = self.cells
        deciding = cells.choices if cells.routing is None else np.concatenate([cells.choices, cells.routing.variables])
        chosen = deciding[values[deciding] > 0.5]
        self.program.add_row("excluded", None, (chosen, 1), most=len(chosen) - 1)


def add_count_rows(instance: Instance, program: Program, name: str, counter: Counter, rounded: bool) -> None:
    """The ceiling of equation (5): top units cover the fractions, and a visit needs at least one."""
    fraction, visits = instance.fraction[:, counter.machine], instance.visits[:, counter.machine]
    if rounded:
        fraction = np.floor(fraction / _LOAD_STEP) * _LOAD_STEP
    choices, holds, plan_part = counter.choices, counter.holds, instance.plant.plan_part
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
    counters = [Counter(v, m, cells.choices, cells.holds) for v, m in zip(shared, stations, strict=True)]
    for counter in counters:
        add_count_rows(instance, program, program.machines[counter.machine], counter, rounded)

    for variable, machine in zip(buy, stocked, strict=True):
        needed: list[Terms] = [
            (cells.choices, cells.holds @ instance.surplus[:, machine]),
            (cells.unit_variables, cells.units[:, machine]),
            (shared[stations == machine], 1),
        ]
        program.add_row(
            "owned", program.machines[machine], *needed, (variable, -1), most=float(instance.stock[machine])
        )

    objectives = np.zeros((instance.plant.objective_count, len(program.variables)))
    objectives[:, program.one] = instance.offset[:, None]
    objectives[:, cells.choices] = (cells.holds @ instance.plan_points).T
    objectives[SIMILARITY] -= program.vector(cells.similarity)
    objectives[INVESTMENT] += program.vector(
        (cells.unit_variables, cells.units @ instance.cell_price),
        (shared, (instance.price * ~instance.stocked)[stations]),
        (buy, instance.price[stocked]),
    )
    if cells.routing is not None:
        objectives[TRANSFERS] += program.vector(cells.routing.transfers)
    milp = Milp(instance, program, cells, (*cells.counters, *counters), objectives)
    _add_budgets(milp, _LIMIT_SLACK if rounded else 0.0)
    _add_load_limits(milp, _LIMIT_SLACK if rounded else 0.0)
    _add_move_limit(milp)
    return milp


def _add_budgets(milp: Milp, slack: float) -> None:
    budget = milp.instance.plant.budget
    for objective in np.flatnonzero(np.isfinite(budget)).tolist():
        milp.limit("budget", objective, budget[objective], slack)


def _add_load_limits(milp: Milp, slack: float) -> None:
    plant, program = milp.instance.plant, milp.program
    for cell, (variables, loads) in milp.cells.loads.items():
        if least := float(plant.min_load[cell]):
            # A solver drops tiny coefficients, which would tighten this row.
            shares = np.clip(loads / least, slack * (loads > 0), 1)
            program.add_row("min_load", program.cells[cell], (variables, shares), least=1 - slack)
        if np.isfinite(most := float(plant.max_load[cell])):
            shares = np.where(loads > 2 * most, 2.0, loads / (most or 1))
            program.add_row("max_load", program.cells[cell], (variables, shares), most=1 + slack)


def _add_move_limit(milp: Milp) -> None:
    instance, cells = milp.instance, milp.cells
    if instance.plant.baseline is not None and instance.plant.max_moved_parts is not None:
        moving = np.array([instance.moving(cell) for cell in range(instance.plant.cell_count)])
        moves = (cells.holds & moving[cells.cell]).sum(axis=1)
        milp.program.add_row("moved", "parts", (cells.choices, moves), most=instance.plant.max_moved_parts)
