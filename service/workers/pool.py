"""A pool of worker processes, each running one task at a time. A worker that ends is replaced."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Callable, Coroutine, Iterator
from dataclasses import replace

from cellwright.service.calls import refusals
from cellwright.service.logs import log
from cellwright.service.metrics import Metrics
from cellwright.service.settings import WorkerSettings
from cellwright.service.workers.handle import Worker
from cellwright.service.workers.messages import Accepted, Cancel, Done, Event, Gone, Ready, Start, StartFailed, Task

WORKER_MODULE = "cellwright.service.workers.main"
# A cancelled task has this long to stop by itself, which keeps its worker warm. Then the worker is killed.
_CANCEL_GRACE_SECONDS = 0.7
_RESTART_PAUSE_SECONDS = 1.0


class StartError(RuntimeError):
    """A worker ended before it was ready."""


class Pool:
    """Workers `on_demand` start when a task first needs them, and load no kernels."""

    def __init__(
        self, name: str, size: int, settings: WorkerSettings, metrics: Metrics, *, on_demand: bool = False
    ) -> None:
        self.size = size
        self._name = name
        self._settings = settings
        self._metrics = metrics
        self._on_demand = on_demand
        self._unstarted = size if on_demand else 0
        self._workers: set[Worker] = set()
        self._busy: set[Worker] = set()
        self._idle: list[Worker] = []
        # Tasks take turns at this lock in the order of their arrival. Its holder waits for the event.
        self._turn = asyncio.Lock()
        self._changed = asyncio.Event()
        self._background: set[asyncio.Task[None]] = set()
        self._closing = False
        # The tasks that run or wait, and how long one has lately taken.
        self.tasks = 0
        self.typical_seconds = 1.0
        self.warm = False
        # True while no worker is running and the last attempt to start one failed.
        self.broken = False

    @property
    def has_idle_worker(self) -> bool:
        return bool(self._idle) and not self._turn.locked()

    async def add_workers(self, count: int, *, warm_cluster: bool = False) -> None:
        for worker in await asyncio.gather(*(self._launch(warm_cluster=warm_cluster) for _ in range(count))):
            self._spawn(self._keep(worker))
            self.warm = True

    async def run(self, task: Task, on_start: Callable[[], None], on_event: Callable[[Event], None]) -> object:
        """Wait for a worker, and return the task's value or a Refusal. Cancelling this frees the worker."""
        with self._counted():
            for _ in range(self.size + 1):
                with self._metrics.queued.track_inprogress():
                    worker = await self.take()
                if worker is None:
                    return refusals.SHUTTING_DOWN
                if await self._hand_over(worker, task):
                    on_start()
                    return await self._await_outcome(worker, on_event)
            return refusals.WORKER_LOST

    async def run_on(self, worker: Worker, task: Task, on_event: Callable[[Event], None]) -> object:
        """Run the task on a worker from `take`. The value is None if the worker had died before it could begin."""
        with self._counted():
            return await self._await_outcome(worker, on_event) if await self._hand_over(worker, task) else None

    async def take(self) -> Worker | None:
        """Wait for a turn and an idle worker. There is none once the pool is closing."""
        async with self._turn:
            if self._unstarted and not (self._idle or self._closing):
                self._unstarted -= 1
                self._spawn(self._keep(None))
            while not (self._idle or self._closing):
                self._changed.clear()
                await self._changed.wait()
            # The worker that was used last is the likeliest to have its solver processes running.
            return None if self._closing else self._idle.pop()

    def give_back(self, worker: Worker) -> None:
        if worker.usable:
            self._idle.append(worker)
            self._changed.set()

    def interrupt(self) -> None:
        """Refuse the tasks that wait, and ask those that run for their best answer so far."""
        self._closing = True
        self._changed.set()
        for worker in self._busy:
            worker.send(Cancel())

    async def close(self) -> None:
        self.interrupt()
        for task in self._background:
            task.cancel()
        for worker in self._workers:
            worker.kill("shutdown")
        await asyncio.gather(*(worker.gone.wait() for worker in self._workers))

    @contextlib.contextmanager
    def _counted(self) -> Iterator[None]:
        self.tasks += 1
        try:
            yield
        finally:
            self.tasks -= 1

    async def _hand_over(self, worker: Worker, task: Task) -> bool:
        """A worker that died while idle never accepts, and the task can go to another."""
        self._busy.add(worker)
        worker.send(task)
        with self._freed_if_cancelled(worker):
            if isinstance(await worker.receive(), Accepted):
                return True
        self._busy.discard(worker)
        return False

    async def _await_outcome(self, worker: Worker, on_event: Callable[[Event], None]) -> object:
        started = time.monotonic()
        with self._freed_if_cancelled(worker):
            outcome = await self._finish(worker, on_event)
        self.typical_seconds += 0.2 * (time.monotonic() - started - self.typical_seconds)
        return outcome

    @contextlib.contextmanager
    def _freed_if_cancelled(self, worker: Worker) -> Iterator[None]:
        try:
            yield
        except asyncio.CancelledError:
            self._spawn(self._recover(worker))
            raise

    async def _finish(self, worker: Worker, on_event: Callable[[Event], None]) -> object:
        with self._metrics.running.track_inprogress():
            while not isinstance(message := await worker.receive(), Done | Gone):
                if isinstance(message, Event):
                    on_event(message)
        self._busy.discard(worker)
        if isinstance(message, Gone):
            if worker.killed_for == "shutdown":
                return refusals.SHUTTING_DOWN
            return replace(refusals.WORKER_LOST, trace=(f"exit code {message.exit_code}",))
        self._metrics.check_worker_deaths.inc(message.check_worker_deaths)
        if message.retire:
            worker.kill(message.retire)
        else:
            self.give_back(worker)
        return message.outcome

    async def _recover(self, worker: Worker) -> None:
        worker.send(Cancel())
        try:
            await asyncio.wait_for(self._finish(worker, lambda event: None), _CANCEL_GRACE_SECONDS)
        except TimeoutError:
            self._busy.discard(worker)
            worker.kill("cancelled")

    async def _keep(self, worker: Worker | None) -> None:
        """Keep one place in the pool filled."""
        while True:
            worker = worker or await self._relaunch()
            self.give_back(worker)
            with self._metrics.workers.track_inprogress() if self._name == "solving" else contextlib.nullcontext():
                await worker.gone.wait()
            self._workers.discard(worker)
            self._idle = [idle for idle in self._idle if idle is not worker]
            reason = worker.killed_for or "died"
            self._metrics.worker_restarts.labels(reason).inc()
            log("worker_replaced", logging.WARNING, pid=worker.pid, reason=reason, exit_code=worker.exit_code)
            worker = None

    async def _relaunch(self) -> Worker:
        while True:
            with contextlib.suppress(StartError):
                return await self._launch()
            self.broken = not self._workers
            await asyncio.sleep(_RESTART_PAUSE_SECONDS)

    async def _launch(self, *, warm_cluster: bool = False) -> Worker:
        try:
            worker = Worker(WORKER_MODULE)
        except OSError as error:
            log("worker_start_failed", logging.ERROR, cause=error.strerror)
            raise StartError(f"no worker process could be started: {error.strerror}") from error
        self._workers.add(worker)
        worker.send(Start(self._settings, not self._on_demand, warm_cluster))
        message = await worker.receive()
        if isinstance(message, Ready):
            log("worker_ready", pid=worker.pid, pool=self._name)
            self.broken = False
            return worker
        worker.kill("failed")
        await worker.gone.wait()
        self._workers.discard(worker)
        if isinstance(message, StartFailed):
            raise message.error
        log("worker_start_failed", logging.ERROR, pid=worker.pid, exit_code=worker.exit_code)
        raise StartError(f"a worker ended with exit code {worker.exit_code} before it was ready")

    def _spawn(self, work: Coroutine[object, object, None]) -> None:
        task = asyncio.create_task(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)
