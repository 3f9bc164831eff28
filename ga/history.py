"""How the front grew."""

import time
from typing import NamedTuple

from cellwright.ga.archive import ELITE_SIZE, Archive
from cellwright.model.arrays import Floats
from cellwright.model.front import Frame

_MOST_SNAPSHOTS = 128


class Sample(NamedTuple):
    seconds: float
    generation: int
    front_size: int
    hypervolume: float


class _Snapshot(NamedTuple):
    seconds: float
    generation: int
    front_size: int
    elite: Floats

    def sample(self, hypervolume: float) -> Sample:
        return Sample(self.seconds, self.generation, self.front_size, hypervolume)


class History:
    def __init__(self, arrived: float) -> None:
        self.generations = self.front_size = 0
        self._arrived = arrived
        self._snapshots: list[_Snapshot] = []
        self._first_frame: Frame | None = None

    def record(self, archive: Archive) -> None:
        if len(self._snapshots) >= _MOST_SNAPSHOTS:
            # Drop the snapshot whose neighbours are nearest, on a logarithmic scale of generations.
            marks = [snapshot.generation + 1 for snapshot in self._snapshots]
            del self._snapshots[min(range(1, len(marks) - 1), key=lambda i: marks[i + 1] / marks[i - 1])]
        self.front_size = len(archive)
        elite = archive.values[archive.elite]
        self._snapshots.append(_Snapshot(time.monotonic() - self._arrived, self.generations, len(archive), elite))
        if self._first_frame is None and len(elite) > 1:
            self._first_frame = Frame.around(elite)

    def latest(self) -> Sample:
        """The hypervolume is on the scales of the first front, so that successive calls can be compared."""
        last = self._snapshots[-1]
        return last.sample(self._first_frame.hypervolume(last.elite) if self._first_frame else 0.0)

    def gain_since(self, generation: int) -> float:
        """Return the share of the hypervolume that is newer. On a small front, any new point counts as all of it."""
        then = next(s for s in reversed(self._snapshots) if s.generation <= generation).elite
        now = self._snapshots[-1].elite
        if not len(then) or len(now) < ELITE_SIZE:
            return float(sorted(then.tolist()) != sorted(now.tolist()))
        frame = Frame.around(now)
        return 1 - frame.hypervolume(then) / frame.hypervolume(now)

    def samples(self) -> list[Sample]:
        """The hypervolume is a share of the last front's, on that front's scales."""
        if not self._snapshots or not len(last := self._snapshots[-1].elite):
            return []
        frame = Frame.around(last)
        whole = frame.hypervolume(last)
        return [snapshot.sample(frame.hypervolume(snapshot.elite) / whole) for snapshot in self._snapshots]
