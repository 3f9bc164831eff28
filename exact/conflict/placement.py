"""Decides whether the parts can be given cells, under the rules that no plan affects.

The model has only small whole coefficients, and counts alike parts in one variable, so it serves at any size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cellwright.model.arrays import Ints
from cellwright.model.plant import Plant


class Placement(NamedTuple):
    cells: Ints | None  # by part; None when it is proven that the rules allow no placement


def solve_placement(plant: Plant, seconds: float) -> Placement | None:
    """Return None if the time ends first. For worker processes only."""
    import highspy

    first, kind, count = _alike_parts(plant)
    # The number of parts of each kind in each cell.
    variables = np.arange(len(first) * plant.cell_count).reshape(len(first), plant.cell_count)
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("time_limit", seconds)):
        highs.setOptionValue(option, value)
    most = (plant.allowed[first] * count[:, None]).astype(np.float64)
    highs.addVars(variables.size, np.zeros(variables.size), most.ravel())
    highs.changeColsIntegrality(variables.size, variables.ravel(), np.ones(variables.size, np.uint8))

    def add_rows(rows: Ints, least: ArrayLike, most: ArrayLike, coefficients: ArrayLike = 1) -> None:
        limits = (np.full(len(rows), limit, np.float64) for limit in (least, most))
        starts = np.arange(0, rows.size, rows.shape[1])
        values = np.full(rows.shape, coefficients, np.float64)
        highs.addRows(len(rows), *limits, rows.size, starts, rows.ravel(), values.ravel())

    add_rows(variables, count, count)
    add_rows(variables.T, plant.min_parts, plant.max_parts)
    for group in plant.together:
        for part in group[1:]:
            add_rows(variables[kind[[group[0], part]]].T, 0, 0, [1, -1])
    for group in filter(len, plant.apart):
        add_rows(variables[kind[group]].T, 0, 1)
    if plant.baseline is not None and plant.max_moved_parts is not None:
        staying = variables[np.arange(len(first)), plant.baseline.cell[first]]
        add_rows(staying[None], plant.part_count - plant.max_moved_parts, np.inf)

    highs.run()
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        return Placement(None) if status == highspy.HighsModelStatus.kInfeasible else None
    placed = np.rint(highs.getSolution().col_value).astype(np.int64)
    cells = np.empty(plant.part_count, np.int64)
    cells[kind.argsort(kind="stable")] = np.repeat(variables.ravel() % plant.cell_count, placed)
    return Placement(cells)


def _alike_parts(plant: Plant) -> tuple[Ints, Ints, Ints]:
    """Group the parts that no rule tells apart. Return the first part of each kind, every part's kind, and counts."""
    named = np.full(plant.part_count, -1)
    for group in (*plant.together, *plant.apart):
        named[group] = group
    keys = [named, np.packbits(plant.allowed, axis=1)]
    if plant.baseline is not None and plant.max_moved_parts is not None:
        keys.append(plant.baseline.cell)
    _, first, kind, count = np.unique(
        np.column_stack(keys), axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    return first, kind.ravel(), count
