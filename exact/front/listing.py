"""Has a plant's whole front listed, and holds the result against the evaluator."""

from collections.abc import Sequence

import numpy as np

from cellwright.exact.enumeration.archive import Listed
from cellwright.exact.enumeration.listing import list_designs
from cellwright.exact.front.search import FrontSearch
from cellwright.exact.job import Job
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.results import CheckProgress
from cellwright.exact.workers import Pool, start_workers, unless_failed
from cellwright.model.evaluator import NOISE, Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.front import covers, dominates, equal, pareto_indices

# A listing shorter than this takes less time than to start a worker.
IN_PLACE_SECONDS = 1.0
# Each design must still be evaluated and written. For more than a few, the time must be there.
_SECONDS_A_DESIGN = 1e-3
_FEW_DESIGNS = 100


def by_listing(job: Job, found: Sequence[Evaluation], deadline: Deadline) -> FrontSearch:
    """The designs under test and those `found` so far cut the listing short."""
    known = [*job.front, *found]
    if (listed := _listed(job, known, deadline)) is None:
        return FrontSearch(Formulation.PARTITION, list(found))
    kept = pareto_indices(listed.points)
    finished = listed.finished and _SECONDS_A_DESIGN * (len(kept) - _FEW_DESIGNS) <= deadline.remaining()
    if not finished and len(kept):
        # The time is up and none of these is proven, so only those that may beat the front are worth evaluating.
        beating = [np.argmax(dominates(listed.points, design.point)) for design in job.front]
        kept = np.unique([*beating, *(goal.best_of(listed.points) for goal in job.goals)])
    points = job.points(designs := [job.recomputed(listed.assignments[index]) for index in kept])
    if not equal(points, listed.points[kept]).all():
        raise SolverFaultError("the listing's objectives disagree with the evaluator")
    if not finished:
        return FrontSearch(Formulation.PARTITION, [*found, *designs])
    if not all(covers(listed.points, design.point).any() for design in known):
        raise SolverFaultError("the listing missed a known feasible design")
    return FrontSearch(Formulation.PARTITION, designs, complete=True, tolerances=2 * NOISE * job.largest(designs))


def _listed(job: Job, known: Sequence[Evaluation], deadline: Deadline) -> Listed | None:
    if job.instance is None or deadline.passed():
        return None
    if job.listing_seconds <= IN_PLACE_SECONDS:
        return list_designs(job.instance, job.points(known), job.executor.workers, deadline)
    job.report(CheckProgress("listing every Pareto design"))
    start_workers(job.executor, deadline, 1)
    with Pool[int, Listed](job.executor, deadline) as pool:
        if pool.has_room():
            arguments = job.executor.share(job.instance), job.points(known), job.executor.workers
            pool.submit(0, list_designs, *arguments, Deadline().within(pool.task_seconds()))
        return next((unless_failed(result) for _, result in pool.finished()), None)
