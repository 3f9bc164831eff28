"""A plant as dense tables for the formulations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellwright.exact.ranges import Ranges, cell_sizes
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE, units_needed
from cellwright.model.objectives import COST, INVESTMENT, TIME
from cellwright.model.plant import Plant
from cellwright.model.symmetry import cell_classes


@dataclass(frozen=True, eq=False)
class Instance:
    """Machines are those that some plan visits.

    The units of a machine in one place are the `whole` units that each plan there fills alone, plus `top` units for
    the plans' remaining `fraction`s. Whole units are linear in the plans, which keeps huge loads out of the rows.
    """

    plant: Plant
    ranges: Ranges
    classes: Ints  # by cell
    min_parts: Ints
    max_parts: Ints

    machines: Ints
    visits: Flags  # by plan and machine, as are the next four
    load: Floats
    whole: Floats
    fraction: Floats  # in [0, 1], and never above its true value
    surplus: Floats  # whole units beyond the fewest that the plan's part can do with
    shared: Flags

    # A point, less `origin_of(ranges)`, is the sum of: `plan_points` of its plans; `offset`; and, as investment,
    # `price` times the top units of each machine, or for a `stocked` one times its top and surplus units over `stock`.
    plan_points: Floats
    offset: Floats
    price: Floats
    stocked: Flags
    stock: Floats

    @cached_property
    def similarity(self) -> Floats:
        """By plan and plan; 0 within a part."""
        plant, plans = self.plant, np.arange(self.plant.plan_count)
        similarity: Floats = plant.similarity.of_plans(plans, plans) * (plant.plan_part[:, None] != plant.plan_part)
        return similarity

    @cached_property
    def leaders(self) -> list[int]:
        """The first cell of each class of interchangeable cells."""
        return [int(cell) for cell in np.unique(self.classes, return_index=True)[1]]

    @property
    def cell_price(self) -> Floats:
        """The price of a top unit in a cell, where that does not depend on the other cells."""
        return np.where(self.stocked | self.shared, 0.0, self.price)

    @property
    def stations(self) -> Ints:
        """The shared machines whose number matters."""
        return np.flatnonzero(self.shared & (self.price > 0))

    @property
    def most_top_units(self) -> Floats:
        """A bound on the top units of each machine in any one place."""
        most: Floats = np.maximum.reduceat(self.fraction, self.plant.plan_start[:-1]).sum(axis=0)
        return np.floor(most + 1e-3) + 1

    def top_units(self, holds: Flags) -> Floats:
        """Return the top units of each machine for each row of plans, by the evaluator's own rule."""
        picks = holds.astype(np.float64)
        units = units_needed(picks @ self.load, self.plant.capacity[self.machines])
        top: Floats = np.where(picks @ self.visits > 0, units - picks @ self.whole, 0.0)
        return top

    def moving(self, cell: int) -> Flags:
        """Say for each plan whether putting it in this cell counts against `max_moved_parts`."""
        plant = self.plant
        if plant.baseline is None or plant.max_moved_parts is None:
            return np.zeros(plant.plan_count, np.bool_)
        moving: Flags = plant.baseline.cell[plant.plan_part] != cell
        return moving


def build_instance(plant: Plant, ranges: Ranges) -> Instance:
    plans, firsts = np.arange(plant.plan_count), plant.plan_start[:-1]
    machines, column = np.unique(plant.use_machine, return_inverse=True)
    uses = np.repeat(plans, np.diff(plant.use_start)), column
    load, visits = np.zeros((len(plans), len(machines))), np.zeros((len(plans), len(machines)), np.bool_)
    load[uses], visits[uses] = plant.use_load, True
    whole = units_needed(load, plant.capacity[machines]).astype(np.float64) - 1
    least_whole = np.minimum.reduceat(whole, firsts)
    surplus = whole - least_whole[plant.plan_part]

    fewest, most, owned = ranges.fewest_units[machines], ranges.most_units[machines], plant.owned[machines]
    price = np.where(most > np.maximum(fewest, owned), plant.price[machines], 0.0)
    stocked = (price > 0) & (owned > fewest)
    plan_points, offset = np.zeros((len(plans), 4)), np.zeros(4)
    for objective, values in ((COST, plant.plan_cost), (TIME, plant.plan_time)):
        plan_points[:, objective] = values - np.minimum.reduceat(values, firsts)[plant.plan_part]
    plan_points[:, INVESTMENT] = surplus @ (price * ~stocked)
    offset[INVESTMENT] = (least_whole.sum(axis=0) - fewest) @ (price * ~stocked)

    min_parts, max_parts = cell_sizes(plant)
    return Instance(
        plant=plant,
        ranges=ranges,
        classes=cell_classes(plant),
        min_parts=min_parts,
        max_parts=max_parts,
        machines=machines,
        visits=visits,
        load=load,
        whole=whole,
        fraction=np.clip(load / plant.capacity[machines] * (1 - 1.1 * NOISE) - whole, 0, 1),
        surplus=surplus,
        shared=plant.shared[machines],
        plan_points=plan_points,
        offset=offset,
        price=price,
        stocked=stocked,
        stock=owned - least_whole.sum(axis=0),
    )
