"""The compiled step of the semidefinite solver."""

import numpy as np
from numpy.typing import NDArray

from cellwright.model.arrays import Flags, Floats
from cellwright.model.jit import kernel

Places = NDArray[np.uint32]


@kernel
def project(
    point: Floats, starts: Places, columns: Places, entries: Floats, least: Floats, equal: Flags, multipliers: Floats
) -> None:
    """Move the point towards its projection on rows of length 1, by Hildreth's method: one pass there and one back."""
    count = len(least)
    for turn in range(2 * count):
        row = turn if turn < count else 2 * count - 1 - turn
        step = least[row]
        for place in range(starts[row], starts[row + 1]):
            step -= entries[place] * point[columns[place]]
        if not equal[row] and step < -multipliers[row]:
            step = -multipliers[row]
        if step != 0:
            multipliers[row] += step
            for place in range(starts[row], starts[row + 1]):
                point[columns[place]] += step * entries[place]
