"""The weighted-sum check: a bound, and where possible the optimum, in each direction."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.relaxation.bound import relax
from cellwright.exact.results import CheckProgress, Status
from cellwright.exact.sizes import fits
from cellwright.exact.weighted import tasks
from cellwright.exact.weighted.verdict import Evidence, designs_of, judge_directions
from cellwright.exact.workers import Failure, Pool, failure_of, start_workers
from cellwright.model.evaluator import NOISE, over_budget
from cellwright.model.execution import Deadline
from cellwright.model.findings import counted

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
    if not (forced or job.front or designs_of(evidence) or _infeasible(evidence)):
        evidence[0] = _with_first_design(job, formulation, instance, evidence[0], deadline)
    given: dict[int, float] = {}
    goals: dict[int, Goal] = {}
    with Pool[tuple[int, float], Outcome](job.executor, deadline) as pool:
        while not _infeasible(evidence):
            waiting = waiting or _worth_another_run(job, evidence, given, goals, pool)
            while waiting and pool.has_room():
                seconds = pool.task_seconds() / math.ceil(len(waiting) / job.executor.workers)
                given[index := waiting.pop(0)] = seconds
                points = job.points(designs := [*job.front, *designs_of(evidence)])
                goal = goals[index] = job.goals[index].tightened(points, hopeful=index not in goals)
                known = [designs[i].assignment for i in np.argsort(goal.score(points))[:_MOST_SEEDS]]
                arguments = instance, goal, formulation, forced, known, seconds
                pool.submit((index, time.monotonic()), tasks.solve_direction, *arguments)
            if not (finished := pool.finished()):
                break
            for (index, started), outcome in finished:
                seconds = evidence[index].seconds + time.monotonic() - started
                evidence[index] = replace(_with(job, index, goals[index], evidence[index], outcome), seconds=seconds)
            ended = sorted(given.keys() - {index for index, _ in pool.running})
            results = judge_directions(job, evidence)
            detail = f"checked {len(ended)} of {counted(len(evidence), 'direction')}"
            job.report(CheckProgress(detail, tuple(results[index] for index in ended)))
    return evidence


def _start(job: Job, formulation: Formulation, instance: Instance | None, deadline: Deadline) -> None:
    if formulation == Formulation.COLUMN_GENERATION:
        job.report(CheckProgress("starting the solver; its first run compiles for a few seconds"))
    start_workers(job.executor, deadline, len(job.goals), tasks.prepare, instance, job.goals[0], formulation)
    job.report(CheckProgress(f"checking {counted(len(job.goals), 'direction')}"))


def _with_first_design(
    job: Job, formulation: Formulation, instance: Instance | None, before: Evidence, deadline: Deadline
) -> Evidence:
    """Bounds alone do not show whether any design exists. The compact model settles that once for all directions."""
    by_bounds = formulation in (Formulation.COLUMN_GENERATION, Formulation.SEMIDEFINITE)
    if by_bounds and job.instance is not None and fits(job.instance, Formulation.COMPACT):
        with Pool[int, Outcome](job.executor, deadline) as pool:
            if pool.has_room():
                pool.submit(0, tasks.first_design, instance, pool.task_seconds() / 2)
            for _, outcome in pool.finished():
                return _with(job, 0, job.goals[0], before, outcome)
    return before


def _worth_another_run(
    job: Job,
    evidence: list[Evidence],
    given: dict[int, float],
    goals: dict[int, Goal],
    pool: Pool[tuple[int, float], Outcome],
) -> list[int]:
    """Return open directions that can start again with much more time or other ranges, one for each idle worker."""
    results, running = judge_directions(job, evidence), {index for index, _ in pool.running}
    points = job.points([*job.front, *designs_of(evidence)])

    def would_gain(index: int) -> bool:
        more_time = 0.8 * given[index] < evidence[index].seconds and 1.5 * given[index] < pool.task_seconds()
        return more_time or not 0.5 < job.goals[index].tightened(points).unit / goals[index].unit < 2

    unproven = [index for index in given if results[index].status != Status.FAILED and results[index].detail]
    return [index for index in unproven if index not in running and would_gain(index)][
        : job.executor.workers - len(running)
    ]


def _infeasible(evidence: Sequence[Evidence]) -> bool:
    return any(item.bound == math.inf for item in evidence)


def _with(job: Job, index: int, solved: Goal, before: Evidence, outcome: Outcome | Failure) -> Evidence:
    """`solved` is the direction's goal as the solver was given it."""
    if isinstance(outcome, Failure):
        return replace(before, failure=outcome)
    try:
        design = job.verified(outcome, solved)
    except SolverFaultError as fault:
        return replace(before, failure=failure_of(fault))
    goal, designs = job.goals[index], [known for known in (design, before.design) if known is not None]
    design = designs[goal.best_of(job.points(designs))] if designs else None
    bound, slack = (score * solved.unit / goal.unit for score in (outcome.bound, solved.slack))
    if bound < before.bound - slack:
        return replace(before, design=design)
    return Evidence(max(bound, before.bound), outcome.formulation, design)
