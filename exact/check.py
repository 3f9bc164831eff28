"""The check: is anything better than this front out there, and by how much?"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from cellwright.exact import wording
from cellwright.exact.front.check import check_whole_front, lists_at_once, verdict_on
from cellwright.exact.front.listing import by_listing
from cellwright.exact.front.search import FrontSearch
from cellwright.exact.job import Job
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.ranges import objective_ranges
from cellwright.exact.results import CheckProgress, CheckResult, Status
from cellwright.exact.sizes import PROVABLE_PARTS, choose, covers_rules, fits, pricing_is_quick, semidefinite_seconds
from cellwright.exact.weighted.directions import loose_evidence, solve_directions
from cellwright.exact.weighted.verdict import Evidence, designs_of, from_true_front, summary
from cellwright.exact.workers import failure_of
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline, Executor, WorkerLostError
from cellwright.model.plant import Plant

# Where no proof is to be expected, auto mode spends this long on a bound, and above this size only on a quick one.
_AUTO_BOUND_SECONDS = 12
_AUTO_BOUND_PARTS = 50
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
            result = check_whole_front(job, deadline) if options.mode == Mode.FRONT else _weighted(job, deadline)
    except (SolverFaultError, WorkerLostError, MemoryError) as error:
        result = CheckResult(options.mode, Status.FAILED, wording.failed(failure_of(error).reason))
    return replace(result, seconds=time.monotonic() - started)


def _refusal(job: Job) -> str | None:
    """Say why a forced formulation cannot serve."""
    forced, whole = job.options.formulation, job.options.mode == Mode.FRONT
    if forced is None:
        return None
    name = forced.replace("_", " ")
    if whole and forced in (Formulation.COLUMN_GENERATION, Formulation.SEMIDEFINITE, Formulation.RELAXATION):
        return f"the {name} formulation bounds weighted sums, and cannot prove a front"
    if forced == Formulation.RELAXATION:
        return None
    if whole and forced == Formulation.PARTITION:
        fitting = job.listing_seconds < 86_400
    elif not covers_rules(job.plant, forced):
        return f"the {name} formulation does not cover weighted sums with transfers"
    else:
        fitting = job.instance is not None and fits(job.instance, forced)
    return None if fitting else f"the plant is too large for the {name} formulation"


def _weighted(job: Job, deadline: Deadline) -> CheckResult:
    options, parts = job.options, job.plant.part_count
    brief = options.mode == Mode.AUTO and options.time_limit is None and options.formulation is None
    hurried = brief and parts > PROVABLE_PARTS and bool(job.front)
    deadline = deadline.within(_AUTO_BOUND_SECONDS) if hurried else deadline
    formulation = options.formulation or _affordable(job, hurried, deadline)
    if formulation != Formulation.RELAXATION:
        return _solved(job, formulation, deadline)
    evidence = loose_evidence(job, deadline, brief)
    if options.formulation is not None:
        return summary(job, evidence, why_loose="no solver was asked for")
    why_loose = _TOO_LARGE
    if job.instance is not None and fits(job.instance, Formulation.SEMIDEFINITE):
        enough = 60 * math.ceil(2 * _semidefinite_seconds(job) / 60)
        why_loose = f"a check with a time limit of {enough:,} s may tighten it"
    return summary(job, evidence, why_loose=why_loose)


def _solved(job: Job, formulation: Formulation, deadline: Deadline) -> CheckResult:
    """Solve each direction, and list every design where that proves more than a solver can."""
    evidence, free = loose_evidence(job, deadline), job.options.formulation is None
    whole, share = free and job.options.mode == Mode.AUTO, job.listing_share(deadline)
    found: list[Evaluation] = []
    # With transfers only the compact model is left, which is the slower way wherever a listing is within reach.
    if free and formulation == Formulation.COMPACT and share <= 1:
        if (search := by_listing(job, found, deadline.within(0.7 * deadline.remaining()))).complete:
            return _from_listing(job, search, evidence, whole)
        found, share = search.found, math.inf
    solving = deadline.within(deadline.remaining() / 2) if lists_at_once(job) or (whole and share <= 0.5) else deadline
    result = summary(job, evidence := solve_directions(job, formulation, evidence, solving), found)
    imprecise = any(direction.detail == wording.IMPRECISE for direction in result.directions)
    in_reach = share < math.inf and job.listing_share(deadline) <= 1.5
    if result.status == Status.FAILED or not (lists_at_once(job) or ((whole or imprecise) and in_reach)):
        return result
    if (search := by_listing(job, designs_of(evidence), deadline)).complete:
        return _from_listing(job, search, evidence, whole)
    return summary(job, evidence, search.found)


def _from_listing(job: Job, search: FrontSearch, evidence: list[Evidence], whole: bool) -> CheckResult:
    result = summary(job, from_true_front(job, evidence, [*search.found, *job.front]))
    if not whole or result.status in (Status.FAILED, Status.INFEASIBLE):
        return result
    front = verdict_on(job, search, evidence)
    # A front is often thinned on purpose, so in auto mode a missing design alone does not beat it.
    beaten = result.status == Status.BEATEN or any(proof.status == Status.BEATEN for proof in front.proofs)
    detail = wording.directions_and_front(result.status, result.detail, front.detail, len(result.directions))
    return replace(
        front, status=Status.BEATEN if beaten else result.status, formulation=result.formulation, detail=detail
    )


def _affordable(job: Job, hurried: bool, deadline: Deadline) -> Formulation:
    """Choose by size, but start nothing that has too little time to get past the solver-free bound."""
    if (instance := job.instance) is None:
        return Formulation.RELAXATION
    formulation = choose(instance)
    by_columns = formulation == Formulation.COLUMN_GENERATION
    quick = job.plant.part_count <= _AUTO_BOUND_PARTS or pricing_is_quick(instance)
    if hurried and formulation != Formulation.PARTITION and not (by_columns and quick):
        formulation = Formulation.SEMIDEFINITE if fits(instance, Formulation.SEMIDEFINITE) else Formulation.RELAXATION
    if formulation != Formulation.SEMIDEFINITE:
        return formulation
    # With no design and no way to find one, the time is better kept for naming a conflict.
    worthwhile = (
        _semidefinite_seconds(job) <= deadline.remaining() if job.front else fits(instance, Formulation.COMPACT)
    )
    return formulation if worthwhile else Formulation.RELAXATION


def _semidefinite_seconds(job: Job) -> float:
    turns = math.ceil(len(job.goals) / job.executor.workers)
    return math.inf if job.instance is None else turns * semidefinite_seconds(job.instance)
