"""A call's way through the server: admission, limits, the queue, a worker, and a line in the log."""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from cellwright.service.server import refusals
from cellwright.service.server.limits import label_of, past_limits
from cellwright.service.server.logs import log
from cellwright.service.server.messages import Event, Job, Method, Refusal, Reply
from cellwright.service.server.metrics import Metrics
from cellwright.service.server.pool import Pool
from cellwright.service.server.settings import Settings
from cellwright.v1.service_pb2 import PHASE_COMPILING, PHASE_QUEUED, Progress, SolveStreamResponse

# Counting a larger request would hold up the event loop, and with it the health checks.
_QUICK_TO_COUNT_BYTES = 64_000
# How long a worker may overrun the server's own limit on a call before it is stopped by force.
_OVERRUN_SECONDS = 3.0


@dataclass
class Ticket:
    """One call. `remaining` is the seconds until the caller's deadline, on arrival."""

    method: Method
    request: bytes
    peer: str
    remaining: float = math.inf
    on_event: Callable[[Event], None] = lambda event: None
    arrived: float = field(default_factory=time.monotonic)
    started: float | None = None


class Calls:
    def __init__(self, settings: Settings, pool: Pool, metrics: Metrics) -> None:
        self._settings = settings
        self._pool = pool
        self._metrics = metrics
        self._admitted = 0
        self._none_admitted = asyncio.Event()
        self._none_admitted.set()
        self._typical_seconds = 1.0
        # One thread only, since more would crowd the event loop out of the GIL.
        self._counter = ThreadPoolExecutor(1)
        self.draining = False

    async def serve(self, ticket: Ticket) -> Reply | Refusal:
        outcome: Reply | Refusal
        try:
            outcome = await self._admit(ticket)
        except asyncio.CancelledError:
            # gRPC cancels for both reasons, and the caller's clock runs a little ahead of the arrival.
            late = time.monotonic() - ticket.arrived > ticket.remaining - 0.05
            self.record(ticket, refusals.DEADLINE_PASSED if late else refusals.CANCELLED)
            raise
        except Exception as error:
            outcome = refusals.internal(error)
        self.record(ticket, outcome)
        return outcome

    async def all_ended(self) -> None:
        await self._none_admitted.wait()

    def record(self, ticket: Ticket, outcome: Reply | Refusal) -> None:
        seconds = time.monotonic() - ticket.arrived
        self._metrics.count_call(ticket.method, outcome, seconds)
        log(
            "call",
            logging.ERROR if _is_our_failure(outcome) else logging.INFO,
            method=ticket.method,
            label=label_of(ticket.method, ticket.request),
            peer=ticket.peer,
            seconds=round(seconds, 4),
            queue_seconds=ticket.started and round(ticket.started - ticket.arrived, 4),
            request_bytes=len(ticket.request),
            **_log_fields(outcome),
        )

    async def _admit(self, ticket: Ticket) -> Reply | Refusal:
        settings = self._settings
        if self.draining:
            return refusals.SHUTTING_DOWN
        if self._admitted >= settings.workers + settings.queue:
            return refusals.queue_full(settings.queue, min(max(self._typical_seconds / settings.workers, 0.1), 30.0))
        self._admitted += 1
        self._none_admitted.clear()
        try:
            async with asyncio.timeout(settings.limits.call_seconds + _OVERRUN_SECONDS):
                return await self._past_limits(ticket) or await self._run(ticket)
        except TimeoutError:
            return refusals.out_of_time(settings.limits.call_seconds)
        finally:
            self._admitted -= 1
            if not self._admitted:
                self._none_admitted.set()

    async def _past_limits(self, ticket: Ticket) -> Refusal | None:
        arguments = (ticket.method, ticket.request, self._settings.limits)
        if len(ticket.request) <= _QUICK_TO_COUNT_BYTES:
            return past_limits(*arguments)
        return await asyncio.wrap_future(self._counter.submit(past_limits, *arguments))

    async def _run(self, ticket: Ticket) -> Reply | Refusal:
        def on_start() -> None:
            ticket.started = time.monotonic()
            self._metrics.queue_seconds.observe(ticket.started - ticket.arrived)
            log("call_started", logging.DEBUG, method=ticket.method, label=label_of(ticket.method, ticket.request))

        if not self._pool.has_idle_worker:
            ticket.on_event(_waiting(self._pool.warm, time.monotonic() - ticket.arrived))
        seconds = min(working_seconds(ticket.remaining), self._settings.limits.call_seconds)
        job = Job(ticket.method, ticket.request, ticket.arrived, due=ticket.arrived + seconds)
        outcome = await self._pool.run(job, on_start, ticket.on_event)
        if ticket.started is not None:
            self._typical_seconds += 0.2 * (time.monotonic() - ticket.started - self._typical_seconds)
        return outcome


def working_seconds(remaining: float) -> float:
    """Leave part of the caller's time for the reply's way back, and for a busy machine."""
    return remaining - min(0.15 + 0.1 * remaining, 0.5 * remaining, 2.0)


def _waiting(warm: bool, seconds: float) -> Event:
    progress = Progress(phase=PHASE_QUEUED, seconds=seconds, detail="Waiting for a worker")
    if not warm:
        progress = Progress(phase=PHASE_COMPILING, seconds=seconds, detail="Waiting for the server to warm up")
    return Event(SolveStreamResponse(progress=progress).SerializeToString())


def _is_our_failure(outcome: Reply | Refusal) -> bool:
    if isinstance(outcome, Reply):
        return outcome.check_status == "FAILED"
    return bool(outcome.trace) or outcome in (refusals.OUT_OF_MEMORY, refusals.CLUSTER_UNAVAILABLE)


def _log_fields(outcome: Reply | Refusal) -> dict[str, object]:
    """Findings' messages name parts and machines, so only their codes are logged."""
    if isinstance(outcome, Refusal):
        codes = sorted({finding.code for finding in outcome.findings}) or None
        return {"status": outcome.status, "reason": outcome.reason, "codes": codes, "trace": outcome.trace or None}
    return {
        "status": "OK",
        "reply_bytes": len(outcome.data),
        "designs": outcome.designs,
        "stop_reason": outcome.stop_reason,
        "check": outcome.check_status,
        "gap": outcome.gap,
    }
