"""The weighted-sum check: a bound, and where possible the optimum, in each direction."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cellwright.exact.instance import Instance
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.relaxation.bound import relax
from cellwright.exact.results import CheckProgress, Status
from cellwright.exact.weighted import tasks
from cellwright.exact.weighted.verdict import Evidence, designs_of, judge_directions
from cellwright.exact.workers import Failure, Pool, failure_of, start_workers
from cellwright.model.evaluator import NOISE, over_budget
from cellwright.model.execution import Deadline
from cellwright.model.findings import counted
from cellwright.model.front import points_of

_MOST_SEEDS = 100


def loose_evidence(job: Job, deadline: Deadline, brief: bool = False) -> list[Evidence]:
    """This also makes the plant remember every similarity, so that the workers are handed them."""
    relaxation = relax(job.plant, job.ranges, deadline, brief)
    hopeless = over_budget(job.plant, relaxation.ideal * (1 - NOISE)).any()
    bounds = [math.inf if hopeless else relaxation.bound(job.plant, goal) for goal in job.goals]
    return [Evidence(bound, Formulation.RELAXATION) for bound in bounds]


def solve_directions(
    job: Job, formulation: Formulation, evidence: list[Evidence], deadline: Deadline
) -> list[Evidence]:
    """Improve on the evidence with one task a direction. The time that a task leaves goes to those after it."""
    evidence, waiting = list(evidence), list(range(len(evidence)))
    instance, forced = job.executor.share(job.instance), job.options.formulation is not None
    _start(job, formulation, instance, deadline)
    given: dict[int, float] = {}
    with Pool[tuple[int, float], Outcome](job.executor, deadline) as pool:
        while not _infeasible(evidence):
            waiting = waiting or _worth_more_time(job, evidence, given, pool)
            while waiting and pool.has_room():
                seconds = pool.task_seconds() / math.ceil(len(waiting) / job.executor.workers)
                given[index := waiting.pop(0)] = seconds
                goal, designs = job.goals[index], [*job.front, *designs_of(evidence)]
                known = [designs[i].assignment for i in np.argsort(goal.score(points_of(designs, 4)))[:_MOST_SEEDS]]
                arguments = instance, goal, formulation, forced, known, seconds
                pool.submit((index, time.monotonic()), tasks.solve_direction, *arguments)
            if not (finished := pool.finished()):
                break
            for (index, started), outcome in finished:
                seconds = evidence[index].seconds + time.monotonic() - started
                evidence[index] = replace(_with(job, index, evidence[index], outcome), seconds=seconds)
            ended = sorted(given.keys() - {index for index, _ in pool.running})
            results = judge_directions(job, evidence)
            detail = f"checked {len(ended)} of {counted(len(evidence), 'direction')}"
            job.report(CheckProgress(detail, tuple(results[index] for index in ended)))
    return evidence


def _start(job: Job, formulation: Formulation, instance: Instance | None, deadline: Deadline) -> None:
    if formulation == Formulation.COLUMN_GENERATION:
        job.report(CheckProgress("starting the solver; its first run compiles for a few seconds"))
        start_workers(job.executor, deadline, len(job.goals), tasks.prepare_generation, instance, job.goals[0])
    else:
        start_workers(job.executor, deadline, len(job.goals), tasks.wake)
    job.report(CheckProgress(f"checking {counted(len(job.goals), 'direction')}"))


def _worth_more_time(
    job: Job, evidence: list[Evidence], given: dict[int, float], pool: Pool[tuple[int, float], Outcome]
) -> list[int]:
    """Return directions that ran out of time and can start again with much more, one for each idle worker."""
    results, running = judge_directions(job, evidence), {index for index, _ in pool.running}
    cut_short = [
        index
        for index, seconds in given.items()
        if index not in running
        and results[index].status != Status.FAILED
        and results[index].detail
        and 0.8 * seconds < evidence[index].seconds
        and 1.5 * seconds < pool.task_seconds()
    ]
    return cut_short[: job.executor.workers - len(running)]


def _infeasible(evidence: Sequence[Evidence]) -> bool:
    return any(item.bound == math.inf for item in evidence)


def _with(job: Job, index: int, before: Evidence, outcome: Outcome | Failure) -> Evidence:
    if isinstance(outcome, Failure):
        return replace(before, failure=outcome)
    goal = job.goals[index]
    try:
        design = job.verified(outcome, goal)
    except SolverFaultError as fault:
        return replace(before, failure=failure_of(fault))
    design = min(filter(None, [design, before.design]), key=lambda known: float(goal.score(known.point)), default=None)
    if outcome.bound < before.bound - goal.tolerance:
        return replace(before, design=design)
    return Evidence(max(outcome.bound, before.bound), outcome.formulation, design)
