"""JobService."""

from functools import partial

import grpc

from cellwright.engine.connections import bad_setting
from cellwright.model.findings import Code
from cellwright.service.calls.dispatch import Calls
from cellwright.service.calls.ticket import Ticket
from cellwright.service.grpc.rpcs import DEFAULT_REPLY_BYTES, unary
from cellwright.service.jobs.operations import Jobs
from cellwright.v1 import jobs_pb2

SERVICE = jobs_pb2.DESCRIPTOR.services_by_name["JobService"]
# For the rest of the Job that holds a result.
_ENVELOPE_BYTES = 4_096
# All requests but CreateJob's are parsed on the event loop.
_MOST_REQUEST_BYTES = 4_096


def handler(calls: Calls, jobs: Jobs) -> grpc.GenericRpcHandler:
    answers = {"CreateJob": _create, "GetJob": _get, "ListJobs": _list, "CancelJob": _cancel, "DeleteJob": _delete}
    handlers = {name: unary(calls, name, partial(answer, jobs)) for name, answer in answers.items()}
    return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)


async def _create(jobs: Jobs, ticket: Ticket, request: bytes) -> bytes:
    return (await jobs.create(ticket, request, DEFAULT_REPLY_BYTES - _ENVELOPE_BYTES)).SerializeToString()


async def _get(jobs: Jobs, ticket: Ticket, request: bytes) -> bytes:
    ticket.is_routine = True
    return await jobs.get(ticket, jobs_pb2.GetJobRequest.FromString(_small(request)))


async def _list(jobs: Jobs, ticket: Ticket, request: bytes) -> bytes:
    ticket.is_routine = True
    return (await jobs.page(jobs_pb2.ListJobsRequest.FromString(_small(request)))).SerializeToString()


async def _cancel(jobs: Jobs, ticket: Ticket, request: bytes) -> bytes:
    return await jobs.cancel(ticket, jobs_pb2.CancelJobRequest.FromString(_small(request)).id)


async def _delete(jobs: Jobs, ticket: Ticket, request: bytes) -> bytes:
    await jobs.delete(ticket, jobs_pb2.DeleteJobRequest.FromString(_small(request)).id)
    return jobs_pb2.DeleteJobResponse().SerializeToString()


def _small(request: bytes) -> bytes:
    if len(request) > _MOST_REQUEST_BYTES:
        raise bad_setting("", f"this method takes at most {_MOST_REQUEST_BYTES:,} bytes", Code.LIMIT_EXCEEDED)
    return request
