"""A plant as dense tables for the formulations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellwright.exact.ranges import Ranges, cell_sizes
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE, over_max_load, under_min_load, units_needed
from cellwright.model.objectives import COST, INVESTMENT, TIME, TRANSFERS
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
    visits: Flags  # by plan and machine, as are the next five
    load: Floats
    transfers: Floats  # what it adds to transfers to do this work in another cell
    whole: Floats
    fraction: Floats  # in [0, 1], and never above its true value
    surplus: Floats  # whole units beyond the fewest that the plan's part can do with
    shared: Flags

    # A point, less `ranges.origin`, is the sum of: `plan_points` of its plans; `offset`; and, as investment,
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

    @cached_property
    def allowed(self) -> Flags:
        """By plan and cell. Without transfers, a plan can be only where all its machines may stand."""
        plant = self.plant
        stranded = self.visits @ ~plant.machine_allowed[self.machines] & (not plant.allow_transfers)
        allowed: Flags = plant.allowed[plant.plan_part] & ~stranded
        return allowed

    @cached_property
    def cell_load(self) -> Floats:
        """By plan: its load apart from the shared stations."""
        return self.load @ ~self.shared

    def meets_load_limits(self, holds: Flags, cell: int) -> Flags:
        """Say for each row of plans whether the cell may do just their work."""
        loads = (holds @ self.cell_load)[:, None]
        return ~(under_min_load(self.plant, loads) | over_max_load(self.plant, loads))[:, cell]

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

    def capped(self, caps: Floats) -> "Instance":
        return self if np.isinf(caps).all() else build_instance(self.plant, self.ranges, caps)

    def moving(self, cell: int) -> Flags:
        """Say for each plan whether putting it in this cell counts against `max_moved_parts`."""
        plant = self.plant
        if plant.baseline is None or plant.max_moved_parts is None:
            return np.zeros(plant.plan_count, np.bool_)
        moving: Flags = plant.baseline.cell[plant.plan_part] != cell
        return moving


def build_instance(plant: Plant, ranges: Ranges, caps: Floats | None = None) -> Instance:
    """No single plan or machine is charged more than `caps`. That can only lower a design's point."""
    caps = np.full(plant.objective_count, np.inf) if caps is None else caps
    plans, firsts = np.arange(plant.plan_count), plant.plan_start[:-1]
    machines, column = np.unique(plant.use_machine, return_inverse=True)
    uses = np.repeat(plans, np.diff(plant.use_start)), column
    load, visits = np.zeros((len(plans), len(machines))), np.zeros((len(plans), len(machines)), np.bool_)
    load[uses], visits[uses] = plant.use_load, True
    transfers = np.zeros_like(load)
    transfers[uses] = np.minimum(plant.use_transfers, caps[TRANSFERS]) if plant.allow_transfers else 0
    whole = units_needed(load, plant.capacity[machines]).astype(np.float64) - 1
    least_whole = np.minimum.reduceat(whole, firsts)
    surplus = whole - least_whole[plant.plan_part]

    fewest, most, owned = ranges.fewest_units[machines], ranges.most_units[machines], plant.owned[machines]
    price = np.where(most > np.maximum(fewest, owned), np.minimum(plant.price[machines], caps[INVESTMENT]), 0.0)
    stocked = (price > 0) & (owned > fewest)
    plan_points, offset = np.zeros((len(plans), plant.objective_count)), np.zeros(plant.objective_count)
    for objective, values in ((COST, plant.plan_cost), (TIME, plant.plan_time)):
        plan_points[:, objective] = values - np.minimum.reduceat(values, firsts)[plant.plan_part]
    plan_points[:, INVESTMENT] = surplus @ (price * ~stocked)
    offset[INVESTMENT] = (least_whole.sum(axis=0) - fewest) @ (price * ~stocked)

    min_parts, max_parts = cell_sizes(plant)
    if not plant.allow_transfers:
        min_parts = np.maximum(min_parts, plant.min_load > 0)
    return Instance(
        plant=plant,
        ranges=ranges,
        classes=cell_classes(plant),
        min_parts=min_parts,
        max_parts=max_parts,
        machines=machines,
        visits=visits,
        load=load,
        transfers=transfers,
        whole=whole,
        fraction=np.clip(load / plant.capacity[machines] * (1 - 1.1 * NOISE) - whole, 0, 1),
        surplus=surplus,
        shared=plant.shared[machines],
        plan_points=np.minimum(plan_points, caps - offset),
        offset=offset,
        price=price,
        stocked=stocked,
        stock=owned - least_whole.sum(axis=0),
    )
