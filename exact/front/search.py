"""The result of a search for every Pareto design, and the search by listing."""

import math
from dataclasses import dataclass, field

import numpy as np

from cellwright.exact.enumeration.dynamic_programme import Listed, enumerate_front
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.results import CheckProgress
from cellwright.exact.workers import Pool, start_workers, unless_failed
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE, Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.front import TOLERANCE, covers, dominates, pareto_indices

# A stripe this long is worth a task of its own: it shows progress, and evens out the workers' loads.
_STRIPE_SECONDS = 10


@dataclass(frozen=True, eq=False)
class FrontSearch:
    formulation: Formulation
    found: list[Evaluation]  # feasible, and perhaps dominated
    proven: list[Evaluation] = field(default_factory=list)  # Pareto optimal; of those found or under test
    complete: bool = False  # every design is covered by one found or under test
    tolerances: Floats | None = None
    overlooked: Floats | None = None  # how far a design may lie under one that stands for it; None for float noise


def by_listing(job: Job, estimate: float, deadline: Deadline) -> FrontSearch:
    workers = job.executor.workers
    # With three cells or more, stripes repeat each other's work on the later cells.
    rounds = math.ceil(estimate / workers / _STRIPE_SECONDS) if job.plant.cell_count == 2 else 1
    stripes = 1 if estimate < 1 else workers * min(rounds, 10)
    waiting, results = list(range(stripes)), list[Listed]()
    report = job.report if estimate > 1 else lambda _: None
    report(CheckProgress("listing every way to form the cells"))
    start_workers(job.executor, deadline, stripes)
    instance = job.executor.share(job.instance)
    with Pool[int, Listed](job.executor, deadline) as pool:
        while True:
            while waiting and pool.has_room():
                stripe = waiting.pop()
                pool.submit(stripe, enumerate_front, instance, stripe, stripes, pool.task_seconds())
            if not (finished := pool.finished()):
                break
            results += [unless_failed(result) for _, result in finished]
            report(CheckProgress(f"listed {sum(r.finished for r in results) / stripes:.0%} of the designs"))

    complete = sum(result.finished for result in results) == stripes
    points = job.points(found := _recomputed(job, results, complete))
    if complete and not all(covers(points, design.point).any() for design in job.front):
        raise SolverFaultError("the listing missed a known feasible design")
    return FrontSearch(
        Formulation.PARTITION, found, complete=complete, tolerances=NOISE * job.largest([*job.front, *found])
    )


def _recomputed(job: Job, results: list[Listed], complete: bool) -> list[Evaluation]:
    points = np.concatenate([job.points([]), *(result.points for result in results)])
    assignments = [assignment for result in results for assignment in result.assignments]
    kept = pareto_indices(points)
    if not complete and len(kept):
        # The time is up and none of these is proven, so only those that may beat the front are worth evaluating.
        beating = [np.argmax(dominates(points[kept], design.point)) for design in job.front]
        kept = kept[np.unique([*beating, *(np.argmin(goal.score(points[kept])) for goal in job.goals)])]
    found = [job.recomputed(assignments[index]) for index in kept]
    if not np.allclose(job.points(found), points[kept], rtol=TOLERANCE, atol=0):
        raise SolverFaultError("the listing's objectives disagree with the evaluator")
    return found
