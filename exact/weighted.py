"""The weighted-sum check: a bound, and where possible the optimum, in each direction."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cellwright.exact import tasks, wording
from cellwright.exact.job import Job
from cellwright.exact.loose import relax
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.pool import Failure, Pool, failure_of, start_workers
from cellwright.exact.results import CheckProgress, CheckResult, DirectionResult, Status
from cellwright.model.evaluator import NOISE, Evaluation, over_budget
from cellwright.model.execution import Deadline
from cellwright.model.findings import counted
from cellwright.model.front import points_of

_MOST_SEEDS = 100
_WORST_FIRST = (Status.FAILED, Status.INFEASIBLE, Status.BEATEN, Status.UNDECIDED, Status.OPTIMAL)


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known in one direction."""

    bound: float  # a score
    formulation: Formulation
    design: Evaluation | None = None
    failure: Failure | None = None
    seconds: float = 0.0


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
    evidence, waiting, ended = list(evidence), list(range(len(evidence))), list[int]()
    instance, forced = job.executor.share(job.instance), job.options.formulation is not None
    if formulation == Formulation.COLUMN_GENERATION:
        job.report(CheckProgress("starting the solver; its first run compiles for a few seconds"))
        start_workers(job.executor, deadline, len(waiting), tasks.prepare_generation, instance, job.goals[0])
    else:
        start_workers(job.executor, deadline, len(waiting), tasks.wake)
    job.report(CheckProgress(f"checking {counted(len(waiting), 'direction')}"))
    with Pool[tuple[int, float], Outcome](job.executor, deadline) as pool:
        while True:
            while waiting and pool.has_room() and not _infeasible(evidence):
                seconds = pool.task_seconds() / math.ceil(len(waiting) / job.executor.workers)
                goal = job.goals[index := waiting.pop(0)]
                designs = [*job.front, *_designs(evidence)]
                known = [designs[i].assignment for i in np.argsort(goal.score(points_of(designs)))[:_MOST_SEEDS]]
                arguments = instance, goal, formulation, forced, known, seconds
                pool.submit((index, time.monotonic()), tasks.solve_direction, *arguments)
            if _infeasible(evidence) or not (finished := pool.finished()):
                return evidence
            for (index, started), outcome in finished:
                evidence[index] = replace(
                    _with(job, index, evidence[index], outcome), seconds=time.monotonic() - started
                )
                ended.append(index)
            results = _judge_directions(job, evidence)
            detail = f"checked {len(ended)} of {counted(len(evidence), 'direction')}"
            job.report(CheckProgress(detail, tuple(results[index] for index in sorted(ended))))


def _infeasible(evidence: Sequence[Evidence]) -> bool:
    return any(item.bound == math.inf for item in evidence)


def _designs(evidence: Sequence[Evidence]) -> list[Evaluation]:
    return [item.design for item in evidence if item.design is not None]


def _with(job: Job, index: int, before: Evidence, outcome: Outcome | Failure) -> Evidence:
    if isinstance(outcome, Failure):
        return replace(before, failure=outcome)
    goal = job.goals[index]
    try:
        design = job.verified(outcome, goal)
    except SolverFaultError as fault:
        return replace(before, failure=failure_of(fault))
    if outcome.bound < before.bound - goal.tolerance:
        return replace(before, design=design)
    return Evidence(max(outcome.bound, before.bound), outcome.formulation, design)


def summary(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = (), why_loose: str = wording.OUT_OF_TIME
) -> CheckResult:
    directions = _judge_directions(job, evidence, found)
    worst = min(directions, key=lambda direction: (_WORST_FIRST.index(direction.status), -(direction.gap or 0)))
    gaps = [direction.gap for direction in directions if direction.gap is not None]
    gap = max(gaps) if len(gaps) == len(directions) else None
    return CheckResult(
        mode=job.options.mode,
        status=worst.status,
        detail=wording.weighted(worst.status, directions, gap, why_loose),
        gap=gap,
        scales=job.scales,
        formulation=worst.formulation,
        directions=directions,
    )


def _judge_directions(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = ()
) -> tuple[DirectionResult, ...]:
    """A design or a proof of infeasibility from any direction counts in all of them."""
    if proofs := [item for item in evidence if item.bound == math.inf]:
        evidence = [replace(item, bound=math.inf, formulation=proofs[0].formulation) for item in evidence]
    designs, front = [*_designs(evidence), *found], points_of(job.front)
    points, results = points_of(designs), []
    for index, (goal, item) in enumerate(zip(job.goals, evidence, strict=True)):
        design = designs[int(goal.score(points).argmin())] if designs else None
        results.append(_judge(job, index, replace(item, design=design), float(goal.score(front).min(initial=math.inf))))
    return tuple(results)


def _judge(job: Job, index: int, evidence: Evidence, front: float) -> DirectionResult:
    goal, bound, design = job.goals[index], evidence.bound, evidence.design
    exact = math.inf if design is None else float(goal.score(design.point))
    best = min(front, exact)
    result = DirectionResult(
        weights=job.options.directions[index],
        status=Status.UNDECIDED,
        front_value=goal.value(front) if job.front else None,
        formulation=evidence.formulation,
        seconds=evidence.seconds,
    )
    if evidence.failure is not None:
        return replace(result, status=Status.FAILED, formulation=None, detail=evidence.failure.reason)
    if bound > best + goal.tolerance:
        return replace(result, status=Status.FAILED, detail="the solver's bound is above a known feasible design")
    if bound == math.inf:
        return replace(result, status=Status.INFEASIBLE)

    proven, beaten = best - bound <= goal.tolerance, exact < front - goal.tolerance
    loose = evidence.formulation == Formulation.RELAXATION and not proven
    bound = best if proven and bound > best else bound
    return replace(
        result,
        status=Status.BEATEN if beaten else Status.OPTIMAL if proven else Status.UNDECIDED,
        exact_value=None if design is None else goal.value(exact),
        bound=goal.value(bound),
        gap=None if not job.front else 0.0 if proven and not beaten else goal.unit * (front - bound),
        design=design,
        loose=loose,
        detail=""
        if proven
        else "the bound is a loose one"
        if loose
        else "the optimum was not proven in the time allowed",
    )
