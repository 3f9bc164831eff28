"""A cell's label: its share of the objectives, and then of whatever else the cells have in common.

That is owned machines, shared stations and moved parts. Lower is better in every entry, and the labels of a design's
cells add up, so a cell whose label another one dominates is never needed. None of this holds with transfers.
"""

from typing import NamedTuple

import numpy as np

from cellwright.exact.instance import Instance
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import COST, INVESTMENT, TIME
from cellwright.model.plant import NO_LIMIT

# Added to the share of a visit, so that a visited machine counts once even with no load.
TRACE = 1e-200


class LabelTables(NamedTuple):
    """A cell's sums are its label, followed by those of its floor space, load and barred plans that are limited."""

    width: int  # of a label
    plan_start: Ints
    similarity: Floats
    has_similarity: Flags  # by class of cell
    by_plan: Floats  # by class, sum and plan
    shares: Floats  # by machine and plan: the units that the plan fills
    by_unit: Floats  # by machine and sum
    least: Floats  # by class and sum
    most: Floats

    # Investment is the label's, plus `fixed_investment`, plus `price` for each entry's ceiling beyond `owned`.
    fixed_investment: float
    price: Floats  # by entry of the label, as are the next three
    owned: Floats
    plenty: Floats  # how many are owned: from 0, the fewest that any design needs, to 1, the most
    total_limit: Floats


def label_tables(instance: Instance) -> LabelTables:
    plant, machines, leaders = instance.plant, instance.machines, instance.leaders
    price, owned = plant.price[machines], plant.owned[machines]
    fewest, most = instance.ranges.fewest_units[machines], instance.ranges.most_units[machines]
    shares = (instance.load / plant.capacity[machines] * (1 - NOISE) + TRACE * instance.visits).T
    varies = (price > 0) & (most > np.maximum(fewest, owned))
    linear = varies & ~instance.shared & (owned <= (fewest if _can_subtract_owned(instance) else 0))
    coupled = np.flatnonzero(varies & ~linear)
    entries = plant.objective_count + np.arange(len(coupled))
    width = plant.objective_count + len(coupled) + (plant.max_moved_parts is not None)

    floor_space, load, barred = range(width, width + 3)
    by_plan = np.zeros((len(leaders), barred + 1, plant.plan_count))
    by_plan[:, COST], by_plan[:, TIME], by_plan[:, load] = plant.plan_cost, plant.plan_time, instance.cell_load
    by_plan[:, entries] = shares[coupled] * instance.shared[coupled, None]
    by_plan[:, width - 1] += [instance.moving(leader) for leader in leaders]
    by_plan[:, barred] = ~instance.allowed[:, leaders].T
    by_unit = np.zeros((len(machines), barred + 1))
    by_unit[:, INVESTMENT], by_unit[:, floor_space] = price * linear, 1
    by_unit[coupled, entries] = 1
    by_unit[instance.shared] = 0

    low, high = np.full(by_plan.shape[:2], -np.inf), np.full(by_plan.shape[:2], np.inf)
    high[:, floor_space] = np.where(plant.max_machines < NO_LIMIT, plant.max_machines, np.inf)[leaders]
    low[:, load], high[:, load] = plant.min_load[leaders] * (1 - NOISE), plant.max_load[leaders] / (1 - NOISE)
    high[:, barred] = 0 if by_plan[:, barred].any() else np.inf
    kept = (np.arange(barred + 1) < width) | ((low > 0) | np.isfinite(high)).any(axis=0)
    counted = by_unit[:, kept].any(axis=1)

    by_entry = np.zeros((4, width))
    by_entry[:3, entries] = price[coupled], owned[coupled], (owned - fewest)[coupled] / (most - fewest)[coupled]
    by_entry[3] = np.inf
    by_entry[3, -1] = np.inf if plant.max_moved_parts is None else plant.max_moved_parts
    dense = np.ascontiguousarray
    return LabelTables(
        width,
        plant.plan_start,
        instance.similarity,
        ~plant.remainder[leaders],
        dense(by_plan[:, kept]),
        dense(shares[counted]),
        dense(by_unit[counted][:, kept]),
        dense(low[:, kept]),
        dense(high[:, kept]),
        float((price * np.maximum(0, fewest - owned))[~varies].sum() - (price * owned)[linear].sum()),
        *by_entry,
    )


def _can_subtract_owned(instance: Instance) -> bool:
    """Say whether investment can be the price of all units less that of the owned ones, with no digits lost."""
    plant, ranges = instance.plant, instance.ranges
    exact = (plant.price % 1 == 0).all() and plant.price @ ranges.most_units < 2**53
    return bool(exact or plant.price @ plant.owned <= 4 * ranges.low[INVESTMENT])
