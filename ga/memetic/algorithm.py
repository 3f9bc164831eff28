"""The default search. Each generation breeds along fixed directions, refines the front, and explores around it."""

from itertools import cycle, islice

import numpy as np

from cellwright.ga.archive import Archive, Member
from cellwright.ga.encoding import Encoding, excess, unplaced
from cellwright.ga.kernels.local_search import Cooling
from cellwright.ga.kernels.types import Genes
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
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.objectives import INVESTMENT, TRANSFERS, summing_to_one
from cellwright.model.symmetry import cell_classes
from cellwright.model.thinning import staircase

# Every objective gets a trace of weight, which breaks ties towards Pareto-optimal designs.
_TRACE = 0.003


class Memetic:
    def __init__(self, encoding: Encoding, archive: Archive, options: SearchOptions, islands: Islands) -> None:
        self.evaluations, plant = 0, encoding.plant
        self._gene_part = encoding.gene_part
        self._plant, self._shop, self._archive = plant, encoding.shop, archive
        self._islands = islands
        self._rng = np.random.default_rng(options.seed)
        self._classes = cell_classes(plant)
        self._scales = self._first_scales = first_scales(encoding.shop, plant.objective_count)
        count = plant.objective_count
        directions = summing_to_one(np.concatenate([np.eye(count), options.directions_for(count)]) + _TRACE)
        self._populations = [Population(direction) for direction in directions]
        self._turns = cycle(self._populations)
        starts = [encoding.genes_of(start.assignment) for start in options.starts]
        self._starts = [repaired(genes, encoding.shop.allowed, encoding.block) for genes in starts]
        self._generation = 0
        self._schedule = Schedule.of(plant.part_count, 0)
        self._points = archive.points.astype(float)

    def attempts(self) -> list[Genes]:
        penalties = self._scales.energy(np.ones(self._plant.objective_count), 1).penalties
        parents = [parent for population in self._populations for parent in population.parents]
        return [parent.genes for parent in sorted(parents, key=lambda one: excess(self._shop, one.totals) @ penalties)]

    def advance(self, deadline: Deadline) -> None:
        archive, is_first = self._archive, self._generation == 0
        self._schedule = Schedule.of(self._plant.part_count, self._generation)
        self._scales = self._first_scales.fitted(archive.points, self._plant.part_count)
        self._points = archive.points.astype(float)

        populations = list(islice(self._turns, len(self._populations) if is_first else OFFSPRING))
        # The least investment is the hardest end of the front to find, so it has a turn in every generation.
        populations.append(self._populations[INVESTMENT])
        populations += self._populations[TRANSFERS : self._plant.objective_count]
        jobs = [self._offspring(population) for population in populations]
        refinements = self._schedule.refinements if len(archive) else 0
        if self._shop.has_transfers and refinements:
            refinements, steps = refinements // 2, staircase(archive.values)
            jobs += [self._staircase_refinement(steps) for _ in range(refinements)]
        jobs += [self._refinement() for _ in range(refinements)]
        jobs += [self._exploration(m.genes, m.direction) for m in archive.next_to_explore(self._schedule.explorations)]
        if is_first:
            even = summing_to_one(np.ones(self._plant.objective_count))
            jobs += [self._exploration(genes, even) for genes in self._starts]
        result = self._islands.run(archive.points, jobs, self._rng, deadline)

        for number, population in enumerate(populations):
            if number in result.outcomes:
                population.admit(result.outcomes[number], self._shop, jobs[number].energy, self._classes)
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
            return self._job(unplaced(self._shop), direction, sweeps, RESTART_TEMPERATURE)
        if len(self._archive):
            parents += [self._best(direction), self._elite().genes]
        mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
        if draw < 0.8:
            return self._job(
                crossed(mother, father, self._classes, self._gene_part, rng), direction, sweeps, CHILD_TEMPERATURE
            )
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
            genes = crossed(genes, self._elite().genes, self._classes, self._gene_part, rng)
        return self._job(
            genes, direction, self._schedule.refining_sweeps, self._between(REFINING_TEMPERATURE, CHILD_TEMPERATURE)
        )

    def _staircase_refinement(self, steps: Ints) -> Job:
        """A local search that weighs only investment and transfers, at about the staircase's slope near one step."""
        rng, here = self._rng, int(self._rng.integers(len(steps)))
        reach = int(rng.integers(1, 2 + len(steps) // 8))
        cheap, dear = self._points[steps[[max(0, here - reach), min(len(steps) - 1, here + reach)]]]
        typical = self._scales.typical_step
        rise, saved = dear[INVESTMENT] - cheap[INVESTMENT], cheap[TRANSFERS] - dear[TRANSFERS]
        slope = (
            rise / saved if rise * saved > 0 else self._between(0.01, 100) * typical[INVESTMENT] / typical[TRANSFERS]
        )
        weights = np.full(len(typical), _TRACE)
        weights[INVESTMENT] = 1
        weights[TRANSFERS] = (
            slope * rng.lognormal(0, 0.7) * self._scales.span[TRANSFERS] / self._scales.span[INVESTMENT]
        )
        direction, genes = summing_to_one(weights), self._archive.members[steps[here]].genes
        if rng.random() < 0.25:
            other = self._archive.members[rng.choice(steps)].genes
            genes = crossed(genes, other, self._classes, self._gene_part, rng)
        hottest = self._between(REFINING_TEMPERATURE, RESTART_TEMPERATURE)
        return self._job(genes, direction, self._schedule.refining_sweeps, hottest)

    def _exploration(self, genes: Genes, direction: Floats) -> Job:
        return Job(genes, direction, self._scales.energy(direction, 10), None)

    def _job(self, genes: Genes, direction: Floats, sweeps: int, hottest: float, only_unplaced: bool = False) -> Job:
        # No one strictness, smoothing or heat suits every plant, so they vary from job to job.
        rng, shop = self._rng, self._shop
        energy, smoothing = self._scales.energy(direction, self._between(1, 100)), 0.45 * (rng.random() < 0.7)
        must_transfer = bool(shop.has_transfers and shop.has_rules and rng.random() < 0.5)
        scale = self._scales.typical_energy(direction, must_transfer) * self._schedule.heat ** rng.uniform(0.75, 1.2)
        cooling = Cooling(sweeps, hottest * scale, FINAL_TEMPERATURE * scale, smoothing)
        return Job(genes, direction, energy, cooling, only_unplaced)

    def _best(self, direction: Floats) -> Genes:
        return self._archive.members[int((self._points @ self._scales.weights(direction)).argmin())].genes

    def _elite(self) -> Member:
        elite = self._archive.members[self._archive.elite]
        return elite[self._rng.integers(len(elite))]

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())
