"""The check: is anything better than this front out there, and by how much?"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from cellwright.exact import wording
from cellwright.exact.front_search import FrontSearch, by_boxes, by_listing
from cellwright.exact.front_verdict import judge_front
from cellwright.exact.job import Job
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.pool import failure_of
from cellwright.exact.results import CheckProgress, CheckResult, Status
from cellwright.exact.scales import objective_ranges
from cellwright.exact.sizes import PROVABLE_PARTS, choose, enumeration_seconds, fits
from cellwright.exact.weighted import Evidence, judge_directions, loose_evidence, solve_directions
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline, Executor, WorkerLostError
from cellwright.model.front import points_of
from cellwright.model.plant import Plant

# Where no proof is to be expected, auto mode spends this long on a bound, and only up to this size.
_AUTO_BOUND_SECONDS = 12
_AUTO_BOUND_PARTS = 80
_AUTO_LOOSE_SECONDS = 0.5
_WORST_FIRST = (Status.FAILED, Status.INFEASIBLE, Status.BEATEN, Status.UNDECIDED, Status.OPTIMAL)
_OUT_OF_TIME = "the time ran out"
_TOO_LARGE = "the plant is too large for a solver"


def check_front(
    plant: Plant,
    front: Sequence[Evaluation],
    options: CheckOptions,
    executor: Executor,
    deadline: Deadline,
    observer: Callable[[CheckProgress], None] | None = None,
) -> CheckResult:
    """Check feasible designs, of which there may be none. A fault of the solver or a worker is a result."""
    started, deadline = time.monotonic(), deadline.within(options.seconds)
    if options.mode == Mode.OFF or deadline.cancelled():
        why = "turned off" if options.mode == Mode.OFF else "cancelled"
        return CheckResult(options.mode, Status.SKIPPED, f"The check was {why}.")
    try:
        job = Job(plant, front, options, objective_ranges(plant), executor, observer or (lambda _: None))
        if why_not := _refusal(job):
            result = CheckResult(options.mode, Status.SKIPPED, f"Not checked: {why_not}.", scales=job.scales)
        else:
            result = _whole_front(job, deadline) if options.mode == Mode.FRONT else _weighted(job, deadline)
    except (SolverFaultError, WorkerLostError, MemoryError) as error:
        result = CheckResult(options.mode, Status.FAILED, wording.failed(failure_of(error).reason))
    return replace(result, seconds=time.monotonic() - started)


def _refusal(job: Job) -> str | None:
    """Say why a forced formulation cannot serve."""
    forced, whole = job.options.formulation, job.options.mode == Mode.FRONT
    if forced is None:
        return None
    name = forced.replace("_", " ")
    if whole and forced in (Formulation.COLUMN_GENERATION, Formulation.RELAXATION):
        return f"the {name} formulation bounds weighted sums, and cannot prove a front"
    if forced == Formulation.RELAXATION:
        return None
    if job.instance is None:
        fitting = False
    elif whole and forced == Formulation.PARTITION:
        fitting = enumeration_seconds(job.instance) < 86_400
    else:
        fitting = fits(job.instance, forced)
    return None if fitting else f"the plant is too large for the {name} formulation"


def _weighted(job: Job, deadline: Deadline) -> CheckResult:
    options, parts = job.options, job.plant.part_count
    brief = options.mode == Mode.AUTO and options.time_limit is None and options.formulation is None
    if brief and parts > _AUTO_BOUND_PARTS and job.front:
        formulation = Formulation.RELAXATION
    else:
        formulation = options.formulation or _chosen(job)
    if brief and parts > PROVABLE_PARTS and job.front:
        deadline = deadline.within(_AUTO_BOUND_SECONDS)

    if formulation != Formulation.RELAXATION:
        return _summary(job, solve_directions(job, formulation, loose_evidence(job, deadline), deadline), _OUT_OF_TIME)
    evidence = loose_evidence(job, deadline.within(_AUTO_LOOSE_SECONDS if brief else math.inf))
    if options.formulation is not None:
        return _summary(job, evidence, "no solver was asked for")
    can_do_better = brief and _chosen(job) != Formulation.RELAXATION
    return _summary(job, evidence, "a weighted check takes longer and may tighten it" if can_do_better else _TOO_LARGE)


def _chosen(job: Job) -> Formulation:
    return Formulation.RELAXATION if job.instance is None else choose(job.instance)


def _summary(job: Job, evidence: Sequence[Evidence], why_loose: str) -> CheckResult:
    directions = judge_directions(job, evidence)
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


def _whole_front(job: Job, deadline: Deadline) -> CheckResult:
    evidence = loose_evidence(job, deadline)
    search, evidence = _search_front(job, evidence, deadline)
    if search.complete and search.formulation is not None:
        evidence = [_from_true_front(job, index, search, search.formulation) for index in range(len(evidence))]
    result = _summary(job, evidence, "")
    if result.status == Status.FAILED:
        return result
    search = replace(search, complete=search.complete or result.status == Status.INFEASIBLE)
    why_open = _OUT_OF_TIME if search.tolerances is not None else "the plant is too large for such a proof"
    return judge_front(job.front, search, result, why_open)


def _search_front(job: Job, evidence: list[Evidence], deadline: Deadline) -> tuple[FrontSearch, list[Evidence]]:
    instance, forced = job.instance, job.options.formulation
    if instance is None:
        return FrontSearch(Formulation.RELAXATION, []), evidence
    estimate = enumeration_seconds(instance)
    in_time = estimate <= max(1.0, deadline.remaining() * job.executor.workers)
    if forced == Formulation.PARTITION or (forced is None and in_time):
        return by_listing(job, estimate, deadline), evidence
    if forced == Formulation.COMPACT:
        return by_boxes(job, [], deadline), evidence

    # A proof of the whole is in doubt, so the directions come first: they are quick, and their designs close boxes.
    boxes_help = job.plant.part_count <= PROVABLE_PARTS and fits(instance, Formulation.COMPACT)
    if (formulation := choose(instance)) != Formulation.RELAXATION:
        evidence = solve_directions(
            job, formulation, evidence, deadline.within(deadline.remaining() / (1 + boxes_help))
        )
    found = [item.design for item in evidence if item.design is not None]
    settled = any(item.failure is not None or item.bound == math.inf for item in evidence)
    search = by_boxes(job, found, deadline) if boxes_help and not settled else FrontSearch(formulation, found)
    return replace(search, proven=search.proven + _supported(job, evidence, found)), evidence


def _supported(job: Job, evidence: list[Evidence], found: list[Evaluation]) -> list[Evaluation]:
    """Return the designs that are proven best in a direction that gives every objective a fair weight."""
    designs, ranges = [*job.front, *found], job.ranges
    return [
        design
        for goal, item in zip(job.goals, evidence, strict=True)
        if (goal.rates * ranges.scales)[ranges.varies].min(initial=1) >= 0.05
        for design in designs
        if goal.score(design.point) - item.bound <= goal.tolerance / 4
    ]


def _from_true_front(job: Job, index: int, search: FrontSearch, formulation: Formulation) -> Evidence:
    if not (designs := [*search.found, *job.front]):
        return Evidence(math.inf, formulation)
    scores = job.goals[index].score(points_of(designs))
    return Evidence(float(scores.min()), formulation, designs[int(scores.argmin())])
