"""Searches for every Pareto design with one MILP for each box that no known design dominates."""

import math

import numpy as np

from cellwright.exact.front.search import FrontSearch
from cellwright.exact.front.search_region import SearchRegion
from cellwright.exact.goal import CONVERGED, Goal, goal_of
from cellwright.exact.instance import Instance
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.results import CheckProgress
from cellwright.exact.workers import Pool, start_workers, unless_failed
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.findings import counted
from cellwright.model.front import covers, pareto_set


def by_boxes(job: Job, found: list[Evaluation], deadline: Deadline) -> FrontSearch:
    """Minimising a weighted sum in a box gives a Pareto design, or proves the box empty."""
    ranges, found, proven = job.ranges, list(found), list[Evaluation]()
    goal = goal_of(ranges, np.ones(job.plant.objective_count), np.maximum(ranges.scales, ranges.spans))
    region = SearchRegion(tolerances := np.minimum(CONVERGED * ranges.scales, ranges.resolution), ranges.low)
    # The best design in a box is Pareto optimal only if the solver would have noticed a gain in any objective.
    precision = (goal.rates * tolerances)[ranges.varies].min(initial=math.inf) - goal.rounding
    for point in job.points(pareto_set([*job.front, *found])):
        region.add(point)

    start_workers(job.executor, deadline, job.executor.workers)
    instance = job.executor.share(job.instance)
    with Pool[Floats, Outcome](job.executor, deadline) as pool:
        while len(corners := region.open_corners()):
            job.report(CheckProgress(f"{counted(len(corners), 'region')} left to search for better designs"))
            for corner in corners:
                if pool.has_room() and not any((corner <= busy).all() for busy in pool.running):
                    pool.submit(corner, search_box, instance, goal, corner, pool.task_seconds())
            if not (finished := pool.finished()):
                break
            for corner, result in finished:
                outcome = unless_failed(result)
                if (design := job.verified(outcome, goal)) is not None:
                    found.append(design)
                    region.add(design.point)
                    proven += [design] * bool(goal.score(design.point) - outcome.bound <= precision)
                known = job.points([*job.front, *found])
                if (goal.score(known[covers(known, corner)]) < outcome.bound - goal.slack).any():
                    raise SolverFaultError("the solver's bound is above a known feasible design")
                if outcome.bound == math.inf:
                    region.close(corner)
    designs = [*job.front, *found]
    proven += [design for design in designs if region.proves(design.point)]
    tolerances = region.tolerances_at(job.largest(designs))
    return FrontSearch(Formulation.COMPACT, found, proven, not len(region.open_corners()), tolerances, tolerances)


def search_box(instance: Instance, goal: Goal, corner: Floats, seconds: float) -> Outcome:
    """A worker's task. Only workers import Pyomo."""
    deadline = Deadline().within(seconds)
    from cellwright.exact.milp.compact import compact_milp
    from cellwright.exact.milp.solver import minimise

    return minimise(compact_milp(instance), goal, deadline, corner)
