"""Finds a good design from converged multipliers: fix the cell that the master likes best, solve the rest, repeat."""

import numpy as np

from cellwright.exact.column_generation.stabilisation import BoxStep
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.model.arrays import Flags
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

_NO_DESIGN = Outcome(Formulation.COLUMN_GENERATION)


def dive(converged: BoxStep, deadline: Deadline) -> Outcome:
    """This is a heuristic. It gives no bound, and no design if it runs into a rule or out of time."""
    instance, box_step = converged.pricer.instance, BoxStep(converged.pricer, [])
    plant, master = instance.plant, box_step.master
    master.add(converged.master.columns)
    box_step.centre, box_step.radius = converged.centre, converged.radius
    free = np.ones(plant.cell_count, np.bool_)
    cell_of, plan_of = np.full((2, plant.part_count), -1)
    while (cell_of < 0).any():
        master.solve(box_step.centre.parts, np.inf)
        if not master.weights.any():
            return _NO_DESIGN
        column = int(np.argmax(master.weights))
        plans = np.flatnonzero(master.columns.holds[column])
        cell = np.flatnonzero(free & (instance.classes == instance.classes[master.columns.leader[column]]))[0]
        cell_of[plant.plan_part[plans]], plan_of[plant.plan_part[plans]], free[cell] = cell, plans, False
        master.fix(column, _narrow(box_step, free, cell_of < 0))
        if free.any():
            box_step.converge(deadline.within(deadline.remaining() / free.sum()), precision=2e-4)
    design = evaluate(plant, Assignment(cell_of, plan_of))
    if not design.feasible:
        return _NO_DESIGN
    score = float(converged.pricer.goal.score(design.point))
    return Outcome(Formulation.COLUMN_GENERATION, assignment=design.assignment, score=score)


def _narrow(box_step: BoxStep, free: Flags, unplaced: Flags) -> Flags:
    """Allow only the plans and sizes that the free cells can still take, and say which columns keep to them."""
    instance, columns = box_step.pricer.instance, box_step.master.columns
    low, high, leaders = instance.min_parts, instance.max_parts, instance.leaders
    sizes, left = np.arange(box_step.open_sizes.shape[1]), unplaced.sum()
    box_step.open_plans &= unplaced[instance.plant.plan_part]
    box_step.open_sizes &= np.bincount(instance.classes, free)[:, None] > 0
    box_step.open_sizes &= sizes >= left - (high[free].sum() - high[leaders, None])
    box_step.open_sizes &= sizes <= left - (low[free].sum() - low[leaders, None])
    classes = instance.classes[columns.leader]
    fitting: Flags = box_step.open_sizes[classes, columns.holds.sum(axis=1)]
    return fitting & ~(columns.holds & ~box_step.open_plans[classes]).any(axis=1)
