"""Column generation: bounds where there are too many cells to list, and a proof where the bound comes close.

Local search proposes cells until the multipliers settle. Only then does exact search bound the price of every cell,
and only that gives a bound. If few cells are cheap enough to be in a better design, they are listed and solved over.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.listing import Columns
from cellwright.exact.master import Master, Multipliers, links_of
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.exact.pricer import Pricer, cheapest_sizes
from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.plant import Assignment

_STARTS = 60
_SETTLED = 1e-5
_QUICK_NODES = 20_000
_NOISE = 1e-9


def generate(instance: Instance, goal: Goal, known: list[Assignment], deadline: Deadline) -> Outcome:
    best = float(goal.score(evaluate(instance.plant, known[0]).point)) if known else math.inf
    generator = _Generator(instance, goal, known)
    bound = -math.inf
    while not deadline.passed():
        generator.settle(deadline.within(0.4 * deadline.remaining()))
        expected = generator.value(generator.known_prices(generator.centre), generator.centre)
        table, exact = generator.prove(deadline)
        reached = generator.value(table, generator.centre)
        bound = max(bound, reached)
        if exact and reached >= expected - 10 * _SETTLED:
            from cellwright.exact.closing import close_gap

            lagrangian = Outcome(Formulation.COLUMN_GENERATION, bound)
            return lagrangian.joined(
                close_gap(instance, goal, generator.pricer, generator.centre, table, best, deadline)
            )
    return Outcome(Formulation.COLUMN_GENERATION, bound)


def compile_pricing(instance: Instance, goal: Goal) -> None:
    """Compile the kernels, or load them from the cache."""
    links = links_of(instance, goal)
    pricer, nothing = Pricer(instance, goal, links), np.zeros(0, np.int64)
    prices = pricer.prices(Multipliers(np.zeros(instance.plant.part_count), np.zeros(len(links.constant) - 1)), 0)
    pricer.search(prices, 1, -np.inf, Deadline())
    pricer.descend(prices, nothing.reshape(0, 1), nothing)


@dataclass
class _Ladder:
    """The thresholds tried for one class and size. Each should take about three times the nodes of the one before."""

    step: float
    nodes: int = 0


class _Generator:
    def __init__(self, instance: Instance, goal: Goal, known: list[Assignment]) -> None:
        self._instance = instance
        plant, links = instance.plant, links_of(instance, goal)
        self.pricer, self._master = Pricer(instance, goal, links), Master(instance, goal, links)
        self._random = np.random.default_rng(0)
        self._leaders = np.array(instance.leaders)
        sizes = np.arange(self.pricer.largest + 1)
        self._possible = (instance.min_parts[self._leaders, None] <= sizes) & (
            sizes <= instance.max_parts[self._leaders, None]
        )
        self.centre = Multipliers(np.zeros(plant.part_count), np.zeros(len(links.constant) - 1))
        self._radius = 0.3 / plant.part_count
        for design in known:
            holds = np.zeros((plant.cell_count, plant.plan_count), np.bool_)
            holds[design.cell, design.plan] = True
            self._master.add(Columns(holds[holds.any(axis=1)], self._leaders[instance.classes][holds.any(axis=1)]))

    def value(self, table: Floats, multipliers: Multipliers) -> float:
        """Return the Lagrangian. It is a bound if no cell of a class and size is cheaper than the table says."""
        totals = cheapest_sizes(table, self._instance.classes, self._instance.plant.part_count)[0]
        return self.pricer.constant(multipliers) + float(totals[-1])

    def known_prices(self, multipliers: Multipliers) -> Floats:
        """Return the least price among the master's columns, by class and size."""
        columns, table = self._master.columns, np.full(self._possible.shape, np.inf)
        table[self._possible[:, 0], 0] = 0
        np.minimum.at(
            table, (self._instance.classes[columns.leader], columns.holds.sum(axis=1)), self._master.prices(multipliers)
        )
        return table

    def settle(self, deadline: Deadline) -> None:
        """Move the centre towards the best multipliers, as far as local search can tell them."""
        master, idle = self._master, 0
        while idle < 3 and not deadline.passed():
            trial, promised, at_edge = master.solve(self.centre.parts, self._radius)
            self._drop_columns(trial)
            added = self._propose(trial)
            here, there = self._estimate(self.centre), self._estimate(trial)
            if there >= here + 0.1 * (promised - here) or not added:
                self.centre = trial
                self._radius *= 1.5 if at_edge and there >= here + 0.5 * (promised - here) else 1
            elif there < here:
                self._radius = max(0.9 * self._radius, 1e-5)
            idle = idle + 1 if promised - max(here, there) < _SETTLED or not (added or at_edge) else 0

    def _estimate(self, multipliers: Multipliers) -> float:
        cheapest = self.known_prices(multipliers).min(axis=1)
        return self.pricer.constant(multipliers) + float(np.minimum(cheapest, 100)[self._instance.classes].sum())

    def _drop_columns(self, multipliers: Multipliers) -> None:
        master, most = self._master, 10 * self._instance.plant.part_count + 200
        if len(master.weights) > 1.5 * most:
            reduced = master.prices(multipliers) - master.class_duals[self._instance.classes[master.columns.leader]]
            master.keep(reduced <= max(1e-6, np.partition(reduced, most)[most]))

    def _propose(self, multipliers: Multipliers) -> int:
        master, added = self._master, 0
        columns, reduced = master.columns, master.prices(multipliers)
        for number, leader in enumerate(self._leaders):
            if len(sizes := np.flatnonzero(self._possible[number, 1:]) + 1):
                own = np.flatnonzero(columns.leader == leader)
                seeds = columns.holds[own[np.argsort(reduced[own])[: self._instance.plant.part_count]]]
                holds, prices = self.pricer.descend(
                    self.pricer.prices(multipliers, leader), *self._starts(seeds, sizes, leader)
                )
                holds = holds[prices < master.class_duals[number] - _NOISE]
                added += master.add(Columns(holds, np.full(len(holds), leader)))
        return added

    def _starts(self, seeds: Ints, sizes: Ints, leader: int) -> tuple[Ints, Ints]:
        """Start from parts of good cells, and from single plans."""
        random, plant, count = self._random, self._instance.plant, max(10, _STARTS // len(self._leaders))
        allowed = np.flatnonzero(plant.allowed[plant.plan_part, leader])
        holds, wanted = np.zeros((count, plant.plan_count), np.bool_), random.choice(sizes, count)
        holds[np.arange(count), random.choice(allowed, count) if len(allowed) else []] = True
        if len(seeds):
            half = 2 * count // 3
            holds[:half] = seeds[random.integers(len(seeds), size=half)]
            wanted[:half] = np.clip(holds[:half].sum(axis=1) + random.choice([-1, 0, 0, 1], half), sizes[0], sizes[-1])
        order = np.argsort(random.random(holds.shape) - holds, axis=1)[:, : self.pricer.largest]
        kept = np.minimum(np.minimum(holds.sum(axis=1), wanted), np.ceil(wanted * random.uniform(0.5, 1.2, count)))
        return np.where(np.arange(self.pricer.largest) < kept[:, None], order, -1), wanted

    def prove(self, deadline: Deadline) -> tuple[Floats, bool]:
        """Return a lower bound on the price of each class and size at the centre, and whether no more can be had."""
        instance, pricer = self._instance, self.pricer
        prices = [pricer.prices(self.centre, leader) for leader in self._leaders]
        upper, lower = self.known_prices(self.centre), np.where(self._possible, 0.0, np.inf)
        for number, size in np.argwhere(self._possible[:, 1:]).tolist():
            lower[number, size + 1] = pricer.search(prices[number], size + 1, -np.inf, deadline).floor
        ladders: dict[tuple[int, int], _Ladder] = {}
        while not deadline.passed():
            totals, sizes = cheapest_sizes(lower, instance.classes, instance.plant.part_count)
            used = Counter(zip(instance.classes.tolist(), sizes, strict=True))
            unsure = [entry for entry in used if entry[1] and lower[entry] < upper[entry] - _NOISE]
            if not unsure or totals[-1] == np.inf:
                return lower, True
            entry = min(unsure, key=lambda e: ladders[e].nodes / used[e] / ladders[e].step if e in ladders else 0)
            number, size = entry
            if (ladder := ladders.get(entry)) is None:
                result = pricer.search(prices[number], size, upper[entry], deadline, _QUICK_NODES)
                ladders[entry] = _Ladder(
                    min(1.0, min(upper[entry], result.prices.min(initial=np.inf)) - lower[entry]) / 12
                )
            else:
                result = pricer.search(prices[number], size, min(upper[entry], lower[entry] + ladder.step), deadline)
                growth = math.log(max(result.nodes, 1) / max(ladder.nodes, 1))
                ladders[entry] = _Ladder(ladder.step * float(np.clip(1.1 / max(growth, 0.01), 0.6, 1.2)), result.nodes)
            upper[entry] = min(upper[entry], result.prices.min(initial=np.inf))
            self._master.add(Columns(result.holds, np.full(len(result.holds), self._leaders[number])))
            if result.floor is not None:
                lower[entry] = max(lower[entry], min(result.floor, upper[entry]))
        return lower, False
