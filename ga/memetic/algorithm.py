"""The default search. Each generation breeds along fixed directions, refines the front, and explores around it."""

from itertools import cycle, islice

import numpy as np

from cellwright.ga.archive import Archive, Member
from cellwright.ga.encoding import Encoding, excess, unplaced
from cellwright.ga.kernels.local_search import Cooling
from cellwright.ga.kernels.types import Genes
from cellwright.ga.memetic.island import Job, Outcome
from cellwright.ga.memetic.islands import Islands
from cellwright.ga.memetic.operators import crossed, repaired, ruined
from cellwright.ga.memetic.population import Population
from cellwright.ga.memetic.scales import first_scales
from cellwright.ga.memetic.schedule import (
    CHILD_TEMPERATURE,
    FINAL_TEMPERATURE,
    REFINING_TEMPERATURE,
    RESTART_TEMPERATURE,
    Schedule,
    first_multiplier,
)
from cellwright.ga.options import SearchOptions
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline
from cellwright.model.objectives import INVESTMENT, TRANSFERS, summing_to_one
from cellwright.model.plant import NO_LIMIT
from cellwright.model.symmetry import cell_classes
from cellwright.model.thinning import staircase

# Every objective gets a trace of weight, which breaks ties towards Pareto-optimal designs.
_TRACE = 0.003
# Of refinements: those that start from the front's best in their direction, and crossovers.
_BEST_CHANCE, _CROSSING_CHANCE = 0.7, 0.12
_DIRECTION_NOISE = 0.2
# Of refinements on a staircase that a budget cuts off: those that work at that end.
_CUT_END_CHANCE = 0.6


class Memetic:
    def __init__(self, encoding: Encoding, archive: Archive, options: SearchOptions, islands: Islands) -> None:
        plant, shop, count = encoding.plant, encoding.shop, encoding.plant.objective_count
        self.evaluations = self._generation = 0
        self._plant, self._shop, self._gene_part = plant, shop, encoding.gene_part
        self._archive, self._islands = archive, islands
        self._rng = np.random.default_rng(options.seed)
        self._classes = cell_classes(plant)
        self._scales = self._first_scales = first_scales(shop, count)
        self._schedule = Schedule.of(plant, islands.count, 0)
        directions = summing_to_one(np.concatenate([np.eye(count), options.directions_for(count)]) + _TRACE)
        self._populations = [Population(direction) for direction in directions]
        self._turns = cycle(self._populations)
        self._starts = [repaired(encoding.genes_of(s.assignment), shop.allowed, encoding.block) for s in options.starts]
        self._may_force_transfers = shop.has_transfers and (shop.has_work_rules or plant.max_machines.min() < NO_LIMIT)
        self._even_penalties = self._scales.energy(np.ones(count), 1).penalties
        self._points = np.zeros((0, count))

    def attempts(self) -> list[Genes]:
        parents = [parent for population in self._populations for parent in population.parents]
        return [parent.genes for parent in sorted(parents, key=self._violation)]

    def advance(self, deadline: Deadline) -> None:
        archive, count = self._archive, self._plant.objective_count
        if self._starts and not self._generation:
            self._take_in_starts(deadline.within(deadline.remaining() / 2))
        self._schedule = schedule = Schedule.of(self._plant, self._islands.count, self._generation, archive.is_full)
        self._scales = self._first_scales.fitted(archive.points, self._plant.part_count)
        self._points = (archive.points - self._shop.least[:count]).astype(float)

        populations = list(islice(self._turns, schedule.offspring if self._generation else len(self._populations)))
        # The least investment and the fewest transfers are the hardest ends to find, so they always have a turn.
        populations += self._populations[INVESTMENT:count]
        if self._generation and not len(archive):
            # With no front to refine, that effort goes to the direction that has come nearest to keeping the rules.
            nearest = min(self._populations, key=lambda one: min(map(self._violation, one.parents), default=np.inf))
            populations += [nearest] * (schedule.refinements // 8)
        jobs = [self._offspring(population) for population in populations]
        if len(archive):
            on_staircase = schedule.refinements // 2 if self._shop.has_transfers else 0
            steps = staircase(archive.values) if on_staircase else np.zeros(0, np.int64)
            jobs += [self._staircase_refinement(steps) for _ in range(on_staircase)]
            chances = summing_to_one(archive.gradients.sum(axis=1) + 1e-9)
            places = self._rng.choice(len(chances), schedule.refinements - on_staircase, p=chances)
            jobs += [self._refinement(place) for place in places.tolist()]
            jobs += [self._exploration(member) for member in archive.next_to_explore(schedule.explorations)]
        result = self._islands.run(archive.points, jobs, self._rng, deadline)

        for number, population in enumerate(populations):
            if number in result.outcomes:
                population.admit(result.outcomes[number], self._shop, jobs[number].energy, self._classes)
        archive.add(result.found)
        self.evaluations += result.evaluations
        self._generation += 1

    def _take_in_starts(self, deadline: Deadline) -> None:
        """Put the starting designs and their neighbours in the archive, so that the search goes on from that front."""
        even = summing_to_one(np.ones(self._plant.objective_count))
        jobs = [self._exploration(Member(genes, even)) for genes in self._starts]
        self._archive.add(self._islands.run(self._archive.points, jobs, self._rng, deadline).found)

    def _offspring(self, population: Population) -> Job:
        """A long local search in a population's direction, from a child, a mutant or nothing at all."""
        rng, direction, sweeps = self._rng, population.direction, self._schedule.offspring_sweeps
        parents, draw = [parent.genes for parent in population.parents], rng.random()
        if self._starts and not parents:
            is_best = len(self._archive) and draw < 0.7
            start = self._best(direction) if is_best else self._starts[rng.integers(len(self._starts))]
            return self._job(start, direction, sweeps, CHILD_TEMPERATURE)
        if len(parents) < 2 or draw < 0.3:
            return self._job(unplaced(self._shop), direction, sweeps, RESTART_TEMPERATURE)
        if len(self._archive):
            parents += [self._best(direction), self._elite()]
        mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
        if draw < 0.8:
            return self._job(self._crossed(mother, father), direction, sweeps, CHILD_TEMPERATURE)
        if draw < 0.9:
            return self._job(ruined(mother, self._plant.cell_count, rng), direction, sweeps, RESTART_TEMPERATURE, True)
        return self._job(mother, direction, sweeps, self._between(CHILD_TEMPERATURE, RESTART_TEMPERATURE))

    def _refinement(self, place: int) -> Job:
        """A short local search, mostly in the direction in which one of the elite would add most hypervolume."""
        rng, gradient = self._rng, self._archive.gradients[place]
        is_anywhere, count = rng.random() < self._schedule.anywhere_chance or not gradient.any(), len(gradient)
        weights = rng.dirichlet(np.ones(count)) if is_anywhere else gradient * rng.lognormal(0, _DIRECTION_NOISE, count)
        direction = summing_to_one(summing_to_one(weights) + _TRACE)
        is_from_best = is_anywhere or rng.random() < _BEST_CHANCE
        genes = self._best(direction) if is_from_best else self._archive.members[place].genes
        if rng.random() < _CROSSING_CHANCE:
            genes = self._crossed(genes, self._elite())
        hottest = self._between(REFINING_TEMPERATURE, 1.2 * CHILD_TEMPERATURE)
        return self._job(genes, direction, self._schedule.refining_sweeps, hottest)

    def _staircase_refinement(self, steps: Ints) -> Job:
        """A local search that weighs only investment and transfers, at about the staircase's slope near one step."""
        rng, scales, last = self._rng, self._scales, len(steps) - 1
        # A budget cuts the staircase off, and whoever set it wants the step at that end most.
        cut_ends = [end for end, k in ((last, INVESTMENT), (0, TRANSFERS)) if np.isfinite(self._plant.budget[k])]
        here = int(rng.choice(cut_ends) if cut_ends and rng.random() < _CUT_END_CHANCE else rng.integers(len(steps)))
        reach = int(rng.integers(1, 3 + len(steps) // 8))
        cheap, dear = self._points[steps[[max(0, here - reach), min(last, here + reach)]]]
        rise, saved = dear[INVESTMENT] - cheap[INVESTMENT], cheap[TRANSFERS] - dear[TRANSFERS]
        if rise * saved <= 0:
            rise, saved = self._between(0.01, 100) * scales.typical_step[INVESTMENT], scales.typical_step[TRANSFERS]
        weights = np.full(len(cheap), _TRACE)
        weights[INVESTMENT] = 1
        weights[TRANSFERS] = rng.lognormal(0, 0.7) * (rise / scales.span[INVESTMENT]) / (saved / scales.span[TRANSFERS])
        genes = self._archive.members[steps[here]].genes
        if rng.random() < _CROSSING_CHANCE:
            genes = self._crossed(genes, self._archive.members[rng.choice(steps)].genes)
        hottest = self._between(CHILD_TEMPERATURE / 2, RESTART_TEMPERATURE)
        job = self._job(genes, summing_to_one(weights), self._schedule.refining_sweeps, hottest)
        both = slice(INVESTMENT, TRANSFERS + 1)
        job.energy.penalties[both] = self._between(0.5, 4) * job.energy.weights[both]
        return job

    def _crossed(self, mother: Genes, father: Genes) -> Genes:
        return crossed(mother, father, self._classes, self._gene_part, self._rng)

    def _exploration(self, member: Member) -> Job:
        return Job(member.genes, member.direction, self._scales.energy(member.direction, 10), None)

    def _job(self, genes: Genes, direction: Floats, sweeps: int, hottest: float, only_unplaced: bool = False) -> Job:
        # No one strictness, smoothing or heat suits every plant, so they vary from job to job.
        rng = self._rng
        typical = self._scales.typical_energy(direction, self._may_force_transfers and rng.random() < 0.5)
        scale = typical * self._schedule.heat ** rng.uniform(0.75, 1.2)
        energy = self._scales.energy(direction, self._between(1, 100), first_multiplier(sweeps) * scale)
        # A cool run keeps to the design that it starts from, which much smoothing would not.
        smoothing = rng.uniform(0.8, 1.3) * min(1, hottest / (1.2 * CHILD_TEMPERATURE))
        # A small plant is kept hot for the sake of the designs passed on the way, but a long run also seeks an optimum.
        is_cooled = sweeps > self._schedule.refining_sweeps and rng.random() < 0.7
        cooling = Cooling(sweeps, hottest * scale, FINAL_TEMPERATURE * (typical if is_cooled else scale), smoothing)
        return Job(genes, direction, energy, cooling, only_unplaced)

    def _violation(self, design: Outcome) -> float:
        return float(excess(self._shop, design.totals) @ self._even_penalties)

    def _best(self, direction: Floats) -> Genes:
        return self._archive.members[int((self._points @ self._scales.weights(direction)).argmin())].genes

    def _elite(self) -> Genes:
        return self._archive.members[self._rng.integers(len(self._archive.gradients))].genes

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())
