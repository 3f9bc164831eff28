"""A call's way through the server: limits, admission, the queue, a worker, and a line in the log."""

import asyncio
import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator
from typing import TypeVar, cast

from cellwright.service.calls import refusals
from cellwright.service.calls.limits import QUICK_BYTES, LimitCheck, label_of
from cellwright.service.calls.refusals import Refusal, RefusedError
from cellwright.service.calls.ticket import Ticket
from cellwright.service.logs import log
from cellwright.service.metrics import Metrics
from cellwright.service.settings import Settings
from cellwright.service.workers import use_cases
from cellwright.service.workers.messages import Event, Reply, Task
from cellwright.service.workers.pool import Pool
from cellwright.service.workers.pools import Pools
from cellwright.service.workers.use_cases import Computation, Method
from cellwright.v1.service_pb2 import PHASE_COMPILING, PHASE_QUEUED, Progress, SolveStreamResponse

Value = TypeVar("Value")

# How long a worker may overrun the server's own limit on a call before it is stopped by force.
OVERRUN_SECONDS = 3.0
# The queue is sized for solves. A burst of submissions or quick calls is soon over, so more of those may wait.
_SHORT_TASKS_WAITING = 256


class Calls:
    def __init__(self, settings: Settings, pools: Pools, metrics: Metrics) -> None:
        self.limits = LimitCheck(settings.limits)
        self._settings = settings
        self._pools = pools
        self._metrics = metrics
        self._open = 0
        self._none_open = asyncio.Event()
        self._none_open.set()
        self._refusing_from = math.inf

    @contextlib.contextmanager
    def recorded(self, ticket: Ticket) -> Iterator[None]:
        """Log and count the call that the block serves. Every error leaves the block as a RefusedError."""
        release = self.hold()
        try:
            yield
        except asyncio.CancelledError:
            # gRPC cancels for both reasons, and the caller's clock runs a little ahead of the arrival.
            late = time.monotonic() - ticket.arrived > ticket.remaining - 0.05
            self.record(ticket, refusals.DEADLINE_PASSED if late else refusals.CANCELLED)
            raise
        except Exception as error:
            self.record(ticket, refusal := refusals.for_error(error))
            raise RefusedError(refusal) from None
        else:
            self.record(ticket, None)
        finally:
            release()

    def record(self, ticket: Ticket, refusal: Refusal | None) -> None:
        seconds = time.monotonic() - ticket.arrived
        self._metrics.count_call(ticket.method, refusal.status if refusal else "OK", seconds)
        if ticket.reply:
            self._metrics.count_reply(ticket.method, ticket.reply)
        outcome = refusal or ticket.reply
        log(
            "call",
            log_level(outcome) if outcome or not ticket.is_routine else logging.DEBUG,
            method=ticket.method,
            protocol=ticket.protocol,
            label=ticket.label,
            job=ticket.job,
            peer=ticket.peer,
            seconds=round(seconds, 4),
            queue_seconds=ticket.started and round(ticket.started - ticket.arrived, 4),
            request_bytes=ticket.request_bytes,
            **(outcome.log_fields() if outcome else {"status": "OK"}),
        )

    async def compute(self, ticket: Ticket, computation: Computation) -> Reply:
        """Solve or validate. A quick Validate has workers of its own, so that it never waits behind solves."""
        kind, request, pools = computation.method.request_type, computation.request, self._pools
        ticket.label = label_of(kind, request)
        may_be_quick = computation.method is Method.VALIDATE and len(request) <= QUICK_BYTES
        if not may_be_quick:
            self._admit(ticket, pools.solving)
        tally = await self.limits.count(kind, request)
        pool = pools.for_quick_validate() if may_be_quick and tally.is_quick_to_validate else pools.solving

        def on_start() -> None:
            ticket.started = time.monotonic()
            self._metrics.queue_seconds.observe(ticket.started - ticket.arrived)
            log("call_started", logging.DEBUG, method=ticket.method, label=ticket.label)

        self._admit(ticket, pool)
        if not pool.has_idle_worker:
            ticket.on_event(_waiting(pool.warm, time.monotonic() - ticket.arrived))
        ticket.reply = cast(Reply, await self._run(ticket, pool, use_cases.answer, (computation,), on_start))
        return ticket.reply

    async def run(self, ticket: Ticket, function: Callable[..., Value], *arguments: object, quick: bool) -> Value:
        """Call a module-level function in a worker that runs no solves. `quick` promises a fraction of a second."""
        self._admit(ticket, pool := self._pools.for_reading_or_writing(quick))
        return cast(Value, await self._run(ticket, pool, _plainly, (function, *arguments), lambda: None))

    def hold(self) -> Callable[[], None]:
        """Keep a drain waiting until the returned function is called."""

        def release() -> None:
            self._open -= 1
            if not self._open:
                self._none_open.set()

        self._open += 1
        self._none_open.clear()
        return release

    def refuse_new(self) -> None:
        self._refusing_from = time.monotonic()

    async def all_ended(self) -> None:
        await self._none_open.wait()

    def _admit(self, ticket: Ticket, pool: Pool) -> None:
        if ticket.arrived >= self._refusing_from:
            raise RefusedError(refusals.SHUTTING_DOWN)
        queue = self._settings.queue if pool is self._pools.solving else max(self._settings.queue, _SHORT_TASKS_WAITING)
        if pool.tasks >= pool.size + queue:
            raise RefusedError(refusals.queue_full(queue, min(max(pool.typical_seconds / pool.size, 0.1), 30.0)))

    async def _run(
        self,
        ticket: Ticket,
        pool: Pool,
        function: Callable[..., object],
        arguments: tuple[object, ...],
        on_start: Callable[[], None],
    ) -> object:
        longest = self._settings.limits.call_seconds
        task = Task(function, arguments, ticket.arrived, due=ticket.arrived + min(ticket.working_seconds, longest))
        try:
            async with asyncio.timeout(longest + OVERRUN_SECONDS):
                outcome = await pool.run(task, on_start, ticket.on_event)
        except TimeoutError:
            outcome = refusals.out_of_time(longest)
        if isinstance(outcome, Refusal):
            raise RefusedError(outcome)
        return outcome


def log_level(outcome: Reply | Refusal | None) -> int:
    """Only the server's own failures are errors."""
    if isinstance(outcome, Refusal):
        failed = bool(outcome.trace) or outcome.reason in ("OUT_OF_MEMORY", "CLUSTER_UNAVAILABLE")
    else:
        failed = outcome is not None and outcome.check_status == "FAILED"
    return logging.ERROR if failed else logging.INFO


def _plainly(context: object, function: Callable[..., object], *arguments: object) -> object:
    return function(*arguments)


def _waiting(warm: bool, seconds: float) -> Event:
    progress = Progress(phase=PHASE_QUEUED, seconds=seconds, detail="Waiting for a worker")
    if not warm:
        progress = Progress(phase=PHASE_COMPILING, seconds=seconds, detail="Waiting for the server to warm up")
    return Event(SolveStreamResponse(progress=progress).SerializeToString())
