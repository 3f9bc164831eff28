"""A worker process: runs one task after another, with executors of its own."""

import contextlib
import importlib
import queue
import sys
import threading
from concurrent.futures import wait
from pathlib import Path

from cellwright.engine.executors.child import Pipes, connect_to_parent, silence
from cellwright.engine.executors.cluster import DaskExecutor
from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.model.execution import Deadline, WorkerLostError
from cellwright.model.findings import InvalidInputError
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import Refusal
from cellwright.service.settings import MIB, WorkerSettings
from cellwright.service.workers.messages import Accepted, Cancel, Done, Ready, Start, StartFailed, Task
from cellwright.service.workers.use_cases import TaskContext

if sys.platform != "win32":
    import resource

# Python seldom gives memory back, so a worker that has grown this much is replaced.
_MOST_GROWTH_BYTES = 512 * MIB
_CLUSTER_WARM_UP_SECONDS = 300


class _Inbox:
    """Pairs each message with the flag that a later Cancel sets, so that a late Cancel cannot hit the next task."""

    def __init__(self) -> None:
        self.messages: queue.SimpleQueue[tuple[Start | Task, threading.Event]] = queue.SimpleQueue()
        self._cancelled = threading.Event()

    def put(self, message: Start | Task | Cancel) -> None:
        if isinstance(message, Cancel):
            self._cancelled.set()
        else:
            self._cancelled = threading.Event()
            self.messages.put((message, self._cancelled))


class _Runner:
    def __init__(self, settings: WorkerSettings, server: Pipes) -> None:
        self._scheduler = settings.scheduler
        self._server = server
        self._threads = ThreadExecutor(settings.cores)
        self._processes = ProcessExecutor(settings.cores)
        self._warm_bytes = _peak_bytes()

    def run(self, task: Task, cancelled: threading.Event) -> Done:
        deaths = self._processes.deaths
        outcome = self._outcome(task, Deadline(task.due, cancelled.is_set))
        self._threads.abort()
        self._processes.abort()
        retire = None
        if outcome is refusals.OUT_OF_MEMORY or _peak_bytes() > self._warm_bytes + _MOST_GROWTH_BYTES:
            retire = "memory"
        elif isinstance(outcome, Refusal) and outcome.trace:
            retire = "fault"
        return Done(outcome, retire, self._processes.deaths - deaths)

    def _outcome(self, task: Task, deadline: Deadline) -> object:
        context = TaskContext(
            task.arrived, deadline, self._server.send, self._threads, self._processes, self._scheduler
        )
        try:
            return task.function(context, *task.arguments)
        except WorkerLostError:
            return refusals.CLUSTER_UNAVAILABLE if self._scheduler else refusals.WORKER_LOST
        except Exception as error:
            return refusals.for_error(error)


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _prepare(start: Start) -> None:
    settings = start.settings
    # When memory runs out, Linux should kill a worker and not the server.
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("500")
    if start.load_kernels:
        _load_kernels(settings.scheduler, start.warm_cluster)
    if settings.memory_mib is not None and sys.platform != "win32":
        resource.setrlimit(resource.RLIMIT_DATA, (settings.memory_mib * MIB,) * 2)


def _load_kernels(scheduler: str | None, warm_cluster: bool) -> None:
    from cellwright.engine.warmup import warm_up

    if scheduler is not None and warm_cluster:
        # A call with a short deadline would be aborted in the compile, and so would every one after it.
        with DaskExecutor(scheduler) as cluster:
            wait([cluster.submit(warm_up) for _ in range(cluster.workers)], _CLUSTER_WARM_UP_SECONDS)
    elif scheduler is not None:
        importlib.import_module("distributed")
    warm_up()


def main() -> None:
    inbox = _Inbox()
    server = connect_to_parent(inbox.put)
    start, _ = inbox.messages.get()
    assert isinstance(start, Start)
    try:
        _prepare(start)
    except InvalidInputError as error:
        server.send(StartFailed(error))
        return
    # From here on, a warning or a traceback could carry plant data into the log.
    silence(2)
    runner = _Runner(start.settings, server)
    server.send(Ready())
    while True:
        task, cancelled = inbox.messages.get()
        assert isinstance(task, Task)
        server.send(Accepted())
        server.send(runner.run(task, cancelled))


if __name__ == "__main__":
    main()
