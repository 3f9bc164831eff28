"""Turns the archive into evaluated designs, and keeps back the time that this takes."""

import time
from dataclasses import replace

from cellwright.ga.archive import Archive
from cellwright.ga.encoding import assignment_of
from cellwright.ga.options import SearchOptions
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import points_of
from cellwright.model.plant import Plant
from cellwright.model.symmetry import relabelled
from cellwright.model.thinning import best_subset, thinned

# For the last merge into the archive, the thinning and the history.
_WRAP_UP_SECONDS = 0.04
# By how much designs may make the answer late, rather than be left out.
_GRACE_SECONDS = 0.08
_MARGIN = 1.2


class Delivery:
    def __init__(
        self, plant: Plant, archive: Archive, options: SearchOptions, end: Deadline, seconds_to_write: float
    ) -> None:
        self.left_out = False  # whether the last designs were only some of the archive's
        self._plant, self._archive, self._end, self._most = plant, archive, end, options.max_designs
        self._starts = [start for start in options.starts if start.feasible]
        self._seconds_to_write = seconds_to_write
        self._timings: list[float] = []
        # On a short limit, fewer designs from a longer search are the better answer.
        self._longest_reserve = end.remaining() / 2

    def search_deadline(self) -> Deadline:
        if len(self._archive) and len(self._timings) < 4:
            started = time.monotonic()
            self._evaluated(0)
            self._timings.append(time.monotonic() - started)
        return replace(self._end, at=self._end.at - self._reserve())

    def has_time(self) -> bool:
        """Say whether the designs can be delivered now, and once more at the end."""
        return self._end.remaining() > 2 * self._reserve()

    def designs(self) -> list[Evaluation]:
        """Return the designs that are most worth keeping, as many as there is time for and at least one."""
        latest = max(self._end.at, time.monotonic()) + _GRACE_SECONDS
        designs: list[Evaluation] = []
        for index in best_subset(
            self._archive.values, self._most, points_of(self._starts, self._plant.objective_count)
        ).tolist():
            if designs and time.monotonic() + len(designs) * self._seconds_to_write > latest:
                break
            designs.append(self._evaluated(index))
        self.left_out = len(designs) < len(self._archive)
        return thinned([*self._starts, *designs], self._most, self._starts)

    def _evaluated(self, index: int) -> Evaluation:
        return evaluate(self._plant, relabelled(self._plant, assignment_of(self._archive.members[index].genes)))

    def _reserve(self) -> float:
        # The first timing may include an import, and later designs have more alike parts, which take longer.
        evaluating = max(self._timings[1:] or self._timings or [self._seconds_to_write])
        count = min(self._most, 50 + 4 * len(self._archive))
        return min(_MARGIN * count * (evaluating + self._seconds_to_write) + _WRAP_UP_SECONDS, self._longest_reserve)
