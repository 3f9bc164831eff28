"""Which cells are interchangeable, and how to label a design's cells."""

import numpy as np

from cellwright.model.arrays import Ints
from cellwright.model.plant import Assignment, Plant


def cell_classes(plant: Plant) -> Ints:
    """Give the same number to cells whose contents can be swapped in any design without breaking a rule."""
    if plant.max_moved_parts is not None:
        return np.arange(plant.cell_count)
    return _alike_cells(plant)


def _alike_cells(plant: Plant) -> Ints:
    numbers: dict[tuple[bytes, ...], int] = {}
    limits = (plant.min_parts, plant.max_parts, plant.max_machines, plant.min_load, plant.max_load, plant.remainder)
    by_cell = (*limits, plant.allowed, plant.machine_allowed)
    keys = [tuple(values[..., cell].tobytes() for values in by_cell) for cell in range(plant.cell_count)]
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def relabelled(plant: Plant, assignment: Assignment) -> Assignment:
    """Swap alike cells so that the fewest parts move from the baseline; without one, order them by first part."""
    cells, classes = plant.cell_count, _alike_cells(plant)
    label = np.empty(cells, np.int64)
    if plant.baseline is None:
        first_part = np.full(cells, plant.part_count)
        np.minimum.at(first_part, assignment.cell, np.arange(plant.part_count))
        label[np.lexsort((first_part, classes))] = np.argsort(classes, kind="stable")
    else:
        from scipy.optimize import linear_sum_assignment

        staying = np.bincount(assignment.cell * cells + plant.baseline.cell, minlength=cells * cells)
        scores = np.where(classes[:, None] == classes, staying.reshape(cells, cells), -np.inf)
        label[:] = linear_sum_assignment(scores, maximize=True)[1]
    away = assignment.away.copy()
    away[:, 2] = label[away[:, 2]]
    return Assignment(label[assignment.cell], assignment.plan, away)
