"""Lists a plant's whole front, and says beforehand how long that should take."""

import math
import os

import numpy as np

from cellwright.exact.enumeration.archive import Listed, Threads
from cellwright.exact.enumeration.labels import label_tables
from cellwright.exact.enumeration.part_sets import MOST_PARTS, family_of, filling_order, rest_family
from cellwright.exact.instance import Instance
from cellwright.model.arrays import Floats
from cellwright.model.execution import Deadline

# What memory allows.
_MOST_SETS = 3_000_000
_MOST_CHOICES = 1_000_000
_MOST_HOMES = 2_000_000


def list_designs(instance: Instance, known: Floats, threads: int, deadline: Deadline) -> Listed:
    """Return a design for each Pareto point, and perhaps a few more. `known` are points of feasible designs."""
    from cellwright.exact.enumeration.branch_and_bound import list_front
    from cellwright.exact.enumeration.transfers import list_front_with_transfers

    with Threads(min(threads, os.cpu_count() or 1), deadline) as pool:
        return (list_front_with_transfers if instance.plant.allow_transfers else list_front)(instance, known, pool)


def listing_seconds(instance: Instance) -> float:
    """Estimate the processor time on an ordinary core. It is infinite where the listing cannot be made."""
    if max(instance.plant.part_count, instance.plant.cell_count) > MOST_PARTS:
        return math.inf
    return _with_transfers(instance) if instance.plant.allow_transfers else _without_transfers(instance)


def _without_transfers(instance: Instance) -> float:
    order, families = filling_order(instance), [family_of(instance, [leader]) for leader in instance.leaders]
    choices, most = np.array([family.choices(np.diff(instance.plant.plan_start)) for family in families]).T
    sets, joins = sum(sum(family.counts().values()) for family in families), 0
    for step in range(1, len(order) - 1):
        own = families[instance.classes[order[step]]].counts()
        rest = rest_family(instance, step + 1).counts()
        first = int(len(set(instance.classes[order[step:]])) == 1)
        for left, count in rest_family(instance, step).counts().items():
            sizes = [size for size in own if size >= first and left - size in rest]
            sets += count
            joins += count * sum(min(own[size], math.comb(left - first, size - first)) for size in sizes)
    if sets > _MOST_SETS or most.max() > _MOST_CHOICES:
        return math.inf
    sifting = 2e-6 * sets + (8e-9 + 8e-10 * len(instance.machines)) * choices.sum()
    # Of all designs, the bounds leave about the square root to be looked at.
    branching = 7e-6 * math.sqrt(_home_count(instance) * _choice_count(instance))
    # Each entry that the cells have in common keeps more labels apart, and weakens the bounds.
    coupling = 1 + label_tables(instance).width - instance.plant.objective_count
    return float(coupling * (sifting + branching) + 1e-7 * joins)


def _with_transfers(instance: Instance) -> float:
    plant, homes, choices = instance.plant, _home_count(instance), _choice_count(instance)
    if homes > _MOST_HOMES or choices > _MOST_CHOICES:
        return math.inf
    tasks = (instance.visits & ~instance.shared).sum() * plant.part_count / plant.plan_count
    return float(choices * (5e-4 + 1e-7 * homes * tasks))


def _home_count(instance: Instance) -> float:
    """Estimate the ways to give each part a cell, with interchangeable cells in one order."""
    plant = instance.plant
    ways = [1] + [0] * plant.part_count  # to place this many parts in the cells so far
    for low, high in zip(instance.min_parts.tolist(), instance.max_parts.tolist(), strict=True):
        ways = [sum(ways[n - k] * math.comb(n, k) for k in range(low, min(n, high) + 1)) for n in range(len(ways))]
    orders = math.prod(math.perm(count, min(count, plant.part_count)) for count in np.bincount(instance.classes))
    return float(min(ways[-1], math.prod(plant.allowed.sum(axis=1).tolist())) / orders + 1)


def _choice_count(instance: Instance) -> float:
    return float(np.prod(np.diff(instance.plant.plan_start), dtype=np.float64))
