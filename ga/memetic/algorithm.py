"""The default search. Each generation breeds along fixed directions, refines the front, and explores around it."""

from itertools import cycle, islice

import numpy as np

from cellwright.ga.archive import Archive, Member
from cellwright.ga.encoding import NO_AIM, Encoding, genes_of
from cellwright.ga.kernels.types import UNPLACED, Cooling, Genes
from cellwright.ga.memetic.island import Job
from cellwright.ga.memetic.islands import Islands
from cellwright.ga.memetic.operators import crossed, repaired, ruined
from cellwright.ga.memetic.population import Population
from cellwright.ga.memetic.scales import first_scales
from cellwright.ga.memetic.schedule import (
    CHILD_TEMPERATURE,
    FINAL_TEMPERATURE,
    OFFSPRING,
    REFINING_TEMPERATURE,
    RESTART_TEMPERATURE,
    Schedule,
)
from cellwright.ga.options import SearchOptions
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
        self._scales = self._first_scales = first_scales(encoding.shop)
        count = plant.objective_count
        directions = summing_to_one(np.concatenate([np.eye(count), options.directions_for(count)]) + _TRACE)
        self._populations = [Population(direction) for direction in directions]
        self._turns = cycle(self._populations)
        self._starts = [repaired(genes_of(s.assignment), encoding.shop.allowed, encoding.block) for s in options.starts]
        self._generation = 0
        self._schedule = Schedule.of(plant.part_count, 0)
        self._points = archive.points.astype(float)

    def attempts(self) -> list[Genes]:
        return [parent.genes for population in self._populations for parent in population.parents]

    def advance(self, deadline: Deadline) -> None:
        archive, is_first = self._archive, self._generation == 0
        self._schedule = Schedule.of(self._plant.part_count, self._generation)
        self._scales = self._first_scales.fitted(archive.points, self._plant.part_count)
        self._points = archive.points.astype(float)

        populations = list(islice(self._turns, len(self._populations) if is_first else OFFSPRING))
        # The least investment is the hardest end of the front to find, so it has a turn in every generation.
        populations.append(self._populations[INVESTMENT])
        jobs = [self._offspring(population) for population in populations]
        jobs += [self._refinement() for _ in range(self._schedule.refinements if len(archive) else 0)]
        jobs += [Job(m.genes, m.direction, NO_AIM, None) for m in archive.next_to_explore(self._schedule.explorations)]
        if is_first:
            even = summing_to_one(np.ones(self._plant.objective_count))
            jobs += [Job(genes, even, self._scales.aim(even, 10), None) for genes in self._starts]
        result = self._islands.run(archive.points, jobs, self._rng, deadline)

        for number, population in enumerate(populations):
            if number in result.outcomes:
                population.admit(result.outcomes[number], self._shop, jobs[number].aim, self._classes)
        archive.add(result.found)
        self.evaluations += result.evaluations
        self._generation += 1

    def _offspring(self, population: Population) -> Job:
        """A long local search in a population's direction, from a child, a mutant or nothing at all."""
        rng, direction, sweeps = self._rng, population.direction, self._schedule.offspring_sweeps
        parents, draw = [parent.genes for parent in population.parents], rng.random()
        if self._starts and not parents:
            return self._job(self._starts[rng.integers(len(self._starts))], direction, sweeps, CHILD_TEMPERATURE)
        if len(parents) < 2 or draw < 0.3:
            return self._job(np.full((2, self._plant.part_count), UNPLACED), direction, sweeps, RESTART_TEMPERATURE)
        if len(self._archive):
            parents += [self._best(direction), self._elite().genes]
        mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
        if draw < 0.8:
            return self._job(crossed(mother, father, self._classes, rng), direction, sweeps, CHILD_TEMPERATURE)
        if draw < 0.9:
            return self._job(ruined(mother, self._plant.cell_count, rng), direction, sweeps, RESTART_TEMPERATURE, True)
        return self._job(mother, direction, sweeps, self._between(CHILD_TEMPERATURE, RESTART_TEMPERATURE))

    def _refinement(self) -> Job:
        """A short local search from the front, mostly in about the direction that found one of its best members."""
        rng, member, count = self._rng, self._elite(), self._plant.objective_count
        is_anywhere = rng.random() < 0.2
        weights = rng.dirichlet(np.ones(count)) if is_anywhere else member.direction * rng.lognormal(0, 0.5, count)
        direction = summing_to_one(weights + _TRACE)
        genes = self._best(direction) if is_anywhere or rng.random() < 0.6 else member.genes
        if rng.random() < 0.25:
            genes = crossed(genes, self._elite().genes, self._classes, rng)
        return self._job(
            genes, direction, self._schedule.refining_sweeps, self._between(REFINING_TEMPERATURE, CHILD_TEMPERATURE)
        )

    def _job(self, genes: Genes, direction: Floats, sweeps: int, hottest: float, only_unplaced: bool = False) -> Job:
        # No one strictness, smoothing or heat suits every plant, so they vary from job to job.
        aim = self._scales.aim(direction, self._between(1, 100), 0.45 if self._rng.random() < 0.7 else 0.0)
        typical_energy = self._scales.typical_energy(direction) * self._schedule.heat ** self._rng.uniform(0.75, 1.2)
        return Job(
            genes,
            direction,
            aim,
            Cooling(sweeps, hottest * typical_energy, FINAL_TEMPERATURE * typical_energy),
            only_unplaced,
        )

    def _best(self, direction: Floats) -> Genes:
        return self._archive.members[int((self._points @ self._scales.weights(direction)).argmin())].genes

    def _elite(self) -> Member:
        elite = self._archive.members[self._archive.elite]
        return elite[self._rng.integers(len(elite))]

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())
