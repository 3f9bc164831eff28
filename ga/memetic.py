"""The default search. A generation breeds along the fixed directions, and pushes the front out where it counts most."""

import numpy as np

from cellwright.ga.archive import Archive, Member
from cellwright.ga.compass import first_compass, fitted
from cellwright.ga.encoding import Encoding, genes_of
from cellwright.ga.island import Job
from cellwright.ga.islands import Islands
from cellwright.ga.kernels.types import UNPLACED, Cooling, Genes
from cellwright.ga.operators import crossed, dissolved, repaired
from cellwright.ga.options import SearchOptions
from cellwright.ga.population import Population
from cellwright.ga.tune import K
from cellwright.model.arrays import Floats
from cellwright.model.execution import Deadline, Executor
from cellwright.model.objectives import summing_to_one
from cellwright.model.plant import Plant
from cellwright.model.symmetry import cell_classes


class Memetic:
    def __init__(
        self, plant: Plant, encoding: Encoding, archive: Archive, options: SearchOptions, executor: Executor
    ) -> None:
        self.evaluations = 0
        self._plant, self._shop, self._archive = plant, encoding.shop, archive
        self._islands = Islands(encoding.shop, executor)
        self._rng = np.random.default_rng(options.seed)
        self._classes = cell_classes(plant)
        self._compass = self._first_compass = first_compass(encoding)
        # A trace of the other objectives breaks ties, so that each objective's best is Pareto optimal.
        directions = summing_to_one(np.maximum(np.concatenate([options.directions, np.eye(4)]), K["eps"]))
        self._populations = [Population(direction) for direction in directions]
        self._starts = [repaired(genes_of(s.assignment), encoding.shop.allowed, encoding.block) for s in options.starts]
        self._generation = self._turn = 0

    def attempts(self) -> list[Genes]:
        return [parent.genes for population in self._populations for parent in population.parents]

    def advance(self, deadline: Deadline) -> None:
        count = len(self._populations)
        turns = [
            self._populations[(self._turn + i) % count]
            for i in range(count if not self._generation else int(K["islands"]))
        ]
        self._turn += len(turns)
        self._compass = fitted(self._first_compass, self._archive.points)
        self._values = self._archive.points.astype(float)
        unexplored = (member for member in self._archive.members if not member.explored)
        islands = [
            [
                self._breeding(population),
                *(self._pushing() for _ in range(round(K["fronts"]) if len(self._archive) else 0)),
                *(self._exploring(member) for _, member in zip(range(round(K["explores"])), unexplored, strict=False)),
            ]
            for population in turns
        ]
        seeds = self._rng.integers(2**63, size=len(islands)).tolist()
        harvests = self._islands.run(self._archive.points, islands, seeds, deadline)
        for population, jobs, harvest in zip(turns, islands, harvests, strict=True):
            if harvest.endings:
                population.admit(harvest.endings[0], self._shop, jobs[0].aim, self._classes)
            self.evaluations += harvest.evaluations
        self._archive.add([member for harvest in harvests for member in harvest.found])
        self._generation += 1

    def _sweeps(self) -> int:
        """Start short, so that an early stop has a front, and lengthen as short runs stop paying."""
        parts = self._plant.part_count
        longest = K["deep"] * (parts / 100) ** K["dexp"] if parts > 6 else 50
        first = K["first"] * (100 / parts) ** K["fexp"]
        return int(max(1, min(longest, first * K["growth"] ** min(self._generation, 100))))

    def _job(self, genes: Genes, direction: Floats, sweeps: int, heat: float, only_unplaced: bool = False) -> Job:
        warmth = self._compass.warmth(direction) * max(1, 100 / self._plant.part_count) ** K["hexp"]
        aim = self._compass.aim(direction, K["pen"] * 10 ** self._rng.uniform(-1, 1))
        return Job(
            genes, direction, aim, Cooling(sweeps, heat * warmth, K["cold"] * warmth) if sweeps else None, only_unplaced
        )

    def _best(self, direction: Floats) -> Genes:
        return self._archive.members[int((self._values @ self._compass.weights(direction)).argmin())].genes

    def _elite(self) -> Member:
        elite = self._archive.members[self._archive.elite]
        return elite[self._rng.integers(len(elite))]

    def _breeding(self, population: Population) -> Job:
        rng, direction, sweeps = self._rng, population.direction, self._sweeps()
        parents = [parent.genes for parent in population.parents]
        if self._starts:
            return self._job(self._starts.pop(), direction, sweeps, K["chot"])
        draw = rng.random()
        if len(parents) < 2 or draw < K["fresh"]:
            return self._job(np.full((2, self._plant.part_count), UNPLACED), direction, sweeps, K["hot"])
        if len(self._archive):
            parents += [self._best(direction), self._elite().genes]
        mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
        if draw < K["fresh"] + K["cross"]:
            return self._job(crossed(mother, father, self._classes, rng), direction, sweeps, K["chot"])
        if draw < K["fresh"] + K["cross"] + K["rebuild"]:
            return self._job(dissolved(mother, self._plant.cell_count, rng), direction, sweeps, K["hot"], True)
        return self._job(mother, direction, sweeps, self._heat(K["chot"], K["hot"]))

    def _heat(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())

    def _pushing(self) -> Job:
        rng, member = self._rng, self._elite()
        if rng.random() < K["prand"]:
            direction = summing_to_one(rng.dirichlet(np.ones(4)) + K["eps"])
            genes = self._best(direction)
        else:
            direction = summing_to_one(member.direction * rng.lognormal(0, K["jitter"], 4) + K["eps"])
            genes = self._best(direction) if rng.random() < K["pbest"] else member.genes
        if rng.random() < K["fcross"]:
            genes = crossed(genes, self._elite().genes, self._classes, rng)
        return self._job(genes, direction, max(2, int(self._sweeps() * K["fsweeps"])), self._heat(K["flow"], K["fhot"]))

    def _exploring(self, member: Member) -> Job:
        member.explored = True
        return self._job(member.genes, member.direction, 0, 0)
