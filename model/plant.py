"""A checked problem as arrays. Parts, plans, machines and cells are numbered in the problem's order."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints, spans, starts_of
from cellwright.model.problem import Problem, part_limits
from cellwright.model.similarity import Similarity

NO_LIMIT = 2**62
NOTHING_AWAY: Ints = np.zeros((0, 3), np.int64)


class Assignment(NamedTuple):
    """A design: for each part, its cell and its plan. Plans are numbered through the whole plant."""

    cell: Ints
    plan: Ints
    # A row (part, machine, cell) for work done in another cell than the part's, sorted by part and then machine.
    # The part's plan visits that machine, which is not a shared station.
    away: Ints = NOTHING_AWAY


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
    use_transfers: Floats  # what it adds to transfers to have this use done in another cell

    capacity: Floats
    price: Floats
    owned: Ints
    shared: Flags
    machine_allowed: Flags  # by machine and cell; all true for a shared station

    min_parts: Ints
    max_parts: Ints  # never above the number of parts
    max_machines: Ints  # NO_LIMIT where none is set
    min_load: Floats
    max_load: Floats  # infinite where none is set
    remainder: Flags

    allowed: Flags  # by part and cell
    together: tuple[Ints, ...]  # as in the problem's rules, so groups may overlap
    apart: tuple[Ints, ...]
    budget: Floats  # the highest value of each coordinate of a point; infinite where none is set

    baseline: Assignment | None = None
    max_moved_parts: int | None = None

    @cached_property
    def together_members(self) -> tuple[Ints, Ints]:
        """Each member's group and part, over all groups."""
        return _members(self.together)

    @cached_property
    def apart_members(self) -> tuple[Ints, Ints]:
        return _members(self.apart)

    @property
    def allow_transfers(self) -> bool:
        return self.problem.allow_transfers

    @property
    def objective_count(self) -> int:
        return len(self.budget)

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


def _members(groups: tuple[Ints, ...]) -> tuple[Ints, Ints]:
    sizes = np.array([len(group) for group in groups], np.int64)
    return np.arange(len(groups)).repeat(sizes), np.concatenate([np.zeros(0, np.int64), *groups])


def build_plant(problem: Problem) -> Plant:
    """Turn a problem in which `check_problem` finds no fault into arrays."""
    machines, parts, rules = problem.machines, problem.parts, problem.rules
    machine_number = {machine.id: number for number, machine in enumerate(machines)}
    part_number = {part.id: number for number, part in enumerate(parts)}
    shared = {machine.id for machine in machines if machine.shared}
    plans = [(part.demand or 0.0, plan.operations) for part in parts for plan in part.plans]
    weights = [part.transfer_weight for part in parts for _ in part.plans]

    uses = []
    for (demand, operations), weight in zip(plans, weights, strict=True):
        times = defaultdict(list)
        for machine, time, _ in operations:
            times[machine_number[machine]].append(time)
        visited = sorted(times.items())
        uses.append([(m, demand * math.fsum(visits), demand * weight * len(visits)) for m, visits in visited])
    routes = [tuple(machine_number[o.machine] for o in steps if o.machine not in shared) for _, steps in plans]
    plan_counts = [len(part.plans) for part in parts]
    limits = np.array(part_limits(problem), np.int64)
    floor_space = [NO_LIMIT if cell.max_machines is None else cell.max_machines for cell in problem.cells]
    budgets = [rules.budget(objective) for objective in problem.objectives]
    machine_places = [() if machine.shared else machine.allowed_cells for machine in machines]

    return Plant(
        problem=problem,
        similarity=Similarity(routes, len(machines), problem.similarity),
        plan_start=starts_of(plan_counts),
        plan_part=np.repeat(np.arange(len(parts)), plan_counts),
        plan_cost=np.array([demand * math.fsum([o.cost for o in steps]) for demand, steps in plans]),
        plan_time=np.array([demand * math.fsum([o.time for o in steps]) for demand, steps in plans]),
        use_start=starts_of([len(use) for use in uses]),
        use_machine=np.array([machine for use in uses for machine, _, _ in use], np.int64),
        use_load=np.array([load for use in uses for _, load, _ in use], np.float64),
        use_transfers=np.array([transfers for use in uses for _, _, transfers in use], np.float64),
        capacity=np.array([machine.capacity for machine in machines], np.float64),
        price=np.array([machine.acquisition_cost for machine in machines], np.float64),
        owned=np.array([machine.owned for machine in machines], np.int64),
        shared=np.array([machine.shared for machine in machines], np.bool_),
        machine_allowed=_allowed_cells(problem, machine_places),
        min_parts=limits[:, 0].copy(),
        max_parts=np.minimum(limits[:, 1], len(parts)),
        max_machines=np.array(floor_space, np.int64),
        min_load=np.array([cell.min_load or 0 for cell in problem.cells], np.float64),
        max_load=np.array([math.inf if cell.max_load is None else cell.max_load for cell in problem.cells], np.float64),
        remainder=np.array([cell.remainder for cell in problem.cells], np.bool_),
        allowed=_allowed_cells(problem, [part.allowed_cells for part in parts]),
        together=tuple(np.array([part_number[p] for p in group], np.int64) for group in rules.together),
        apart=tuple(np.array([part_number[p] for p in group], np.int64) for group in rules.apart),
        budget=np.array([math.inf if budget is None else budget for budget in budgets], np.float64),
    )


def _allowed_cells(problem: Problem, rows: list[tuple[str, ...]]) -> Flags:
    cell_number = {cell.id: number for number, cell in enumerate(problem.cells)}
    allowed = np.ones((len(rows), len(problem.cells)), np.bool_)
    for number, cells in enumerate(rows):
        if cells:
            allowed[number] = False
            allowed[number, [cell_number[cell] for cell in cells]] = True
    return allowed


class Work(NamedTuple):
    """A design's work: an entry for each part and machine type that it visits, by part and then machine."""

    use: Ints
    part: Ints
    machine: Ints
    place: Ints  # the cell where it is done, or the number of cells for a shared station


def work_of(plant: Plant, assignment: Assignment) -> Work:
    use, part = spans(plant.use_start, assignment.plan)
    machine = plant.use_machine[use]
    place = np.where(plant.shared[machine], plant.cell_count, assignment.cell[part])
    if len(assignment.away):
        keys = part * plant.machine_count + machine
        sent = assignment.away[:, 0] * plant.machine_count + assignment.away[:, 1]
        entries = np.minimum(keys.searchsorted(sent), len(keys) - 1)
        if not plant.allow_transfers or (keys[entries] != sent).any() or plant.shared[machine[entries]].any():
            raise ValueError("the design sends away work that cannot be sent")
        place[entries] = assignment.away[:, 2]
    return Work(use, part, machine, place)


def with_work_at(plant: Plant, assignment: Assignment, place: Ints) -> Assignment:
    """Return the design with each entry of its `work_of` done in the given place. Shared stations are passed over."""
    work = work_of(plant, assignment._replace(away=NOTHING_AWAY))
    sent = (place != work.place) & ~plant.shared[work.machine]
    return assignment._replace(away=np.column_stack([work.part, work.machine, place])[sent].astype(np.int64))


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
