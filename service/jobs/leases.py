"""The transactions of the servers that run jobs.

A server holds a running job by a lease, which it renews. Once the lease has lapsed, any other server puts the job back
in the queue. Each write locks the job's row and goes ahead only if the writer's attempt is still the running one, so a
job ends once, whichever servers believe that they have it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum, auto

from sqlalchemy import ColumnElement, Connection, and_, exists, select, update

from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import Refusal
from cellwright.service.jobs import dialects, records
from cellwright.service.jobs.records import JobRow, State, Stored
from cellwright.service.jobs.schema import jobs
from cellwright.service.workers.messages import Event, Reply
from cellwright.service.workers.use_cases import Computation, Method

MOST_WORKER_DEATHS = 3
# Servers are mostly lost for reasons of their own, so a job is blamed for that only much later.
MOST_LAPSED_LEASES = 10


@dataclass(frozen=True)
class Lease:
    job_id: str
    attempt: int


@dataclass(frozen=True)
class Claim:
    lease: Lease
    label: str
    call_seconds: float
    computation: Computation
    saved_front: bytes


@dataclass(frozen=True)
class Checkpoint:
    """What has come from the worker since the last renewal."""

    progress: Event | None = None
    front: Event | None = None


@dataclass(frozen=True)
class Survey:
    waiting: int
    has_ready: bool
    has_lapsed: bool
    has_expired: bool


class Renewal(StrEnum):
    HELD = auto()
    CANCEL_REQUESTED = auto()
    LOST = auto()


def survey(connection: Connection, own: Collection[str]) -> Survey:
    """Only reads, so that an idle server writes nothing."""
    now = dialects.now(connection)
    conditions = (_is_ready(now), _has_lapsed(now, own), jobs.c.expires_at <= now)
    found = connection.execute(select(*(exists().where(condition) for condition in conditions))).one()
    return Survey(records.count_waiting(connection), *map(bool, found))


def claim(connection: Connection, seconds: float) -> Claim | None:
    """Take the job that has waited longest."""
    now = dialects.now(connection)
    oldest = select(jobs).where(_is_ready(now)).order_by(jobs.c.number).limit(1)
    if (row := connection.execute(oldest.with_for_update(skip_locked=True)).first()) is None:
        return None
    lease = Lease(row.id, row.attempts + 1)
    running = {"state": State.RUNNING.value, "attempts": lease.attempt, "started_at": row.started_at or now}
    _update(connection, row, held_until=now + seconds, **running)
    stored = records.load_messages(connection, row.id, (Stored.REQUEST, Stored.NOTICES, Stored.ANSWER))
    notices = stored.get(Stored.NOTICES, b"")
    computation = Computation(Method(row.method), stored[Stored.REQUEST], row.max_reply_bytes, notices)
    return Claim(lease, row.label, row.call_seconds, computation, stored.get(Stored.ANSWER, b""))


def renew(connection: Connection, lease: Lease, seconds: float, checkpoint: Checkpoint) -> Renewal:
    if (row := _held(connection, lease)) is None:
        return Renewal.LOST
    _save(connection, row, checkpoint)
    _update(connection, row, held_until=dialects.now(connection) + seconds)
    return Renewal.CANCEL_REQUESTED if row.cancel_requested else Renewal.HELD


def settle(connection: Connection, lease: Lease, outcome: Reply | Refusal, checkpoint: Checkpoint) -> State | None:
    """End the job, or put it back in the queue. Return its new state, or None if the lease was lost."""
    if (row := _held(connection, lease)) is None:
        return None
    if isinstance(outcome, Reply) and not outcome.interrupted:
        if outcome.check_status != "FAILED" or row.cancel_requested or row.worker_deaths + 1 >= MOST_WORKER_DEATHS:
            return _answer(connection, row, State.SUCCEEDED, outcome)
        # A check fails when its solver is killed. Only the last attempt has to go without one.
        outcome = refusals.WORKER_LOST
    if isinstance(outcome, Reply) and row.cancel_requested and outcome.designs:
        return _answer(connection, row, State.CANCELLED, outcome)
    _save(connection, row, checkpoint)
    if isinstance(outcome, Reply) or outcome.reason in ("SHUTTING_DOWN", "CANCELLED"):
        return _put_back(connection, row, None)
    if outcome.reason == "CLUSTER_UNAVAILABLE":
        return _put_back(connection, row, None, pause=outcome.retry_after or 0)
    if outcome.reason != "WORKER_LOST":
        return _put_back(connection, row, outcome)
    _update(connection, row, worker_deaths=(deaths := row.worker_deaths + 1))
    failure = refusals.job_kills_workers(deaths, outcome) if deaths >= MOST_WORKER_DEATHS else None
    return _put_back(connection, row, failure)


def reclaim(connection: Connection, own: Collection[str]) -> dict[str, State]:
    """Take back the jobs whose servers have fallen silent, and return their new states."""
    lapsed = select(jobs).where(_has_lapsed(dialects.now(connection), own)).with_for_update(skip_locked=True)
    states = {}
    for row in connection.execute(lapsed).all():
        _update(connection, row, lapsed_leases=(lapses := row.lapsed_leases + 1))
        failure = refusals.job_kills_servers(lapses) if lapses >= MOST_LAPSED_LEASES else None
        states[row.id] = _put_back(connection, row, failure)
    return states


def _is_ready(now: float) -> ColumnElement[bool]:
    return and_(jobs.c.state == State.QUEUED.value, jobs.c.held_until <= now)


def _has_lapsed(now: float, own: Collection[str]) -> ColumnElement[bool]:
    """A server that wakes from sleep, or finds its database again, goes on with its `own` jobs."""
    return and_(jobs.c.state == State.RUNNING.value, jobs.c.held_until <= now, jobs.c.id.not_in(own))


def _held(connection: Connection, lease: Lease) -> JobRow | None:
    is_held = jobs.c.id == lease.job_id, jobs.c.attempts == lease.attempt, jobs.c.state == State.RUNNING.value
    return connection.execute(select(jobs).where(*is_held).with_for_update()).first()


def _save(connection: Connection, row: JobRow, checkpoint: Checkpoint) -> None:
    if checkpoint.progress:
        _update(connection, row, progress=checkpoint.progress.data)
    if front := checkpoint.front:
        records.save_message(connection, row.id, Stored.ANSWER, front.data)
        records.save_message(connection, row.id, Stored.OUTLINE, front.outline)
        _update(connection, row, design_count=front.designs)


def _answer(connection: Connection, row: JobRow, state: State, reply: Reply) -> State:
    records.save_message(connection, row.id, Stored.ANSWER, reply.data)
    records.end(connection, row, state, design_count=reply.designs)
    return state


def _put_back(connection: Connection, row: JobRow, failure: Refusal | None, pause: float = 0.0) -> State:
    """Let the job wait for another attempt, unless it was cancelled or has failed."""
    if row.cancel_requested:
        records.end(connection, row, State.CANCELLED)
        return State.CANCELLED
    if failure:
        records.end(connection, row, State.FAILED, error=failure.as_error().SerializeToString())
        return State.FAILED
    _update(connection, row, state=State.QUEUED.value, held_until=dialects.now(connection) + pause if pause else 0.0)
    return State.QUEUED


def _update(connection: Connection, row: JobRow, **values: object) -> None:
    connection.execute(update(jobs).where(jobs.c.id == row.id).values(values))
