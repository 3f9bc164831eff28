"""Front mode: picks the way to search for the Pareto designs that suits the plant and the time."""

import math
from dataclasses import replace

import numpy as np

from cellwright.exact.front.boxes import by_boxes
from cellwright.exact.front.listing import by_listing
from cellwright.exact.front.search import FrontSearch
from cellwright.exact.front.verdict import judge_front
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.results import CheckResult, Status
from cellwright.exact.sizes import PROVABLE_PARTS, choose, fits
from cellwright.exact.weighted.directions import loose_evidence, solve_directions
from cellwright.exact.weighted.verdict import Evidence, designs_of, from_true_front, judge_directions, summary
from cellwright.exact.wording import OUT_OF_TIME
from cellwright.model.execution import Deadline

# Listing proves nothing until it ends. If it may take over this share of the time, the directions are proven first.
_SAFE_SHARE = 0.3
# A listing this short always has the last word, since it tells apart designs that no solver can.
INSTANT_SECONDS = 0.05


def check_whole_front(job: Job, deadline: Deadline) -> CheckResult:
    evidence, formulation = loose_evidence(job, deadline), _for_directions(job)
    can_box = (
        job.instance is not None and job.plant.part_count <= PROVABLE_PARTS and fits(job.instance, Formulation.COMPACT)
    )
    share = job.listing_share(deadline)

    def directions(share: float) -> list[Evidence]:
        if formulation == Formulation.RELAXATION:
            return evidence
        return solve_directions(job, formulation, evidence, deadline.within(share * deadline.remaining()))

    if job.options.formulation == Formulation.PARTITION:
        search = by_listing(job, [], deadline)
    elif job.options.formulation is None and share <= _SAFE_SHARE:
        search = by_listing(job, [], deadline.within(0.85 * deadline.remaining()))
        evidence = evidence if search.complete else directions(1)
    else:
        can_list = job.options.formulation is None and share <= 2
        can_box |= job.options.formulation == Formulation.COMPACT
        evidence = directions(0.2 if can_list else 0.5 if can_box else 1)
        if any(item.failure is not None or item.bound == math.inf for item in evidence):
            search = FrontSearch(formulation, [])
        elif can_list:
            search = by_listing(job, designs_of(evidence), deadline)
        elif can_box:
            search = _by_boxes(job, evidence, deadline)
        else:
            return verdict_on(job, FrontSearch(formulation, []), evidence, "the plant is too large for such a proof")
    return verdict_on(job, search, evidence)


def lists_at_once(job: Job) -> bool:
    return job.listing_seconds <= INSTANT_SECONDS


def verdict_on(job: Job, search: FrontSearch, evidence: list[Evidence], why_open: str = OUT_OF_TIME) -> CheckResult:
    result = summary(job, evidence, search.found)
    if search.complete and result.status != Status.FAILED:
        result = summary(job, from_true_front(job, evidence, [*search.found, *job.front], search.overlooked))
    if result.status == Status.FAILED:
        return result
    complete = search.complete or result.status == Status.INFEASIBLE
    search = replace(search, found=[*search.found, *designs_of(evidence)], complete=complete)
    return judge_front(job, search if complete else _with_supported(job, search, evidence), result, why_open)


def _for_directions(job: Job) -> Formulation:
    return job.options.formulation or (Formulation.RELAXATION if job.instance is None else choose(job.instance))


def _by_boxes(job: Job, evidence: list[Evidence], deadline: Deadline) -> FrontSearch:
    search = by_boxes(job, designs_of(evidence), deadline)
    if search.complete and lists_at_once(job) and (listed := by_listing(job, search.found, deadline)).complete:
        return replace(listed, formulation=search.formulation)
    return search


def _with_supported(job: Job, search: FrontSearch, evidence: list[Evidence]) -> FrontSearch:
    """A design that is proven best in a direction that gives every objective some weight is Pareto optimal."""
    for result in judge_directions(job, evidence):
        if result.design is not None and result.tolerances is not None and result.weights[job.ranges.varies].all():
            tolerances = np.maximum(result.tolerances, 0 if search.tolerances is None else search.tolerances)
            search = replace(search, proven=[*search.proven, result.design], tolerances=tolerances)
    return search
