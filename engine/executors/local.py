"""Executors on this machine: threads for the search's kernels, and processes that can be killed for HiGHS."""

import math
import os
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self, cast

from cellwright.engine.executors.child import Child
from cellwright.model.execution import Value, WorkerLostError


def usable_cores() -> int:
    """Count the cores that this process may use, within a container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores
    return min(cores, math.ceil(quota / period))


class ThreadExecutor:
    """Runs tasks that release the GIL. `abort` drops those that wait; a running one cannot be stopped."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="cellwright")
        # A task is void once this count has moved on from what it was at the task's submission.
        self._aborts = 0

    def share(self, value: Value) -> Value:
        return value

    def submit(self, task: Callable[..., Value], /, *arguments: object) -> Future[Value]:
        return self._threads.submit(self._run, self._aborts, task, arguments)

    def abort(self) -> None:
        self._aborts += 1

    def close(self) -> None:
        self.abort()
        self._threads.shutdown()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _run(self, aborts: int, task: Callable[..., Value], arguments: tuple[object, ...]) -> Value:
        self._refuse_if_aborted(aborts)
        return task(*arguments)

    def _refuse_if_aborted(self, aborts: int) -> None:
        if aborts != self._aborts:
            raise WorkerLostError("the task was aborted")


class ProcessExecutor(ThreadExecutor):
    """Runs each task in a worker process, for which one of the threads waits.

    Workers start when they are first needed and are reused. One that dies fails only its own task.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        # How many workers died by themselves, as against being aborted.
        self.deaths = 0
        self._lock = threading.Lock()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()

    def abort(self) -> None:
        with self._lock:
            super().abort()
            for child in self._busy:
                child.kill()

    def close(self) -> None:
        super().close()
        while self._idle:
            self._idle.pop().close()

    def _run(self, aborts: int, task: Callable[..., Value], arguments: tuple[object, ...]) -> Value:
        pickled_task = pickle.dumps((task, arguments), pickle.HIGHEST_PROTOCOL)
        child = self._take(aborts)
        try:
            child.send(pickled_task)
            outcome = child.receive()
        except EOFError:
            code = self._release(child, aborts, healthy=False)
            self._refuse_if_aborted(aborts)
            raise WorkerLostError(f"the worker process ended with exit code {code}") from None
        self._release(child, aborts, healthy=True)
        value, error = pickle.loads(outcome)
        if error is not None:
            raise error
        return cast(Value, value)

    def _take(self, aborts: int) -> Child:
        with self._lock:
            self._refuse_if_aborted(aborts)
            while self._idle and not self._idle[-1].is_alive():
                self._idle.pop().close()
                self.deaths += 1
            try:
                child = self._idle.pop() if self._idle else Child("cellwright.engine.executors.task_worker")
            except OSError as error:
                raise WorkerLostError("no worker process could be started") from error
            self._busy.add(child)
            return child

    def _release(self, child: Child, aborts: int, *, healthy: bool) -> int | None:
        """Keep the worker for the next task, or else end it and return its exit code."""
        with self._lock:
            self._busy.remove(child)
            if aborts == self._aborts:
                if healthy:
                    self._idle.append(child)
                    return None
                self.deaths += 1
        return child.close()
