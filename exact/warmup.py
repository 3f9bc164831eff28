"""Compiles the check's kernels into the cache, or loads them from it."""

from dataclasses import replace

import numpy as np

from cellwright.exact.column_generation.solve import compile_pricing
from cellwright.exact.enumeration.listing import list_designs
from cellwright.exact.goal import goal_of
from cellwright.exact.instance import build_instance
from cellwright.exact.kernel_modules import ALL_KERNELS, PRICING, TRANSFER_LISTING
from cellwright.exact.ranges import objective_ranges
from cellwright.model.execution import Deadline
from cellwright.model.plant import build_plant
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem

_PARTS = tuple(Part(name, 1, (Plan("1", (Operation("M", 1, 1),)),)) for name in "ABC")
_PROBLEM = Problem("", (Machine("M", 1, 1),), _PARTS, tuple(map(Cell, "XYZ")))


def compile_kernels(modules: tuple[str, ...] = ALL_KERNELS) -> None:
    for module in modules:
        plant = build_plant(replace(_PROBLEM, allow_transfers=module == TRANSFER_LISTING))
        instance, weights = build_instance(plant, objective_ranges(plant)), np.ones(plant.objective_count)
        if module == PRICING:
            compile_pricing(instance, goal_of(instance.ranges, weights, weights))
        else:
            list_designs(instance, np.zeros((0, plant.objective_count)), 1, Deadline())
