"""What a search is told about its call's time."""

from collections.abc import Callable
from dataclasses import dataclass

from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline


def _nothing(design: Evaluation) -> None:
    pass


@dataclass(frozen=True)
class Clock:
    arrived: float  # on the clock of time.monotonic; the time limit counts from here
    deadline: Deadline  # after which the caller is gone
    # The caller's own work on each design that may be returned, which must also fit within the limits.
    prepare: Callable[[Evaluation], None] = _nothing
    spare_seconds: float = 0.0  # to leave before the deadline, unless that would cost designs
