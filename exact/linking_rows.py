"""What ties the cells to one another: owned machines, shared stations, budgets and the limit on moved parts."""

from dataclasses import dataclass

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.model.arrays import Flags, Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import INVESTMENT


@dataclass(frozen=True, eq=False)
class LinkingRows:
    """Linear forms over the whole plant. Form 0 is the score apart from similarity; each other must be at most 0."""

    plans: Floats  # by form, cell and plan
    units: Floats  # by form and machine, for top units in cells
    plant: Floats  # by form and plant variable: the stations' top units, then the purchases of stocked machines
    constant: Floats
    least: Floats  # the range of each plant variable
    most: Floats


def linking_rows(instance: Instance, goal: Goal) -> LinkingRows:
    plant, stations, stocked = instance.plant, instance.stations, np.flatnonzero(instance.stocked)
    cells, plans, machines = plant.cell_count, plant.plan_count, len(instance.machines)
    cuts = np.cumsum([cells * plans, machines, len(stations) + len(stocked)])

    def form(
        by_plan: Floats | Flags,
        units: Floats | Flags | float,
        station: Floats | Flags | float,
        buy: Floats | float,
        constant: float,
    ) -> Floats:
        shapes = ((by_plan, (cells, plans)), (units, machines), (station, len(stations)), (buy, len(stocked)))
        return np.concatenate([*(np.broadcast_to(part, shape).ravel() for part, shape in shapes), [constant]])

    objectives = np.array(
        [form(instance.plan_points[:, o], 0, 0, 0, offset) for o, offset in enumerate(instance.offset)]
    )
    station_price = (instance.price * ~instance.stocked)[stations]
    objectives[INVESTMENT] += form(np.zeros(plans), instance.cell_price, station_price, instance.price[stocked], 0)
    rows = [form(instance.fraction[:, m], 0, -1.0 * (stations == m), 0, 0) for m in stations]
    for m in stocked:
        in_cells = (np.arange(machines) == m) & ~instance.shared
        rows.append(form(instance.surplus[:, m], in_cells, stations == m, -1.0 * (stocked == m), -instance.stock[m]))
    room = plant.budget * (1 + 2 * NOISE) - instance.ranges.origin
    rows += [objectives[o] - form(np.zeros(plans), 0, 0, 0, room[o]) for o in np.flatnonzero(np.isfinite(room))]
    if plant.max_moved_parts is not None:
        rows.append(form(np.array([instance.moving(cell) for cell in range(cells)]), 0, 0, 0, -plant.max_moved_parts))

    forms = np.array([goal.rates @ objectives, *(row / (np.abs(row).max() or 1) for row in rows)])
    by_plan, units, plant_wide, constant = np.split(forms, cuts, axis=1)
    firsts = plant.plan_start[:-1]
    always = np.minimum.reduceat(instance.visits, firsts).any(axis=0)
    fewest = np.maximum(always, np.ceil(np.minimum.reduceat(instance.fraction, firsts).sum(axis=0)))
    least = np.concatenate([fewest[stations], np.zeros(len(stocked))])
    bought = (instance.ranges.most_units - plant.owned)[instance.machines[stocked]]
    most = np.concatenate([instance.most_top_units[stations], bought], dtype=np.float64)
    return LinkingRows(by_plan.reshape(-1, cells, plans), units, plant_wide, constant[:, 0], least, most)
