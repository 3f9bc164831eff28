"""What each route of the API does."""

import asyncio
import math
from http import HTTPStatus
from typing import TypeVar

from google.protobuf.message import Message
from starlette.responses import Response

from cellwright.engine.connections import bad_setting
from cellwright.model.findings import quoted
from cellwright.service.calls import refusals
from cellwright.service.calls.limits import RequestType
from cellwright.service.calls.refusals import Refusal, RefusedError
from cellwright.service.http import conversions
from cellwright.service.http.conversions import Received
from cellwright.service.http.endpoints import HttpCall
from cellwright.service.http.errors import JSON
from cellwright.service.http.forms import is_form
from cellwright.service.http.uploads import read_upload
from cellwright.service.jobs.records import Record, Stored
from cellwright.service.settings import MIB
from cellwright.service.workers.use_cases import Computation, Method
from cellwright.tables.json_files import read_message
from cellwright.v1.jobs_pb2 import CreateJobRequest, GetJobRequest, Job, ListJobsRequest, ListJobsResponse

AnyMessage = TypeVar("AnyMessage", bound=Message)

REPORT_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
}
# As a serialised message. Its JSON is about five times as long.
DEFAULT_REPLY_BYTES = 32 * MIB
# Messages that take a few milliseconds to write as JSON, and messages and JSON that take about a tenth of a second.
_INSTANT_MESSAGE_BYTES = 8_000
_QUICK_MESSAGE_BYTES = 100_000
_QUICK_JSON_BYTES = 500_000
_POLL_SECONDS = 1


async def compute(method: Method, call: HttpCall) -> Response:
    call.ticket.remaining = seconds = _timeout(call)
    try:
        async with asyncio.timeout(None if math.isinf(seconds) else seconds):
            received = await _received(call, method.request_type)
            computation = Computation(method, received.request, DEFAULT_REPLY_BYTES, received.notices, as_json=True)
            reply = await call.backend.calls.compute(call.ticket, computation)
    except TimeoutError:
        raise RefusedError(refusals.DEADLINE_PASSED) from None
    return Response(reply.data, media_type=JSON)


async def create_job(call: HttpCall) -> Response:
    received = await _received(call, CreateJobRequest)
    job = await call.backend.jobs.create(call.ticket, received.request, DEFAULT_REPLY_BYTES, received.notices)
    return await _accepted(call, job, "result")


async def list_jobs(call: HttpCall) -> Response:
    page = await call.backend.jobs.page(_query(call, ListJobsRequest))
    return await _json(call, ListJobsResponse, page.SerializeToString())


async def get_job(call: HttpCall) -> Response:
    request = _query(call, GetJobRequest)
    request.id = _job_id(call)
    return await _json(call, Job, await call.backend.jobs.get(call.ticket, request))


async def get_result(call: HttpCall) -> Response:
    record = await call.backend.jobs.find(call.ticket, _job_id(call), Stored.ANSWER)
    if not record.has_ended:
        return await _accepted(call, record.job, "result")
    return await _json(call, Method(record.job.method).response_type, _result(record))


async def get_front(call: HttpCall) -> Response:
    record = await call.backend.jobs.find(call.ticket, _job_id(call), Stored.ANSWER, unfinished=True)
    if Stored.ANSWER not in record.messages:
        raise RefusedError(refusals.no_result("the job has saved no front"))
    return await _json(call, Method(record.job.method).response_type, record.messages[Stored.ANSWER])


async def get_report(suffix: str, call: HttpCall) -> Response:
    record = await call.backend.jobs.find(call.ticket, _job_id(call), Stored.REQUEST, Stored.ANSWER)
    job = record.job
    if not record.has_ended:
        return await _accepted(call, job, f"report.{suffix}")
    request = record.messages[Stored.REQUEST]
    content = await call.run(conversions.as_report, suffix, Method(job.method), request, _result(record))
    disposition = f'{"inline" if suffix == "html" else "attachment"}; filename="cellwright-{job.id[:8]}.{suffix}"'
    return Response(content, headers={"Content-Disposition": disposition}, media_type=REPORT_TYPES[suffix])


async def cancel_job(call: HttpCall) -> Response:
    return await _json(call, Job, await call.backend.jobs.cancel(call.ticket, _job_id(call)))


async def delete_job(call: HttpCall) -> Response:
    await call.backend.jobs.delete(call.ticket, _job_id(call))
    return Response(status_code=HTTPStatus.NO_CONTENT)


async def _received(call: HttpCall, kind: RequestType) -> Received:
    content_type, limits = call.request.headers.get("content-type", ""), call.backend.settings.limits
    if is_form(content_type):
        return await call.run(read_upload, kind, call.body, content_type)
    quick = len(call.body) <= _QUICK_JSON_BYTES
    return await call.run(conversions.read_json, kind, call.body, content_type, limits, quick=quick)


async def _json(call: HttpCall, kind: type[Message], data: bytes, status: int = HTTPStatus.OK) -> Response:
    if len(data) <= _INSTANT_MESSAGE_BYTES:
        text = conversions.as_json(kind, data)
    else:
        text = await call.run(conversions.as_json, kind, data, quick=len(data) <= _QUICK_MESSAGE_BYTES)
    return Response(text, status, media_type=JSON)


async def _accepted(call: HttpCall, job: Job, what: str) -> Response:
    """Power Automate polls by itself, given 202 and an absolute Location."""
    response = await _json(call, Job, job.SerializeToString(), HTTPStatus.ACCEPTED)
    response.headers["Location"] = f"{call.base_url}/v1/jobs/{job.id}/{what}"
    response.headers["Retry-After"] = str(_POLL_SECONDS)
    return response


def _result(record: Record) -> bytes:
    if record.job.HasField("error"):
        raise RefusedError(Refusal.of(record.job.error))
    if Stored.ANSWER not in record.messages:
        raise RefusedError(refusals.no_result("the job was cancelled before it had any design"))
    return record.messages[Stored.ANSWER]


def _job_id(call: HttpCall) -> str:
    return str(call.request.path_params["id"])


def _query(call: HttpCall, kind: type[AnyMessage]) -> AnyMessage:
    return read_message({name: value for name, value in call.request.query_params.items() if value}, kind)


def _timeout(call: HttpCall) -> float:
    text = call.request.query_params.get("timeout_seconds") or "inf"
    try:
        if (seconds := float(text)) >= 1:
            return seconds if seconds < 1e9 else math.inf
    except ValueError:
        pass
    raise bad_setting("timeout_seconds", f"must be a number of at least 1, not {quoted(text)}")
