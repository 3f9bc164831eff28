"""Estimates what a request's designs will take from the products of its sizes, and refuses at once what cannot fit."""

from collections.abc import Sequence

import numpy as np

from cellwright.model.execution import Deadline
from cellwright.model.findings import Code, Finding, InvalidInputError, counted
from cellwright.model.plant import Assignment, Plant
from cellwright.v1.design_pb2 import Design

MOST_BYTES = 2 * 2**30
# Memory for a part, a cell, a machine in a cell or a purchase in a message, apart from its ids.
_BYTES_A_LINE = 80
# A floor's lists of transfers, trips and duplicates are cut short.
_MOST_FLOOR_BYTES = 40_000
# A character of an id is held in the message, and twice over while that is serialised.
_COPIES = 3
# An estimate of time can be this many times too high.
_ESTIMATE_MARGIN = 5


def most_designs(plant: Plant, written: bool = True) -> int:
    """Return how many evaluated designs of this plant fit in memory, with their messages if they are `written`."""
    problem = plant.problem
    visits = np.bincount(plant.use_machine, minlength=plant.machine_count)
    groups = np.minimum(visits, np.where(plant.shared, 1, min(plant.cell_count, plant.part_count)))
    # No design has more machine groups than its parts' longest plans visit.
    most_groups = np.maximum.reduceat(np.diff(plant.use_start), plant.plan_start[:-1]).sum()
    groups = groups * min(1, most_groups / groups.sum())
    size = 16 * (plant.part_count + plant.machine_count) + 32 * groups.sum()
    if written:
        lines = groups + ((groups > 0) | (plant.owned > 0))
        size += lines @ [_line(machine.id) for machine in problem.machines]
        size += 16 * groups.sum() + min(_MOST_FLOOR_BYTES, _BYTES_A_LINE * groups.sum())
        size += sum(_line(cell.id) for cell in problem.cells)
        size += sum(_line(part.id + max((plan.id for plan in part.plans), key=len)) for part in problem.parts)
    return max(1, int(MOST_BYTES // size))


def _line(ids: str) -> int:
    return _BYTES_A_LINE + _COPIES * len(ids.encode())


def require_room(plant: Plant, designs: Sequence[Design], path: str, written: bool = True) -> None:
    """Designs that leave out parts are never evaluated, and take no room."""
    if len(designs) < 2 or len(designs) <= (most := most_designs(plant, written)):
        return
    count = sum(_may_be_whole(plant, design) for design in designs)
    if count > most:
        sizes = f"{counted(plant.part_count, 'part')} and {counted(plant.machine_count, 'machine')}, with their ids,"
        limit = f"the limit of {MOST_BYTES // 2**30} GiB allows {counted(most, 'design')} in a request"
        message = f"{count:,} designs of {sizes} take too much memory; {limit}"
        raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, message)])


def require_time(plant: Plant, assignment: Assignment, deadline: Deadline, path: str) -> None:
    """Refuse a design whose similarity cannot be summed in time, since that sum does not watch the deadline."""
    allowed = _ESTIMATE_MARGIN * max(1.0, deadline.remaining())
    if plant.similarity.seconds_for(assignment.plan) <= allowed:
        return
    families = (assignment.plan[assignment.cell == cell] for cell in np.flatnonzero(~plant.remainder))
    routes = plant.similarity.route_of_plan
    distinct = (plans[np.unique(routes[plans], return_index=True)[1]] for plans in families)
    if (seconds := sum(map(plant.similarity.seconds_for, distinct))) > allowed:
        message = f"comparing the routes in its cells would take about {seconds:,.0f} s, far past the call's deadline"
        raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, message)])


def _may_be_whole(plant: Plant, design: Design) -> bool:
    if plant.allow_transfers and any(cell.machines for cell in design.cells):
        return True
    return sum(len(cell.parts) for cell in design.cells) == plant.part_count
