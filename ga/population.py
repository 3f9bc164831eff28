"""One direction's parents. They need not be on the front, nor even feasible, but no two split the parts alike."""

import numpy as np

from cellwright.ga.encoding import excess
from cellwright.ga.island import Ending
from cellwright.ga.kernels.types import CELL, Aim, Shop
from cellwright.ga.operators import matched
from cellwright.model.arrays import Floats, Ints

_SIZE = 4
# Designs are twins when no more than this share of the parts sit differently.
_TWIN_DISTANCE = 0.05


class Population:
    def __init__(self, direction: Floats) -> None:
        self.direction = direction
        self.parents: list[Ending] = []

    def admit(self, child: Ending, shop: Shop, aim: Aim, classes: Ints) -> None:
        """A child competes with the parent that it resembles, or if there is none, with the worst."""
        cells = child.genes[CELL]
        distances = [np.mean(matched(parent.genes[CELL], cells, classes) != cells) for parent in self.parents]
        twins = [parent for parent, distance in zip(self.parents, distances, strict=True) if distance <= _TWIN_DISTANCE]

        def rank(design: Ending) -> tuple[float, float]:
            return float(excess(shop, design.totals) @ aim.penalties), float(design.totals[:4] @ aim.weights)

        others = [parent for parent in self.parents if parent not in twins]
        self.parents = sorted([*others, min([child, *twins], key=rank)], key=rank)[:_SIZE]
