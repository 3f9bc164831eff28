"""The genetic algorithm of Solimanpur, Vrat and Shankar (2004), sections 5 and 6.

A chromosome is two genes a part, its cell and its plan, held here as an array of parts × 2.
"""

import numpy as np

from cellwright.ga.archive import Archive, Batch
from cellwright.ga.encoding import Encoding, empty_state, excess
from cellwright.ga.kernels.local_search import load_design
from cellwright.ga.kernels.types import CELL, COST, LOAD_EXCESS, MOVED, Genes
from cellwright.ga.options import SearchOptions
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.plant import Plant

# The paper's α1 and α2, which it calls only "large". The weighted objectives lie between -1 and 1.
PENALTY = 1000.0
_NOBODY = np.zeros(0, np.int64)


def fitness(points: Floats, violations: Floats, directions: Floats) -> Floats:
    """Equations (13) and (14), by direction and chromosome.

    Objectives are divided by their largest magnitude: the largest value of f1 is negative, and would turn it round.
    """
    largest = np.abs(points).max(axis=0)
    return directions @ (points / np.where(largest > 0, largest, 1)).T + PENALTY * violations


def selection_chances(fitnesses: Floats) -> Floats:
    """Equations (16) and (17). Where all are equally fit, all are equally likely."""
    margins: Floats = fitnesses.max() - fitnesses
    return margins / margins.sum() if margins.any() else np.full(len(margins), 1 / len(margins))


def one_point_crossover(chromosomes: Genes, rng: np.random.Generator) -> Genes:
    """Section 5.3: mate at random, and exchange what follows a random cut."""
    children = rng.permutation(chromosomes).reshape(len(chromosomes), -1)
    for first in range(0, len(children) - 1, 2):
        cut = rng.integers(1, children.shape[1])
        children[[first, first + 1], cut:] = children[[first + 1, first], cut:]
    return children.reshape(chromosomes.shape)


def mutate(chromosomes: Genes, plant: Plant, probability: float, rng: np.random.Generator) -> None:
    """Section 5.4: draw one gene anew, in each chromosome with the given probability."""
    for index in np.flatnonzero(rng.random(len(chromosomes)) < probability):
        part, gene = divmod(int(rng.integers(2 * plant.part_count)), 2)
        low, high = (0, plant.cell_count) if gene == CELL else plant.plan_start[part : part + 2]
        chromosomes[index, part, gene] = rng.integers(low, high)


class Paper:
    def __init__(self, encoding: Encoding, archive: Archive, options: SearchOptions) -> None:
        self.evaluations, plant = 0, encoding.plant
        self._plant, self._encoding, self._archive, self._options = plant, encoding, archive, options
        self._rng = np.random.default_rng(options.seed)
        self._directions = options.directions_for(plant.objective_count)
        self._state = empty_state(encoding.shop)[0]
        shape = (options.population_size, plant.part_count)
        cells = self._rng.integers(plant.cell_count, size=shape, dtype=np.int32)
        plans = self._rng.integers(plant.plan_start[:-1], plant.plan_start[1:], size=shape, dtype=np.int32)
        self._population = np.stack([cells, plans], axis=-1)
        for index, start in zip(range(options.population_size), options.starts, strict=False):
            self._population[index] = encoding.genes_of(start.assignment).T
        self._points, self._violations = archive.points[:0], np.zeros(0)

    def attempts(self) -> list[Genes]:
        return [chromosome.T for chromosome in self._population[self._violations.argsort(kind="stable")]]

    def advance(self, deadline: Deadline) -> None:
        """Steps 3 to 7 of section 6."""
        if not self.evaluations:
            self._population, self._points, self._violations = self._scored(self._population, deadline)
            if deadline.passed():
                self._keep(self._population, self._points, np.flatnonzero(self._violations == 0))
                return
        children = one_point_crossover(self._population[self._select(self._points, self._violations)], self._rng)
        mutate(children, self._plant, self._options.mutation_probability, self._rng)
        children, points, violations = self._scored(children, deadline)
        pool, points = np.concatenate([self._population, children]), np.concatenate([self._points, points])
        violations = np.concatenate([self._violations, violations])
        chosen = self._select(points, violations)
        self._population, self._points, self._violations = pool[chosen], points[chosen], violations[chosen]
        self._keep(pool, points, np.unique(chosen[violations[chosen] == 0]))

    def _keep(self, chromosomes: Genes, points: Ints, feasible: Ints) -> None:
        self._archive.add([Batch(chromosomes[feasible].swapaxes(1, 2), points[feasible], self._directions[0])])

    def _select(self, points: Ints, violations: Floats) -> Ints:
        """Spin each direction's roulette wheel, equation (18), for its share of the population."""
        share = -(-self._options.population_size // len(self._directions))
        wheels = fitness(points.astype(float), violations, self._directions)
        return np.concatenate([self._rng.choice(len(points), share, p=selection_chances(row)) for row in wheels])

    def _scored(self, chromosomes: Genes, deadline: Deadline) -> tuple[Genes, Ints, Floats]:
        """Return the chromosomes that there was time for, at least one, with their totals and violations."""
        points, violations = [], []
        for chromosome in chromosomes:
            load_design(self._encoding.shop, self._state, chromosome.T.copy(), _NOBODY)
            points.append(self._state.totals[: self._plant.objective_count].copy())
            violations.append(self._violation(chromosome[:, CELL]))
            if deadline.passed():
                break
        self.evaluations += len(points)
        return chromosomes[: len(points)], np.array(points), np.array(violations)

    def _violation(self, cells: Ints) -> float:
        """Equations (11) and (12), and the plant's rules counted in the same way."""
        shop = self._encoding.shop
        over = excess(shop, self._state.totals)
        # A broken budget or limit on load counts 1, and up to 1 more by how far it is broken.
        over[COST:MOVED] = np.sign(over[COST:MOVED]) + over[COST:MOVED] / np.maximum(1, self._state.totals[COST:MOVED])
        over[LOAD_EXCESS] = np.sign(over[LOAD_EXCESS]) + over[LOAD_EXCESS] / max(1, self._state.cell_load.sum())
        misplaced = ~shop.allowed[np.arange(len(cells)), cells] | (cells != cells[shop.next_in_block])
        return float(over.sum() + misplaced.sum())
