"""Turns a search for the Pareto designs into a verdict on the front under test."""

from dataclasses import replace

import moocore
import numpy as np

from cellwright.exact import wording
from cellwright.exact.front.search import FrontSearch
from cellwright.exact.job import Job
from cellwright.exact.results import CheckResult, DesignProof, Status
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.front import Frame, covers, dominates, hypervolume_ratio, pareto_set


def judge_front(job: Job, search: FrontSearch, result: CheckResult, why_open: str) -> CheckResult:
    """Add the verdict to `result`, which holds the directions."""
    # The designs under test come first, so that of equal designs theirs is kept.
    best = pareto_set([*(front := job.front), *search.found])
    result = replace(result, formulation=search.formulation, tolerances=search.tolerances)
    if search.complete and not best:
        return replace(result, status=Status.INFEASIBLE, detail=wording.INFEASIBLE, true_front_known=True)

    given, points = job.points(front), job.points(best)
    proven = points if search.complete else job.points(search.proven)
    proofs = tuple(_proof(point, best, points, proven) for point in given)
    lacking = [design for design in best if not covers(given, design.point).any()]
    missing = tuple(design for design in lacking if search.complete or covers(proven, design.point).any())
    beaten = lacking or any(proof.status == Status.BEATEN for proof in proofs)
    result = replace(
        result,
        status=Status.BEATEN if beaten else Status.OPTIMAL if search.complete else Status.UNDECIDED,
        proofs=proofs,
        missing_designs=missing,
        front_complete=search.complete and not lacking,
        true_front_known=search.complete,
    )
    if not search.complete:
        # "Beaten" promises a better design in the reply, which one that is neither proven nor dominating is not.
        shown = missing or Status.BEATEN in [*(p.status for p in proofs), *(d.status for d in result.directions)]
        detail = wording.part_of_front(proofs, len(missing), why_open, result.gap)
        return replace(result, status=Status.BEATEN if shown else Status.UNDECIDED, detail=detail)
    result = replace(result, detail=wording.whole_front(proofs, len(best), len(missing)))
    if not front:
        return result
    frame = Frame.around(points)
    return replace(
        result,
        coverage=1 - len(missing) / len(best),
        hypervolume_ratio=hypervolume_ratio(given, points),
        igd_plus=float(moocore.igd_plus(frame.scaled(given), ref=frame.scaled(points))),
    )


def _proof(point: Floats, best: list[Evaluation], points: Floats, proven: Floats) -> DesignProof:
    if len(better := np.flatnonzero(dominates(points, point))):
        return DesignProof(Status.BEATEN, best[better[0]])
    return DesignProof(Status.OPTIMAL if covers(point, proven).any() else Status.UNDECIDED)
