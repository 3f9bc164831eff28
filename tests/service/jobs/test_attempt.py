"""A job's attempts with the real Solve, in this process."""

import time

import pytest

from cellwright.model.execution import Deadline
from cellwright.service.jobs.attempt import Resumption, attempt
from cellwright.service.workers.use_cases import Computation, Method, TaskContext
from cellwright.v1.check_pb2 import CHECK_STATUS_SKIPPED
from cellwright.v1.design_pb2 import DESIGN_SOURCE_SEARCH
from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED, STOP_REASON_MAX_GENERATIONS, STOP_REASON_STALLED
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse

from support.examples import problem_message
from support.inline import InlineExecutor


def run(request, saved=b"", *, stop_at_a_front=False):
    """Return the reply, and the last front that was sent to be saved."""
    fronts = []
    deadline = Deadline(cancelled=lambda: stop_at_a_front and bool(fronts))

    def send(event):
        fronts.extend([event.data] if event.is_front else [])

    context = TaskContext(time.monotonic(), deadline, send, InlineExecutor(), InlineExecutor(), None)
    reply = attempt(context, Computation(Method.SOLVE, request.SerializeToString(), 10**8), saved)
    return reply, fronts[-1] if fronts else None


def points(result):
    values = (design.objectives for design in result.designs)
    return [(-v.similarity, v.cost, v.time, v.investment, v.transfers) for v in values]


@pytest.mark.parametrize("transfers", [False, True])
def test_a_resumed_job_loses_no_design_and_tells_of_the_whole_search(transfers):
    problem = problem_message("paper-1b")
    problem.allow_transfers = transfers
    search = {"seed": 1, "max_generations": 6, "max_designs": 400}
    request = SolveRequest(problem=problem, search=search, check={"mode": "CHECK_MODE_OFF"})
    first, saved = run(request, stop_at_a_front=True)
    before = SolveResponse.FromString(saved)
    assert first.interrupted
    assert (before.search.stop_reason, before.check.status) == (STOP_REASON_CANCELLED, CHECK_STATUS_SKIPPED)
    assert 0 < before.search.generations < 6

    # Another seed would not find the same designs again by itself.
    request.search.seed = 2
    after = SolveResponse.FromString(run(request, saved)[0].data)
    for old in points(before):
        assert any(all(a <= b + 1e-9 * abs(b) for a, b in zip(new, old, strict=True)) for new in points(after))
    assert (after.search.generations, after.search.stop_reason) == (6, STOP_REASON_MAX_GENERATIONS)
    assert after.search.seconds > before.search.seconds
    assert {design.source for design in after.designs} == {DESIGN_SOURCE_SEARCH}
    assert [notice.code for notice in after.notices].count("JOB_RESUMED") == 1
    assert not [notice for notice in after.notices if notice.path.startswith("starting_designs")]


@pytest.mark.parametrize(("used", "left"), [(40, 20), (60, 1)])
def test_a_resumed_search_has_what_is_left_of_its_time(used, left):
    request = SolveRequest(search={"time_limit_seconds": 60})
    Resumption(request, SolveResponse(search={"seconds": used, "stop_reason": STOP_REASON_CANCELLED}))
    assert request.search.time_limit_seconds == left


def test_a_job_that_was_interrupted_in_its_check_does_not_search_again():
    request, reply = (
        SolveRequest(),
        SolveResponse(search={"generations": 1, "stop_reason": STOP_REASON_MAX_GENERATIONS}),
    )
    Resumption(request, SolveResponse(search={"generations": 70, "stop_reason": STOP_REASON_STALLED})).amend(reply)
    assert request.search.max_generations == 1
    assert (reply.search.generations, reply.search.stop_reason) == (70, STOP_REASON_STALLED)


def test_a_front_that_cannot_be_started_from_costs_only_that_front():
    search = {"max_generations": 1}
    request = SolveRequest(problem=problem_message("paper-2"), search=search, check={"mode": "CHECK_MODE_OFF"})
    unusable = SolveResponse(designs=[{"cells": [{"id": "nowhere"}]}]).SerializeToString()
    assert run(request, unusable)[0].designs
