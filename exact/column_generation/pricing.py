"""Prices cells under given multipliers, and turns the cheapest cell of each size into a Lagrangian bound."""

import itertools
from typing import NamedTuple

import numpy as np

from cellwright.exact.cell_sizes import cheapest_sizes
from cellwright.exact.column_generation import kernels
from cellwright.exact.column_generation.kernels import FLOOR, FOUND, NODES, THRESHOLD, PlanTables, Prices, Scratch, Tree
from cellwright.exact.column_generation.restricted_master import Multipliers
from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.linking_rows import LinkingRows
from cellwright.model.arrays import Flags, Floats, Ints, starts_of
from cellwright.model.execution import Deadline
from cellwright.model.objectives import SIMILARITY
from cellwright.model.plant import together_blocks

# Added to the price of a cell that breaks a rule on pairs of parts. A cell that keeps the rules pays nothing.
_SEPARATED = 0.25
_JOINED = 10.0
_NODES_AT_ONCE = 5_000


class PricingResult(NamedTuple):
    """One search for the cells under a threshold."""

    holds: Flags
    prices: Floats
    floor: float | None  # no cell that was not returned is cheaper; None if the search was cut short
    nodes: int


class Pricer:
    def __init__(self, instance: Instance, goal: Goal, links: LinkingRows) -> None:
        plant, self.instance, self.goal, self.links = instance.plant, instance, goal, links
        self._rule_pair, self._rule_price = _rule_prices(instance)
        self._pair = goal.rates[SIMILARITY] * instance.similarity + self._rule_pair
        self._block = together_blocks(plant)
        self._share, self._rule_share = self._pair / 2, self._rule_pair / 2
        self._pair_scale = float(goal.rates[SIMILARITY] * instance.similarity.max())
        plan, machine = np.nonzero(instance.visits & ~instance.shared)
        self._tables = PlanTables(
            part=plant.plan_part,
            use_start=starts_of(np.bincount(plan, minlength=plant.plan_count)),
            use_machine=np.ascontiguousarray(machine),
            use_fraction=instance.fraction[plan, machine],
            whole_units=instance.whole @ ~instance.shared,
        )
        self.largest = int(instance.max_parts.max())
        sizes, leaders = np.arange(self.largest + 1), instance.leaders
        self.possible = (instance.min_parts[leaders, None] <= sizes) & (sizes <= instance.max_parts[leaders, None])
        self._work = _scratch(plant.plan_count, plant.part_count, len(instance.machines), self.largest)

    def prices(self, multipliers: Multipliers, leader: int) -> Prices:
        plant, weights = self.instance.plant, np.concatenate([[1], multipliers.links])
        # Only the sum matters among parts that stay together, and uneven shares would weaken the search's estimates.
        evened = (np.bincount(self._block, multipliers.parts) / np.bincount(self._block))[self._block]
        plan = weights @ self.links.plans[:, leader] + self._rule_price - evened[plant.plan_part]
        plan[~self.instance.allowed[:, leader]] = np.inf
        unit, room = weights @ self.links.units, float(plant.max_machines[leader])
        if plant.remainder[leader]:
            return Prices(plan, self._rule_pair, unit, room, self._rule_share, 0.0)
        return Prices(plan, self._pair, unit, room, self._share, self._pair_scale)

    def constant(self, multipliers: Multipliers) -> float:
        """Return the part of the Lagrangian that is not the cells' prices."""
        links, weights = self.links, np.concatenate([[1], multipliers.links])
        slopes = weights @ links.plant
        plant_wide = slopes @ np.where(slopes > 0, links.least, links.most)
        return float(multipliers.parts.sum() + weights @ links.constant + plant_wide)

    def lagrangian(self, table: Floats, multipliers: Multipliers) -> float:
        """This is a bound on the score if no cell of a class and size is cheaper than the table says."""
        totals = cheapest_sizes(table, self.instance.classes, self.instance.plant.part_count)[0]
        return self.constant(multipliers) + float(totals[-1])

    def descend(self, prices: Prices, starts: Ints, sizes: Ints) -> tuple[Flags, Floats]:
        """Improve cells by local search. Rows of `starts` hold plans, and then -1."""
        cells, results = starts.copy(), np.zeros(len(starts))
        kernels.descend(self._tables, prices, self._tree(prices, 0.0, 1), self._work, cells, sizes, results)
        found = np.isfinite(results)
        return self._holds(cells[found], sizes[found]), results[found]

    def search(
        self, prices: Prices, size: int, threshold: float, deadline: Deadline, nodes: float = np.inf, most: int = 0
    ) -> PricingResult:
        """Find the cheapest cell under the threshold or, given `most`, all of them if there are fewer than that."""
        tree = self._tree(prices, threshold, most or 1_000)
        while not (
            ended := kernels.branch(
                self._tables, prices, tree, self._work, size, not most, tree.counts[NODES] + _NODES_AT_ONCE
            )
        ):
            if tree.counts[FOUND] == len(tree.found) or tree.counts[NODES] >= nodes or deadline.passed():
                break
        count = int(tree.counts[FOUND])
        floor = float(tree.levels[FLOOR] if most or not count else tree.levels[THRESHOLD])
        holds = self._holds(tree.found[:count], np.full(count, size))
        return PricingResult(holds, tree.found_price[:count], floor if ended else None, int(tree.counts[NODES]))

    def _holds(self, cells: Ints, sizes: Ints) -> Flags:
        holds = np.zeros((len(cells), len(self._pair)), np.bool_)
        row, member = np.nonzero(np.arange(cells.shape[1]) < sizes[:, None])
        holds[row, cells[row, member]] = True
        return holds

    def _tree(self, prices: Prices, threshold: float, room: int) -> Tree:
        rows, plans = self.largest + len(prices.unit) + 1, np.flatnonzero(np.isfinite(prices.plan))
        tree = Tree(
            chosen=np.zeros(rows, np.int64),
            members=np.zeros(rows, np.int64),
            opened=np.full(rows, -1),
            candidates=np.zeros((rows, len(prices.plan)), np.int64),
            candidate_count=np.full(rows, len(plans)),
            gain=np.tile(prices.plan, (rows, 1)),
            load=np.full((rows, len(prices.unit)), -1.0),
            by_load=np.full((rows, len(prices.unit)), 0.5),
            price=np.zeros(rows),
            space=np.zeros(rows),
            counts=np.zeros(3, np.int64),
            levels=np.array([threshold, np.inf]),
            found=np.empty((room, self.largest), np.int64),
            found_price=np.empty(room),
        )
        tree.candidates[0, : len(plans)] = plans
        return tree


def _scratch(plans: int, parts: int, machines: int, largest: int) -> Scratch:
    places = plans + kernels.LANES
    return Scratch(
        charge=np.zeros(places),
        toll=np.zeros(places),
        alone=np.zeros(places),
        estimate=np.zeros(places),
        part_best=np.zeros(places),
        forced=np.zeros(places),
        offer=np.zeros(places),
        best_offers=np.zeros((largest, places)),
        picked=np.zeros(largest + 1, np.int64),
        least=np.zeros(largest + 1),
        part_mark=np.zeros(parts, np.int64),
        spare=np.zeros(machines),
        sharers=np.zeros(machines),
        machine_mark=np.zeros(machines, np.int64),
        per_load=np.zeros(machines),
        per_overflow=np.zeros(machines),
        picked_load=np.zeros(machines),
        picked_overflows=np.zeros(machines),
    )


def _rule_prices(instance: Instance) -> tuple[Floats, Floats]:
    plant = instance.plant
    pair, alone = np.zeros((plant.part_count, plant.part_count)), np.zeros(plant.part_count)
    for group in plant.together:
        for a, b in itertools.pairwise(np.unique(group)):
            alone[[a, b]] += _SEPARATED
            pair[[a, b], [b, a]] += 2 * _SEPARATED
    for group in plant.apart:
        pair[np.ix_(group, group)] -= _JOINED
    np.fill_diagonal(pair, 0)
    by_plan = pair[np.ix_(plant.plan_part, plant.plan_part)]
    return by_plan, alone[plant.plan_part]
