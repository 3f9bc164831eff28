"""The two ways to search for every Pareto design: listing, and one MILP a box."""

import math
from dataclasses import dataclass, field

import numpy as np

from cellwright.exact.enumeration.dynamic_programme import Listed, enumerate_front
from cellwright.exact.front.search_region import Region
from cellwright.exact.goal import SOLVER_TOLERANCE, Goal, goal_of
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.ranges import most_pairs
from cellwright.exact.results import CheckProgress
from cellwright.exact.weighted import tasks
from cellwright.exact.workers import Failure, Pool, start_workers
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline, Value
from cellwright.model.findings import counted
from cellwright.model.front import TOLERANCE, covers, dominates, pareto_indices, pareto_set, points_of
from cellwright.model.objectives import SIMILARITY

# A stripe this long is worth a task of its own: it shows progress, and evens out the workers' loads.
_STRIPE_SECONDS = 10


@dataclass(frozen=True, eq=False)
class FrontSearch:
    formulation: Formulation
    found: list[Evaluation]  # feasible, and perhaps dominated
    proven: list[Evaluation] = field(default_factory=list)  # Pareto optimal; of those found or under test
    complete: bool = False  # every design is covered by one found or under test
    tolerances: Floats | None = None


def by_listing(job: Job, estimate: float, deadline: Deadline) -> FrontSearch:
    workers = job.executor.workers
    # With three cells or more, stripes repeat each other's work on the later cells.
    rounds = math.ceil(estimate / workers / _STRIPE_SECONDS) if job.plant.cell_count == 2 else 1
    stripes = 1 if estimate < 1 else workers * min(rounds, 10)
    waiting, results = list(range(stripes)), list[Listed]()
    job.report(CheckProgress("listing every way to form the cells"))
    start_workers(job.executor, deadline, stripes, tasks.wake)
    instance = job.executor.share(job.instance)
    with Pool[int, Listed](job.executor, deadline) as pool:
        while True:
            while waiting and pool.has_room():
                stripe = waiting.pop()
                pool.submit(stripe, enumerate_front, instance, stripe, stripes, pool.task_seconds())
            if not (finished := pool.finished()):
                break
            results += [_unless_failed(result) for _, result in finished]
            job.report(CheckProgress(f"listed {sum(r.finished for r in results) / stripes:.0%} of the designs"))

    complete = sum(result.finished for result in results) == stripes
    points = points_of(found := _recomputed(job, results, complete), 4)
    if complete and not all(covers(points, design.point).any() for design in job.front):
        raise SolverFaultError("the listing missed a known feasible design")
    return FrontSearch(Formulation.PARTITION, found, complete=complete, tolerances=TOLERANCE * _sizes(job, found))


def _recomputed(job: Job, results: list[Listed], complete: bool) -> list[Evaluation]:
    points = np.concatenate([np.zeros((0, 4)), *(result.points for result in results)])
    assignments = [assignment for result in results for assignment in result.assignments]
    kept = pareto_indices(points)
    if not complete and len(kept):
        # The time is up and none of these is proven, so only those that may beat the front are worth evaluating.
        beating = [np.argmax(dominates(points[kept], design.point)) for design in job.front]
        kept = kept[np.unique([*beating, *(np.argmin(goal.score(points[kept])) for goal in job.goals)])]
    found = [job.recomputed(assignments[index]) for index in kept]
    if not np.allclose(points_of(found, 4), points[kept], rtol=TOLERANCE, atol=0):
        raise SolverFaultError("the listing's objectives disagree with the evaluator")
    return found


def by_boxes(job: Job, found: list[Evaluation], deadline: Deadline) -> FrontSearch:
    """Minimise a weighted sum in each box that no known design dominates: that gives a Pareto design or a proof."""
    ranges, found, proven = job.ranges, list(found), list[Evaluation]()
    goal = goal_of(ranges, np.full(4, 0.25), ranges.scales)
    spans = np.where(ranges.varies, ranges.scales, 0)
    tolerances = np.maximum(SOLVER_TOLERANCE * spans, 2 * TOLERANCE * np.maximum(-ranges.low, ranges.high))
    tolerances[tolerances == 0] = SOLVER_TOLERANCE
    ideal = ranges.low.copy()
    ideal[SIMILARITY] = ranges.low[SIMILARITY] if not ranges.varies[SIMILARITY] else -most_pairs(job.plant)
    region = Region(tolerances, ideal)
    for design in pareto_set([*job.front, *found]):
        region.add(design.point)

    start_workers(job.executor, deadline, job.executor.workers, tasks.wake)
    instance = job.executor.share(job.instance)
    with Pool[Floats, Outcome](job.executor, deadline) as pool:
        while len(corners := region.open_corners()):
            job.report(CheckProgress(f"{counted(len(corners), 'region')} left to search for better designs"))
            for corner in corners:
                if pool.has_room() and not any((corner <= busy).all() for busy in pool.running):
                    below = corner + tolerances / 2
                    pool.submit(corner, tasks.search_box, instance, goal, corner, below, pool.task_seconds())
            if not (finished := pool.finished()):
                break
            for corner, outcome in finished:
                proven += _learn(job, goal, region, corner, _unless_failed(outcome), found)
    proven += [design for design in (*job.front, *found) if region.proves(design.point)]
    return FrontSearch(Formulation.COMPACT, found, proven, not len(region.open_corners()), tolerances)


def _learn(
    job: Job, goal: Goal, region: Region, corner: Floats, outcome: Outcome, found: list[Evaluation]
) -> list[Evaluation]:
    """Record a box's outcome, and return its design if that is the proven best there, and so Pareto optimal."""
    if (design := job.verified(outcome, goal)) is not None:
        found.append(design)
        region.add(design.point)
    known = points_of([*job.front, *found], 4)
    if (goal.score(known[(known <= corner).all(axis=1)]) < outcome.bound - goal.tolerance).any():
        raise SolverFaultError("the solver's bound is above a known feasible design")
    if outcome.bound == math.inf:
        region.close(corner)
    return [design] if design is not None and outcome.score - outcome.bound <= goal.tolerance / 4 else []


def _unless_failed(result: Value | Failure) -> Value:
    if isinstance(result, Failure):
        raise SolverFaultError(result.reason)
    return result


def _sizes(job: Job, found: list[Evaluation]) -> Floats:
    sizes: Floats = np.abs(points_of([*job.front, *found], 4)).max(axis=0, initial=0)
    return sizes
