"""Compiles the check's kernels into the cache, or loads them from it."""

from dataclasses import replace

import numpy as np

from cellwright.exact.column_generation.solve import compile_pricing
from cellwright.exact.enumeration.listing import list_designs
from cellwright.exact.goal import goal_of
from cellwright.exact.instance import build_instance
from cellwright.exact.ranges import objective_ranges
from cellwright.model.execution import Deadline
from cellwright.model.plant import build_plant
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem

_PARTS = tuple(Part(name, 1, (Plan("1", (Operation("M", 1, 1),)),)) for name in "ABC")
_PROBLEM = Problem("", (Machine("M", 1, 1),), _PARTS, tuple(map(Cell, "XYZ")))


def compile_kernels() -> None:
    """A task for a worker process, which can compile beside the search."""
    for allow_transfers in (False, True):
        plant = build_plant(replace(_PROBLEM, allow_transfers=allow_transfers))
        instance, weights = build_instance(plant, objective_ranges(plant)), np.ones(plant.objective_count)
        list_designs(instance, np.zeros((0, plant.objective_count)), 1, Deadline())
        if not allow_transfers:
            compile_pricing(instance, goal_of(instance.ranges, weights, weights))
