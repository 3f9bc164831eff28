"""The one table of objectives, and directions among them.

A problem has the first so many rows of the table. A point holds one coordinate a row, and each is minimised.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats


class Objective(NamedTuple):
    name: str  # its field in the contract's Objectives
    label: str
    meaning: str
    maximised: bool = False
    digits: int = 4  # its format: the significant digits shown, unless it takes more to tell two designs apart

    @property
    def budget_name(self) -> str | None:
        """Its limit's field in the contract's Rules."""
        return None if self.maximised else f"max_{self.name}"


OBJECTIVES = (
    Objective("similarity", "Similarity", "How alike the routes in each cell are", maximised=True),
    Objective("cost", "Cost", "Processing all demand"),
    Objective("time", "Time", "Machine time for all demand"),
    Objective("investment", "Investment", "The machines to buy"),
    Objective("transfers", "Transfers", "Operations done in another cell"),
)
SIMILARITY, COST, TIME, INVESTMENT, TRANSFERS = range(len(OBJECTIVES))
NAMES = tuple(objective.name for objective in OBJECTIVES)

# Table 1 of the paper: the σ that goes with K directions. It is the same for four objectives and for five.
UNIFORM_SIGMA = {5: 2, 7: 3, 11: 7, 13: 6, 17: 10, 19: 14, 23: 17, 29: 16}


def objectives_of(allow_transfers: bool) -> tuple[Objective, ...]:
    return OBJECTIVES if allow_transfers else OBJECTIVES[:TRANSFERS]


def point_of(values: Mapping[str, float]) -> Floats:
    """Turn values as callers see them into a point."""
    return np.array([-values[o.name] if o.maximised else values[o.name] for o in OBJECTIVES[: len(values)]], float)


def values_of(point: Iterable[float]) -> dict[str, float]:
    """Turn a point into values as callers see them."""
    return {o.name: float(0.0 - value if o.maximised else value) for o, value in zip(OBJECTIVES, point, strict=False)}


def direction_counts(objective_count: int) -> list[int]:
    """The numbers of uniform directions on offer. K must exceed the objectives, or two columns would be the same."""
    return [count for count in UNIFORM_SIGMA if count > objective_count]


def uniform_design(objective_count: int, count: int) -> Floats:
    """Equation (1)."""
    rows, powers = np.arange(1, count + 1), UNIFORM_SIGMA[count] ** np.arange(objective_count)
    return (np.outer(rows, powers) % count + 1).astype(np.float64)


def uniform_directions(objective_count: int, count: int | None = None) -> Floats:
    """Equation (15), by default with the fewest directions."""
    return summing_to_one(uniform_design(objective_count, count or direction_counts(objective_count)[0]))


def summing_to_one(weights: Floats) -> Floats:
    scaled: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return scaled
