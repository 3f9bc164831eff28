"""Front mode: picks the way to search for the Pareto designs that suits the plant and the time."""

import math
from dataclasses import replace

from cellwright.exact.front.search import FrontSearch, by_boxes, by_listing
from cellwright.exact.front.verdict import judge_front
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.results import CheckResult, Status
from cellwright.exact.sizes import PROVABLE_PARTS, choose, enumeration_seconds, fits
from cellwright.exact.weighted.directions import loose_evidence, solve_directions
from cellwright.exact.weighted.verdict import Evidence, designs_of, summary
from cellwright.exact.wording import OUT_OF_TIME
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.front import points_of

# Listing proves nothing until it ends. If it may take over this share of the time, the directions are proven first.
_SAFE_SHARE = 0.3
# A design that is best in a direction is Pareto optimal, to within the solver's noise over the least weight.
_FAIR_WEIGHT = 0.05


def check_whole_front(job: Job, deadline: Deadline) -> CheckResult:
    search, evidence = _search(job, loose_evidence(job, deadline), deadline)
    result = summary(job, evidence)
    if result.status == Status.FAILED:
        return result
    if search.complete:
        result = summary(job, _from_true_front(job, search, evidence))
    elif search.found:
        result = summary(job, evidence, search.found)
    if result.status == Status.FAILED:
        return result
    search = replace(search, complete=search.complete or result.status == Status.INFEASIBLE)
    why_open = OUT_OF_TIME if search.tolerances is not None else "the plant is too large for such a proof"
    return judge_front(job.front, search, result, why_open)


def _search(job: Job, evidence: list[Evidence], deadline: Deadline) -> tuple[FrontSearch, list[Evidence]]:
    instance, forced = job.instance, job.options.formulation
    if instance is None:
        return FrontSearch(Formulation.RELAXATION, []), evidence
    if forced == Formulation.COMPACT:
        return by_boxes(job, [], deadline), evidence
    estimate, available = enumeration_seconds(instance), deadline.remaining() * job.executor.workers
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
    return replace(
        search, found=search.found + found, proven=search.proven + _supported(job, evidence, found)
    ), evidence


def _supported(job: Job, evidence: list[Evidence], found: list[Evaluation]) -> list[Evaluation]:
    """Return the designs that are proven best in a direction that gives every objective a fair weight."""
    designs, ranges = [*job.front, *found], job.ranges
    return [
        design
        for goal, item in zip(job.goals, evidence, strict=True)
        if (goal.rates * ranges.scales)[ranges.varies].min(initial=1) >= _FAIR_WEIGHT
        for design in designs
        if goal.score(design.point) - item.bound <= goal.tolerance / 4
    ]


def _from_true_front(job: Job, search: FrontSearch, evidence: list[Evidence]) -> list[Evidence]:
    """Every weighted optimum is on the true front. A higher bound from before is kept, so that it shows as a fault."""
    designs, updated = [*search.found, *job.front], []
    points = points_of(designs, 4)
    for goal, item in zip(job.goals, evidence, strict=True):
        scores = goal.score(points)
        design = designs[int(scores.argmin())] if designs else None
        updated.append(Evidence(max(item.bound, float(scores.min(initial=math.inf))), search.formulation, design))
    return updated
