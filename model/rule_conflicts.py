"""Names the rules that cannot all be met. Each finding is a proof; finding none proves nothing."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from cellwright.model.arrays import Flags, Ints, starts_of
from cellwright.model.evaluator import over_budget, units_needed
from cellwright.model.execution import Deadline
from cellwright.model.findings import Code, Finding, counted, listed, shortened
from cellwright.model.objectives import COST, INVESTMENT, OBJECTIVES, TIME
from cellwright.model.plant import NO_LIMIT, Plant, together_blocks

_MOST_CONFLICTS = 200


def rule_conflicts(plant: Plant, deadline: Deadline | None = None) -> list[Finding]:
    block = together_blocks(plant)
    members = np.split(np.argsort(block, kind="stable"), starts_of(np.bincount(block))[1:-1])
    open_cells = plant.allowed[[parts[0] for parts in members]]
    for number, parts in enumerate(members):
        if len(parts) > 1:
            open_cells[number] = plant.allowed[parts].all(axis=0)
    # A block with nowhere to go is reported once, and would only echo through the rest.
    open_to_part = (open_cells | ~open_cells.any(axis=1, keepdims=True))[block]
    conflicts = chain(
        _block_conflicts(plant, members, open_cells),
        _floor_conflicts(plant),
        _machine_conflicts(plant),
        _load_conflicts(plant),
        _budget_conflicts(plant),
        _apart_conflicts(plant, block, open_to_part, deadline or Deadline()),
        _size_conflicts(plant, open_to_part),
        _move_conflicts(plant, open_to_part),
    )
    return list(islice(conflicts, _MOST_CONFLICTS))


def _conflict(path: str, message: str) -> Finding:
    return Finding(Code.RULES_CONFLICT, path, message)


def _parts(plant: Plant, parts: Ints) -> str:
    return f"part{'s' * (len(parts) != 1)} {listed([plant.problem.parts[part].id for part in parts])}"


def _cells(plant: Plant, cells: Flags) -> list[str]:
    return [plant.problem.cells[cell].id for cell in np.flatnonzero(cells)]


def _block_conflicts(plant: Plant, members: list[Ints], open_cells: Flags) -> Iterator[Finding]:
    rule_of = {part: index for index, group in reversed(list(enumerate(plant.together))) for part in group.tolist()}
    for parts, cells in zip(members, open_cells, strict=True):
        if len(parts) == 1:
            continue
        path = f"rules.together[{rule_of[parts[0]]}]"
        if not cells.any():
            bound = parts[~plant.allowed[parts].all(axis=1)]
            places = [_cells(plant, plant.allowed[part]) for part in bound]
            verb = "pinned to" if all(len(place) == 1 for place in places) else "allowed only in"
            where = listed(["/".join(place) for place in places])
            yield _conflict(path, f"{_parts(plant, bound)} must be together, but are {verb} {where}")
        elif len(parts) > (room := plant.max_parts[cells].max()):
            why = f"no cell open to them holds more than {counted(room, 'part')}"
            yield _conflict(path, f"{_parts(plant, parts)} must be together, but {why}")


def _apart_conflicts(plant: Plant, block: Ints, open_cells: Flags, deadline: Deadline) -> Iterator[Finding]:
    if not plant.apart:
        return
    cell_bits = [int.from_bytes(row.tobytes()) for row in np.packbits(open_cells, axis=1)]
    block_of = block.tolist()
    for index, group in enumerate(plant.apart):
        parts = group.tolist()
        if len({block_of[part] for part in parts}) == len(parts) and _greedily_apart([cell_bits[p] for p in parts]):
            continue
        if deadline.passed():
            return
        path = f"rules.apart[{index}]"
        blocks, counts = np.unique(block[group], return_counts=True)
        for joined in blocks[counts > 1]:
            yield _conflict(path, f"{_parts(plant, group[block[group] == joined])} must be both together and apart")
        for crowd, cells in _crowds(open_cells[group], np.ones(plant.cell_count, np.int64)):
            where = f"{counted(cells.sum(), 'cell')}: {listed(_cells(plant, cells))}"
            yield _conflict(path, f"{_parts(plant, group[crowd])} must be apart, but can go to only {where}")


def _greedily_apart(cell_bits: list[int]) -> bool:
    """Say whether each part gets a cell of its own by taking the first that is free. It spares most groups the flow."""
    taken = 0
    for bits in sorted(cell_bits, key=int.bit_count):
        if not (free := bits & ~taken):
            return False
        taken |= free & -free
    return True


def _size_conflicts(plant: Plant, open_cells: Flags) -> Iterator[Finding]:
    # There is room for all parts in all cells, so only parts that are kept from some cell can form a crowd.
    restricted = np.flatnonzero(~open_cells.all(axis=1))
    for rows, cells in _crowds(open_cells[restricted], plant.max_parts):
        crowd = restricted[rows]
        room = f"{listed(_cells(plant, cells))}, with room for {plant.max_parts[cells].sum()}"
        yield _conflict(f"parts[{crowd[0]}].allowed_cells", f"{_parts(plant, crowd)} can go only to {room}")
    candidates = open_cells.sum(axis=0)
    for cell in np.flatnonzero(candidates < plant.min_parts):
        needs = f"cell {shortened(plant.problem.cells[cell].id)} needs {counted(plant.min_parts[cell], 'part')}"
        yield _conflict(f"cells[{cell}].min_parts", f"{needs}, but only {candidates[cell]} may go there")


def _crowds(open_cells: Flags, room: Ints) -> Iterator[tuple[Ints, Flags]]:
    """Yield rows that outnumber the room in the cells open to them, and those cells."""
    if open_cells.all():
        if len(open_cells) > room.sum():
            yield np.arange(len(open_cells)), open_cells[0]
        return
    from scipy.sparse import bmat, csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    # A flow from a source through the rows and the cells to a sink; its minimum cut is the crowd.
    rows, cells = open_cells.shape
    edges = [
        [csr_array((1, 1)), csr_array(np.ones((1, rows))), None, None],
        [None, None, csr_array(open_cells) * 2, None],
        [None, None, None, csr_array(room[:, None])],
        [csr_array((1, 1)), None, None, None],
    ]
    network = csr_array(bmat(edges), dtype=np.int32)
    flow = maximum_flow(network, 0, rows + cells + 1)
    if flow.flow_value < rows:
        reached = np.sort(breadth_first_order(network - flow.flow > 0, 0, return_predecessors=False))
        crowd = reached[(reached > 0) & (reached <= rows)] - 1
        yield crowd, open_cells[crowd].any(axis=0)


def _floor_conflicts(plant: Plant) -> Iterator[Finding]:
    if plant.allow_transfers or plant.max_machines.min() == NO_LIMIT:
        return
    units = units_needed(plant.use_load, plant.capacity[plant.use_machine]) * ~plant.shared[plant.use_machine]
    alone = np.minimum.reduceat(np.add.reduceat(units, plant.use_start[:-1]), plant.plan_start[:-1])
    room = np.where(plant.allowed, plant.max_machines, -1)
    for part in np.flatnonzero(alone > room.max(axis=1)):
        needs = f"part {plant.problem.parts[part].id} alone needs {counted(alone[part], 'machine')}"
        why = f"no cell open to it has floor space for more than {room[part].max()}"
        yield _conflict(f"cells[{room[part].argmax()}].max_machines", f"{needs}, but {why}")


def _machine_conflicts(plant: Plant) -> Iterator[Finding]:
    """Without transfers, a part's cell must be open to every machine of its plan."""
    if plant.allow_transfers or plant.machine_allowed.all():
        return
    is_tied = plant.machine_allowed.sum(axis=1) < plant.cell_count
    for part in range(plant.part_count):
        starts = plant.use_start[plant.plan_start[part] : plant.plan_start[part + 1] + 1]
        machines = plant.use_machine[starts[0] : starts[-1]]
        if len(tied := np.unique(machines[is_tied[machines]])):
            possible = np.logical_and.reduceat(plant.machine_allowed[machines], starts[:-1] - starts[0])
            if not (possible & plant.allowed[part]).any():
                names = listed([plant.problem.machines[machine].id for machine in tied])
                why = f"no cell open to it may hold all the machines of any of its plans (tied to cells: {names})"
                advice = "allow_transfers (--allow-transfers) lets it visit them"
                yield _conflict(
                    f"machines[{tied[0]}].allowed_cells", f"{_parts(plant, np.array([part]))}: {why}; {advice}"
                )


def _load_conflicts(plant: Plant) -> Iterator[Finding]:
    if not plant.min_load.any() and np.isinf(plant.max_load).any():
        return
    loads = np.add.reduceat(plant.use_load * ~plant.shared[plant.use_machine], plant.use_start[:-1])
    least, most = (pick.reduceat(loads, plant.plan_start[:-1]).sum() for pick in (np.minimum, np.maximum))
    # The margin covers the error of plain sums.
    if least * (1 - 1e-9) > (room := plant.max_load.sum()):
        message = f"the cells' max_load add up to {room:,.15g}, but the parts need at least {least:,.15g}"
        yield _conflict("cells", message)
    if most < (wanted := plant.min_load.sum()) * (1 - 1e-9):
        message = f"the cells' min_load add up to {wanted:,.15g}, but the parts give at most {most:,.15g}"
        yield _conflict("cells", message)


def _budget_conflicts(plant: Plant) -> Iterator[Finding]:
    if np.isinf(plant.budget).all():
        return
    cost, time = (np.minimum.reduceat(per, plant.plan_start[:-1]).sum() for per in (plant.plan_cost, plant.plan_time))
    least = np.zeros(plant.objective_count)
    least[[COST, TIME, INVESTMENT]] = cost, time, _unavoidable_investment(plant)
    for index in np.flatnonzero(over_budget(plant, least)):
        name = OBJECTIVES[index].name
        message = f"max_{name} is {plant.budget[index]:,.15g}, but no design's {name} is below {least[index]:,.15g}"
        yield _conflict(f"rules.max_{name}", message)


def _unavoidable_investment(plant: Plant) -> float:
    """Price the machines that every plan of some part visits, as if the plant were one cell."""
    part = np.repeat(plant.plan_part, np.diff(plant.use_start))
    keys, entry, plans = np.unique(
        part * plant.machine_count + plant.use_machine, return_inverse=True, return_counts=True
    )
    lightest = np.full(len(keys), np.inf)
    np.minimum.at(lightest, entry, plant.use_load)
    part, machine = np.divmod(keys, plant.machine_count)
    certain = plans == np.diff(plant.plan_start)[part]
    # The margin covers the error of a plain running sum.
    load = np.bincount(machine[certain], lightest[certain], plant.machine_count) * (1 - 1e-9)
    visited = np.isin(np.arange(plant.machine_count), machine[certain])
    needed = units_needed(load.astype(float), plant.capacity) * visited
    return float(plant.price @ np.maximum(0, needed - plant.owned))


def _move_conflicts(plant: Plant, open_cells: Flags) -> Iterator[Finding]:
    if plant.baseline is None or plant.max_moved_parts is None:
        return
    may_stay = open_cells[np.arange(plant.part_count), plant.baseline.cell]
    staying = np.minimum(np.bincount(plant.baseline.cell[may_stay], minlength=plant.cell_count), plant.max_parts)
    fewest = max(plant.part_count - staying.sum(), np.maximum(0, plant.min_parts - staying).sum())
    if fewest > plant.max_moved_parts:
        why = f"at least {counted(fewest, 'part')} must leave the baseline's cells to meet the limits and rules"
        yield _conflict("max_moved_parts", f"max_moved_parts is {plant.max_moved_parts}, but {why}")
