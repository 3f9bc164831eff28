"""The semidefinite programme of one direction: a score and rows that are linear in the moments of any design."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from cellwright.exact.cell_sizes import cheapest_sizes
from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.linking_rows import LinkingRows, linking_rows
from cellwright.exact.semidefinite.cell_vector import CellVector, Inequalities, combined, inequalities
from cellwright.exact.semidefinite.moments import Moments, Rows, stacked
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.objectives import SIMILARITY, TRANSFERS


class Programme(NamedTuple):
    """A design's score is at least `constant` plus `costs` times its variables, and these meet the `rows`."""

    moments: Moments
    costs: Floats
    constant: float
    rows: Rows
    inequalities: Inequalities  # the product of any two gives a further row


def build_programme(instance: Instance, goal: Goal) -> Programme:
    """The scalars are the plant-wide variables of the linking rows, and then whether each use is sent away."""
    links = linking_rows(instance, goal)
    vector, plant_wide = CellVector(instance, links), len(links.least)
    uses = int(np.count_nonzero(vector.visits)) * instance.plant.allow_transfers
    moments = Moments(vector, np.concatenate([links.most - links.least, np.ones(uses)]))
    of_cell, forms = inequalities(vector, vector.class_forms()), _linking_forms(moments, links)
    constants = links.constant + links.plant @ links.least
    rows = [
        *_cell_rows(moments, of_cell),
        *_plant_rows(moments),
        *_remainder_rows(moments),
        moments.rows(-forms[1:], constants[1:]),
    ]
    costs = forms[:1].toarray()[0]
    first, second = np.triu_indices(instance.plant.plan_count, 1)
    costs[moments.index[1 + first, 1 + second]] -= goal.rates[SIMILARITY] * instance.similarity[first, second]
    if uses:
        away = moments.scalars(plant_wide, uses)
        transfers = combined(instance.transfers[:, vector.machines][vector.visits], away)
        costs += goal.rates[TRANSFERS] * transfers.toarray()[0]
        rows += _transfer_rows(moments, away)
        if np.isfinite(budget := instance.plant.budget[TRANSFERS]):
            rows.append(moments.rows(-transfers, -budget * (1 + 2 * NOISE)))
    return Programme(moments, costs / moments.scale, float(constants[0]), stacked(*rows), of_cell)


def _linking_forms(moments: Moments, links: LinkingRows) -> csr_array:
    vector, instance = moments.vector, moments.vector.instance
    everywhere = links.plans.min(axis=1)
    forms = moments.in_plant(
        combined(everywhere, vector.plans) + combined(links.units[:, vector.machines], vector.units)
    )
    forms += combined(links.plant, moments.scalars(0, len(links.least)))
    excess, classes = links.plans - everywhere[:, None], vector.class_forms()
    for number, leader in enumerate(instance.leaders):
        forms += moments.product(combined(excess[:, leader], vector.plans), classes[np.full(len(excess), number)])
    if moments.remainder_cells:
        forms += moments.in_remainder(combined(excess[:, instance.plant.remainder].min(axis=1), vector.plans))
    return forms


def _cell_rows(moments: Moments, of_cell: Inequalities) -> list[Rows]:
    vector, plant, classes = moments.vector, moments.vector.instance.plant, moments.vector.class_forms()

    def never_both(left: csr_array, right: csr_array) -> Rows:
        return moments.rows(moments.product(left, right), equal=True)

    entry, limit = np.divmod(np.arange(2 * vector.length), 2)
    absent = vector.ones(len(vector.machines)) - vector.present
    rows = [
        moments.rows(moments.in_cells(vector.one), moments.cells, equal=True),
        moments.rows(moments.in_cells(classes), vector.class_size * ~vector.is_remainder, equal=True),
        moments.rows(moments.in_cells(of_cell.of_cell)),
        never_both(classes, vector.ones(classes.shape[0]) - classes),
        never_both(vector.plans, vector.ones(plant.plan_count) - vector.parts[plant.plan_part]),
        never_both(vector.present, absent),
        never_both(vector.extra, absent),
        moments.rows(moments.product(vector.entries[entry], of_cell.sizes[limit])),
        _pair_count(moments),
    ]
    if plant.allow_transfers:
        rows.append(never_both(vector.load - vector.sent, absent))
    else:
        (users, machine, form), plan = vector.users(), vector.visits.nonzero()[0]
        rows.append(never_both(vector.plans[plan], (vector.present[machine] - users)[form]))
    # No whole number lies between two neighbours.
    for units in range(min(4, int((vector.extra @ vector.highest).max(initial=0)))):
        beyond = vector.extra - units * vector.ones(len(vector.machines))
        rows.append(moments.rows(moments.product(beyond, beyond - vector.ones(len(vector.machines)))))
    return rows


def _pair_count(moments: Moments) -> Rows:
    """The squares of the cells' sizes add up to no more than the size limits allow."""
    vector, instance = moments.vector, moments.vector.instance
    sizes = np.arange(instance.max_parts.max() + 1)
    possible = (instance.min_parts[:, None] <= sizes) & (sizes <= instance.max_parts[:, None])
    table = np.where(possible, -1.0 * sizes**2 * ~instance.plant.remainder[:, None], np.inf)
    least = cheapest_sizes(table, np.arange(len(table)), instance.plant.part_count)[0][-1]
    return moments.rows(-moments.product(vector.size, vector.size), min(least, 0.0))


def _plant_rows(moments: Moments) -> list[Rows]:
    """Each part is made once, and each machine has at least the units that the least total load needs."""
    vector, instance = moments.vector, moments.vector.instance
    least_whole = np.minimum.reduceat(instance.whole, instance.plant.plan_start[:-1]).sum(axis=0)
    fewest = (instance.ranges.fewest_units[instance.machines] - least_whole)[vector.machines]
    surplus = np.minimum(instance.surplus[:, vector.machines], np.maximum(fewest, 0))
    return [
        moments.rows(moments.in_plant(vector.parts), 1.0, equal=True),
        moments.rows(moments.in_plant(vector.units + combined(surplus.T, vector.plans)), np.maximum(fewest, 0)),
    ]


def _remainder_rows(moments: Moments) -> list[Rows]:
    if not moments.remainder_cells:
        return []
    forms = inequalities(moments.vector, moments.vector.remainder_forms())
    return [
        moments.rows(moments.in_remainder(moments.vector.one), moments.remainder_cells, equal=True),
        moments.rows(moments.in_remainder(vstack(forms, format="csr"))),
    ]


def _transfer_rows(moments: Moments, away: csr_array) -> list[Rows]:
    """Work goes away if its home lacks the machine or the capacity, and the plant as a whole must have both."""
    vector = moments.vector
    (plan, machine), (users, users_machine, _) = vector.visits.nonzero(), vector.users()
    plans, present = vector.plans[plan], vector.present[machine]
    stranded = moments.product(plans, vector.ones(len(plan)) - present)
    load = csr_array(
        (vector.fraction[plan, machine], (machine, np.arange(len(plan)))), (len(vector.machines), len(plan))
    )
    rows = [
        moments.rows(away - stranded),
        moments.rows(moments.in_plant(plans) - away),
        moments.rows(load @ away - moments.in_plant(vector.sent)),
        moments.rows(moments.in_plant(vector.units - vector.load)),
        moments.rows(moments.in_plant(vector.present[users_machine] - users)),
    ]
    if moments.remainder_cells:
        rows.append(moments.rows(away - stranded - moments.in_remainder(plans - present)))
    return rows
