"""Bottlenecks, and by how much all demand can grow before another machine is needed."""

from typing import NamedTuple

import numpy as np

from cellwright.model.evaluator import Equipment
from cellwright.model.floor.placement import utilization_of
from cellwright.model.plant import Plant


class Bottleneck(NamedTuple):
    group: int
    utilization: float

    @property
    def growth(self) -> float:
        return 1 / self.utilization - 1


def bottlenecks_of(plant: Plant, equipment: Equipment) -> dict[int, Bottleneck]:
    """Return the busiest machine group of each place that has any load, the busiest place first."""
    used = utilization_of(plant, equipment)
    by_use = np.argsort(-used, kind="stable")
    busiest = by_use[np.sort(np.unique(equipment.place[by_use], return_index=True)[1])]
    rows = zip(equipment.place[busiest].tolist(), busiest.tolist(), used[busiest].tolist(), strict=True)
    return {place: Bottleneck(group, utilization) for place, group, utilization in rows if utilization}
