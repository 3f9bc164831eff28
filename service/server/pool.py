"""A warm pool of worker processes, each running one call at a time. A worker that ends is replaced."""

import asyncio
import contextlib
import logging
from collections.abc import Callable, Coroutine
from dataclasses import replace

from cellwright.service.server import refusals
from cellwright.service.server.logs import log
from cellwright.service.server.messages import (
    Accepted,
    Cancel,
    Done,
    Event,
    Gone,
    Job,
    Ready,
    Refusal,
    Reply,
    Start,
    StartFailed,
)
from cellwright.service.server.metrics import Metrics
from cellwright.service.server.settings import WorkerSettings
from cellwright.service.server.worker import Worker

WORKER_MODULE = "cellwright.service.server.call_worker"
# A cancelled call has this long to stop by itself, which keeps its worker warm. Then the worker is killed.
_CANCEL_GRACE_SECONDS = 0.7
_RESTART_PAUSE_SECONDS = 1.0


class StartError(RuntimeError):
    """A worker ended before it was ready."""


class Pool:
    def __init__(self, size: int, settings: WorkerSettings, metrics: Metrics) -> None:
        self._size = size
        self._settings = settings
        self._metrics = metrics
        self._workers: set[Worker] = set()
        self._busy: set[Worker] = set()
        self._idle: list[Worker] = []
        # Calls take turns at this lock in the order of their arrival. Its holder waits for the event.
        self._turn = asyncio.Lock()
        self._changed = asyncio.Event()
        self._tasks: set[asyncio.Task[None]] = set()
        self._closing = False
        self.warm = False
        # True while no worker is running and the last attempt to start one failed.
        self.broken = False

    @property
    def has_idle_worker(self) -> bool:
        return bool(self._idle) and not self._turn.locked()

    async def start(self) -> None:
        """The first worker compiles the kernels alone. The others then load them from its cache."""
        self._spawn(self._keep(await self._launch(warm_cluster=True)))
        self.warm = True
        for worker in await asyncio.gather(*(self._launch() for _ in range(self._size - 1))):
            self._spawn(self._keep(worker))

    async def run(self, job: Job, on_start: Callable[[], None], on_event: Callable[[Event], None]) -> Reply | Refusal:
        """Wait for a worker and run the job. Cancelling this frees the worker."""
        for _ in range(self._size + 1):
            if (worker := await self._take()) is None:
                return refusals.SHUTTING_DOWN
            self._busy.add(worker)
            worker.send(job)
            try:
                # A worker that died while idle never accepts, and the job goes to another.
                if isinstance(await worker.receive(), Accepted):
                    on_start()
                    return await self._finish(worker, on_event)
                self._busy.discard(worker)
            except asyncio.CancelledError:
                self._spawn(self._recover(worker))
                raise
        return refusals.WORKER_LOST

    def interrupt(self) -> None:
        """Refuse the calls that wait, and ask those that run for their best answer so far."""
        self._closing = True
        self._changed.set()
        for worker in self._busy:
            worker.send(Cancel())

    async def close(self) -> None:
        self.interrupt()
        for task in self._tasks:
            task.cancel()
        for worker in self._workers:
            worker.kill("shutdown")
        await asyncio.gather(*(worker.gone.wait() for worker in self._workers))

    async def _take(self) -> Worker | None:
        with self._metrics.queued.track_inprogress():
            async with self._turn:
                while not (self._idle or self._closing):
                    self._changed.clear()
                    await self._changed.wait()
                # The worker that was used last is the likeliest to have its solver processes running.
                return None if self._closing else self._idle.pop()

    def _offer(self, worker: Worker) -> None:
        if worker.usable:
            self._idle.append(worker)
            self._changed.set()

    async def _finish(self, worker: Worker, on_event: Callable[[Event], None]) -> Reply | Refusal:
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
            self._offer(worker)
        return message.outcome

    async def _recover(self, worker: Worker) -> None:
        worker.send(Cancel())
        try:
            await asyncio.wait_for(self._finish(worker, lambda event: None), _CANCEL_GRACE_SECONDS)
        except TimeoutError:
            self._busy.discard(worker)
            worker.kill("cancelled")

    async def _keep(self, worker: Worker) -> None:
        """Keep one place in the pool filled."""
        while True:
            self._offer(worker)
            with self._metrics.workers.track_inprogress():
                await worker.gone.wait()
            self._workers.discard(worker)
            self._idle = [idle for idle in self._idle if idle is not worker]
            reason = worker.killed_for or "died"
            self._metrics.worker_restarts.labels(reason).inc()
            log("worker_replaced", logging.WARNING, pid=worker.pid, reason=reason, exit_code=worker.exit_code)
            worker = await self._relaunch()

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
        worker.send(Start(self._settings, warm_cluster))
        message = await worker.receive()
        if isinstance(message, Ready):
            log("worker_ready", pid=worker.pid)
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
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
