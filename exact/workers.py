"""Keeps as many tasks running as there are workers, until the deadline."""

import logging
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

from cellwright.exact.outcome import SolverFaultError
from cellwright.model.execution import Deadline, Executor, Value, WorkerLostError

Key = TypeVar("Key")

_POLL_SECONDS = 0.05
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    reason: str


class Pool(Generic[Key, Value]):
    """Leaving the `with` block kills the tasks that still run."""

    def __init__(self, executor: Executor, deadline: Deadline) -> None:
        self._executor = executor
        self._deadline = deadline
        self._running: dict[Future[Value], Key] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._running:
            self._executor.abort()

    @property
    def running(self) -> list[Key]:
        return list(self._running.values())

    def has_room(self) -> bool:
        return len(self._running) < self._executor.workers and self.task_seconds() > 0

    def task_seconds(self) -> float:
        """Return the time that a task may take, with some kept back for its answer to arrive before the kill."""
        remaining = self._deadline.remaining()
        return remaining - min(1.0, 0.1 + 0.05 * remaining)

    def submit(self, key: Key, task: Callable[..., Value], /, *arguments: object) -> None:
        try:
            future = self._executor.submit(task, *arguments)
        except WorkerLostError as error:
            future = Future()
            future.set_exception(error)
        self._running[future] = key

    def finished(self) -> list[tuple[Key, Value | Failure]]:
        """Wait for at least one task to end. Return nothing if none is running, or once the deadline has passed."""
        while self._running:
            done = wait(self._running, min(_POLL_SECONDS, self._deadline.remaining()), FIRST_COMPLETED).done
            if done or self._deadline.passed():
                ended = [
                    (self._running.pop(future), _result(future)) for future in list(self._running) if future in done
                ]
                # Whoever cancels may also kill the workers, which is no failure.
                return [end for end in ended if not (isinstance(end[1], Failure) and self._deadline.cancelled())]
        return []


def failure_of(error: BaseException) -> Failure:
    _log.debug("a part of the check failed", exc_info=error)
    if isinstance(error, SolverFaultError):
        return Failure(str(error))
    if isinstance(error, WorkerLostError | CancelledError):
        return Failure("a worker process was lost")
    return Failure("the solver ran out of memory" if isinstance(error, MemoryError) else "the solver met an error")


def unless_failed(result: Value | Failure) -> Value:
    if isinstance(result, Failure):
        raise SolverFaultError(result.reason)
    return result


def _result(future: Future[Value]) -> Value | Failure:
    try:
        return future.result()
    except Exception as error:
        return failure_of(error)


def wake() -> None:
    """Do nothing, once the worker has started."""


def start_workers(
    executor: Executor, deadline: Deadline, count: int, task: Callable[..., None] = wake, /, *arguments: object
) -> None:
    """Start workers ahead of the timed tasks, whose clocks would miss the wait. A failure here shows again there."""
    with Pool[int, None](executor, deadline) as pool:
        for number in range(min(count, executor.workers)):
            if pool.has_room():
                pool.submit(number, task, *arguments)
        while pool.finished():
            pass
