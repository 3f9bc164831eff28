"""Turns a plant into the kernels' fixed-point arrays."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellwright.ga.kernels.types import (
    CELL,
    MOVED,
    PLAN,
    SIZE_EXCESS,
    TOTALS,
    UNPLACED,
    Aim,
    Genes,
    Indices,
    Shop,
    State,
)
from cellwright.model.arrays import Floats, Ints, starts_of
from cellwright.model.evaluator import NOISE, units_needed
from cellwright.model.execution import Deadline
from cellwright.model.plant import NO_LIMIT, Assignment, Plant, together_blocks

# Beyond this many routes, similarities take one byte each. Their rounding then averages out over large cells.
_MOST_FINE_ROUTES = 1_000
_COARSE_ONE = 252
_TOTAL_BITS = 60
_PAIRS_A_BLOCK = 1 << 20

# For loading a design when no move is to be weighed.
NO_AIM = Aim(np.zeros(MOVED), np.zeros(TOTALS), 0.0)


@dataclass(frozen=True, eq=False)
class Encoding:
    shop: Shop
    unit: Floats  # what 1 stands for in each coordinate of a kernel's point
    block: Ints  # by part: parts with the same number must be together


def encode(plant: Plant, deadline: Deadline, threads: int = 1) -> Encoding:
    """Values are rounded down, so that the kernels never refuse a design that the evaluator accepts."""
    share = plant.use_load / plant.capacity[plant.use_machine]
    fullest = np.bincount(plant.use_machine, share).max()
    capacity_bits = min(52, _TOTAL_BITS - math.ceil(math.log2(fullest + 2)))
    alone = units_needed(plant.use_load, plant.capacity[plant.use_machine])
    most = (
        plant.plan_cost.sum(),
        plant.plan_time.sum(),
        max(alone @ plant.price[plant.use_machine], plant.price.max()),
    )
    one, fine, coarse = _similarities(plant, deadline, threads)
    unit = np.array([1 / one, *(2.0 ** (math.frexp(total)[1] - _TOTAL_BITS) for total in most)])
    moves = NO_LIMIT if plant.max_moved_parts is None else plant.max_moved_parts
    limit = np.minimum([*(plant.budget * (1 + NOISE) / unit), moves], NO_LIMIT).astype(np.int64)

    block = together_blocks(plant)
    allowed = np.ones((block.max() + 1, plant.cell_count), np.bool_)
    np.logical_and.at(allowed, block, plant.allowed)
    # A block with no cell in common can go anywhere; the evaluator will refuse the result.
    allowed[~allowed.any(axis=1)] = True
    apart = sorted((part, group) for group, parts in enumerate(plant.apart) for part in parts.tolist())
    apart_part, apart_group = np.array(apart, np.int64).reshape(-1, 2).T

    shop = Shop(
        plan_start=plant.plan_start,
        plan_route=plant.similarity.route_of_plan,
        plan_cost=(plant.plan_cost / unit[1]).astype(np.int64),
        plan_time=(plant.plan_time / unit[2]).astype(np.int64),
        use_start=_indices(plant.use_start),
        use_machine=_indices(plant.use_machine),
        use_load=np.maximum(1, share * (1 - NOISE) * 2.0**capacity_bits).astype(np.int64),
        capacity_bits=capacity_bits,
        softening=1 / (float(np.clip(share.mean(), 0.01, 1)) * 2.0**capacity_bits),
        price=(plant.price / unit[3]).astype(np.int64),
        owned=plant.owned,
        in_cells=(~plant.shared).astype(np.int64),
        fine_similarity=fine,
        coarse_similarity=coarse,
        min_parts=plant.min_parts,
        max_parts=plant.max_parts,
        has_rules=bool(apart or limit.min() < NO_LIMIT or plant.max_machines.min() < NO_LIMIT),
        max_machines=plant.max_machines,
        allowed=allowed[block],
        next_in_block=_rings(block),
        apart_start=_indices(starts_of(np.bincount(apart_part, minlength=plant.part_count))),
        apart_group=_indices(apart_group),
        home=np.zeros(plant.part_count, np.int64) if plant.baseline is None else plant.baseline.cell,
        limit=limit,
    )
    return Encoding(shop, unit, block)


def empty_state(shop: Shop, seed: int = 0) -> State:
    parts, cells, machines = len(shop.home), len(shop.min_parts), len(shop.price)
    totals = np.zeros(TOTALS, np.int64)
    totals[SIZE_EXCESS] = shop.min_parts.sum()
    return State(
        genes=np.full((2, parts), UNPLACED, np.int64),
        totals=totals,
        affinity=np.zeros((cells, len(shop.fine_similarity) + len(shop.coarse_similarity)), np.int32),
        load=np.zeros((cells, machines), np.int64),
        needed=np.zeros(machines, np.int64),
        size=np.zeros(cells, np.int64),
        floor=np.zeros(cells, np.int64),
        apart_count=np.zeros((int(shop.apart_group.max(initial=0)) + 1, cells), np.int32),
        following=np.arange(parts + cells, dtype=np.int64),
        preceding=np.arange(parts + cells, dtype=np.int64),
        steps=np.zeros((2 * parts + 2, 5), np.int64),
        pending=np.zeros(cells, np.int64),
        chosen=np.zeros(parts + 1, np.int64),
        counters=np.zeros(3, np.int64),
        discount=np.zeros(1),
        random=np.array([seed], np.uint64),
    )


def excess(shop: Shop, totals: Ints) -> Floats:
    """Return by how much each total passes its limit."""
    return np.array(np.maximum(0, totals - np.append(shop.limit, [0, 0, 0])), float)


def genes_of(assignment: Assignment) -> Genes:
    return np.array([assignment.cell, assignment.plan], np.int64)


def assignment_of(genes: Genes) -> Assignment:
    return Assignment(genes[CELL], genes[PLAN])


def _indices(values: Ints) -> Indices:
    return values.astype(np.uint32)


def _rings(block: Ints) -> Ints:
    order = np.argsort(block, kind="stable")
    starts = starts_of(np.bincount(block))
    successor = np.arange(1, len(block) + 1)
    successor[starts[1:] - 1] = starts[:-1]
    ring = np.empty(len(block), np.int64)
    ring[order] = order[successor]
    return ring


def _similarities(plant: Plant, deadline: Deadline, threads: int) -> tuple[int, NDArray[np.int32], NDArray[np.uint8]]:
    """Return the integer that stands for 1, and the two tables, of which one is empty.

    Pairs that the deadline leaves uncompared stay 0: the search is then poorly guided, but still has an answer.
    """
    routes = plant.similarity.route_count
    is_fine = routes <= _MOST_FINE_ROUTES
    one = (2**31 - 1) // (plant.part_count + 1) if is_fine else _COARSE_ONE
    fine = np.zeros((routes, routes) if is_fine else (0, 0), np.int32)
    coarse = np.zeros((0, 0) if is_fine else (routes, routes), np.uint8)
    table = fine if is_fine else coarse
    longest = int(np.diff(plant.use_start).max())
    height = max(1, _PAIRS_A_BLOCK // (routes * max(1, longest * longest // 100)))

    def fill(start: int) -> None:
        if not deadline.passed():
            end = min(routes, start + height)
            block = np.rint(plant.similarity.of_routes(np.arange(start, end), np.arange(end)) * one).astype(table.dtype)
            table[start:end, :end], table[:end, start:end] = block, block.T

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, range(0, routes, height)))
    return one, fine, coarse
