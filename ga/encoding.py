"""Turns a plant into the kernels' fixed-point arrays."""

import math
from dataclasses import dataclass

import numpy as np

from cellwright.ga.kernels.types import (
    AT_HOME,
    CELL,
    CELL_LIMITS,
    COST,
    INVESTMENT,
    LOAD_EXCESS,
    MOVED,
    PLACES,
    PLAN,
    SHARE_BITS,
    SHARE_MASK,
    SIZE_EXCESS,
    TIME,
    TOTALS,
    TRANSFERS,
    UNPLACED,
    Genes,
    Shop,
    State,
)
from cellwright.ga.similarities import similarities_of
from cellwright.model.arrays import Floats, Ints, starts_of
from cellwright.model.evaluator import NOISE, units_needed
from cellwright.model.execution import Deadline
from cellwright.model.kernels.lanes import WIDTH
from cellwright.model.plant import NO_LIMIT, Assignment, Plant, together_blocks, with_work_at, work_of

_TOTAL_BITS = 60


@dataclass(frozen=True, eq=False)
class Encoding:
    plant: Plant
    shop: Shop
    unit: Floats  # what 1 stands for in each coordinate of a kernel's point
    block: Ints  # by part: parts with the same number must be together
    gene_part: Ints  # the part to which each gene belongs

    def genes_of(self, assignment: Assignment) -> Genes:
        genes = unplaced(self.shop)
        genes[CELL], genes[PLAN] = assignment.cell, assignment.plan
        if len(assignment.away):
            work = work_of(self.plant, assignment)
            is_away = (work.place != assignment.cell[work.part]) & self.shop.use_may_leave[work.use]
            genes[PLACES:].reshape(-1)[self._slots(work.part, work.use)[is_away]] = work.place[is_away]
        return genes

    def assignment_of(self, genes: Genes) -> Assignment:
        assignment = Assignment(genes[CELL].astype(np.int64), genes[PLAN].astype(np.int64))
        if not self.shop.has_transfers:
            return assignment
        work = work_of(self.plant, assignment)
        place = genes[PLACES:].reshape(-1)[self._slots(work.part, work.use)]
        return with_work_at(self.plant, assignment, np.where(place == AT_HOME, work.place, place))

    def _slots(self, parts: Ints, uses: Ints) -> Ints:
        return self.shop.slot_start[parts] + uses - self.shop.use_start[self.shop.use_plan[uses]]


def encode(plant: Plant, deadline: Deadline, threads: int = 1) -> Encoding:
    """Values are rounded down, so that the kernels never refuse a design that the evaluator accepts."""
    share = plant.use_load / plant.capacity[plant.use_machine]
    fullest = np.bincount(plant.use_machine, share).max()
    capacity_bits = min(52, _TOTAL_BITS - math.ceil(math.log2(fullest + 2)))
    alone = units_needed(plant.use_load, plant.capacity[plant.use_machine])
    investment = max(float(alone @ plant.price[plant.use_machine]), float(plant.price.max()))
    most = (plant.plan_cost.sum(), plant.plan_time.sum(), investment, plant.use_transfers.sum())
    similarities = similarities_of(plant, deadline, threads)
    unit = np.array([similarities.unit, *map(_unit_for, most)])
    limit = np.zeros(TOTALS, np.int64)
    limit[: MOVED + 1] = NO_LIMIT
    limit[: plant.objective_count] = _floored(plant.budget * (1 + NOISE), unit[: plant.objective_count])
    limit[MOVED] = NO_LIMIT if plant.max_moved_parts is None else plant.max_moved_parts

    cost, time = _floored(plant.plan_cost, unit[COST]), _floored(plant.plan_time, unit[TIME])
    least_cost, least_time = (np.minimum.reduceat(values, plant.plan_start[:-1]) for values in (cost, time))
    least = np.zeros(TOTALS, np.int64)
    least[COST], least[TIME] = least_cost.sum(), least_time.sum()

    block = together_blocks(plant)
    allowed = np.ones((block.max() + 1, plant.cell_count), np.bool_)
    np.logical_and.at(allowed, block, plant.allowed)
    # A block with no cell in common can go anywhere; the evaluator will refuse the result.
    allowed[~allowed.any(axis=1)] = True
    apart = sorted((part, group) for group, parts in enumerate(plant.apart) for part in parts.tolist())
    apart_part, apart_group = np.array(apart, np.int64).reshape(-1, 2).T

    use_load = np.maximum(1, share * (1 - NOISE) * 2.0**capacity_bits).astype(np.int64)
    use_transfers, in_cells = _floored(plant.use_transfers, unit[TRANSFERS]), ~plant.shared[plant.use_machine]
    whole_units = (use_load - 1) >> capacity_bits
    last_unit = use_load - (whole_units << capacity_bits)
    use_counts = np.diff(plant.use_start)
    slots = np.maximum.reduceat(use_counts, plant.plan_start[:-1]) * plant.allow_transfers
    time_unit = _unit_for(plant.use_load.sum() + plant.min_load.sum())
    has_work_rules = bool(plant.min_load.any() or np.isfinite(plant.max_load).any() or not plant.machine_allowed.all())
    has_limits = min(limit[: MOVED + 1].min(), plant.max_machines.min()) < NO_LIMIT

    shop = Shop(
        plan_start=plant.plan_start,
        plan_route=plant.similarity.route_of_plan,
        plan_cost=cost - least_cost[plant.plan_part],
        plan_time=time - least_time[plant.plan_part],
        least=least,
        use_start=plant.use_start,
        use_machine=plant.use_machine.astype(np.int32),
        use_load=use_load,
        capacity_bits=capacity_bits,
        use_share=np.maximum(1, last_unit * 2.0 ** (SHARE_BITS - capacity_bits)).astype(np.int32)
        + (whole_units > 0) * np.int32(2**SHARE_BITS),
        use_is_simple=(whole_units == 0) & in_cells & (plant.owned == 0)[plant.use_machine],
        low_share=int(np.clip(1.5 * share.mean(), 0.01, 1) * SHARE_MASK),
        price=_floored(plant.price, unit[INVESTMENT]),
        rough_price=(plant.price / unit[INVESTMENT]).astype(np.float32),
        owned=plant.owned,
        in_cells=(~plant.shared).astype(np.int64),
        fine_similarity=similarities.fine,
        coarse_similarity=similarities.coarse,
        use_weight=similarities.use_weight,
        is_family=(~plant.remainder).astype(np.int64),
        min_parts=plant.min_parts,
        max_parts=plant.max_parts,
        allowed=allowed[block],
        next_in_block=_rings(block),
        has_transfers=plant.allow_transfers,
        slot_start=starts_of(slots),
        use_transfers=use_transfers,
        use_may_leave=in_cells & (use_transfers <= limit[TRANSFERS]) & (plant.cell_count > 1),
        use_plan=np.repeat(np.arange(plant.plan_count, dtype=np.int32), use_counts),
        plan_part=plant.plan_part,
        user_start=starts_of(np.bincount(plant.use_machine, minlength=plant.machine_count)),
        users=np.lexsort((-(use_transfers / use_load), plant.use_machine)).astype(np.int32),
        has_rules=bool(apart or has_limits or has_work_rules or plant.together or not allowed.all()),
        max_machines=plant.max_machines,
        apart_start=starts_of(np.bincount(apart_part, minlength=plant.part_count)),
        apart_group=apart_group,
        home=np.zeros(plant.part_count, np.int64) if plant.baseline is None else plant.baseline.cell,
        limit=limit,
        has_work_rules=has_work_rules,
        barred=~plant.machine_allowed,
        use_time=_floored(plant.use_load * in_cells, time_unit),
        # Each work may have lost 1 in its rounding.
        min_load=np.maximum(0, _floored(plant.min_load * (1 - NOISE), time_unit) - len(use_load)),
        max_load=_floored(plant.max_load * (1 + NOISE), time_unit),
    )
    gene_part = np.zeros(unplaced(shop).shape, np.int64)
    gene_part[:PLACES] = np.arange(plant.part_count)
    gene_part[PLACES:].reshape(-1)[: slots.sum()] = np.repeat(np.arange(plant.part_count), slots)
    return Encoding(plant, shop, unit[: plant.objective_count], block, gene_part)


def unplaced(shop: Shop) -> Genes:
    """Return genes in which no part has a cell."""
    parts = len(shop.home)
    return np.full((PLACES - (-shop.slot_start[-1] // parts), parts), UNPLACED, np.int32)


def empty_state(shop: Shop, seed: int = 0) -> tuple[State, Genes]:
    """Return a state with no part placed, and its genes, which change with it."""
    parts, cells, machines, genes = len(shop.home), len(shop.min_parts), len(shop.price), unplaced(shop)
    padded, most_plans = cells + -cells % WIDTH, int(np.diff(shop.plan_start).max())
    totals = shop.least.copy()
    totals[SIZE_EXCESS], totals[LOAD_EXCESS] = shop.min_parts.sum(), shop.min_load.sum()
    state = State(
        cell=genes[CELL],
        plan=genes[PLAN],
        place=genes[PLACES:].reshape(-1),
        totals=totals,
        affinity=np.zeros((padded, len(shop.fine_similarity) + len(shop.coarse_similarity)), np.int32),
        weight_sum=np.zeros((machines if len(shop.use_weight) else 0, padded), np.int32),
        load=np.zeros((machines, cells), np.int64),
        share=np.full((machines, padded), -1, np.int32),
        user_count=np.zeros((machines, padded), np.int32),
        needed=np.zeros(machines, np.int64),
        size=np.zeros(cells, np.int64),
        floor=np.zeros(cells, np.int64),
        cell_load=np.zeros(cells, np.int64),
        apart_count=np.zeros((int(shop.apart_group.max(initial=0)) + 1, cells), np.int32),
        weights=np.zeros(MOVED),
        penalties=np.ones(TOTALS),
        multipliers=np.zeros((CELL_LIMITS, cells)),
        crowding=0.0,
        size_energy=np.full(padded, np.inf, np.float32),
        smoothing=0.0,
        is_tracking=False,
        tracked=0.0,
        steps=np.empty((2 * genes.size + 2, 5), np.int64),
        step_count=0,
        own_share=np.zeros(machines, np.int32),
        own_units=np.zeros(machines, np.int64),
        rises=np.zeros((most_plans, padded), np.float32),
        work_rises=np.zeros(padded, np.float32),
        work_prices=np.zeros(padded, np.float32),
        work_units=np.zeros(padded, np.float32),
        chosen=np.zeros(max(parts, most_plans * cells) + 1, np.int64),
        room=np.zeros(cells, np.int64),
        evaluations=0,
        random=seed,
    )
    return state, genes


def excess(shop: Shop, totals: Ints) -> Floats:
    """Return by how much each total passes its limit."""
    return np.array(np.maximum(0, totals - shop.limit), float)


def _unit_for(total: float) -> float:
    return math.ldexp(1, math.frexp(total)[1] - _TOTAL_BITS)


def _floored(values: Floats, unit: float | Floats) -> Ints:
    return np.minimum(values / unit, NO_LIMIT).astype(np.int64)


def _rings(block: Ints) -> Ints:
    order = np.argsort(block, kind="stable")
    starts = starts_of(np.bincount(block))
    successor = np.arange(1, len(block) + 1)
    successor[starts[1:] - 1] = starts[:-1]
    ring = np.empty(len(block), np.int64)
    ring[order] = order[successor]
    return ring
