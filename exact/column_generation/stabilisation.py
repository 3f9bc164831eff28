"""Stabilises the multipliers by the box-step method, with cells proposed by local search. It proves nothing."""

import numpy as np

from cellwright.exact.column_generation.pricing import Pricer
from cellwright.exact.column_generation.restricted_master import Multipliers, RestrictedMaster
from cellwright.exact.enumeration.columns import Columns
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

_STARTS = 60
_NOISE = 1e-9
_NO_COLUMN = 100.0


class BoxStep:
    def __init__(self, pricer: Pricer, known: list[Assignment]) -> None:
        instance, plant = pricer.instance, pricer.instance.plant
        self.pricer, self.master = pricer, RestrictedMaster(instance, pricer.goal, pricer.links)
        self.centre = Multipliers(np.zeros(plant.part_count), np.zeros(len(pricer.links.constant) - 1))
        self.radius = 0.3 / plant.part_count
        self.open_plans: Flags = instance.allowed[:, instance.leaders].T  # by class
        self.open_sizes = pricer.possible.copy()
        self._instance, self._random = instance, np.random.default_rng(0)
        for design in known:
            holds = np.zeros((plant.cell_count, plant.plan_count), np.bool_)
            holds[design.cell, design.plan] = True
            filled = holds.any(axis=1)
            self.master.add(Columns(holds[filled], np.array(instance.leaders)[instance.classes][filled]))

    def known_prices(self, multipliers: Multipliers) -> Floats:
        """Return the least price among the master's columns, by class and size."""
        columns, possible = self.master.columns, self.pricer.possible
        table = np.full(possible.shape, np.inf)
        table[possible[:, 0], 0] = 0
        entries = self._instance.classes[columns.leader], columns.holds.sum(axis=1)
        np.minimum.at(table, entries, self.master.prices(multipliers))
        return table

    def converge(self, deadline: Deadline, enough: float = np.inf, precision: float = 1e-5) -> float:
        """Move the centre towards the best multipliers. Return the bound that they give if no column is missing."""
        idle, here = 0, -np.inf
        while idle < 3 and here < enough and not deadline.passed():
            trial, promised, at_edge = self.master.solve(self.centre.parts, self.radius)
            self._drop_columns(trial)
            added = sum(self._propose(trial, number) for number in range(len(self.open_plans)))
            here, there = self._estimate(self.centre), self._estimate(trial)
            idle = idle + 1 if promised - max(here, there) < precision or not (added or at_edge) else 0
            if there >= here + 0.1 * (promised - here) or not added:
                self.radius *= 1.5 if at_edge and there >= here + 0.5 * (promised - here) else 1
                self.centre, here = trial, there
            elif there < here:
                self.radius = max(0.9 * self.radius, 1e-5)
        return here

    def _estimate(self, multipliers: Multipliers) -> float:
        cheapest = np.minimum(self.known_prices(multipliers).min(axis=1), _NO_COLUMN)
        return self.pricer.constant(multipliers) + self.master.cost_of_cells(cheapest, multipliers)

    def _drop_columns(self, multipliers: Multipliers) -> None:
        master, most = self.master, 10 * self._instance.plant.part_count + 200
        if len(master.weights) > 1.5 * most:
            reduced = master.prices(multipliers) - master.class_duals[self._instance.classes[master.columns.leader]]
            master.keep((reduced <= max(1e-6, np.partition(reduced, most)[most])) | (master.weights > 0))

    def _propose(self, multipliers: Multipliers, number: int) -> int:
        """Add the cells for this class that local search finds worth having, and return how many."""
        master, leader, is_open = self.master, self._instance.leaders[number], self.open_plans[number]
        sizes = np.flatnonzero(self.open_sizes[number, 1:]) + 1
        if not (len(sizes) and is_open.any()):
            return 0
        own = np.flatnonzero(master.columns.leader == leader)
        cheapest = own[np.argsort(master.prices(multipliers)[own])[: self._instance.plant.part_count]]
        prices = self.pricer.prices(multipliers, leader)
        prices.plan[~is_open] = np.inf
        holds, found = self.pricer.descend(prices, *self._starts(master.columns.holds[cheapest], sizes, is_open))
        holds = holds[found < master.class_duals[number] - _NOISE]
        return master.add(Columns(holds, np.full(len(holds), leader)))

    def _starts(self, seeds: Flags, sizes: Ints, is_open: Flags) -> tuple[Ints, Ints]:
        """Start from a random plan, most often joined by part of a good cell. Also return the sizes to reach."""
        random, part, largest = self._random, self._instance.plant.plan_part, self.pricer.largest
        count = max(10, _STARTS // len(self.open_plans))
        holds, wanted = np.zeros((count, len(part)), np.bool_), random.choice(sizes, count)
        if len(seeds):
            seeded = 2 * count // 3
            holds[:seeded] = seeds[random.integers(len(seeds), size=seeded)]
            near = holds[:seeded].sum(axis=1) + random.choice([-1, 0, 0, 1], seeded)
            wanted[:seeded] = np.clip(near, sizes[0], sizes[-1])
        first = random.choice(np.flatnonzero(is_open), count)
        holds &= is_open & (part != part[first, None])
        order = np.column_stack([first, np.argsort(random.random(holds.shape) - holds, axis=1)[:, : largest - 1]])
        kept = np.minimum(holds.sum(axis=1) + 1, np.ceil(wanted * np.minimum(1, random.uniform(0.5, 1.2, count))))
        return np.where(np.arange(largest) < kept[:, None], order, -1), wanted
