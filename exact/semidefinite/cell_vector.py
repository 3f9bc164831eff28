"""One cell as a vector, and the linear inequalities that the vector of every feasible cell meets."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from cellwright.exact.instance import Instance
from cellwright.exact.linking_rows import LinkingRows
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.evaluator import NOISE
from cellwright.model.plant import NO_LIMIT


class CellVector:
    """Each group of entries is kept as forms: sparse rows that pick those entries from the vector.

    Entry 0 is the constant 1. Then come `plans`, which are 1 where the cell holds the plan. For each machine that
    matters, `present` is 1 if the cell has it, `extra` counts its further top units, and `sent` is the load on it, in
    capacities, that the cell's parts have done elsewhere. The last entries tell the cell's class.
    """

    def __init__(self, instance: Instance, links: LinkingRows) -> None:
        plant, self.instance = instance.plant, instance
        tied = ~plant.machine_allowed[instance.machines].all(axis=1) & plant.allow_transfers
        matters = links.units.any(axis=0) | tied | (plant.max_machines < NO_LIMIT).any()
        self.machines: Ints = np.flatnonzero(matters & ~instance.shared)
        self.visits: Flags = instance.visits[:, self.machines]
        self.fraction: Floats = instance.fraction[:, self.machines]
        self.class_size: Ints = np.bincount(instance.classes)
        self.is_remainder: Flags = plant.remainder[instance.leaders]

        machines, classes = len(self.machines), int(np.count_nonzero(~self.is_remainder))
        counts = [1, plant.plan_count, machines, machines, machines * plant.allow_transfers, max(0, classes - 1)]
        self.length = sum(counts)
        self.entries = eye_array(self.length, format="csr")
        groups = np.split(np.arange(self.length), np.cumsum(counts[:-1]))
        self.one, self.plans, self.present, self.extra, self.sent, self._classes = (self.entries[g] for g in groups)
        self.parts = csr_array(1.0 * (np.arange(plant.part_count)[:, None] == plant.plan_part)) @ self.plans
        self.size = combined(np.ones(plant.plan_count), self.plans)
        self.units = self.present + self.extra
        self.load = combined(self.fraction.T, self.plans)

        heaviest = np.sort(np.maximum.reduceat(self.fraction, plant.plan_start[:-1]), axis=0)[::-1]
        home_load = heaviest[: instance.max_parts.max()].sum(axis=0) + 1e-3
        self.highest = np.ones(self.length)  # no entry of a feasible cell's vector is larger
        self.highest[groups[3]] = np.floor(heaviest.sum(axis=0) + 1e-3 if plant.allow_transfers else home_load)
        self.highest[groups[4]] = home_load[: len(groups[4])]

    def ones(self, count: int) -> csr_array:
        return self.entries[np.zeros(count, np.int64)]

    def class_forms(self) -> csr_array:
        """For each class, a form that is 1 in its cells and 0 in the other cells. Remainder cells are left out."""
        last = self.one - combined(np.ones(self._classes.shape[0]), self._classes)
        ordinary = np.eye(len(self.class_size))[:, ~self.is_remainder]
        return combined(ordinary, vstack([self._classes, last], format="csr")[: ordinary.shape[1]])

    def remainder_forms(self) -> csr_array:
        """For each class, a form that counts its remainder cells in the sum of the remainder cells' vectors."""
        counts = self.class_size * self.is_remainder
        return combined(counts[:, None] / counts.sum(), self.one)

    def users(self) -> tuple[csr_array, Ints, Ints]:
        """Return a form for each part and machine: whether the cell holds the part on a plan that visits the machine.

        Also return each form's machine, and the form of each use, in the order of `visits.nonzero()`.
        """
        (plan, machine), count = self.visits.nonzero(), len(self.machines)
        keys, form = np.unique(self.instance.plant.plan_part[plan] * count + machine, return_inverse=True)
        picks = csr_array((np.ones(len(plan)), (form, plan)), shape=(len(keys), len(self.visits)))
        return picks @ self.plans, keys % max(count, 1), form


class Inequalities(NamedTuple):
    """Forms that are never negative in a feasible cell."""

    sizes: csr_array  # the parts that the cell could still take, and those that it could spare
    of_cell: csr_array  # a few for each machine and limit
    of_parts: csr_array  # a few for each part


def inequalities(vector: CellVector, classes: csr_array) -> Inequalities:
    """`classes` has a form for each class, which selects that class's limits."""
    instance, leaders = vector.instance, vector.instance.leaders
    most, fewest = (combined(limit[leaders], classes) for limit in (instance.max_parts, instance.min_parts))
    return Inequalities(
        sizes=vstack([most - vector.size, vector.size - fewest], format="csr"),
        of_cell=vstack([classes, *_machine_counts(vector, classes), *_cell_limits(vector, classes)], format="csr"),
        of_parts=vstack(_part_rules(vector, classes), format="csr"),
    )


def combined(weights: Floats | Ints | Flags, forms: csr_array) -> csr_array:
    """Return a weighted sum of the forms for each row of weights."""
    return csr_array(np.atleast_2d(weights).astype(np.float64)) @ forms


def _machine_counts(vector: CellVector, classes: csr_array) -> list[csr_array]:
    instance = vector.instance
    may_stand = instance.plant.machine_allowed[instance.machines[vector.machines]][:, instance.leaders]
    absent = combined(may_stand, classes) - vector.present
    if not instance.plant.allow_transfers:
        return [absent, vector.units - vector.load]
    return [absent, vector.units + vector.sent - vector.load, vector.load - vector.sent]


def _cell_limits(vector: CellVector, classes: csr_array) -> list[csr_array]:
    """With transfers a cell's work is not that of its own parts, so only its top units count against its limits."""
    instance, plant, leaders = vector.instance, vector.instance.plant, vector.instance.leaders
    at_home, firsts, forms = not plant.allow_transfers, plant.plan_start[:-1], []
    if (limited := plant.max_machines[leaders] < NO_LIMIT).any():
        floor_space = plant.max_machines[leaders]
        whole = np.minimum(instance.whole @ ~instance.shared, floor_space[limited].max() + 1) * at_home
        most = np.maximum.reduceat(whole, firsts).sum() + (vector.units @ vector.highest).sum()
        taken = combined(np.ones(len(vector.machines)), vector.units) + combined(whole, vector.plans)
        forms.append(combined(np.minimum(floor_space, most), classes) - taken)
    if at_home and np.isfinite(plant.max_load).any():
        most = np.minimum(plant.max_load[leaders], np.maximum.reduceat(instance.cell_load, firsts).sum())
        forms.append(combined(most * (1 + 2 * NOISE), classes) - combined(instance.cell_load, vector.plans))
    if at_home and plant.min_load.any():
        least = plant.min_load[leaders] * (1 - 2 * NOISE)
        forms.append(combined(np.minimum(instance.cell_load, least.max()), vector.plans) - combined(least, classes))
    return forms


def _part_rules(vector: CellVector, classes: csr_array) -> list[csr_array]:
    instance, plant, parts = vector.instance, vector.instance.plant, vector.parts
    allowed = instance.allowed[:, instance.leaders]
    barred = np.flatnonzero((allowed != plant.allowed[plant.plan_part][:, instance.leaders]).any(axis=1))
    forms = [
        combined(plant.allowed[:, instance.leaders], classes) - parts,
        combined(allowed[barred], classes) - vector.plans[barred],
    ]
    for group in plant.together:
        forms.append(parts[group] - parts[np.roll(group, 1)])
    for group in plant.apart:
        forms.append(vector.one - combined(np.isin(np.arange(plant.part_count), group), parts))
    users, machine, _ = vector.users()
    return forms if plant.allow_transfers else [*forms, vector.present[machine] - users]
