"""How the search and the check are given workers, and told when to stop."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

Value = TypeVar("Value")


class WorkerLostError(RuntimeError):
    """The worker died, or was aborted, before its task ended."""


class Executor(Protocol):
    """Runs tasks: on threads, in worker processes or on a cluster.

    A task is a module-level function with picklable arguments. It changes none of them, since it may run again.
    """

    @property
    def workers(self) -> int:
        """How many tasks run at once."""

    def share(self, value: Value) -> Value:
        """Send a large value to the workers once. Use the result only as a direct argument of `submit`."""

    def submit(self, task: Callable[..., Value], /, *arguments: object) -> Future[Value]: ...

    def abort(self) -> None:
        """End all unfinished tasks, killing their workers where that is possible. New tasks may follow."""


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Deadline:
    """When work must be over: at a moment of `time.monotonic`, or as soon as it is cancelled.

    Another machine has another clock, so a pickled copy carries only the seconds that remain.
    """

    at: float = math.inf
    cancelled: Callable[[], bool] = _never

    def remaining(self) -> float:
        return 0.0 if self.cancelled() else max(0.0, self.at - time.monotonic())

    def passed(self) -> bool:
        return self.remaining() == 0

    def within(self, seconds: float) -> "Deadline":
        return replace(self, at=min(self.at, time.monotonic() + seconds))

    def __reduce__(self) -> tuple[Callable[[float], "Deadline"], tuple[float]]:
        return _seconds_from_now, (self.remaining(),)


def _seconds_from_now(seconds: float) -> Deadline:
    return Deadline().within(seconds)
