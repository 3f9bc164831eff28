"""One direction's parents. They need not be on the front, nor even feasible, but no two split the parts alike."""

import numpy as np

from cellwright.ga.encoding import excess
from cellwright.ga.kernels.types import CELL, Shop
from cellwright.ga.memetic.island import Outcome
from cellwright.ga.memetic.operators import matching
from cellwright.ga.memetic.scales import Energy
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.objectives import summing_to_one

_SIZE = 4
# Designs are twins when no more than this share of the parts sit differently.
_TWIN_DISTANCE = 0.05


class Population:
    def __init__(self, direction: Floats) -> None:
        self.direction = self._own_direction = direction
        self._pull = np.zeros(len(direction))
        self.parents: list[Outcome] = []

    def admit(self, child: Outcome, shop: Shop, energy: Energy, classes: Ints) -> None:
        """A child competes with the parent that it resembles, or if there is none, with the worst."""
        self._steer(child.overspent)
        cells = child.genes[CELL]
        homes = [parent.genes[CELL] for parent in self.parents]
        distances = [np.mean(matching(home, cells, classes)[home] != cells) for home in homes]
        twins = [parent for parent, distance in zip(self.parents, distances, strict=True) if distance <= _TWIN_DISTANCE]

        def rank(design: Outcome) -> tuple[float, float]:
            return float(excess(shop, design.totals) @ energy.penalties), float(
                (design.totals - shop.least)[: len(energy.weights)] @ energy.weights
            )

        others = [parent for parent in self.parents if parent not in twins]
        self.parents = sorted([*others, min([child, *twins], key=rank)], key=rank)[:_SIZE]

    def _steer(self, overspent: Flags) -> None:
        """Turn towards the objectives whose budgets stand in the way, as Lagrange multipliers would."""
        self._pull = np.where(overspent, np.clip(2 * self._pull, 0.5, 100), 0.8 * self._pull)
        self.direction = summing_to_one(self._own_direction + self._pull)
