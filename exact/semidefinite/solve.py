"""Raises the semidefinite bound until it settles or the time ends. It finds no designs."""

import itertools
import math
import time

import numpy as np

from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome
from cellwright.exact.semidefinite.admm import Admm
from cellwright.exact.semidefinite.certificate import proven_bound
from cellwright.exact.semidefinite.kernels import project
from cellwright.exact.semidefinite.programme import build_programme
from cellwright.model.execution import Deadline

_ITERATIONS_A_ROUND = 6
# The bound has settled when this many rounds close less than this share of the gap.
_PATIENCE = 8
_WORTH_GOING_ON = 0.005


def semidefinite_bound(instance: Instance, goal: Goal, best: float, deadline: Deadline) -> Outcome:
    """`best` is the score of a known design, or infinite. It only tells when to stop."""
    worst = float(goal.score(instance.ranges.high))
    solver, bounds, pace = Admm(programme := build_programme(instance, goal)), [-math.inf], 0.0
    for iteration in itertools.count(1):
        started = time.monotonic()
        try:
            solver.iterate()
        except np.linalg.LinAlgError:
            break  # the bounds so far stand
        # A worker that is late is killed with its bound, and on a large plant one iteration takes long.
        pace = max(0.8 * pace, time.monotonic() - started)
        out_of_time = deadline.remaining() <= 4 * pace
        if out_of_time or iteration % _ITERATIONS_A_ROUND == 2:  # the first cuts are needed early
            bounds.append(max(bounds[-1], proven_bound(programme, solver.certificate)))
            if out_of_time or bounds[-1] > worst + 0.5 or _settled(bounds, min(best, bounds[-1] + 0.1), goal):
                break
            solver.renew_cuts()
            solver.balance()
    return Outcome(Formulation.SEMIDEFINITE, math.inf if bounds[-1] > worst + 0.5 else bounds[-1])


def _settled(bounds: list[float], target: float, goal: Goal) -> bool:
    if target - bounds[-1] < goal.tolerance / 2:
        return True
    # The first rounds start far from any design, and may gain nothing for a while.
    return len(bounds) > 2 * _PATIENCE and not bounds[-1] - bounds[-_PATIENCE] > _WORTH_GOING_ON * (target - bounds[-1])


def compile_projection() -> None:
    """Compile the kernel, or load it from the cache."""
    places, numbers = np.zeros(1, np.uint32), np.zeros(0)
    project(numbers, places, places, numbers, numbers, np.zeros(0, np.bool_), numbers)
