"""The three RPCs. They take and give bytes: the workers do the parsing."""

import asyncio
import math
from collections import deque
from functools import partial

import grpc

from cellwright.service.server.calls import Calls, Ticket
from cellwright.service.server.messages import Event, Method, Refusal
from cellwright.service.server.status import Context, abort
from cellwright.v1 import service_pb2

SERVICE_NAME: str = service_pb2.DESCRIPTOR.services_by_name["CellDesignService"].full_name
_MOST_UNSENT_EVENTS = 100


def service_handler(calls: Calls) -> grpc.GenericRpcHandler:
    handlers: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
        Method.SOLVE: grpc.unary_unary_rpc_method_handler(partial(_unary, calls, Method.SOLVE)),
        Method.VALIDATE: grpc.unary_unary_rpc_method_handler(partial(_unary, calls, Method.VALIDATE)),
        Method.SOLVE_STREAM: grpc.unary_stream_rpc_method_handler(partial(_stream, calls)),
    }
    return grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)


async def _unary(calls: Calls, method: Method, request: bytes, context: Context) -> bytes:
    outcome = await calls.serve(Ticket(method, request, context.peer(), _remaining(context)))
    if isinstance(outcome, Refusal):
        await abort(context, outcome)
    return outcome.data


async def _stream(calls: Calls, request: bytes, context: Context) -> None:
    outbox = Outbox()
    writing = asyncio.create_task(_write_all(outbox, context))
    try:
        ticket = Ticket(Method.SOLVE_STREAM, request, context.peer(), _remaining(context), outbox.put)
        outcome = await calls.serve(ticket)
        if not isinstance(outcome, Refusal):
            outbox.put(Event(outcome.data))
        outbox.put(None)
        await writing
    finally:
        writing.cancel()
    if isinstance(outcome, Refusal):
        await abort(context, outcome)


class Outbox:
    """Events on their way to a caller. One who reads slowly misses some, and does not hold up the worker."""

    def __init__(self) -> None:
        self._events: deque[Event | None] = deque(maxlen=_MOST_UNSENT_EVENTS)
        self._filled = asyncio.Event()

    def put(self, event: Event | None) -> None:
        """None ends the stream."""
        if event is not None and event.is_front:
            for stale in [unsent for unsent in self._events if unsent and unsent.is_front]:
                self._events.remove(stale)
        self._events.append(event)
        self._filled.set()

    async def get(self) -> Event | None:
        while not self._events:
            self._filled.clear()
            await self._filled.wait()
        return self._events.popleft()


async def _write_all(outbox: Outbox, context: Context) -> None:
    try:
        while (event := await outbox.get()) is not None:
            await context.write(event.data)
    except (grpc.aio.BaseError, asyncio.InvalidStateError):
        return  # The caller has gone, and gRPC cancels the handler.


def _remaining(context: Context) -> float:
    seconds: float | None = context.time_remaining()
    return math.inf if seconds is None else seconds
