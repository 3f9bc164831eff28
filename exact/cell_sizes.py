"""The cheapest way to share the parts among the cells, when a cell's price depends on its size alone."""

import numpy as np

from cellwright.model.arrays import Floats, Ints


def cheapest_sizes(table: Floats, classes: Ints, parts: int) -> tuple[Floats, list[int]]:
    """Given a price by class and size, return the least that these cells cost by their total of parts.

    Also return each cell's size in the cheapest way to hold `parts`.
    """
    totals, steps = np.concatenate([[0.0], np.full(parts, np.inf)]), []
    before = np.arange(parts + 1)[:, None] - np.arange(table.shape[1])
    for number in classes:
        options = np.where(before >= 0, totals[before] + table[number], np.inf)
        totals = options.min(axis=1)
        steps.append(options.argmin(axis=1))
    sizes: list[int] = []
    for step in reversed(steps):
        sizes.append(int(step[parts - sum(sizes)]))
    return totals, sizes[::-1]
