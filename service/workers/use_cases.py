"""Solve and Validate as a worker runs them, from bytes to bytes.

The serving process imports this module to name its functions, so the engine is imported only once they run.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum

from cellwright.engine.call import Call
from cellwright.engine.executors.cluster import DaskExecutor
from cellwright.model.execution import Deadline, Executor, WorkerLostError
from cellwright.model.findings import InvalidInputError
from cellwright.service.workers.messages import Event, Reply
from cellwright.tables.json_files import to_json
from cellwright.v1.check_pb2 import CHECK_MODE_OFF, CheckStatus
from cellwright.v1.search_pb2 import StopReason
from cellwright.v1.service_pb2 import (
    SolveRequest,
    SolveResponse,
    SolveStreamResponse,
    ValidateRequest,
    ValidateResponse,
)


class Method(StrEnum):
    SOLVE = "Solve"
    SOLVE_STREAM = "SolveStream"
    VALIDATE = "Validate"

    @property
    def request_type(self) -> type[SolveRequest] | type[ValidateRequest]:
        return ValidateRequest if self is Method.VALIDATE else SolveRequest

    @property
    def response_type(self) -> type[SolveResponse] | type[ValidateResponse]:
        return ValidateResponse if self is Method.VALIDATE else SolveResponse


@dataclass(frozen=True)
class Computation:
    method: Method
    request: bytes
    # The limit on the reply where the request names none.
    max_reply_bytes: int
    # A response that holds only notices for the reply: how the uploaded tables were read.
    notices: bytes = b""
    as_json: bool = False


@dataclass(frozen=True)
class TaskContext:
    """What a worker gives each task."""

    arrived: float
    deadline: Deadline
    send: Callable[[Event], None]
    threads: Executor
    processes: Executor
    scheduler: str | None


def answer(context: TaskContext, computation: Computation) -> Reply:
    def forward(event: SolveStreamResponse) -> None:
        context.send(Event(event.SerializeToString(), event.HasField("front")))

    streaming = computation.method is Method.SOLVE_STREAM
    request = computation.method.request_type.FromString(computation.request)
    response = respond(context, computation, request, forward if streaming else None)
    if computation.as_json:
        return summarised(to_json(response).encode(), response, context)
    is_last_event = streaming and isinstance(response, SolveResponse)
    message = SolveStreamResponse(result=response) if is_last_event else response  # type: ignore[arg-type]
    return summarised(message.SerializeToString(), response, context)


def respond(
    context: TaskContext,
    computation: Computation,
    request: SolveRequest | ValidateRequest,
    observer: Callable[[SolveStreamResponse], None] | None,
) -> SolveResponse | ValidateResponse:
    from cellwright.engine.solve import solve
    from cellwright.engine.validate import validate

    heavy = isinstance(request, SolveRequest) or request.check.mode != CHECK_MODE_OFF
    with _executors(context, heavy) as (search_executor, check_executor):
        call = Call(
            search_executor,
            check_executor,
            arrived=context.arrived,
            deadline=context.deadline,
            observer=observer,
            stream_fronts=observer is not None,
            max_reply_bytes=computation.max_reply_bytes,
        )
        response = validate(request, call) if isinstance(request, ValidateRequest) else solve(request, call)
    response.MergeFromString(computation.notices)
    return response


def summarised(data: bytes, response: SolveResponse | ValidateResponse, context: TaskContext) -> Reply:
    check, interrupted = response.check, context.deadline.cancelled()
    status = CheckStatus.Name(check.status).removeprefix("CHECK_STATUS_")
    gap = check.gap if check.HasField("gap") else None
    if isinstance(response, ValidateResponse):
        return Reply(data, len(response.verdicts), None, status, gap, interrupted)
    stop_reason = StopReason.Name(response.search.stop_reason).removeprefix("STOP_REASON_")
    return Reply(data, len(response.designs), stop_reason, status, gap, interrupted)


@contextlib.contextmanager
def _executors(context: TaskContext, heavy: bool) -> Iterator[tuple[Executor, Executor]]:
    if context.scheduler is None or not heavy:
        yield context.threads, context.processes
        return
    # A connection for each call sees the cluster's present size, and outlives a scheduler's restart.
    try:
        cluster = DaskExecutor(context.scheduler)
    except InvalidInputError as error:
        raise WorkerLostError from error
    with cluster:
        yield cluster, cluster
