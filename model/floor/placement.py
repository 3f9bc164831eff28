"""Where a design's work is done, and the hops that its parts make from one machine to the next."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints, spans, starts_of
from cellwright.model.evaluator import Equipment, equipment_for
from cellwright.model.plant import Assignment, Plant, Work, work_of


class Placement(NamedTuple):
    """A design with the evaluator's work and equipment. A machine group is an entry of the equipment."""

    assignment: Assignment
    work: Work
    equipment: Equipment
    group: Ints  # for each entry of the work, the machine group that does it


class Hops(NamedTuple):
    """An entry for each two consecutive operations on different machine types, of the parts that have demand."""

    part: Ints  # by part, and then in the order of its route
    origin: Ints  # machine groups
    destination: Ints
    pieces: Floats
    trips: Floats


def placement_of(plant: Plant, assignment: Assignment) -> Placement:
    work = work_of(plant, assignment)
    equipment = equipment_for(plant, work)
    keys = equipment.place * plant.machine_count + equipment.machine
    return Placement(assignment, work, equipment, keys.searchsorted(work.place * plant.machine_count + work.machine))


def utilization_of(plant: Plant, equipment: Equipment) -> Floats:
    # Float noise may leave a full machine a hair above 1.
    used: Floats = np.minimum(1, equipment.load / (equipment.count * plant.capacity[equipment.machine]))
    return used


class Routings:
    """The order of the operations in a plant's plans, which no objective depends on, and the parts' demand."""

    def __init__(self, plant: Plant) -> None:
        parts = plant.problem.parts
        self.demand: Floats = np.array([part.demand or 0 for part in parts], np.float64)
        self._trips = self.demand * np.array([part.transfer_weight for part in parts])
        number = {machine.id: number for number, machine in enumerate(plant.problem.machines)}
        routes = [plan.operations for part in parts for plan in part.plans]
        machine = np.array([number[operation.machine] for route in routes for operation in route], np.int64)
        plan = np.arange(plant.plan_count).repeat([len(route) for route in routes])
        use_plan = np.arange(plant.plan_count).repeat(np.diff(plant.use_start))
        use = (use_plan * plant.machine_count + plant.use_machine).searchsorted(plan * plant.machine_count + machine)
        is_hop = (plan[1:] == plan[:-1]) & (use[1:] != use[:-1]) & (self.demand[plant.plan_part[plan[1:]]] > 0)
        self._hop_start = starts_of(np.bincount(plan[1:][is_hop], minlength=plant.plan_count))
        self._from_use, self._to_use = use[:-1][is_hop], use[1:][is_hop]
        self._use_count = len(plant.use_machine)

    def hops(self, placement: Placement) -> Hops:
        group_of_use = np.empty(self._use_count, np.int64)
        group_of_use[placement.work.use] = placement.group
        hop, part = spans(self._hop_start, placement.assignment.plan)
        origin, destination = group_of_use[self._from_use[hop]], group_of_use[self._to_use[hop]]
        return Hops(part, origin, destination, self.demand[part], self._trips[part])
