"""The least of many weighted sums for every set of parts: in one cell, and spread over the cells still to be filled.

Together the sums bound from below the convex hull of all that a partly made design can become.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cellwright.exact.enumeration import kernels
from cellwright.exact.enumeration.archive import Threads
from cellwright.exact.enumeration.kernels import Bounds, Choices, Steps
from cellwright.exact.enumeration.labels import LabelTables, label_tables
from cellwright.exact.enumeration.part_sets import (
    MOST_PARTS,
    Family,
    family_of,
    filling_order,
    part_set,
    rest_family,
    set_of,
)
from cellwright.exact.enumeration.vectors import LANES, TOP, Vectors
from cellwright.exact.instance import Instance
from cellwright.exact.ranges import most_partners, partner_sums
from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import COST, INVESTMENT, SIMILARITY, TIME

# The weights, one short of LANES, lie on grids. Each grid has: how much cost and time count beside similarity and
# investment, the number of mixes of the latter two, and of the former two. A weight of 0 is what bounds a front's edge.
_GRIDS = ((0, 5, 1), (0.4, 4, 4), (1.3, 4, 5), (5, 3, 5), (1e3, 1, 7))
# A machine is charged by the unit in a bound if fewer than this share of its range is owned. Both bounds are used.
_PLENTY = (0.2, 0.7)


@dataclass(frozen=True, eq=False)
class SetBounds:
    tables: LabelTables
    steps: Steps
    bounds: Bounds
    choices: list[Choices]  # one for each thread
    point_weights: Floats
    allowance: Floats

    def most_sums(self, points: Floats) -> Floats:
        """Return sums that no design at or below each point exceeds, rounding errors included."""
        sums: Floats = np.einsum("po,ok->pk", points + NOISE * np.abs(points), self.point_weights) + self.allowance
        return sums

    def first_sets(self, everything: int) -> tuple[Ints, Vectors]:
        """Return the sets that the first cell can hold, and the least sums of the designs that start with each."""
        keys, steps = self.bounds.keys, self.steps
        own = np.flatnonzero(keys >> MOST_PARTS == steps.cell_class[0])
        own = own[keys[own] & 1 >= steps.takes_first[0]]
        wanted = keys[own] & everything ^ everything | steps.rest_table[0] << MOST_PARTS
        rest = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
        own, rest = own[keys[rest] == wanted], rest[keys[rest] == wanted]
        first, later = self.bounds.least[own], self.bounds.least[rest]
        return keys[own] & everything, first + np.minimum(later, TOP - first)


def bound_sets(instance: Instance, threads: Threads) -> SetBounds:
    tables, steps, order = label_tables(instance), _steps(instance), filling_order(instance)
    weights, bases, point_weights, allowance = _weights(instance, tables)
    families = [family_of(instance, [leader]) for leader in instance.leaders]
    sets = {number: _sets(instance, family, one_cell=True) for number, family in enumerate(families)}
    inner_steps = range(len(order) - 2, 0, -1)
    sets |= {steps.rest_table[step - 1]: _sets(instance, rest_family(instance, step)) for step in inner_steps}
    sets[steps.rest_table[-1]] = np.zeros(1, np.int64)
    keys = np.sort(np.concatenate([parts | table << MOST_PARTS for table, parts in sets.items()]))
    slots, least = np.full(2 << len(keys).bit_length(), -1), np.full((len(keys), LANES), TOP, np.uint16)
    kernels.index_rows(keys, slots)
    least[-1] = 0  # no parts in no cells
    bounds, table = Bounds(keys, slots, weights, bases, least), keys >> MOST_PARTS

    room = int(max(1, *(family.choices(np.diff(tables.plan_start))[1] for family in families)))
    pivot_weights = point_weights.sum(axis=1)
    choices = [
        Choices(
            np.empty(MOST_PARTS, np.int64),
            np.empty((tables.by_plan.shape[1], room)),
            np.empty(room),
            np.empty(room, np.int64),
            pivot_weights,
            np.empty((2, LANES)),
            np.empty(LANES, np.uint16),
        )
        for _ in range(threads.count)
    ]

    def fill(step: int | None, thread: int) -> None:
        rows = np.flatnonzero(table < len(families) if step is None else table == steps.rest_table[step - 1])
        # In runs, so that two threads seldom write to one line of the cache.
        rows = rows[np.arange(len(rows)) // 64 % threads.count == thread]
        if step is None:
            kernels.bound_cells(tables, bounds, choices[thread], rows, threads.stop)
        else:
            kernels.bound_rests(steps, bounds, step, rows, choices[thread].rounded, threads.stop)

    for step in (None, *inner_steps):
        threads.run(partial(fill, step))
    return SetBounds(tables, steps, bounds, choices, point_weights, allowance)


def _steps(instance: Instance) -> Steps:
    order, allowed, rows = filling_order(instance), instance.plant.allowed, []
    classes, low, high = instance.classes, instance.min_parts, instance.max_parts
    for step, cell in enumerate(order):
        later = order[step + 1 :]
        table = classes[later[0]] if len(later) == 1 else len(instance.leaders) + step
        holds = set_of(allowed[:, cell]), set_of(allowed[:, later].sum(axis=1) > 0)
        sizes = low[cell], high[cell], low[later].sum(), high[later].sum()
        rows.append([classes[cell], table, *holds, *sizes, (classes[later] == classes[cell]).all()])
    return Steps(*np.array(rows, np.int64).T.copy())


def _sets(instance: Instance, family: Family, one_cell: bool = False) -> Ints:
    sets, extra = np.empty(sum(family.counts().values()), np.int64), family.extra
    kernels.list_subsets(set_of(family.may), extra.start, extra.stop - 1, sets)
    sets |= set_of(family.must)
    for group in (part_set(group.tolist()) for group in instance.plant.together):
        sets = sets[(sets & group == 0) | (sets & group == group)]
    for group in (part_set(group.tolist()) for group in instance.plant.apart if one_cell):
        sets = sets[sets & group & (sets & group) - 1 == 0]
    return sets


def _weights(instance: Instance, tables: LabelTables) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the weights on labels, the parts' bases, the weights on points, and what a sum can have beyond those.

    The first sum counts the moved parts, and shows where a set cannot be placed at all.
    """
    plant, ranges, count = instance.plant, instance.ranges, instance.plant.objective_count
    on_points = _directions() / ranges.scales[:, None]
    # A purchase is no less than nothing, and no less than the units beyond those owned: either gives a bound.
    charges = tables.price[:, None] * (tables.plenty[:, None] <= np.resize(_PLENTY, LANES))
    on_labels, owned = charges * on_points[INVESTMENT], tables.owned @ charges - tables.fixed_investment
    on_labels[:count], on_labels[:, 0] = on_points, np.isfinite(tables.total_limit)
    allowance = on_points[INVESTMENT] * (owned + NOISE * (tables.owned @ charges + abs(tables.fixed_investment)))
    allowance[0] = min(tables.total_limit[-1], plant.part_count) + 0.5

    by_plan, plans = np.zeros((plant.plan_count, count)), np.arange(plant.plan_count)
    by_plan[:, SIMILARITY] = -partner_sums(plant, plans, instance.similarity, most_partners(plant)) / 2
    by_plan[:, COST], by_plan[:, TIME] = plant.plan_cost, plant.plan_time
    bases = np.minimum.reduceat(by_plan @ on_points, plant.plan_start[:-1])
    allowance += NOISE * np.abs(bases).sum(axis=0) - bases.sum(axis=0)
    # The whole numbers up to TOP are spread over the designs that need no prohibitive option.
    worst = np.minimum(ranges.high, ranges.low + ranges.scales)
    worst[SIMILARITY] = 0
    unit = np.maximum(worst @ on_points + allowance, 1e-3) / (TOP / 1.5)
    return on_labels / unit, bases / unit, on_points / unit, allowance / unit


def _directions() -> Floats:
    """Return weights by objective and sum."""
    rows = [
        [alike, plans * cheap, plans * (1 - cheap), 1 - alike]
        for plans, outer, inner in _GRIDS
        for alike in np.linspace(0, 1, outer)
        for cheap in np.linspace(0, 1, inner)
    ]
    return np.vstack([np.zeros(len(rows[0])), rows]).T


# The sums in which similarity counts for much. In the others, very many sets tie.
TELLING = _directions()[SIMILARITY] > 0.1 * _directions().sum(axis=0)
