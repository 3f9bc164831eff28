"""CellDesignService: Solve, Validate and SolveStream."""

import asyncio
from collections import deque
from functools import partial

import grpc

from cellwright.service.calls.dispatch import Calls
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.calls.ticket import Ticket
from cellwright.service.grpc.rpcs import DEFAULT_REPLY_BYTES, open_ticket, unary
from cellwright.service.grpc.status import Context, abort
from cellwright.service.workers.messages import Event
from cellwright.service.workers.use_cases import Computation, Method
from cellwright.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["CellDesignService"]
_MOST_UNSENT_EVENTS = 100


def handler(calls: Calls) -> grpc.GenericRpcHandler:
    handlers: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
        Method.SOLVE: unary(calls, Method.SOLVE, partial(_compute, calls)),
        Method.VALIDATE: unary(calls, Method.VALIDATE, partial(_compute, calls)),
        Method.SOLVE_STREAM: grpc.unary_stream_rpc_method_handler(partial(_stream, calls)),
    }
    return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)


async def _compute(calls: Calls, ticket: Ticket, request: bytes) -> bytes:
    return (await calls.compute(ticket, Computation(Method(ticket.method), request, DEFAULT_REPLY_BYTES))).data


async def _stream(calls: Calls, request: bytes, context: Context) -> None:
    ticket, outbox, refusal = open_ticket(calls, Method.SOLVE_STREAM, request, context), Outbox(), None
    ticket.on_event = outbox.put
    writing = asyncio.create_task(_write_all(outbox, context))
    try:
        try:
            with calls.recorded(ticket):
                outbox.put(Event(await _compute(calls, ticket, request)))
        except RefusedError as error:
            refusal = error.refusal
        outbox.put(None)
        await writing
    finally:
        writing.cancel()
    if refusal:
        await abort(context, refusal)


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
