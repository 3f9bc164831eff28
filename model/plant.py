"""A checked problem as arrays. Parts, plans, machines and cells are numbered in the problem's order."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints, starts_of
from cellwright.model.problem import Problem, part_limits
from cellwright.model.similarity import Similarity

NO_LIMIT = 2**62


class Assignment(NamedTuple):
    """A design: for each part, its cell and its plan. Plans are numbered through the whole plant."""

    cell: Ints
    plan: Ints


@dataclass(frozen=True, eq=False)
class Plant:
    problem: Problem
    similarity: Similarity

    plan_start: Ints  # part p has the plans plan_start[p] to plan_start[p + 1] - 1
    plan_part: Ints
    plan_cost: Floats  # for the whole demand, as are times and loads
    plan_time: Floats
    use_start: Ints  # plan r has the uses use_start[r] to use_start[r + 1] - 1, one for each machine it visits
    use_machine: Ints
    use_load: Floats

    capacity: Floats
    price: Floats
    owned: Ints
    shared: Flags

    min_parts: Ints
    max_parts: Ints  # never above the number of parts
    max_machines: Ints  # NO_LIMIT where none is set

    allowed: Flags  # by part and cell
    together: tuple[Ints, ...]  # as in the problem's rules, so groups may overlap
    apart: tuple[Ints, ...]
    budget: Floats  # the highest value of each coordinate of a point; infinite where none is set

    baseline: Assignment | None = None
    max_moved_parts: int | None = None

    @property
    def part_count(self) -> int:
        return len(self.plan_start) - 1

    @property
    def plan_count(self) -> int:
        return len(self.plan_part)

    @property
    def machine_count(self) -> int:
        return len(self.capacity)

    @property
    def cell_count(self) -> int:
        return len(self.min_parts)


def build_plant(problem: Problem) -> Plant:
    """Turn a problem in which `check_problem` finds no fault into arrays."""
    machines, parts, rules = problem.machines, problem.parts, problem.rules
    machine_number = {machine.id: number for number, machine in enumerate(machines)}
    part_number = {part.id: number for number, part in enumerate(parts)}
    shared = {machine.id for machine in machines if machine.shared}
    plans = [(part.demand or 0.0, plan.operations) for part in parts for plan in part.plans]

    uses = []
    for demand, operations in plans:
        times = defaultdict(list)
        for machine, time, _ in operations:
            times[machine_number[machine]].append(time)
        uses.append([(number, demand * math.fsum(visits)) for number, visits in sorted(times.items())])
    routes = [tuple(machine_number[o.machine] for o in steps if o.machine not in shared) for _, steps in plans]
    plan_counts = [len(part.plans) for part in parts]
    limits = np.array(part_limits(problem), np.int64)
    floor_space = [NO_LIMIT if cell.max_machines is None else cell.max_machines for cell in problem.cells]
    budgets = (None, rules.max_cost, rules.max_time, rules.max_investment)

    return Plant(
        problem=problem,
        similarity=Similarity(routes, len(machines), problem.similarity),
        plan_start=starts_of(plan_counts),
        plan_part=np.repeat(np.arange(len(parts)), plan_counts),
        plan_cost=np.array([demand * math.fsum([o.cost for o in steps]) for demand, steps in plans]),
        plan_time=np.array([demand * math.fsum([o.time for o in steps]) for demand, steps in plans]),
        use_start=starts_of([len(use) for use in uses]),
        use_machine=np.array([machine for use in uses for machine, _ in use], np.int64),
        use_load=np.array([load for use in uses for _, load in use]),
        capacity=np.array([machine.capacity for machine in machines], np.float64),
        price=np.array([machine.acquisition_cost for machine in machines], np.float64),
        owned=np.array([machine.owned for machine in machines], np.int64),
        shared=np.array([machine.shared for machine in machines], np.bool_),
        min_parts=limits[:, 0].copy(),
        max_parts=np.minimum(limits[:, 1], len(parts)),
        max_machines=np.array(floor_space, np.int64),
        allowed=_allowed_cells(problem),
        together=tuple(np.array([part_number[p] for p in group], np.int64) for group in rules.together),
        apart=tuple(np.array([part_number[p] for p in group], np.int64) for group in rules.apart),
        budget=np.array([math.inf if budget is None else budget for budget in budgets], np.float64),
    )


def _allowed_cells(problem: Problem) -> Flags:
    cell_number = {cell.id: number for number, cell in enumerate(problem.cells)}
    allowed = np.ones((len(problem.parts), len(problem.cells)), np.bool_)
    for number, part in enumerate(problem.parts):
        if part.allowed_cells:
            allowed[number] = False
            allowed[number, [cell_number[cell] for cell in part.allowed_cells]] = True
    return allowed


def together_blocks(plant: Plant) -> Ints:
    """Number the blocks of parts that must share a cell, joining groups that overlap. A free part is a block."""
    leader = list(range(plant.part_count))

    def find(part: int) -> int:
        while leader[part] != part:
            leader[part] = leader[leader[part]]
            part = leader[part]
        return part

    for group in plant.together:
        roots = [find(part) for part in group.tolist()]
        first = min(roots, default=0)
        for root in roots:
            leader[root] = first
    return np.unique([find(part) for part in range(plant.part_count)], return_inverse=True)[1]
