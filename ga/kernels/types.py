"""The tuples of arrays that kernels work on.

Every quantity is a fixed-point integer, so that millions of moves leave no drift. The innermost loops' indices
are unsigned, which spares Numba its test for negative indices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellwright.model.arrays import Flags, Floats, Ints

Indices = NDArray[np.uint32]
# Row CELL holds each part's cell, and row PLAN its plan.
Genes = Ints
CELL, PLAN = range(2)
UNPLACED = -1

# Places in State.totals. Those before MOVED are a point, with similarity negated.
SIMILARITY, COST, TIME, INVESTMENT, MOVED, SIZE_EXCESS, FLOOR_EXCESS, CLASHES = range(TOTALS := 8)
# Places in State.counters.
STEPS, EVALUATIONS, UNOFFERED = range(3)
# Columns of State.steps.
STEP_PART, STEP_CELL, STEP_PLAN, STEP_SIGN, STEP_SIMILARITY = range(5)
# Places in LocalFront.counters.
FOUND, LAST_DOMINATOR = range(2)


class Shop(NamedTuple):
    """The plant. It never changes."""

    plan_start: Ints
    plan_route: Ints
    plan_cost: Ints
    plan_time: Ints
    use_start: Indices
    use_machine: Indices
    use_load: Ints  # at least 1, so that a visited machine is bought
    capacity_bits: int  # every capacity is 2 ** capacity_bits
    softening: float  # 1 over the load below which a unit counts as nearly free
    price: Ints
    owned: Ints
    in_cells: Ints  # 0 for a shared station, whose load is kept in the first cell's row; otherwise 1
    fine_similarity: NDArray[np.int32]  # by route and route; empty on a large plant
    coarse_similarity: NDArray[np.uint8]  # its stand-in there, a quarter of the size
    min_parts: Ints
    max_parts: Ints
    has_rules: bool  # whether any of the fields below can be broken
    max_machines: Ints
    allowed: Flags
    next_in_block: Ints  # a ring through the parts that must be together
    apart_start: Indices
    apart_group: Indices
    home: Ints  # the baseline's cell
    limit: Ints  # the highest value of each total up to MOVED


class State(NamedTuple):
    """One design, with what is needed to evaluate a move in time proportional to its routes."""

    genes: Genes
    totals: Ints
    affinity: NDArray[np.int32]  # by cell and route: the route's similarity to all parts in the cell
    load: Ints  # by cell and machine
    needed: Ints  # units of each machine in the whole plant
    size: Ints
    floor: Ints  # machines in each cell
    apart_count: NDArray[np.int32]  # by group and cell
    following: Ints  # rings through each cell's parts; cell c's ring starts at entry parts + c
    preceding: Ints
    steps: Ints  # the liftings and placings of the move in hand
    pending: Ints  # by cell: what those steps add to one route's affinity; zero between uses
    chosen: Ints  # room for a list of parts
    counters: Ints
    discount: Floats  # one number: see Aim.smoothing
    random: NDArray[np.uint64]


class Aim(NamedTuple):
    """The energy that local search lowers."""

    weights: Floats  # of one unit of each objective
    penalties: Floats  # of one unit of excess in each total
    # Investment is a staircase. Letting off up to this share of a nearly free machine's price gives
    # the search a slope to follow. What is let off is State.discount.
    smoothing: float


class Cooling(NamedTuple):
    """An annealing schedule. The temperature falls geometrically, and smoothing fades over the second half."""

    sweeps: int
    hottest: float
    coldest: float


class LocalFront(NamedTuple):
    """Designs that neither each other nor the known points dominate."""

    points: Ints  # the known points, then the found ones
    known: int
    genes: Genes  # of the found ones
    counters: Ints
    moves_per_offer: int
