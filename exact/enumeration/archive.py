"""What the two listings share: the designs found so far, and threads that stop at a deadline."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import moocore
import numpy as np

from cellwright.exact.outcome import OutOfTimeError
from cellwright.model.arrays import Floats, Ints
from cellwright.model.execution import Deadline, Value
from cellwright.model.objectives import SIMILARITY
from cellwright.model.plant import Assignment

_POLL_SECONDS = 0.02


class Listed(NamedTuple):
    points: Floats
    assignments: list[Assignment]
    finished: bool


class Archive:
    """The points found, each with a row of numbers from which its design can be made."""

    def __init__(self, known: Floats, record_length: int) -> None:
        self.points, self.records = known[:0], np.zeros((0, record_length), np.int64)
        self._sifted = 0
        # Known designs prune the search. Made a little worse, they have to be found again, which tests the listing.
        self.known = known.copy()
        self.known[:, SIMILARITY] += 1e-9 * (1 - known[:, SIMILARITY])

    def add(self, points: Floats, records: Ints) -> Floats:
        """Take points that none so far covers. Return those that are not dominated among themselves."""
        if not len(points):
            return points
        kept = np.flatnonzero(moocore.is_nondominated(points))
        self.points, self.records = np.vstack([self.points, points[kept]]), np.vstack([self.records, records[kept]])
        if len(self.points) > 2 * self._sifted:
            self.sift()
        return points[kept]

    def sift(self) -> None:
        """Drop the points that later ones dominate. That is too slow to do at every addition."""
        if len(self.points):
            kept = moocore.is_nondominated(self.points)
            self.points, self.records, self._sifted = self.points[kept], self.records[kept], int(kept.sum())


class Threads(ThreadPoolExecutor):
    """Kernels release the GIL, and share their tables. They end early once `stop` is set."""

    def __init__(self, count: int, deadline: Deadline) -> None:
        super().__init__(count)
        self.count, self.stop, self._deadline = count, np.zeros(1, np.int64), deadline

    def run(self, task: Callable[[Any], Value], items: Iterable[Any] | None = None) -> list[Value]:
        """Run the task once for each item; by default, for the number of each thread."""
        futures = [self.submit(task, item) for item in (range(self.count) if items is None else items)]
        try:
            while not self._deadline.passed():
                if not wait(futures, _POLL_SECONDS).not_done:
                    return [future.result() for future in futures]
            raise OutOfTimeError
        except BaseException:
            self.stop[0] = 1
            raise
