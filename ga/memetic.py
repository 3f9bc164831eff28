"""The default search. Each generation breeds along fixed directions, pushes the front out, and explores around it."""

from itertools import cycle, islice

import numpy as np

from cellwright.ga.archive import Archive, Member
from cellwright.ga.compass import first_compass
from cellwright.ga.effort import BREEDINGS, FROZEN, LOOSENING, MELTING, TREMBLING, Effort
from cellwright.ga.encoding import NO_AIM, Encoding, genes_of
from cellwright.ga.island import Job
from cellwright.ga.islands import Islands
from cellwright.ga.kernels.types import UNPLACED, Cooling, Genes
from cellwright.ga.operators import crossed, dissolved, repaired
from cellwright.ga.options import SearchOptions
from cellwright.ga.population import Population
from cellwright.model.arrays import Floats
from cellwright.model.execution import Deadline
from cellwright.model.objectives import INVESTMENT, summing_to_one
from cellwright.model.plant import Plant
from cellwright.model.symmetry import cell_classes

# Every objective gets a trace of weight, which breaks ties towards Pareto-optimal designs.
_TRACE = 0.003


class Memetic:
    def __init__(
        self, plant: Plant, encoding: Encoding, archive: Archive, options: SearchOptions, islands: Islands
    ) -> None:
        self.evaluations = 0
        self._plant, self._shop, self._archive = plant, encoding.shop, archive
        self._islands = islands
        self._rng = np.random.default_rng(options.seed)
        self._classes = cell_classes(plant)
        self._compass = self._first_compass = first_compass(encoding.shop)
        directions = summing_to_one(np.concatenate([np.eye(4), options.directions]) + _TRACE)
        self._populations = [Population(direction) for direction in directions]
        self._turns = cycle(self._populations)
        self._starts = [repaired(genes_of(s.assignment), encoding.shop.allowed, encoding.block) for s in options.starts]
        self._generation = 0
        self._effort = Effort.of(plant.part_count, 0)
        self._points = np.zeros((0, 4))

    def attempts(self) -> list[Genes]:
        return [parent.genes for population in self._populations for parent in population.parents]

    def advance(self, deadline: Deadline) -> None:
        archive, is_first = self._archive, self._generation == 0
        self._effort = Effort.of(self._plant.part_count, self._generation)
        self._compass = self._first_compass.fitted(archive.points, self._plant.part_count)
        self._points = archive.points.astype(float)

        populations = list(islice(self._turns, len(self._populations) if is_first else BREEDINGS))
        # The least investment is the hardest end of the front to find, so it has a turn in every generation.
        populations.append(self._populations[INVESTMENT])
        jobs = [self._breeding(population) for population in populations]
        jobs += [self._pushing() for _ in range(self._effort.pushes if len(archive) else 0)]
        jobs += [Job(m.genes, m.direction, NO_AIM, None) for m in archive.next_to_explore(self._effort.explorations)]
        if is_first:
            even = np.full(4, 0.25)
            jobs += [Job(genes, even, self._compass.aim(even, 10), None) for genes in self._starts]
        harvest = self._islands.run(archive.points, jobs, self._rng, deadline)

        for number, population in enumerate(populations):
            if number in harvest.endings:
                population.admit(harvest.endings[number], self._shop, jobs[number].aim, self._classes)
        archive.add(harvest.found)
        self.evaluations += harvest.evaluations
        self._generation += 1

    def _breeding(self, population: Population) -> Job:
        """A long local search in a population's direction, from a child, a mutant or nothing at all."""
        rng, direction, sweeps = self._rng, population.direction, self._effort.breeding_sweeps
        parents, draw = [parent.genes for parent in population.parents], rng.random()
        if self._starts and not parents:
            return self._job(self._starts[rng.integers(len(self._starts))], direction, sweeps, LOOSENING)
        if len(parents) < 2 or draw < 0.3:
            return self._job(np.full((2, self._plant.part_count), UNPLACED), direction, sweeps, MELTING)
        if len(self._archive):
            parents += [self._best(direction), self._elite().genes]
        mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
        if draw < 0.8:
            return self._job(crossed(mother, father, self._classes, rng), direction, sweeps, LOOSENING)
        if draw < 0.9:
            return self._job(dissolved(mother, self._plant.cell_count, rng), direction, sweeps, MELTING, True)
        return self._job(mother, direction, sweeps, self._between(LOOSENING, MELTING))

    def _pushing(self) -> Job:
        """A short local search from the front, mostly in about the direction that found one of its best members."""
        rng, member = self._rng, self._elite()
        is_anywhere = rng.random() < 0.2
        weights = rng.dirichlet(np.ones(4)) if is_anywhere else member.direction * rng.lognormal(0, 0.5, 4)
        direction = summing_to_one(weights + _TRACE)
        genes = self._best(direction) if is_anywhere or rng.random() < 0.6 else member.genes
        if rng.random() < 0.25:
            genes = crossed(genes, self._elite().genes, self._classes, rng)
        return self._job(genes, direction, self._effort.pushing_sweeps, self._between(TREMBLING, LOOSENING))

    def _job(self, genes: Genes, direction: Floats, sweeps: int, hottest: float, only_unplaced: bool = False) -> Job:
        # No one strictness, softness or heat suits every plant, so they vary from job to job.
        aim = self._compass.aim(direction, self._between(1, 100), 0.45 if self._rng.random() < 0.7 else 0.0)
        warmth = self._compass.warmth(direction) * self._effort.heat ** self._rng.uniform(0.75, 1.2)
        return Job(genes, direction, aim, Cooling(sweeps, hottest * warmth, FROZEN * warmth), only_unplaced)

    def _best(self, direction: Floats) -> Genes:
        return self._archive.members[int((self._points @ self._compass.weights(direction)).argmin())].genes

    def _elite(self) -> Member:
        elite = self._archive.members[self._archive.elite]
        return elite[self._rng.integers(len(elite))]

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())
