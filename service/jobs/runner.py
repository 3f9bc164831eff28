"""Takes jobs from the database, runs them on this server's workers, and keeps their leases."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import cast

from cellwright.service.calls import refusals
from cellwright.service.calls.dispatch import OVERRUN_SECONDS, log_level
from cellwright.service.calls.refusals import Refusal
from cellwright.service.jobs import leases, records
from cellwright.service.jobs.attempt import attempt
from cellwright.service.jobs.database import Database, DatabaseUnavailableError
from cellwright.service.jobs.leases import Checkpoint, Claim, Lease, Renewal
from cellwright.service.jobs.records import State
from cellwright.service.logs import log
from cellwright.service.metrics import Metrics
from cellwright.service.workers.handle import Worker
from cellwright.service.workers.messages import Cancel, Event, Reply, Task
from cellwright.service.workers.pool import Pool

# How often the queue is looked at, and a running job's progress and front are saved.
_POLL_SECONDS = 0.5
# How long a worker has to give its best answer so far. After that, the last saved front has to do.
_STOP_SECONDS = 3.0


@dataclass
class _Run:
    claim: Claim
    started: float = field(default_factory=time.monotonic)
    unsaved: Checkpoint = field(default_factory=Checkpoint)
    # Set to have the database asked at once whether the job is still wanted.
    nudge: asyncio.Event = field(default_factory=asyncio.Event)

    def take(self, event: Event) -> None:
        self.unsaved = replace(self.unsaved, front=event) if event.is_front else replace(self.unsaved, progress=event)


class Runner:
    def __init__(self, database: Database, pool: Pool, lease_seconds: float, metrics: Metrics) -> None:
        self._database = database
        self._pool = pool
        self._lease_seconds = lease_seconds
        self._metrics = metrics
        self._runs: dict[Lease, _Run] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._loops: list[asyncio.Task[None]] = []
        self._job_is_ready = asyncio.Event()
        self._stopping = False

    def start(self) -> None:
        self._loops = [asyncio.create_task(_forever(step)) for step in (self._look_after_queue, self._start_next)]

    def notice_new_job(self) -> None:
        self._job_is_ready.set()

    def notice_change(self, job_id: str) -> None:
        for lease, run in self._runs.items():
            if lease.job_id == job_id:
                run.nudge.set()

    async def hand_back(self) -> None:
        """Take no more jobs, and put the running ones back in the queue with their best fronts."""
        self._stopping = True
        for run in self._runs.values():
            run.nudge.set()
        while self._tasks:
            await asyncio.wait(self._tasks)

    def close(self) -> None:
        for task in (*self._loops, *self._tasks):
            task.cancel()

    async def _look_after_queue(self) -> None:
        if not (self._database.is_unused or self._stopping):
            own = [lease.job_id for lease in self._runs]
            survey = await self._database.read(leases.survey, own)
            self._metrics.waiting_jobs.set(survey.waiting)
            if survey.has_ready:
                self._job_is_ready.set()
            if survey.has_lapsed:
                for job_id, state in (await self._database.write(leases.reclaim, own)).items():
                    self._metrics.job_interruptions.labels("LEASE_LAPSED").inc()
                    self._count_end(state)
                    log("job_reclaimed", logging.WARNING, job=job_id, state=state)
            if survey.has_expired:
                await self._database.write(records.remove_expired)
        await asyncio.sleep(_POLL_SECONDS)

    async def _start_next(self) -> None:
        """Jobs hold one place in the workers' queue, so they and direct calls take turns."""
        await self._job_is_ready.wait()
        worker = await self._pool.take()
        self._job_is_ready.clear()
        if worker is not None:
            claimed = asyncio.Event()
            self._tasks.add(task := asyncio.create_task(self._claim_and_run(worker, claimed)))
            task.add_done_callback(self._tasks.discard)
            await claimed.wait()

    async def _claim_and_run(self, worker: Worker, claimed: asyncio.Event) -> None:
        claim = None
        with _logged_faults():
            if not self._stopping:
                claim = await self._database.write(leases.claim, self._lease_seconds)
        claimed.set()
        if claim is None:
            self._pool.give_back(worker)
            return
        self._job_is_ready.set()
        self._runs[claim.lease] = run = _Run(claim)
        log("job_started", job=claim.lease.job_id, attempt=claim.lease.attempt, label=claim.label, pid=worker.pid)
        with _logged_faults():
            await self._settle(run, await self._work(run, worker))
        del self._runs[claim.lease]

    async def _work(self, run: _Run, worker: Worker) -> Reply | Refusal:
        claim = run.claim
        task = Task(attempt, (claim.computation, claim.saved_front), run.started, run.started + claim.call_seconds)
        working = asyncio.create_task(self._pool.run_on(worker, task, run.take))
        watching = asyncio.create_task(self._renew_while_wanted(run))
        try:
            limit = claim.call_seconds + OVERRUN_SECONDS
            if not (await asyncio.wait((working, watching), timeout=limit, return_when=asyncio.FIRST_COMPLETED))[0]:
                return refusals.out_of_time(claim.call_seconds)
            if not working.done():
                worker.send(Cancel())
                await asyncio.wait([working], timeout=_STOP_SECONDS)
            # Nothing is held against the job if its worker was slow to stop, or had died before it began.
            return cast(Reply | Refusal, (working.done() and working.result()) or refusals.CANCELLED)
        finally:
            working.cancel()
            watching.cancel()

    async def _renew_while_wanted(self, run: _Run) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(run.nudge.wait(), _POLL_SECONDS)
            run.nudge.clear()
            if self._stopping or await self._renew(run) is not Renewal.HELD:
                return

    async def _renew(self, run: _Run) -> Renewal:
        """While the database fails, the work goes on. A disk with no room for a front may have some for the lease."""
        checkpoint = run.unsaved
        for saving in (checkpoint, Checkpoint()):
            with _logged_faults():
                renewal = await self._database.write(leases.renew, run.claim.lease, self._lease_seconds, saving)
                if saving.front is run.unsaved.front:
                    run.unsaved = replace(run.unsaved, front=None)
                return renewal
        return Renewal.HELD

    async def _settle(self, run: _Run, outcome: Reply | Refusal) -> None:
        """Keep the outcome until the database has taken it, or another server has taken the job."""
        lease, method = run.claim.lease, run.claim.computation.method
        while True:
            with contextlib.suppress(DatabaseUnavailableError):
                state = await self._database.write(leases.settle, lease, outcome, run.unsaved)
                break
            await asyncio.sleep(_POLL_SECONDS)
            await self._renew(run)
        fields = {"job": lease.job_id, "attempt": lease.attempt, "method": method, "label": run.claim.label}
        fields |= {"state": state, "seconds": round(time.monotonic() - run.started, 4), **outcome.log_fields()}
        if state is None:
            self._metrics.job_interruptions.labels("LEASE_LOST").inc()
            log("job_lost", logging.WARNING, **fields)
        elif state is State.QUEUED:
            self._job_is_ready.set()
            reason = "SHUTTING_DOWN" if self._stopping else fields.get("reason", "CHECK_FAILED")
            self._metrics.job_interruptions.labels(reason).inc()
            log("job_put_back", logging.WARNING, **fields)
        else:
            self._count_end(state)
            if isinstance(outcome, Reply):
                self._metrics.count_reply(method, outcome)
            log("job_ended", log_level(outcome), **fields)

    def _count_end(self, state: State) -> None:
        if state is not State.QUEUED:
            self._metrics.jobs.labels(state).inc()


async def _forever(step: Callable[[], Awaitable[None]]) -> None:
    while True:
        with _logged_faults():
            await step()
            continue
        await asyncio.sleep(2 * _POLL_SECONDS)


@contextlib.contextmanager
def _logged_faults() -> Iterator[None]:
    """No failure may end the running of jobs. The database logs its own."""
    try:
        yield
    except DatabaseUnavailableError:
        pass
    except Exception as error:
        log("job_fault", logging.ERROR, trace=refusals.internal(error).trace)
