"""The whole front of a plant with transfers: every choice of plans, with every way to give the parts their homes.

Those two fix similarity, cost and time. Each machine then has a short staircase of investment against transfers, and
the sums of the staircases guide a search for the places of the work that also keeps the cells' limits.
"""

import itertools
import math
from functools import partial

import numpy as np

from cellwright.exact.enumeration.archive import Archive, Listed, Threads
from cellwright.exact.enumeration.labels import TRACE
from cellwright.exact.enumeration.transfer_kernels import COVERED, Placing, Tasks, place_work
from cellwright.exact.instance import Instance
from cellwright.exact.outcome import OutOfTimeError
from cellwright.model.arrays import Floats, Ints, starts_of
from cellwright.model.evaluator import NOISE, over_budget
from cellwright.model.objectives import COST, INVESTMENT, SIMILARITY, TIME, TRANSFERS
from cellwright.model.plant import Assignment

_MOST_FOUND_AT_ONCE = 2_000
# About this many pairs of plans and homes are tried between two updates of the archive.
_BATCH = 20_000


def list_front_with_transfers(instance: Instance, known: Floats, threads: Threads) -> Listed:
    plant = instance.plant
    archive, finished = Archive(known, plant.part_count * (2 + len(instance.machines))), True
    homes, waiting = _homes(instance), _plan_choices(instance)
    try:
        size = threads.count
        while len(waiting) and len(homes):
            batch, waiting = waiting[:size], waiting[size:]
            rivals = np.concatenate([archive.known, archive.points])
            rivals = rivals[np.argsort(rivals[:, SIMILARITY])]
            results = threads.run(partial(_designs_for, instance, homes, rivals, threads.stop), batch)
            points, records, ended = zip(*results, strict=True)
            archive.add(np.concatenate(points), np.concatenate(records))
            if not all(ended):
                waiting = np.concatenate([batch[~np.array(ended)], waiting])
            size = min(2 * size, max(4 * threads.count, _BATCH // len(homes)))
    except OutOfTimeError:
        finished = False
    archive.sift()
    return Listed(archive.points, [_design(instance, record) for record in archive.records], finished)


def _homes(instance: Instance) -> Ints:
    """Return a row of cells, one a part, for each way to keep the rules on parts. Interchangeable cells go in order."""
    plant, cells = instance.plant, np.arange(instance.plant.cell_count)
    follows = (instance.classes[:, None] == instance.classes) & (cells[:, None] < cells)
    homes, sizes = np.zeros((1, 0), np.int64), np.zeros((1, len(cells)), np.int64)
    for part in range(plant.part_count):
        row, cell = np.nonzero(plant.allowed[part] & (sizes < instance.max_parts) & ~((sizes == 0) @ follows))
        homes, sizes = np.column_stack([homes[row], cell]), sizes[row] + (cell[:, None] == cells)
        kept = np.maximum(0, instance.min_parts - sizes).sum(axis=1) < plant.part_count - part
        for groups, same in ((plant.together, True), (plant.apart, False)):
            for group in (group for group in groups if part in group):
                kept &= ((homes[:, group[group < part]] == cell[:, None]) == same).all(axis=1)
        if plant.baseline is not None and plant.max_moved_parts is not None:
            kept &= (homes != plant.baseline.cell[: part + 1]).sum(axis=1) <= plant.max_moved_parts
        homes, sizes = homes[kept], sizes[kept]
    return homes


def _plan_choices(instance: Instance) -> Ints:
    """Return a row of plans for each choice within the budgets, the cheap and quick ones first."""
    plant = instance.plant
    choices = np.array(list(itertools.product(*itertools.starmap(range, itertools.pairwise(plant.plan_start)))))
    points = np.zeros((len(choices), plant.objective_count))
    points[:, COST], points[:, TIME] = plant.plan_cost[choices].sum(axis=1), plant.plan_time[choices].sum(axis=1)
    order = np.argsort(points @ (1 / instance.ranges.scales))
    return choices[order[~over_budget(plant, points[order]).any(axis=1)]]


def _designs_for(instance: Instance, homes: Ints, rivals: Floats, stop: Ints, plans: Ints) -> tuple[Floats, Ints, bool]:
    """Return the points and records of designs on these plans that no rival covers, and whether that is all of them."""
    plant, (machine, part) = instance.plant, np.nonzero((instance.visits[plans] & ~instance.shared).T)
    cost, time = math.fsum(plant.plan_cost[plans]), math.fsum(plant.plan_time[plans])
    rivals = rivals[(rivals[:, COST] <= cost * COVERED) & (rivals[:, TIME] <= time * COVERED)]
    similarity = np.zeros(len(homes))
    for later in range(1, plant.part_count):
        pairs = (homes[:, :later] == homes[:, later, None]) @ instance.similarity[plans[later], plans[:later]]
        similarity -= pairs * ~plant.remainder[homes[:, later]]

    tasks = _tasks(instance, plans, machine, part)
    work = _placing(instance, tasks, len(rivals), stop)
    known = np.ascontiguousarray(rivals[:, [SIMILARITY, INVESTMENT, TRANSFERS]])
    ended = place_work(tasks, work, homes, np.argsort(similarity), similarity, known)

    found, count = work.found_places[: work.found_count[0]], work.found_count[0]
    points = np.empty((count, plant.objective_count))
    points[:, SIMILARITY], points[:, COST], points[:, TIME] = similarity[found[:, 0]], cost, time
    points[:, [INVESTMENT, TRANSFERS]] = work.found_points[:count]
    records = np.repeat(homes[found[:, 0], :, None], 2 + len(instance.machines), axis=2)
    records[:, :, 1], records[:, part, 2 + machine] = plans, found[:, 1:]
    # The kernel looks at the limits as it places a task, and there is none when all work is at shared stations.
    kept = np.full(count, True) if len(part) else ~over_budget(plant, points)[:, INVESTMENT] & ~plant.min_load.any()
    return points[kept], records.reshape(count, records.shape[1] * records.shape[2])[kept], ended


def _tasks(instance: Instance, plans: Ints, machine: Ints, part: Ints) -> Tasks:
    plant, machines = instance.plant, instance.machines
    shares = instance.load[plans] / plant.capacity[machines] * (1 - NOISE) + TRACE * instance.visits[plans]
    used, group, counts = np.unique(machine, return_inverse=True, return_counts=True)
    price, owned = plant.price[machines], plant.owned[machines].astype(np.float64)
    fewest = np.ceil(shares.sum(axis=0) * np.where(instance.shared, 1, 1 - NOISE))
    least, load = price * np.maximum(0, fewest - owned), instance.load[plans[part], machine]
    return Tasks(
        part=np.ascontiguousarray(part),
        group=group,
        share=shares[part, machine],
        load=load,
        load_after=np.append(load[:0:-1].cumsum()[::-1] + NOISE * plant.min_load.sum(), 0.0),
        transfers=instance.transfers[plans[part], machine],
        start=starts_of(counts),
        price=price[used],
        owned=owned[used],
        fewest_units=fewest[used],
        least_before=np.append(least[instance.shared].sum(), least[used]).cumsum(),
        allowed=plant.machine_allowed[machines[used]],
        max_machines=plant.max_machines.astype(np.float64),
        min_load=plant.min_load * (1 - NOISE),
        max_load=plant.max_load / (1 - NOISE),
    )


def _placing(instance: Instance, tasks: Tasks, rivals: int, stop: Ints) -> Placing:
    groups, count, cells = len(tasks.price), len(tasks.part), instance.plant.cell_count
    stairs, lengths = np.empty((groups + 3, rivals + _MOST_FOUND_AT_ONCE + 2, 2)), np.zeros(groups + 3, np.int64)
    stairs[groups, 0], lengths[groups] = 0, 1
    # A design over a budget is treated as one that a known design covers.
    stairs[-1, :2] = np.diag(instance.plant.budget[[INVESTMENT, TRANSFERS]] * (1 + NOISE) * COVERED + TRACE)
    lengths[-1] = 2
    return Placing(
        stairs=stairs,
        lengths=lengths,
        tries=np.empty(count + 1, np.int64),
        state=np.empty((count + 1, 6)),
        shares=np.zeros((groups, cells)),
        loads=np.zeros(cells),
        space=np.zeros(cells),
        found_count=np.zeros(1, np.int64),
        found_points=np.empty((_MOST_FOUND_AT_ONCE, 2)),
        found_places=np.empty((_MOST_FOUND_AT_ONCE, count + 1), np.int64),
        stop=stop,
    )


def _design(instance: Instance, record: Ints) -> Assignment:
    """A record holds for each part its home, its plan, and the cell of its work on each machine."""
    by_part = record.reshape(instance.plant.part_count, -1)
    part, machine = np.nonzero(by_part[:, 2:] != by_part[:, :1])
    away = np.column_stack([part, instance.machines[machine], by_part[part, 2 + machine]])
    return Assignment(by_part[:, 0].copy(), by_part[:, 1].copy(), away)
