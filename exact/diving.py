"""Finds a good design from settled multipliers: fix the cell that the master likes best, settle the rest, repeat."""

import numpy as np

from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.exact.settling import Settler
from cellwright.model.arrays import Flags
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

_NO_DESIGN = Outcome(Formulation.COLUMN_GENERATION)


def dive(settled: Settler, deadline: Deadline) -> Outcome:
    """This is a heuristic. It gives no bound, and no design if it runs into a rule or out of time."""
    instance, settler = settled.pricer.instance, Settler(settled.pricer, [])
    plant, master = instance.plant, settler.master
    master.add(settled.master.columns)
    settler.centre, settler.radius = settled.centre, settled.radius
    free = np.ones(plant.cell_count, np.bool_)
    cell_of, plan_of = np.full((2, plant.part_count), -1)
    while (cell_of < 0).any():
        master.solve(settler.centre.parts, np.inf)
        if not master.weights.any():
            return _NO_DESIGN
        column = int(np.argmax(master.weights))
        plans = np.flatnonzero(master.columns.holds[column])
        cell = np.flatnonzero(free & (instance.classes == instance.classes[master.columns.leader[column]]))[0]
        cell_of[plant.plan_part[plans]], plan_of[plant.plan_part[plans]], free[cell] = cell, plans, False
        master.fix(column, _narrow(settler, free, cell_of < 0))
        if free.any():
            settler.settle(deadline.within(deadline.remaining() / free.sum()), precision=2e-4)
    design = evaluate(plant, Assignment(cell_of, plan_of))
    if not design.feasible:
        return _NO_DESIGN
    score = float(settled.pricer.goal.score(design.point))
    return Outcome(Formulation.COLUMN_GENERATION, assignment=design.assignment, score=score)


def _narrow(settler: Settler, free: Flags, unplaced: Flags) -> Flags:
    """Allow only the plans and sizes that the free cells can still take, and say which columns keep to them."""
    instance, columns = settler.pricer.instance, settler.master.columns
    low, high, leaders = instance.min_parts, instance.max_parts, instance.leaders
    sizes, left = np.arange(settler.open_sizes.shape[1]), unplaced.sum()
    settler.open_plans &= unplaced[instance.plant.plan_part]
    settler.open_sizes &= np.bincount(instance.classes, free)[:, None] > 0
    settler.open_sizes &= sizes >= left - (high[free].sum() - high[leaders, None])
    settler.open_sizes &= sizes <= left - (low[free].sum() - low[leaders, None])
    classes = instance.classes[columns.leader]
    fitting: Flags = settler.open_sizes[classes, columns.holds.sum(axis=1)]
    return fitting & ~(columns.holds & ~settler.open_plans[classes]).any(axis=1)
