"""Turns the bounds and designs of each direction into gaps and statuses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cellwright.exact import wording
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.results import CheckResult, DirectionResult, Status
from cellwright.exact.workers import Failure
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.front import points_of

_WORST_FIRST = (Status.FAILED, Status.INFEASIBLE, Status.BEATEN, Status.UNDECIDED, Status.OPTIMAL)


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known in one direction."""

    bound: float  # a score
    formulation: Formulation
    design: Evaluation | None = None
    failure: Failure | None = None
    seconds: float = 0.0


def designs_of(evidence: Sequence[Evidence]) -> list[Evaluation]:
    return [item.design for item in evidence if item.design is not None]


def summary(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = (), why_loose: str = wording.OUT_OF_TIME
) -> CheckResult:
    directions = judge_directions(job, evidence, found)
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


def judge_directions(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = ()
) -> tuple[DirectionResult, ...]:
    """A design or a proof of infeasibility from any direction counts in all of them."""
    if proofs := [item for item in evidence if item.bound == math.inf]:
        evidence = [replace(item, bound=math.inf, formulation=proofs[0].formulation) for item in evidence]
    designs, front = [*designs_of(evidence), *found], points_of(job.front, 4)
    points, results = points_of(designs, 4), []
    for index, (goal, item) in enumerate(zip(job.goals, evidence, strict=True)):
        design = designs[int(goal.score(points).argmin())] if designs else None
        results.append(_judge(job, index, replace(item, design=design), goal.score(front)))
    return tuple(results)


def _judge(job: Job, index: int, evidence: Evidence, front_scores: Floats) -> DirectionResult:
    goal, bound, design = job.goals[index], evidence.bound, evidence.design
    front = float(front_scores.min(initial=math.inf))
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
    if proven and exact > front + goal.tolerance:
        # The bound reached the front's design before the solver found that design again.
        design, exact = job.front[int(front_scores.argmin())], front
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
