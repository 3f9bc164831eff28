"""What each formulation would cost, counted before anything is built."""

import math

import numpy as np

from cellwright.exact.enumeration.columns import cells_are_independent
from cellwright.exact.instance import Instance
from cellwright.exact.options import Formulation
from cellwright.model.plant import Plant

# Beyond these no dense table is made.
_MOST_PLANS = 2_400
_MOST_TABLE_ENTRIES = 1_000_000
_MOST_COMPACT_ENTRIES = 2_000_000
_MOST_GENERATED_PLANS = 500
_MOST_MOMENT_ORDER = 2_600
_MOST_PRODUCTS = 50_000_000
_MOST_MODEL_COLUMNS = 60_000
_MOST_LISTED_COLUMNS = 30_000_000
_MOST_PICKS = 200_000
# Up to here listing is quicker than starting the compiled pricing.
_FEW_MODEL_COLUMNS = 2_500
_FEW_LISTED_COLUMNS = 1_000_000
# Up to here a proof is likely, and the compact model is worth a try.
PROVABLE_PARTS = 32
# With more possible cells than this, the semidefinite bound leads exact pricing for the first seconds, or for good.
_QUICKLY_PRICED_CELLS = 1e15


def has_instance(plant: Plant) -> bool:
    machines = len(np.unique(plant.use_machine))
    return plant.plan_count <= _MOST_PLANS and plant.plan_count * max(machines, plant.cell_count) <= _MOST_TABLE_ENTRIES


def covers_rules(plant: Plant, formulation: Formulation) -> bool:
    """Set partitioning takes a cell's machines from its own parts, which does not hold once work can be sent away."""
    return not plant.allow_transfers or formulation not in (Formulation.PARTITION, Formulation.COLUMN_GENERATION)


def fits(instance: Instance, formulation: Formulation) -> bool:
    if not covers_rules(instance.plant, formulation):
        return False
    if formulation == Formulation.COMPACT:
        plans, machines, cells = instance.plant.plan_count, len(instance.machines), instance.plant.cell_count
        by_cell = plans + machines + len(instance.plant.use_load) * instance.plant.allow_transfers
        return (plans + machines) * plans * cells <= _MOST_COMPACT_ENTRIES and by_cell * cells <= 10_000
    if formulation == Formulation.PARTITION:
        return _lists_within(instance, _MOST_MODEL_COLUMNS, _MOST_LISTED_COLUMNS)
    if formulation == Formulation.COLUMN_GENERATION:
        return instance.plant.plan_count <= _MOST_GENERATED_PLANS
    if formulation == Formulation.SEMIDEFINITE:
        plant, order = instance.plant, _moment_order(instance)
        products = max(len(plant.use_load) * order, len(instance.machines) * plant.cell_count * plant.plan_count)
        return order <= _MOST_MOMENT_ORDER and products <= _MOST_PRODUCTS
    return True


def choose(instance: Instance) -> Formulation:
    plant = instance.plant
    if not plant.allow_transfers and _lists_within(instance, _FEW_MODEL_COLUMNS, _FEW_LISTED_COLUMNS):
        return Formulation.PARTITION
    ranked = [Formulation.COMPACT if plant.allow_transfers else Formulation.COLUMN_GENERATION, Formulation.SEMIDEFINITE]
    return next((formulation for formulation in ranked if fits(instance, formulation)), Formulation.RELAXATION)


def pricing_is_quick(instance: Instance) -> bool:
    return math.comb(instance.plant.plan_count, max(0, int(instance.max_parts.max()))) <= _QUICKLY_PRICED_CELLS


def semidefinite_seconds(instance: Instance) -> float:
    """Estimate how long one direction takes to get well past the solver-free bound, on an ordinary core."""
    return float((_moment_order(instance) / 480) ** 2.6)


def _moment_order(instance: Instance) -> int:
    plant = instance.plant
    return plant.plan_count + (2 + plant.allow_transfers) * len(instance.machines) + len(instance.leaders)


def _lists_within(instance: Instance, model_columns: int, listed_columns: int) -> bool:
    sets, columns = _listing_size(instance)
    return columns <= listed_columns and (sets if cells_are_independent(instance) else columns) <= model_columns


def _listing_size(instance: Instance) -> tuple[float, float]:
    """Count the sets of parts that could form a cell, and those sets' choices of plans."""
    plant, sets, columns = instance.plant, 0.0, 0.0
    for leader in instance.leaders:
        counts = np.sort(np.diff(plant.plan_start)[plant.allowed[:, leader]])[::-1].tolist()
        low, high = int(instance.min_parts[leader]), int(instance.max_parts[leader])
        if math.prod(counts[:high]) > _MOST_PICKS or len(counts) > 64:
            return math.inf, math.inf
        by_size = np.ones(1)
        for count in counts:
            by_size = np.convolve(by_size, [1, count])
        sets += sum(math.comb(len(counts), size) for size in range(low, high + 1))
        columns += by_size[low : high + 1].sum()
    return sets, columns
