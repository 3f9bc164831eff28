"""Similarity as the kernels read it: from a table of all pairs of routes, or where that is too large, estimated.

These values only guide the search. The evaluator works out every design that is returned.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellwright.ga.kernels.types import Int32s
from cellwright.model.execution import Deadline
from cellwright.model.plant import Plant

# Beyond this many routes, similarities take one byte each. Their rounding then averages out over large cells.
_MOST_FINE_ROUTES = 1_000
_COARSE_ONE = 252
# Beyond this many, the table is slow to fill and to add up, and grows too large.
_MOST_TABLED_ROUTES = 5_000
_SECONDS_A_BLOCK = 0.02
_WEIGHT_ONE = 1024


class Similarities(NamedTuple):
    """As in Shop: two of the three arrays are empty."""

    unit: float
    fine: Int32s = np.zeros((0, 0), np.int32)
    coarse: NDArray[np.uint8] = np.zeros((0, 0), np.uint8)
    use_weight: Int32s = np.zeros(0, np.int32)


def similarities_of(plant: Plant, deadline: Deadline, threads: int) -> Similarities:
    routes = plant.similarity.route_count
    if routes <= _MOST_FINE_ROUTES:
        one, fine = (2**31 - 1) // (plant.part_count + 1), np.zeros((routes, routes), np.int32)
        if _filled(fine, one, plant, deadline, threads):
            return Similarities(1 / one, fine=fine)
    elif routes <= _MOST_TABLED_ROUTES:
        coarse = np.zeros((routes, routes), np.uint8)
        if _filled(coarse, _COARSE_ONE, plant, deadline, threads):
            return Similarities(1 / _COARSE_ONE, coarse=coarse)
    return _estimated(plant)


def _filled(table: NDArray[np.integer], one: int, plant: Plant, deadline: Deadline, threads: int) -> bool:
    """Say whether there was time to compare all pairs."""
    routes = len(table)
    height = max(1, min(routes // 16, int(_SECONDS_A_BLOCK / (routes * plant.similarity.seconds_a_pair))))
    height = routes if routes < 100 and routes**2 * plant.similarity.seconds_a_pair < _SECONDS_A_BLOCK else height

    def fill(start: int) -> bool:
        if start and deadline.passed():
            return False
        end = min(routes, start + height)
        block = np.rint(plant.similarity.of_routes(np.arange(start, end), np.arange(end)) * one).astype(table.dtype)
        table[start:end, :end], table[:end, start:end] = block, block.T
        return True

    with ThreadPoolExecutor(threads) as pool:
        return all(list(pool.map(fill, range(0, routes, height))))


def _estimated(plant: Plant) -> Similarities:
    """Take the cosine between two routes' sets of machines. That finds the families, though not the order of steps."""
    counted = ~plant.shared[plant.use_machine]
    lengths = np.repeat(np.add.reduceat(counted.astype(np.int64), plant.use_start[:-1]), np.diff(plant.use_start))
    weights = np.ceil(_WEIGHT_ONE * counted / np.sqrt(np.maximum(1, lengths))).astype(np.int32)
    # Each of the measures is about half of the cosine, unless the routes are nearly the same.
    return Similarities(0.5 / _WEIGHT_ONE**2, use_weight=weights)
