"""The arrays that kernels work on. Every total is a fixed-point integer, so that millions of moves leave no drift.

A *work* is all visits of one part to one machine type. Each part has a slot for each work of its present plan.
"""

import numpy as np
from numpy.typing import NDArray

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.kernels.structs import Struct

Int32s = NDArray[np.int32]
# Row CELL holds each part's cell, and row PLAN its plan. With transfers, further rows hold each slot's place.
Genes = Int32s
CELL, PLAN, PLACES = range(3)
UNPLACED = AT_HOME = -1

# Places in State.totals. The objectives come first, with similarity negated.
SIMILARITY, COST, TIME, INVESTMENT, TRANSFERS, MOVED, SIZE_EXCESS, FLOOR_EXCESS, LOAD_EXCESS, CLASHES = range(10)
TOTALS = CLASHES + 1
# Columns of State.steps. A step of sign 0 moves a work: its plan is the use, and its cell the former place.
STEP_PART, STEP_CELL, STEP_PLAN, STEP_SIGN, STEP_SIMILARITY = range(5)


class Shop(Struct):
    """The plant. It never changes."""

    plan_start: Ints
    plan_route: Ints
    plan_cost: Ints
    plan_time: Ints
    use_start: Ints
    use_machine: Int32s
    use_load: Ints  # at least 1, so that a visited machine is bought
    capacity_bits: int  # every capacity is 2 ** capacity_bits
    discount_slope: float  # 1 over the load below which a unit counts as nearly empty
    price: Ints
    owned: Ints
    in_cells: Ints  # 0 for a shared station, whose load is kept in the first cell's column; otherwise 1
    fine_similarity: Int32s  # by route and route; empty on a large plant
    coarse_similarity: NDArray[np.uint8]  # its stand-in there, a quarter of the size
    is_family: Ints  # by cell: 0 for a remainder cell, whose pairs add no similarity; otherwise 1
    min_parts: Ints
    max_parts: Ints
    allowed: Flags
    next_in_block: Ints  # a ring through the parts that must be together

    has_transfers: bool
    slot_start: Ints  # by part
    use_transfers: Ints
    use_may_leave: Flags  # not at a shared station, and not beyond the whole budget of transfers
    use_plan: Int32s
    plan_part: Ints
    user_start: Ints  # by machine
    users: Int32s  # each machine's uses, those with most transfers for their load first

    has_rules: bool  # whether any of the fields below can be broken
    max_machines: Ints
    apart_start: Ints
    apart_group: Ints
    home: Ints  # the baseline's cell
    limit: Ints  # the highest value of each total
    has_work_rules: bool  # the same for the fields below
    barred: Flags  # by machine and cell
    use_time: Ints  # 0 at a shared station
    min_load: Ints
    max_load: Ints


class State(Struct):
    """One design, with what is needed to evaluate a move in time proportional to its routes."""

    cell: Int32s
    plan: Int32s
    place: Int32s  # by slot: AT_HOME, or another cell than the part's
    totals: Ints
    affinity: Int32s  # by cell and route: the route's similarity to all parts in the cell
    load: Ints  # by machine and cell
    needed: Ints  # units of each machine in the whole plant
    size: Ints
    floor: Ints  # machines in each cell
    cell_load: Ints
    apart_count: Int32s  # by group and cell
    following: Ints  # rings through each cell's parts; cell c's ring starts at entry parts + c
    preceding: Ints

    # The energy that local search lowers.
    weights: Floats  # of one unit of each objective
    penalties: Floats  # of one unit of excess in each total
    # Investment is a staircase. A discount of up to this share on a nearly empty machine gives the search a slope.
    smoothing: float
    discount: float  # what the move in hand has added to those discounts

    steps: Ints  # of the move in hand
    step_count: int
    pending: Ints  # by cell: what those steps add to one route's affinity; zero between uses
    chosen: Ints  # room for a list of parts or of uses
    room: Ints  # room for one number a cell
    sending: Floats  # room for one number a use of a plan
    evaluations: int
    random: int


class LocalFront(Struct):
    """Designs that neither each other nor the known points dominate."""

    points: Ints  # the known points, then the found ones
    known: int
    found: int
    genes: Genes  # of the found ones, each in one row
    last_dominator: int
    moves_per_offer: int
    unoffered: int
