"""A faulty solver, a lost worker or a deadline never turns into a claim."""

import math
from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from cellwright.exact import workers
from cellwright.exact.check import check_front
from cellwright.exact.enumeration.archive import Listed
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.outcome import Outcome
from cellwright.exact.results import Status
from cellwright.exact.weighted import directions, tasks
from cellwright.model import execution
from cellwright.model.execution import Deadline, WorkerLostError
from cellwright.model.front import covers, points_of
from cellwright.model.plant import Assignment

from support.examples import evaluated, plant_of, reference_points
from support.inline import InlineExecutor

EQUAL = np.full((1, 4), 0.25)


pytestmark = pytest.mark.usefixtures("solver_alone")


class Tampering(InlineExecutor):
    def __init__(self, change):
        self.change = change

    def submit(self, task, /, *arguments):
        def changed():
            result = task(*arguments)
            return self.change(result) if isinstance(result, Outcome | Listed) else result

        return super().submit(changed)


def check_paper_2(executor, mode=Mode.WEIGHTED, formulation=None, cancelled=lambda: False, designs=slice(None)):
    plant, options = plant_of("paper-2"), CheckOptions(mode, 600, EQUAL, formulation=formulation)
    return check_front(
        plant, evaluated(plant, "fronts/paper-2")[designs], options, executor, Deadline(cancelled=cancelled)
    )


def in_one_cell(outcome):
    return replace(outcome, assignment=Assignment(0 * outcome.assignment.cell, outcome.assignment.plan))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda outcome: Outcome(outcome.formulation, outcome.bound + 1e-4), "above a known feasible design"),
        (lambda outcome: Outcome(outcome.formulation, math.inf), "above a known feasible design"),
        (lambda outcome: replace(outcome, bound=outcome.bound - 0.1, score=outcome.score - 0.1), "disagrees"),
        (in_one_cell, "breaks a limit"),
    ],
)
def test_a_solver_that_contradicts_the_evaluator_fails_the_check(change, reason):
    result = check_paper_2(Tampering(change))
    assert (result.status, result.gap, result.directions[0].bound) == (Status.FAILED, None, None)
    assert reason in result.detail


@pytest.mark.parametrize("with_a_worse_design", [False, True])
def test_a_bound_that_meets_the_front_makes_its_design_the_exact_one(with_a_worse_design):
    (proven,) = check_paper_2(InlineExecutor()).directions
    worse = max(evaluated(plant_of("paper-2"), "fronts/paper-2"), key=lambda design: design.objectives["cost"])
    assignment = worse.assignment if with_a_worse_design else None
    assert not np.allclose(worse.point, proven.design.point)

    cut_short = Tampering(lambda outcome: Outcome(outcome.formulation, outcome.bound, assignment))
    (direction,) = check_paper_2(cut_short).directions
    assert (direction.status, direction.gap) == (Status.OPTIMAL, 0)
    assert direction.exact_value == pytest.approx(proven.exact_value)
    assert direction.design.point == pytest.approx(proven.design.point)


@pytest.mark.parametrize(
    "change",
    [
        lambda listed: listed._replace(points=listed.points[1:], assignments=listed.assignments[1:]),
        lambda listed: listed._replace(points=listed.points * 1.001),
    ],
)
def test_a_listing_that_contradicts_the_evaluator_fails_the_check(change):
    result = check_paper_2(Tampering(change), Mode.FRONT)
    assert (result.status, result.front_complete) == (Status.FAILED, None)


@pytest.mark.parametrize("mode", [Mode.WEIGHTED, Mode.FRONT])
@pytest.mark.parametrize(("error", "reason"), [(WorkerLostError, "lost"), (MemoryError, "memory"), (KeyError, "error")])
def test_a_workers_error_is_a_failed_check_without_its_text(mode, error, reason):
    def fail(_):
        raise error("private")

    result = check_paper_2(Tampering(fail), mode)
    assert result.status == Status.FAILED
    assert reason in result.detail
    assert "private" not in result.detail


@pytest.mark.parametrize("mode", [Mode.WEIGHTED, Mode.FRONT])
def test_cancelling_kills_a_stuck_worker_and_keeps_the_loose_bound(mode):
    class Stuck(InlineExecutor):
        stuck = aborted = False

        def submit(self, task, /, *arguments):
            self.stuck = task is not workers.wake
            return Future() if self.stuck else super().submit(task)

        def abort(self):
            self.aborted = True

    executor = Stuck()
    result = check_paper_2(executor, mode, cancelled=lambda: executor.stuck)
    assert executor.aborted
    assert (result.status, result.directions[0].loose) == (Status.UNDECIDED, True)
    assert result.gap > 0
    assert not result.front_complete


def test_a_direction_that_ran_out_of_time_gets_what_the_others_leave(monkeypatch):
    now, shares, solve = [0.0], [], tasks.solve_direction

    def slow_at_first(*arguments):
        shares.append(arguments[-1])
        if len(shares) > 1:
            return solve(*arguments)
        now[0] += arguments[-1]
        return Outcome(Formulation.PARTITION)

    for module in (execution, directions):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(tasks, "solve_direction", slow_at_first)
    plant = plant_of("paper-2")
    result = check_front(
        plant, evaluated(plant, "fronts/paper-2"), CheckOptions(Mode.WEIGHTED), InlineExecutor(), Deadline()
    )
    assert result.status == Status.OPTIMAL
    assert len(shares) == 6
    assert shares[-1] > 3 * shares[0]


def test_a_box_search_cut_short_reports_only_what_it_proved():
    boxes = []
    executor = Tampering(lambda outcome: boxes.append(outcome) or outcome)
    result = check_paper_2(executor, Mode.FRONT, Formulation.COMPACT, lambda: len(boxes) >= 6, slice(3))
    assert (result.status, result.true_front_known, result.front_complete) == (Status.BEATEN, False, False)
    assert result.coverage is None
    assert 0 < len(result.missing_designs) <= 6
    assert all(covers(point - 1e-6, reference_points("paper-2")).any() for point in points_of(result.missing_designs))


def test_an_unfinished_listing_proves_nothing():
    result = check_paper_2(Tampering(lambda listed: listed._replace(finished=False)), Mode.FRONT, Formulation.PARTITION)
    assert {result.status, *(proof.status for proof in result.proofs)} == {Status.UNDECIDED}
    assert result.front_complete is False
