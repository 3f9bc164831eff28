"""The range of each objective, from the problem alone and cheaply at any size, and the default scales."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import SIMILARITY
from cellwright.model.plant import Plant

# Route steps that may be compared without looking at the clock: about a tenth of a second.
_STEPS_AT_ONCE = 40_000_000
# An option this many times dearer than what is usual in the plant stands for "never", and sets no scale.
_PROHIBITIVE = 1e3
# Differences matter down to this share of an objective's scale, and down to this share of one plan's own figure.
_SHARE_OF_SCALE = 1e-5
_SHARE_OF_PLAN = 1e-6


@dataclass(frozen=True, eq=False)
class Ranges:
    """Proofs rest on the bounds alone. The estimates choose units and scales."""

    low: Floats  # bounds on the point of any design
    high: Floats
    fewest_units: Ints  # bounds on each machine type, in the whole plant
    most_units: Ints

    spans: Floats  # estimates of high less low, never far below it
    scales: Floats  # the default scales: estimates that leave prohibitive options out
    resolution: Floats  # the least difference in each objective that a proof must not overlook

    @cached_property
    def varies(self) -> Flags:
        return _differ(self.low, self.high)

    @cached_property
    def origin(self) -> Floats:
        """The point from which the formulations count."""
        origin = self.low.copy()
        origin[SIMILARITY] *= not self.varies[SIMILARITY]
        return origin

    def scales_or(self, given: Floats | None) -> Floats:
        """Return the caller's scales, with the default for any that is NaN."""
        return self.scales if given is None else np.where(np.isnan(given), self.scales, given)


class _Range(NamedTuple):
    low: float
    high: float
    usual: float  # an estimate of high less low, without prohibitive options
    step: float = np.inf  # the least that one choice of plan or machine changes


def objective_ranges(plant: Plant) -> Ranges:
    fewest, most = _unit_range(plant)
    by_name = {
        "similarity": _similarity_range(plant),
        "cost": _plan_range(plant, plant.plan_cost),
        "time": _plan_range(plant, plant.plan_time),
        "investment": _investment_range(plant, fewest, most),
        "transfers": _transfers_range(plant),
    }
    low, high, usual, step = np.array([by_name[objective.name] for objective in plant.problem.objectives]).T
    spans = high - low
    scales = np.where(_differ(low, low + usual), usual, np.where(_differ(low, high), spans, 1.0))
    if not _differ(low, low + usual)[SIMILARITY]:
        scales[SIMILARITY] = 1
    spans[SIMILARITY] = np.clip(usual[SIMILARITY], spans[SIMILARITY] / 20, spans[SIMILARITY])
    resolution = np.maximum(np.minimum(_SHARE_OF_SCALE * scales, step / 2), NOISE * np.abs(low))
    return Ranges(low, high, fewest, most, spans, scales, resolution)


def _differ(low: Floats, high: Floats) -> Flags:
    differ: Flags = high - low > NOISE / 2 * np.maximum(np.abs(low), np.abs(high))
    return differ


def _plan_range(plant: Plant, values: Floats) -> _Range:
    firsts = plant.plan_start[:-1]
    least = np.minimum.reduceat(values, firsts)
    excess = values - least[plant.plan_part]
    usual = np.where(excess <= (_PROHIBITIVE * least.sum() or np.inf), excess, 0)
    order = np.lexsort((values, plant.plan_part))
    lower, upper = values[order[:-1]], values[order[1:]]
    rivals = (np.diff(plant.plan_part) == 0) & _differ(lower, upper)
    step = np.maximum(upper - lower, _SHARE_OF_PLAN * upper)[rivals].min(initial=np.inf)
    high = np.maximum.reduceat(values, firsts).sum()
    return _Range(least.sum(), high, np.maximum.reduceat(usual, firsts).sum(), step)


def _investment_range(plant: Plant, fewest: Ints, most: Ints) -> _Range:
    low, high = (plant.price * np.maximum(0, units - plant.owned) for units in (fewest, most))
    prices = np.sort(plant.price[(plant.price > 0) & (most > 0)])
    usual = plant.price <= 10 * _PROHIBITIVE * (prices[(len(prices) - 1) // 2] if len(prices) else 0)
    return _Range(low.sum(), high.sum(), (high - low)[usual].sum(), plant.price[high > low].min(initial=np.inf))


def _transfers_range(plant: Plant) -> _Range:
    movable = plant.use_transfers * ~plant.shared[plant.use_machine] * float(plant.cell_count > 1)
    by_part = np.maximum.reduceat(np.add.reduceat(movable, plant.use_start[:-1]), plant.plan_start[:-1])
    moving = np.sort(by_part[by_part > 0])
    usual = by_part <= _PROHIBITIVE**2 * (moving[(len(moving) - 1) // 2] if len(moving) else 0)
    return _Range(0.0, by_part.sum(), by_part[usual].sum(), movable[movable > 0].min(initial=np.inf))


def cell_sizes(plant: Plant) -> tuple[Ints, Ints]:
    """Return each cell's fewest and most parts, tightened by what the other cells can and must hold."""
    parts, low, high = plant.part_count, plant.min_parts, plant.max_parts
    return np.maximum(low, parts - (high.sum() - high)), np.minimum(high, parts - (low.sum() - low))


def most_pairs(plant: Plant) -> int:
    """Return an upper bound on the pairs of parts whose similarity counts."""
    low, high = cell_sizes(plant)
    # Every part beyond the lower limits joins the roomiest cell left, at that cell's mean number of new pairs a part.
    partners = (low + high - 1) * ~plant.remainder
    order = np.argsort(-partners, kind="stable")
    room = (high - low)[order]
    joining = np.clip(plant.part_count - low.sum() - (np.cumsum(room) - room), 0, room)
    return int((low * (low - 1))[~plant.remainder].sum() + (joining * partners[order]).sum()) // 2


def _fewest_pairs(plant: Plant) -> int:
    low, (size, larger) = cell_sizes(plant)[0], divmod(plant.part_count, plant.cell_count)
    evenly = 0 if plant.remainder.any() else plant.cell_count * size * (size - 1) // 2 + larger * size
    return int(max(evenly, (low * (low - 1))[~plant.remainder].sum() // 2))


def most_partners(plant: Plant) -> int:
    """Return the most other parts that a part's similarity can count with."""
    return int(cell_sizes(plant)[1][~plant.remainder].max(initial=1).clip(1)) - 1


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


def _similarity_range(plant: Plant) -> _Range:
    """The estimate runs from the fewest pairs of the worst partners to the most pairs of the best, in a sample."""
    if not (partners := most_partners(plant)):
        return _Range(0.0, 0.0, 0.0)
    stride = -(-plant.plan_count // rows_at_once(plant))
    plans = np.flatnonzero(plant.plan_part % stride == 0)
    firsts = np.flatnonzero(np.diff(plant.plan_part[plans], prepend=-1))
    similarity = plant.similarity.of_plans(plans, np.arange(plant.plan_count))
    worst, best = (
        sign * np.maximum.reduceat(partner_sums(plant, plans, sign * similarity, partners), firsts).mean() / partners
        for sign in (-1, 1)
    )
    # A sample says nothing of the pairs outside it, which may be anything from 0 to 1.
    pairs = similarity[plant.plan_part[:, None] != plant.plan_part] if stride == 1 else np.array([0.0, 1.0])
    fewest, most = _fewest_pairs(plant), most_pairs(plant)
    return _Range(-most * pairs.max(), -fewest * pairs.min(), max(0.0, most * best - fewest * worst))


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

    room = np.where(plant.shared | plant.allow_transfers, plant.part_count, max(1, cell_sizes(plant)[1].max()))
    fewest = np.maximum(np.ceil(by_machine(least) * (1 - 2 * NOISE)), np.ceil(by_machine(1.0 * always) / room))
    places = np.minimum(np.where(plant.shared, 1, plant.cell_count), by_machine(np.ones(len(part))))
    together = np.maximum(1, np.ceil(by_machine(most) * (1 - NOISE / 2))) + places - 1
    alone = by_machine(np.maximum(1, np.ceil(most * (1 - NOISE / 2))))
    return fewest.astype(np.int64), np.minimum(together, alone).astype(np.int64)
