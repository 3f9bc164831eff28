"""Product-quantity analysis: the few parts that matter, by volume and by work, and the odd ones."""

from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.floor.placement import Placement
from cellwright.model.plant import Plant

# The usual limits of an ABC analysis.
CLASS_A_SHARE, CLASS_B_SHARE = 0.8, 0.95
_NOISE = 1e-12


class Ranking(NamedTuple):
    """The parts by one measure of their size."""

    size: Floats  # by part, as are the shares and classes
    share: Floats
    abc_class: Ints  # 0 for A; parts of equal size are in one class
    order: Ints  # the largest first
    parts_for_most: int  # the fewest parts that make up the share of class A


class ProductQuantity(NamedTuple):
    volume: Ranking
    work: Ranking
    abc_class: Ints  # the higher of each part's two
    odd_work: Flags  # by entry of the design's work: a part of class C needs what no larger part of its cell needs


def product_quantity_of(plant: Plant, placement: Placement, demand: Floats) -> ProductQuantity:
    volume, time = _ranking(demand), _ranking(plant.plan_time[placement.assignment.plan])
    abc_class = np.minimum(volume.abc_class, time.abc_class)
    work = placement.work
    home, is_small = placement.assignment.cell[work.part], abc_class[work.part] == 2
    needs = home * plant.machine_count + work.machine
    odd = is_small & ~np.isin(needs, needs[~is_small]) & ~plant.shared[work.machine] & ~plant.remainder[home]
    return ProductQuantity(volume, time, abc_class, odd & ~is_small.all())


def _ranking(size: Floats) -> Ranking:
    order = np.argsort(-size, kind="stable")
    share = size / (size.sum() or 1)
    before = np.concatenate([[0], share[order].cumsum()[:-1]]) + _NOISE
    in_larger_parts = np.where(size > 0, before[(-size[order]).searchsorted(-size)], 1)
    abc_class = np.searchsorted([CLASS_A_SHARE, CLASS_B_SHARE], in_larger_parts)
    return Ranking(size, share, abc_class, order, int(np.count_nonzero((before < CLASS_A_SHARE) & (size[order] > 0))))
