"""Turns the bounds and designs of each direction into gaps and statuses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cellwright.exact import wording
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.results import CheckResult, DirectionResult, Status
from cellwright.exact.workers import Failure
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import NOISE, Evaluation

_WHY_OPEN = {
    Formulation.RELAXATION: "the bound is a loose one",
    Formulation.SEMIDEFINITE: "the bound does not reach the optimum",
}
_WORST_FIRST = (Status.FAILED, Status.INFEASIBLE, Status.BEATEN, Status.UNDECIDED, Status.OPTIMAL)


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known in one direction."""

    bound: float  # a score
    formulation: Formulation
    design: Evaluation | None = None
    failure: Failure | None = None
    seconds: float = 0.0
    exhaustive: bool = False  # every design was compared, by the evaluator's arithmetic


def designs_of(evidence: Sequence[Evidence]) -> list[Evaluation]:
    return [item.design for item in evidence if item.design is not None]


def summary(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = (), why_loose: str = wording.OUT_OF_TIME
) -> CheckResult:
    directions = judge_directions(job, evidence, found)
    worst = min(directions, key=lambda direction: (_WORST_FIRST.index(direction.status), -(direction.gap or 0)))
    gaps = [direction.gap for direction in directions if direction.gap is not None]
    gap = max(gaps) if len(gaps) == len(directions) else None
    tolerances = [direction.tolerances for direction in directions if direction.tolerances is not None]
    return CheckResult(
        mode=job.options.mode,
        status=worst.status,
        detail=wording.weighted(worst.status, directions, gap, why_loose),
        gap=gap,
        scales=job.scales,
        formulation=worst.formulation,
        directions=directions,
        tolerances=np.max(tolerances, axis=0) if tolerances else None,
    )


def judge_directions(
    job: Job, evidence: Sequence[Evidence], found: Sequence[Evaluation] = ()
) -> tuple[DirectionResult, ...]:
    """A design or a proof of infeasibility from any direction counts in all of them."""
    if proofs := [item for item in evidence if item.bound == math.inf]:
        evidence = [replace(item, bound=math.inf, formulation=proofs[0].formulation) for item in evidence]
    designs = [*designs_of(evidence), *found]
    points, front = job.points(designs), job.points(job.front)
    return tuple(
        _judge(
            job,
            index,
            replace(item, design=designs[goal.best_of(points)] if designs else None),
            job.front[goal.best_of(front)] if job.front else None,
        )
        for index, (goal, item) in enumerate(zip(job.goals, evidence, strict=True))
    )


def _judge(job: Job, index: int, evidence: Evidence, tested: Evaluation | None) -> DirectionResult:
    """`tested` is the best design under test."""
    design, known = evidence.design, job.points([d for d in (tested, evidence.design) if d is not None])
    goal = job.goals[index].tightened(known)
    bound = evidence.bound * job.goals[index].unit / goal.unit
    result = DirectionResult(
        weights=job.directions[index],
        status=Status.UNDECIDED,
        front_value=_value(job, index, tested),
        formulation=evidence.formulation,
        seconds=evidence.seconds,
    )
    if evidence.failure is not None:
        return replace(result, status=Status.FAILED, formulation=None, detail=evidence.failure.reason)
    if bound > goal.score(known).min(initial=math.inf) + goal.slack:
        return replace(result, status=Status.FAILED, detail="the solver's bound is above a known feasible design")
    if bound == math.inf:
        return replace(result, status=Status.INFEASIBLE)
    loose = evidence.formulation == Formulation.RELAXATION
    why_open = _WHY_OPEN.get(evidence.formulation, "the optimum was not proven in the time allowed")
    lead = float(goal.lead(design.point, tested.point)) if design and tested else 0.0
    if (best := design if tested is None or lead > 0 else tested) is None:
        return replace(result, bound=goal.value(bound), loose=loose, detail=why_open)

    score, beaten = float(goal.score(best.point)), best is not tested
    exact = evidence.exhaustive or goal.lead(job.ranges.low, best.point) <= 0
    doubt = 0.0 if exact else abs(score - bound) + goal.rounding
    bound = score if exact else min(bound, score - doubt)
    result = replace(
        result,
        status=Status.BEATEN if beaten else Status.UNDECIDED,
        exact_value=_value(job, index, design),
        bound=goal.value(bound),
        gap=goal.unit * (max(lead, 0) + (score - bound)) if tested else None,
        design=design,
    )
    if doubt > goal.tolerance:
        imprecise = doubt <= goal.slack and not loose
        return replace(result, loose=loose, detail=wording.IMPRECISE if imprecise else why_open)
    if design is None or lead < 0:
        # The bound reached the front's design before the solver found that design again.
        result = replace(result, design=best, exact_value=result.front_value)
    tolerances = np.divide(doubt, goal.rates, out=np.zeros(len(goal.rates)), where=goal.rates > 0)
    tolerances = np.maximum(tolerances, NOISE * np.abs(best.point)) * (job.directions[index] > 0)
    if beaten:
        return replace(result, tolerances=tolerances)
    return replace(result, status=Status.OPTIMAL, gap=0.0, tolerances=tolerances)


def _value(job: Job, index: int, design: Evaluation | None) -> float | None:
    goal = job.goals[index]
    return None if design is None else goal.value(float(goal.score(design.point)))


def from_true_front(
    job: Job, evidence: Sequence[Evidence], designs: Sequence[Evaluation], overlooked: Floats | None = None
) -> list[Evidence]:
    """Every weighted optimum is on the true front. A higher bound from before is kept, so that it shows as a fault."""
    points, updated = job.points(designs), []
    for goal, item in zip(job.goals, evidence, strict=True):
        least = float(goal.score(points if overlooked is None else points - overlooked).min(initial=math.inf))
        solved = item.formulation != Formulation.RELAXATION and least - item.bound <= goal.slack
        updated.append(
            replace(
                item,
                bound=max(item.bound, least),
                formulation=item.formulation
                if solved
                else Formulation.PARTITION
                if overlooked is None
                else Formulation.COMPACT,
                design=designs[goal.best_of(points)] if designs else None,
                exhaustive=overlooked is None,
            )
        )
    return updated
