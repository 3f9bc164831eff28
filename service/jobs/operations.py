"""What callers can do with jobs, over either protocol."""

import asyncio
import re
import time

from cellwright.engine.connections import bad_setting
from cellwright.service.calls import refusals
from cellwright.service.calls.dispatch import Calls
from cellwright.service.calls.limits import QUICK_BYTES
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.calls.ticket import Ticket
from cellwright.service.calls.wire import as_field
from cellwright.service.jobs import records
from cellwright.service.jobs.database import Database
from cellwright.service.jobs.records import Record, State, Stored, Terms
from cellwright.service.jobs.runner import Runner
from cellwright.service.jobs.submission import read_submission
from cellwright.service.metrics import Metrics
from cellwright.service.settings import NO_DATABASE, Settings
from cellwright.service.workers.pool import Pool
from cellwright.service.workers.use_cases import Method
from cellwright.v1.jobs_pb2 import CreateJobRequest, GetJobRequest, Job, JobState, ListJobsRequest, ListJobsResponse

_DEFAULT_PAGE, _LARGEST_PAGE = 50, 200
# How long a cancellation waits for the job to end, so that its answer usually holds the result.
_CANCEL_WAIT_SECONDS = 5.0


class Jobs:
    """Where a Job may hold large messages it is returned serialised, since only workers parse those."""

    def __init__(self, settings: Settings, calls: Calls, pool: Pool, metrics: Metrics) -> None:
        self._settings = settings
        self._calls = calls
        self._parts: tuple[Database, Runner] | None = None
        if settings.jobs.database != NO_DATABASE:
            database = Database(settings.jobs.database, metrics)
            self._parts = database, Runner(database, pool, settings.jobs.lease_seconds, metrics)

    @property
    def database_name(self) -> str:
        return self._database.name if self._parts else NO_DATABASE

    def start(self) -> None:
        if self._parts:
            self._runner.start()

    async def hand_back(self) -> None:
        if self._parts:
            await self._runner.hand_back()

    async def close(self) -> None:
        if self._parts:
            self._runner.close()
            await self._database.close()

    async def create(self, ticket: Ticket, request: bytes, max_reply_bytes: int, notices: bytes = b"") -> Job:
        """Take a serialised CreateJobRequest. `notices` is a serialised response with notices for the result."""
        database, settings = self._database, self._settings
        await self._calls.limits.count(CreateJobRequest, request)
        submission = await self._calls.run(ticket, read_submission, request, quick=len(request) <= QUICK_BYTES)
        ticket.label = submission.label
        terms = Terms(settings.limits.call_seconds, 86_400 * settings.jobs.keep_days, max_reply_bytes)
        job = await database.write(records.create, submission, notices, terms, settings.jobs.max_waiting)
        ticket.job = job.id
        self._runner.notice_new_job()
        return job

    async def find(self, ticket: Ticket, job_id: str, *wanted: Stored, unfinished: bool = False) -> Record:
        record = await self._database.read(records.find, job_id, wanted, unfinished=unfinished)
        ticket.job, ticket.label = record.job.id, record.job.label
        return record

    async def get(self, ticket: Ticket, request: GetJobRequest) -> bytes:
        wanted = [Stored.OUTLINE]
        wanted += [] if request.omit_result else [Stored.ANSWER]
        wanted += [Stored.REQUEST] if request.include_request else []
        return _serialised(await self.find(ticket, request.id, *wanted))

    async def page(self, request: ListJobsRequest) -> ListJobsResponse:
        if request.page_size < 0:
            raise bad_setting("page_size", f"must be at least 0, not {request.page_size}")
        if not re.fullmatch("[0-9]{0,18}", request.page_token):
            raise bad_setting("page_token", "must be the next_page_token of an earlier page")
        if request.state not in JobState.values():
            raise bad_setting("state", f"{request.state} is not one of its values")
        size = min(request.page_size or _DEFAULT_PAGE, _LARGEST_PAGE)
        before = int(request.page_token) if request.page_token else None
        state = State(JobState.Name(request.state).removeprefix("JOB_STATE_")) if request.state else None
        listed, last = await self._database.read(records.page, size, before, state)
        return ListJobsResponse(jobs=listed, next_page_token="" if last is None else str(last))

    async def cancel(self, ticket: Ticket, job_id: str) -> bytes:
        await self._database.write(records.cancel, job_id)
        self._runner.notice_change(job_id)
        end = ticket.arrived + min(_CANCEL_WAIT_SECONDS, ticket.working_seconds / 2)
        while not (await self.find(ticket, job_id)).has_ended and time.monotonic() < end:
            await asyncio.sleep(0.1)
        return await self.get(ticket, GetJobRequest(id=job_id))

    async def delete(self, ticket: Ticket, job_id: str) -> None:
        await self._database.write(records.remove, job_id)
        ticket.job = job_id
        self._runner.notice_change(job_id)

    @property
    def _database(self) -> Database:
        if self._parts is None:
            raise RefusedError(refusals.JOBS_OFF)
        return self._parts[0]

    @property
    def _runner(self) -> Runner:
        assert self._parts
        return self._parts[1]


def _serialised(record: Record) -> bytes:
    data, is_solve = record.job.SerializeToString(), record.job.method == Method.SOLVE
    if (answer := record.messages.get(Stored.ANSWER)) is not None:
        data += as_field(Job.SOLVE_RESULT_FIELD_NUMBER if is_solve else Job.VALIDATE_RESULT_FIELD_NUMBER, answer)
    if (request := record.messages.get(Stored.REQUEST)) is not None:
        number = CreateJobRequest.SOLVE_FIELD_NUMBER if is_solve else CreateJobRequest.VALIDATE_FIELD_NUMBER
        created = CreateJobRequest(request_id=record.job.request_id).SerializeToString() + as_field(number, request)
        data += as_field(Job.REQUEST_FIELD_NUMBER, created)
    return data
