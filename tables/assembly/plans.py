"""Makes a part's plans from its routings, one for each choice among the machines that can do a step."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.doubts import Answer
from cellwright.tables.meaning.names import natural_order
from cellwright.tables.reading import question
from cellwright.tables.shapes.routings import BASE_PLAN, ONLY_PLAN, Routings, is_numbered
from cellwright.v1.problem_pb2 import Problem

USUAL_CHOICES = 64
# Beyond this many operations in all, choices would fill the memory.
_MOST_OPERATIONS = 5_000_000


class Operation(NamedTuple):
    machine: str
    time: float
    cost: float


def add_parts(
    problem: Problem, routings: Routings, operations: Iterable[Operation], demands: Mapping[str, float]
) -> None:
    """Parts and numbered plans are sorted by id, so that the order of the rows makes no difference."""
    reading = routings.source.reading
    routes: dict[str, dict[str, dict[int, list[Operation]]]] = defaultdict(lambda: defaultdict(dict))
    for part_id, plan_id, step, operation in zip(
        routings.parts, routings.plans, routings.steps, operations, strict=True
    ):
        routes[part_id][plan_id].setdefault(step, []).append(operation)
    most, capped, size = reading.options.max_plans or USUAL_CHOICES, [], 0
    for name in sorted(routes.keys() - {""}, key=natural_order):
        part = problem.parts.add(id=name, demand=demands.get(name, 0.0))
        plans = list(routes[name])
        if len(plans) > 1 and is_numbered(plans):
            plans.sort(key=natural_order)
        for plan_id in sorted(plans, key=lambda plan: plan != BASE_PLAN):
            steps = [own if len(own) == 1 else list(dict.fromkeys(own)) for own in routes[name][plan_id].values()]
            count = math.prod(map(len, steps))
            capped += [(count, name)] * (count > most)
            if (size := size + min(count, most) * len(steps)) > _MOST_OPERATIONS:
                cause = f"the choices of machines make more than the limit of {_MOST_OPERATIONS:,} operations"
                fewer = Answer("How many a part", {"max_plans": max(1, most // 8)}, asks="max_plans")
                raise question(routings.source.name, cause, "Will fewer plans do?", fewer, code=Code.LIMIT_EXCEEDED)
            for number, choice in enumerate(_choices(steps, most) if count > 1 else [(0,) * len(steps)], 1):
                variant = str(number) if plans == [ONLY_PLAN] else f"{plan_id} ({number})"
                add = part.plans.add(id=plan_id if number == 1 else variant).operations.add
                for own, index in zip(steps, choice, strict=True):
                    add(machine=own[index].machine, time=own[index].time, cost=own[index].cost)
    if capped:
        count, name = max(capped)
        cause = (
            f"{counted(len(capped), 'routing')} can be done in more ways than the cap of {most}, part {quoted(name)} "
            f"in {count if count < 1e15 else 'countless'}; kept of each are the first choices, a plan with every "
            "other machine, "
            "and then the fastest"
        )
        more = Answer("How many a routing", {"max_plans": min(4 * most, 10_000)}, asks="max_plans")
        reading.assume(routings.source.name, cause, "Are more to be kept?", more)


def _choices(steps: list[list[Operation]], most: int) -> list[tuple[int, ...]]:
    """Return up to `most` ways to pick one operation for each step, by their indices."""
    widest = max(map(len, steps))
    covering = (tuple(turn if turn < len(own) else 0 for own in steps) for turn in range(widest))
    kept: dict[tuple[int, ...], None] = {}
    for choice in chain(covering, _fastest(steps)):
        kept[choice] = None
        if len(kept) == most:
            break
    return sorted(kept)


def _fastest(steps: list[list[Operation]]) -> Iterator[tuple[int, ...]]:
    """Yield every choice, from the least total time up."""
    ranked = [sorted(range(len(own)), key=[operation.time for operation in own].__getitem__) for own in steps]
    # Each choice is reached once: only by moving on the step that was moved last, or a later one.
    heap = [(0.0, (0,) * len(steps), 0)]
    while heap:
        extra, ranks, moved = heapq.heappop(heap)
        yield tuple(order[rank] for order, rank in zip(ranked, ranks, strict=True))
        for step in range(moved, len(steps)):
            if (rank := ranks[step] + 1) < len(steps[step]):
                slower = steps[step][ranked[step][rank]].time - steps[step][ranked[step][rank - 1]].time
                heapq.heappush(heap, (extra + slower, (*ranks[:step], rank, *ranks[step + 1 :]), step))
