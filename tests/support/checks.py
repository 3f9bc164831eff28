"""Runs the check in the test's own process."""

import numpy as np

from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Mode
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

from support.examples import evaluated, plant_of
from support.inline import InlineExecutor

EQUAL = np.full((1, 4), 0.25)


def check(plant, front, mode=Mode.WEIGHTED, observer=None, **options):
    return check_front(
        plant, front, CheckOptions(mode, **{"time_limit": 600} | options), InlineExecutor(), Deadline(), observer
    )


def with_front(name):
    plant = plant_of(name)
    return plant, evaluated(plant, f"fronts/{name}")


def round_robin(plant):
    return evaluate(plant, Assignment(np.arange(plant.part_count) % plant.cell_count, plant.plan_start[:-1]))


def in_order(points):
    return points[np.lexsort(np.round(points, 6).T)]
