"""The range of each objective, from the problem alone and cheaply at any size. The default scales are these."""

from dataclasses import dataclass

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.plant import Plant

# Route steps that may be compared without looking at the clock: about a tenth of a second.
_STEPS_AT_ONCE = 40_000_000
# A range below this share of an objective's size is float noise.
_CONSTANT = 1e-12


@dataclass(frozen=True, eq=False)
class Ranges:
    low: Floats  # as points. Cost, time and investment are bounds; similarity is an estimate
    high: Floats
    fewest_units: Ints  # of each machine type, in the whole plant
    most_units: Ints

    @property
    def varies(self) -> Flags:
        varies: Flags = self.high - self.low > _CONSTANT * np.maximum(np.abs(self.low), np.abs(self.high))
        return varies

    @property
    def scales(self) -> Floats:
        return np.where(self.varies, self.high - self.low, 1.0)


def objective_ranges(plant: Plant) -> Ranges:
    fewest, most = _unit_range(plant)
    least_alike, most_alike = _similarity_range(plant)

    def extreme(pick: np.ufunc, similarity: float, units: Ints) -> Floats:
        cost, time = (pick.reduceat(of, plant.plan_start[:-1]).sum() for of in (plant.plan_cost, plant.plan_time))
        return np.array([-similarity, cost, time, (plant.price * np.maximum(0, units - plant.owned)).sum()])

    return Ranges(extreme(np.minimum, most_alike, fewest), extreme(np.maximum, least_alike, most), fewest, most)


def cell_sizes(plant: Plant) -> tuple[Ints, Ints]:
    """Return each cell's fewest and most parts, tightened by what the other cells can and must hold."""
    parts, low, high = plant.part_count, plant.min_parts, plant.max_parts
    return np.maximum(low, parts - (high.sum() - high)), np.minimum(high, parts - (low.sum() - low))


def most_pairs(plant: Plant) -> int:
    """Return an upper bound on the pairs of parts that share a cell."""
    low, high = cell_sizes(plant)
    # Every part beyond the lower limits joins the roomiest cell left, at that cell's mean number of new pairs a part.
    order = np.argsort(-(low + high), kind="stable")
    room = (high - low)[order]
    joining = np.clip(plant.part_count - low.sum() - (np.cumsum(room) - room), 0, room)
    return int((low * (low - 1)).sum() + (joining * (low + high - 1)[order]).sum()) // 2


def rows_at_once(plant: Plant) -> int:
    """Return how many plans can be compared with all the others in one short step."""
    lengths = np.array([len(plan.operations) for part in plant.problem.parts for plan in part.plans])
    return max(1, _STEPS_AT_ONCE // int((8 + lengths + lengths**2 // 8).sum()))


def partner_sums(plant: Plant, plans: Ints, similarity: Floats, partners: int) -> Floats:
    """Sum, for each of these plans, its similarity to the best plans of the `partners` parts most like it."""
    by_part = np.maximum.reduceat(similarity, plant.plan_start[:-1], axis=1)
    by_part[np.arange(len(plans)), plant.plan_part[plans]] = -np.inf
    if partners <= 0:
        return np.zeros(len(plans))
    sums: Floats = np.partition(by_part, -partners, axis=1)[:, -partners:].sum(axis=1)
    return sums


def _similarity_range(plant: Plant) -> tuple[float, float]:
    """Estimate it as the fewest pairs of the worst partners and the most pairs of the best, from a sample of parts."""
    parts, partners = plant.part_count, int(cell_sizes(plant)[1].max()) - 1
    if partners <= 0:
        return 0.0, 0.0
    stride = -(-plant.plan_count // rows_at_once(plant))
    plans = np.flatnonzero(plant.plan_part % stride == 0)
    firsts = np.flatnonzero(np.diff(plant.plan_part[plans], prepend=-1))
    similarity = plant.similarity.of_plans(plans, np.arange(plant.plan_count))
    worst, best = (
        sign * np.maximum.reduceat(partner_sums(plant, plans, sign * similarity, partners), firsts).mean() / partners
        for sign in (-1, 1)
    )
    size, larger = divmod(parts, plant.cell_count)
    low = cell_sizes(plant)[0]
    fewest_pairs = max(plant.cell_count * size * (size - 1) // 2 + larger * size, (low * (low - 1)).sum() // 2)
    return float(fewest_pairs * worst), float(most_pairs(plant) * best)


def _unit_range(plant: Plant) -> tuple[Ints, Ints]:
    part = np.repeat(plant.plan_part, np.diff(plant.use_start))
    key = plant.use_machine * plant.part_count + part
    order = np.argsort(key, kind="stable")
    firsts = np.flatnonzero(np.diff(key[order], prepend=-1))
    machine, part = np.divmod(key[order[firsts]], plant.part_count)
    share = (plant.use_load / plant.capacity[plant.use_machine])[order]
    always = np.diff(firsts, append=len(order)) == np.diff(plant.plan_start)[part]
    least, most = np.minimum.reduceat(share, firsts) * always, np.maximum.reduceat(share, firsts)
    starts = np.flatnonzero(np.diff(machine, prepend=-1))

    def by_machine(values: Floats) -> Floats:
        totals = np.zeros(plant.machine_count)
        totals[machine[starts]] = np.add.reduceat(values, starts)
        return totals

    room = np.where(plant.shared, plant.part_count, max(1, cell_sizes(plant)[1].max()))
    fewest = np.maximum(np.ceil(by_machine(least) * (1 - 2 * NOISE)), np.ceil(by_machine(1.0 * always) / room))
    places = np.minimum(np.where(plant.shared, 1, plant.cell_count), by_machine(np.ones(len(part))))
    together = np.maximum(1, np.ceil(by_machine(most) * (1 - NOISE / 2))) + places - 1
    alone = by_machine(np.maximum(1, np.ceil(most * (1 - NOISE / 2))))
    return fewest.astype(np.int64), np.minimum(together, alone).astype(np.int64)
