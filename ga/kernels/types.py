"""The arrays that kernels work on. Every total is a fixed-point integer, so that millions of moves leave no drift.

A *work* is all visits of one part to one machine type. Each part has a slot for each work of its present plan.
"""

import numpy as np
from numpy.typing import NDArray

from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.kernels.structs import Struct

Int32s = NDArray[np.int32]
Float32s = NDArray[np.float32]
# Row CELL holds each part's cell, and row PLAN its plan. With transfers, further rows hold each slot's place.
Genes = Int32s
CELL, PLAN, PLACES = range(3)
UNPLACED = AT_HOME = -1

# Places in State.totals. The objectives come first, with similarity negated.
SIMILARITY, COST, TIME, INVESTMENT, TRANSFERS, MOVED, SIZE_EXCESS, FLOOR_EXCESS, LOAD_EXCESS, CLASHES = range(10)
TOTALS = CLASHES + 1
# Rows of State.multipliers: the limits that each cell has.
MOST_PARTS, FEWEST_PARTS, MOST_MACHINES, MOST_LOAD, LEAST_LOAD = range(CELL_LIMITS := 5)
# The precision of a share of one unit's capacity, where all cells are weighed at once.
SHARE_BITS = 24
SHARE_MASK = (1 << SHARE_BITS) - 1
# Investment is a staircase. Discounts on units that could soon be closed give the search a slope to follow.
# These are shares of a unit's price: over its number of users, and for an empty last unit beside full ones.
FEW_USERS_DISCOUNT, OVERFLOW_DISCOUNT = 0.45, 0.7
# Columns of State.steps. A step of sign 0 moves a work: its plan is the use, and its cell the former place.
STEP_PART, STEP_CELL, STEP_PLAN, STEP_SIGN, STEP_SIMILARITY = range(5)


class Shop(Struct):
    """The plant. It never changes."""

    plan_start: Ints
    plan_route: Ints
    plan_cost: Ints  # beyond that of the part's cheapest plan, as a large common amount would drown the differences
    plan_time: Ints  # the same
    least: Ints  # of each total: what is left out in that way
    use_start: Ints
    use_machine: Int32s
    use_load: Ints  # at least 1, so that a visited machine is bought
    capacity_bits: int  # every capacity is 2 ** capacity_bits
    use_share: Int32s  # its load in SHARE_BITS, and at least 1; of several whole units, only one is counted
    use_is_simple: Flags  # it needs no whole units, and its machine is neither owned nor shared
    low_share: int  # a unit with less load than this counts as nearly empty
    price: Ints
    rough_price: Float32s
    owned: Ints
    in_cells: Ints  # 0 for a shared station, whose load is kept in the first cell's column; otherwise 1
    # Similarity in one of three forms, by the plant's size. The other two are empty.
    fine_similarity: Int32s  # by route and route
    coarse_similarity: NDArray[np.uint8]  # the same, in a quarter of the room
    use_weight: Int32s  # two plans are as alike as the sum of these weights' products over their common machines
    is_family: Ints  # by cell: 0 for a remainder cell, whose pairs add no similarity; otherwise 1
    min_parts: Ints
    max_parts: Ints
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
    allowed: Flags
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
    """One design, with what is needed to evaluate a move in time proportional to its routes.

    Arrays of 32-bit numbers have their cells padded to a whole number of lanes.
    """

    cell: Int32s
    plan: Int32s
    place: Int32s  # by slot: AT_HOME, or another cell than the part's
    totals: Ints
    affinity: Int32s  # by cell and route: the route's similarity to all parts in the cell
    weight_sum: Int32s  # by machine and cell: its stand-in, where the shop has weights of uses
    load: Ints  # by machine and cell
    share: Int32s  # the same: the sum of `use_share`, less 1
    user_count: Int32s  # the same: how many works
    needed: Ints  # units of each machine in the whole plant
    size: Ints
    floor: Ints  # machines in each cell
    cell_load: Ints
    apart_count: Int32s  # by group and cell

    # The energy that local search lowers.
    weights: Floats  # of one unit of each objective
    penalties: Floats  # of one unit of excess in each total; for the cells' limits, the most that a multiplier may be
    multipliers: Floats  # by limit and cell: the penalty of one unit of excess, which adapts
    crowding: float  # what each part beyond a cell's limit adds to the next one's penalty
    size_energy: Float32s  # by cell: the penalty of one more part
    smoothing: float  # from 0 to 1: how much of the discounts is in force
    is_tracking: bool  # whether steps add their discounts and the multipliers' penalties to the next field
    tracked: float

    steps: Ints  # of the move in hand
    step_count: int
    own_share: Int32s  # by machine: the share of a part that is weighed without being lifted, and otherwise zero
    own_units: Ints  # the same: the units that lifting it would free, of a machine that is owned
    rises: Float32s  # by plan of a part, and cell: the energy of putting it there
    work_rises: Float32s  # by cell: the energy of doing some works there,
    work_prices: Float32s  # what that would buy,
    work_units: Float32s  # and the machines that it would add
    chosen: Ints  # room for a list of parts, uses or places
    room: Ints  # room for one number a cell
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
