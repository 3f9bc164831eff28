"""The four objectives, and directions among them."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats

SIMILARITY, COST, TIME, INVESTMENT = range(4)

# Table 1 of the paper, for four objectives: the σ that goes with K directions.
UNIFORM_SIGMA = {5: 2, 7: 3, 11: 7, 13: 6, 17: 10, 19: 14, 23: 17, 29: 16}


class Objectives(NamedTuple):
    """Values as callers see them, with similarity positive."""

    similarity: float
    cost: float
    time: float
    investment: float

    @property
    def point(self) -> Floats:
        """The same values as a point, in which every coordinate is minimised."""
        return np.array([-self.similarity, self.cost, self.time, self.investment])


def uniform_design(count: int) -> Floats:
    """Equation (1)."""
    sigma = UNIFORM_SIGMA[count]
    return np.array([[row * sigma**column % count + 1 for column in range(4)] for row in range(1, count + 1)], float)


def uniform_directions(count: int = 5) -> Floats:
    """Equation (15)."""
    return summing_to_one(uniform_design(count))


def summing_to_one(weights: Floats) -> Floats:
    scaled: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return scaled
