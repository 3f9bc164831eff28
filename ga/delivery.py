"""Turns the archive into evaluated designs, and keeps back the time that this takes."""

import time
from collections import deque
from dataclasses import replace

import numpy as np

from cellwright.ga.archive import ELITE_SIZE, Archive
from cellwright.ga.clock import Clock
from cellwright.ga.encoding import Encoding
from cellwright.ga.options import SearchOptions
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import pareto_set, points_of, recommend
from cellwright.model.symmetry import relabelled
from cellwright.model.thinning import best_subset, thinned

# For the last merge into the archive, the thinning and the history.
_WRAP_UP_SECONDS, _LAST_RANKINGS = 0.02, 4
# A time limit may be passed a little. A deadline may not, even if the machine has since become much busier.
_LIMIT_MARGIN, DEADLINE_MARGIN = 1.1, 5.0
# By how much designs may pass the deadline, rather than be left out. The caller's own margin covers it.
_GRACE_SECONDS = 0.08
# The most of the search's time that goes to timing the delivery.
_TIMING_SHARE = 0.005
# Cells of thousands of parts take seconds to evaluate. That may take as long as the time limit, or else this long.
_LEAST_EVALUATING_SECONDS = 4.0
# The essential designs are kept however late it is, unless they take longer than this to evaluate.
_ESSENTIAL_SECONDS = 0.25


class Delivery:
    def __init__(
        self, encoding: Encoding, archive: Archive, options: SearchOptions, clock: Clock, end: Deadline
    ) -> None:
        """`end` is when the designs should be ready. Passing it costs no designs, but the clock's deadline may."""
        self.is_thinned = False  # whether the last designs were only some of the archive's
        self.too_late = 0  # how many of them the deadline left out
        self._plant, self._encoding = encoding.plant, encoding
        self._archive, self._options, self._clock, self._end = archive, options, clock, end
        self._starts = [start for start in options.starts if start.feasible]
        self._timings: deque[float] = deque(maxlen=5)
        self._next_timing = self._evaluating = 0.0
        # However slow the delivery, the search gets most of the time to a limit, and half of that to a deadline.
        self._earliest = time.monotonic() + min(0.75 * end.remaining(), clock.deadline.remaining() / 2)

    def search_deadline(self) -> Deadline:
        started = time.monotonic()
        is_unsure = len(self._timings) < 3 and sum(self._timings) < self._end.remaining() / 20
        if len(self._archive) and self._end.at < np.inf and (is_unsure or started >= self._next_timing):
            self._prepared(0)
            self._timings.append(time.monotonic() - started)
            self._next_timing = started + self._timings[-1] / _TIMING_SHARE
        return replace(self._end, at=max(self._earliest, self._last_start()))

    def has_time(self) -> bool:
        """Say whether the designs can be delivered now, and once more at the end."""
        return time.monotonic() + self._seconds_needed() < self._last_start()

    def designs(self) -> list[Evaluation]:
        """Return the designs that are most worth keeping."""
        most, values = self._options.max_designs, self._archive.values
        elite = range(min(len(values), ELITE_SIZE) if most == ELITE_SIZE else 0)
        chosen = best_subset(values, most, points_of(self._starts, self._plant.objective_count), elite)
        essential = chosen[self._essential(values[chosen])].tolist()
        # The kernels' similarity is not exact, so a design may turn out to be dominated, and need a stand-in.
        waiting = deque(dict.fromkeys([*essential, *chosen.tolist(), *range(min(len(values), 2 * most))]))
        designs: list[Evaluation] = []
        front: list[Evaluation] = []
        self._evaluating, self.too_late = 0.0, 0
        while waiting and not self.too_late and (missing := len(chosen) - len(front)):
            for left in range(min(missing, len(waiting)), 0, -1):
                if designs and self._is_too_late(waiting[0] in essential):
                    self.too_late = left
                    break
                designs.append(self._prepared(waiting.popleft()))
            front = pareto_set(designs)
        self.is_thinned = len(designs) < len(self._archive)
        return thinned([*self._starts, *front], most, self._starts)

    def _is_too_late(self, is_essential: bool) -> bool:
        """Evaluating is counted in processor time, so that a busy machine costs no designs."""
        if is_essential and self._evaluating < _ESSENTIAL_SECONDS:
            return False
        is_slow = self._evaluating > max(_LEAST_EVALUATING_SECONDS, self._end.at - self._clock.arrived)
        return is_slow or time.monotonic() > self._clock.deadline.at + _GRACE_SECONDS

    def _essential(self, points: Floats) -> list[int]:
        """Return the places of the recommended point and of each objective's best."""
        if not len(points):
            return []
        preference = self._options.preference
        weights = np.ones(points.shape[1]) if preference is None else preference
        return [recommend(points, weights), *points.argmin(axis=0).tolist()]

    def _prepared(self, index: int) -> Evaluation:
        assignment = self._encoding.assignment_of(self._archive.members[index].genes)
        started = time.thread_time()
        design = evaluate(self._plant, relabelled(self._plant, assignment))
        self._evaluating += time.thread_time() - started
        self._clock.prepare(design)
        return design

    def _last_start(self) -> float:
        needed = self._seconds_needed()
        return min(self._end.at - _LIMIT_MARGIN * needed, self._clock.deadline.at - DEADLINE_MARGIN * needed)

    def _seconds_needed(self) -> float:
        # The median, since the first timing may include an import, and any may have been interrupted.
        each = float(np.median(self._timings)) if self._timings else 0.0
        wrapping_up = _WRAP_UP_SECONDS + _LAST_RANKINGS * self._archive.seconds_to_rank
        return min(self._options.max_designs, 50 + 4 * len(self._archive)) * each + wrapping_up
