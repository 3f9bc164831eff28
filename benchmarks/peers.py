"""pymoo's NSGA-II and NSGA-III on a plant, treated fairly.

They get a compiled evaluator, a feasible start, repair of cell sizes, and credit for every point they ever saw.
Their set-up and the keeping of that archive are left out of their time. They know the published model, not plant rules.
"""

import math
import time

import numba
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.util.ref_dirs import get_reference_directions

from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.front import pareto_indices
from cellwright.model.plant import Plant

POPULATION = 120


@numba.njit
def _points(chromosomes, cells, similarity, plans, machines):
    """A chromosome is every part's cell, and then every part's plan, counted from the part's first."""
    plan_start, cost, duration, use_start, use_machine, use_load = plans
    capacity, price = machines
    parts = len(plan_start) - 1
    points = np.zeros((len(chromosomes), 4))
    members = np.empty((cells, parts), np.int64)
    for row, genes in enumerate(chromosomes):
        size, load = np.zeros(cells, np.int64), np.full((cells, len(price)), -1.0)
        for part in range(parts):
            cell, plan = genes[part], plan_start[part] + genes[parts + part]
            for other in members[cell, : size[cell]]:
                points[row, 0] -= similarity[plan, other]
            members[cell, size[cell]] = plan
            size[cell] += 1
            points[row, 1] += cost[plan]
            points[row, 2] += duration[plan]
            for use in range(use_start[plan], use_start[plan + 1]):
                load[cell, use_machine[use]] = max(0.0, load[cell, use_machine[use]]) + use_load[use]
        for (_, machine), used in np.ndenumerate(load):
            if used >= 0:
                points[row, 3] += price[machine] * max(1, math.ceil(used / capacity[machine] * (1 - NOISE)))
    return points


@numba.njit
def _repair(chromosomes, fewest, most, rng):
    """Move random parts out of cells that are too full and into cells that are too empty."""
    parts = chromosomes.shape[1] // 2
    for genes in chromosomes:
        size = np.bincount(genes[:parts], minlength=len(most))
        while (size > most).any() or (size < fewest).any():
            crowded, lacking = (size > most).any(), (size < fewest).any()
            sources = np.flatnonzero(size > (most if crowded else fewest))
            targets = np.flatnonzero(size < (fewest if lacking else most))
            source, target = sources[rng.integers(0, len(sources))], targets[rng.integers(0, len(targets))]
            members = np.flatnonzero(genes[:parts] == source)
            genes[members[rng.integers(0, len(members))]] = target
            size[source] -= 1
            size[target] += 1
    return chromosomes


class _Cells(Problem):
    def __init__(self, plant: Plant) -> None:
        self.choices = np.concatenate([np.full(plant.part_count, plant.cell_count), np.diff(plant.plan_start)])
        super().__init__(n_var=len(self.choices), n_obj=4, xl=0, xu=self.choices - 1, vtype=int)
        every = np.arange(plant.plan_count)
        plans = (plant.plan_start, plant.plan_cost, plant.plan_time, plant.use_start, plant.use_machine, plant.use_load)
        self.arrays = (plant.cell_count, plant.similarity.of_plans(every, every), plans, (plant.capacity, plant.price))
        self.seen: list[Floats] = []

    def _evaluate(self, x, out, *args, **kwargs) -> None:
        out["F"] = _points(np.ascontiguousarray(x, np.int64), *self.arrays)
        self.seen.append(out["F"])


class _Sizes(Repair):
    def __init__(self, plant: Plant, rng: np.random.Generator) -> None:
        super().__init__()
        self.arguments = (plant.min_parts, plant.max_parts, rng)

    def _do(self, problem, x, **kwargs):
        return _repair(np.ascontiguousarray(x, np.int64), *self.arguments)


class _Redraw(Mutation):
    """Draws two genes anew, on average."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__()
        self.rng = rng

    def _do(self, problem, x, **kwargs):
        rows, genes = (self.rng.integers(size, size=2 * len(x)) for size in x.shape)
        x = x.copy()
        x[rows, genes] = self.rng.integers(problem.choices[genes])
        return x


def run_peer(name: str, plant: Plant, marks: list[float], seed: int) -> list[tuple[float, Floats, int]]:
    """At each of the rising marks in seconds, return the time, the front of all points seen, and their number."""
    rng = np.random.default_rng(seed)
    problem, sizes = _Cells(plant), _Sizes(plant, rng)
    start = sizes._do(problem, rng.integers(problem.choices, size=(POPULATION, problem.n_var)))
    problem.evaluate(start[:1])
    # Looking for duplicates costs more than it gives once chromosomes are long.
    operators = {"sampling": start, "crossover": UniformCrossover(), "mutation": _Redraw(rng), "repair": sizes}
    operators["eliminate_duplicates"] = plant.part_count <= 100
    if name == "NSGA-II":
        algorithm = NSGA2(POPULATION, **operators)
    else:
        algorithm = NSGA3(get_reference_directions("das-dennis", 4, n_partitions=7), POPULATION, **operators)
    algorithm.setup(problem, termination=("n_gen", 10**9), seed=seed)

    front, seconds, evaluations, samples = np.zeros((0, 4)), 0.0, 0, []
    for mark in marks:
        while seconds < mark:
            started = time.monotonic()
            algorithm.next()
            seconds += time.monotonic() - started
        evaluations += sum(map(len, problem.seen))
        front = np.concatenate([front, *problem.seen])
        front, problem.seen = front[pareto_indices(front)], []
        samples.append((seconds, front, evaluations))
    return samples
