"""Front mode: picks the way to search for the Pareto designs that suits the plant and the time."""

import math
from dataclasses import replace

import numpy as np

from cellwright.exact.front.boxes import by_boxes
from cellwright.exact.front.search import FrontSearch, by_listing
from cellwright.exact.front.verdict import judge_front
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.results import CheckResult, Status
from cellwright.exact.sizes import PROVABLE_PARTS, choose, enumeration_seconds, fits
from cellwright.exact.weighted.directions import loose_evidence, solve_directions
from cellwright.exact.weighted.verdict import Evidence, designs_of, from_true_front, judge_directions, summary
from cellwright.exact.wording import OUT_OF_TIME
from cellwright.model.execution import Deadline

# Listing proves nothing until it ends. If it may take over this share of the time, the directions are proven first.
_SAFE_SHARE = 0.3
# A listing this short always has the last word, since it tells apart designs that no solver can.
INSTANT_SECONDS = 0.05


def check_whole_front(job: Job, deadline: Deadline) -> CheckResult:
    search, evidence = _search(job, loose_evidence(job, deadline), deadline)
    result = summary(job, evidence)
    if result.status == Status.FAILED:
        return result
    if search.complete:
        result = summary(job, from_true_front(job, evidence, [*search.found, *job.front], search.overlooked))
    elif search.found:
        result = summary(job, evidence, search.found)
    if result.status == Status.FAILED:
        return result
    search = replace(search, complete=search.complete or result.status == Status.INFEASIBLE)
    why_open = OUT_OF_TIME if deadline.remaining() < 1.5 else "the plant is too large for such a proof"
    return judge_front(job, search, result, why_open)


def _search(job: Job, evidence: list[Evidence], deadline: Deadline) -> tuple[FrontSearch, list[Evidence]]:
    instance, forced = job.instance, job.options.formulation
    if instance is None:
        return FrontSearch(Formulation.RELAXATION, []), evidence
    estimate, available = enumeration_seconds(instance), deadline.remaining() * job.executor.workers
    if forced == Formulation.COMPACT:
        evidence = solve_directions(job, forced, evidence, deadline.within(deadline.remaining() / 2))
        search = by_boxes(job, designs_of(evidence), deadline)
        if search.complete and lists_at_once(job) and (listed := by_listing(job, estimate, deadline)).complete:
            search = replace(listed, formulation=search.formulation)
        return search, evidence
    if forced == Formulation.PARTITION or estimate <= max(1.0, _SAFE_SHARE * available):
        return by_listing(job, estimate, deadline), evidence

    can_list = estimate <= 1.5 * available
    can_box = job.plant.part_count <= PROVABLE_PARTS and fits(instance, Formulation.COMPACT)
    if (formulation := choose(instance)) != Formulation.RELAXATION:
        share = 0.2 if can_list else 0.5 if can_box else 1.0
        evidence = solve_directions(job, formulation, evidence, deadline.within(share * deadline.remaining()))
    found = designs_of(evidence)
    if any(item.failure is not None or item.bound == math.inf for item in evidence) or not (can_list or can_box):
        search = FrontSearch(formulation, [])
    else:
        search = by_listing(job, estimate, deadline) if can_list else by_boxes(job, found, deadline)
    return _with_supported(job, replace(search, found=search.found + found), evidence), evidence


def lists_at_once(job: Job) -> bool:
    return job.instance is not None and enumeration_seconds(job.instance) <= INSTANT_SECONDS


def _with_supported(job: Job, search: FrontSearch, evidence: list[Evidence]) -> FrontSearch:
    """A design that is proven best in a direction that gives every objective some weight is Pareto optimal."""
    for result in () if search.complete else judge_directions(job, evidence):
        if result.design is not None and result.tolerances is not None and result.weights[job.ranges.varies].all():
            tolerances = np.maximum(result.tolerances, 0 if search.tolerances is None else search.tolerances)
            search = replace(search, proven=[*search.proven, result.design], tolerances=tolerances)
    return search
