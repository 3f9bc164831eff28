"""The transactions behind the callers' operations on jobs. Those of the servers that run them are in `leases.py`."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, delete, func, insert, or_, select, update

from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.jobs import dialects
from cellwright.service.jobs.schema import job_messages, jobs
from cellwright.service.jobs.submission import Submission
from cellwright.v1.jobs_pb2 import Job, JobState

JobRow = Row[Any]


class State(StrEnum):
    QUEUED = "QUEUED"
    RUNNING = "RUNNING"
    SUCCEEDED = "SUCCEEDED"
    FAILED = "FAILED"
    CANCELLED = "CANCELLED"


class Stored(StrEnum):
    """The names of a job's serialised messages."""

    # A SolveRequest or a ValidateRequest.
    REQUEST = auto()
    # A response with only the notices about uploaded tables.
    NOTICES = auto()
    # The result, and until there is one, what a cancellation would leave: the last saved front.
    ANSWER = auto()
    # A Job with only `front`.
    OUTLINE = auto()


@dataclass(frozen=True)
class Terms:
    call_seconds: float
    keep_seconds: float
    max_reply_bytes: int


@dataclass(frozen=True)
class Record:
    job: Job
    # Those of the messages asked for that the job has.
    messages: dict[Stored, bytes]

    @property
    def has_ended(self) -> bool:
        return self.job.HasField("end_time")


def create(connection: Connection, submission: Submission, notices: bytes, terms: Terms, most_waiting: int) -> Job:
    """Store a new job, or return the one that has this request_id."""
    dialects.take_turns(connection)
    now = dialects.now(connection)
    if submission.request_id:
        same_id = jobs.c.request_id == submission.request_id
        connection.execute(delete(jobs).where(same_id, jobs.c.expires_at <= now))
        if earlier := connection.execute(select(jobs).where(same_id)).first():
            if earlier.request_digest != submission.digest:
                raise RefusedError(refusals.request_id_taken(submission.request_id, earlier.id))
            return _job(earlier)
    if count_waiting(connection) >= most_waiting:
        raise RefusedError(refusals.too_many_jobs(most_waiting))
    values = {
        "id": str(uuid.uuid4()),
        "request_id": submission.request_id or None,
        "request_digest": submission.digest,
        "method": submission.method.value,
        "label": submission.label,
        "problem_name": submission.problem_name,
        "state": State.QUEUED.value,
        "created_at": now,
    }
    row = connection.execute(insert(jobs).values(**values, **vars(terms)).returning(jobs)).one()
    save_message(connection, row.id, Stored.REQUEST, submission.request)
    if notices:
        save_message(connection, row.id, Stored.NOTICES, notices)
    return _job(row)


def find(connection: Connection, job_id: str, wanted: Collection[Stored] = (), *, unfinished: bool = False) -> Record:
    """The answer of a job that has not ended is read only if an `unfinished` one will do."""
    row = _row(connection, job_id)
    has_result = row.state in (State.SUCCEEDED, State.CANCELLED)
    names = [name for name in wanted if name is not Stored.ANSWER or has_result or unfinished]
    record = Record(_job(row), load_messages(connection, job_id, names))
    if Stored.REQUEST in wanted and Stored.REQUEST not in record.messages:
        raise RefusedError(refusals.JOB_NOT_FOUND)  # It was deleted between the two statements.
    record.job.MergeFromString(record.messages.pop(Stored.OUTLINE, b""))
    return record


def page(connection: Connection, size: int, before: int | None, state: State | None) -> tuple[list[Job], int | None]:
    """Return the newest jobs with a number below `before`, and where the next page starts."""
    query = select(jobs).where(_is_kept(connection)).order_by(jobs.c.number.desc()).limit(size + 1)
    if before is not None:
        query = query.where(jobs.c.number < before)
    if state is not None:
        query = query.where(jobs.c.state == state.value)
    rows = connection.execute(query).all()
    listed = [_job(row) for row in rows[:size]]
    for job in listed:
        if job.HasField("progress"):
            job.progress.ClearField("directions")
        if job.HasField("error"):
            job.error.omitted_findings += len(job.error.findings)
            job.error.ClearField("findings")
    return listed, rows[size - 1].number if len(rows) > size else None


def cancel(connection: Connection, job_id: str) -> None:
    """End a job that waits. One that runs is ended by its server, which sees the wish when it renews its lease."""
    row = _row(connection, job_id, lock=True)
    if row.ended_at is None:
        connection.execute(update(jobs).where(jobs.c.id == job_id).values(cancel_requested=True))
    if row.state == State.QUEUED:
        end(connection, row, State.CANCELLED)


def remove(connection: Connection, job_id: str) -> None:
    _row(connection, job_id, lock=True)
    connection.execute(delete(jobs).where(jobs.c.id == job_id))


def remove_expired(connection: Connection) -> None:
    """A few at a time, to keep the transaction short. Those that are left are hidden already."""
    expired = select(jobs.c.id).where(jobs.c.expires_at <= dialects.now(connection)).limit(50)
    connection.execute(delete(jobs).where(jobs.c.id.in_(expired.with_for_update(skip_locked=True))))


def count_waiting(connection: Connection) -> int:
    return connection.execute(select(func.count()).where(jobs.c.state == State.QUEUED.value)).scalar_one()


def end(connection: Connection, row: JobRow, state: State, **values: object) -> None:
    """The caller holds the row's lock, and has seen that the job has not ended."""
    now = dialects.now(connection)
    values |= {"state": state.value, "ended_at": now, "expires_at": now + row.keep_seconds, "progress": None}
    connection.execute(update(jobs).where(jobs.c.id == row.id).values(values))
    _drop_message(connection, row.id, Stored.OUTLINE)


def save_message(connection: Connection, job_id: str, name: Stored, data: bytes) -> None:
    _drop_message(connection, job_id, name)
    connection.execute(insert(job_messages).values(job_id=job_id, name=name.value, data=data))


def load_messages(connection: Connection, job_id: str, names: Collection[Stored]) -> dict[Stored, bytes]:
    wanted = job_messages.c.job_id == job_id, job_messages.c.name.in_([name.value for name in names])
    rows = connection.execute(select(job_messages).where(*wanted)).all() if names else []
    return {Stored(row.name): row.data for row in rows}


def _drop_message(connection: Connection, job_id: str, name: Stored) -> None:
    connection.execute(delete(job_messages).where(job_messages.c.job_id == job_id, job_messages.c.name == name.value))


def _is_kept(connection: Connection) -> ColumnElement[bool]:
    return or_(jobs.c.expires_at.is_(None), jobs.c.expires_at > dialects.now(connection))


def _row(connection: Connection, job_id: str, *, lock: bool = False) -> JobRow:
    query = select(jobs).where(jobs.c.id == job_id, _is_kept(connection))
    row = connection.execute(query.with_for_update() if lock else query).first() if job_id.isprintable() else None
    if row is None:
        raise RefusedError(refusals.JOB_NOT_FOUND)
    return row


def _job(row: JobRow) -> Job:
    job = Job(
        id=row.id,
        state=JobState.Value(f"JOB_STATE_{row.state}"),  # type: ignore[arg-type]
        request_id=row.request_id,
        method=row.method,
        label=row.label,
        problem_name=row.problem_name,
        attempts=row.attempts,
        cancel_requested=row.cancel_requested,
        design_count=row.design_count,
    )
    stamps = (job.create_time, job.start_time, job.end_time, job.expire_time)
    for stamp, seconds in zip(stamps, (row.created_at, row.started_at, row.ended_at, row.expires_at), strict=True):
        if seconds is not None:
            stamp.FromMilliseconds(round(1000 * seconds))
    if row.progress:
        job.progress.MergeFromString(row.progress)
    if row.error:
        job.error.MergeFromString(row.error)
    return job
