"""What all RPCs share. They take and give bytes: the workers do the parsing."""

import math
from collections.abc import Awaitable, Callable

import grpc

from cellwright.service.calls.dispatch import Calls
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.calls.ticket import Ticket
from cellwright.service.grpc.status import Context, abort
from cellwright.service.settings import MIB

# What a gRPC client accepts unless it is told otherwise.
DEFAULT_REPLY_BYTES = 4 * MIB
# A timeout arrives longer than the caller set it. gRPC's C core rounds it up to three digits, by up to 1%,
# and then sends an earlier timeout of the connection in its place if that is up to 3% longer.
_SURE_SHARE_OF_TIMEOUT = 0.97 / 1.01


def open_ticket(calls: Calls, method: str, request: bytes, context: Context) -> Ticket:
    """A drain waits until the reply has been sent, which for a slow reader is long after the work is done."""
    release = calls.hold()
    context.add_done_callback(lambda _: release())  # type: ignore[arg-type]
    timeout: float | None = context.time_remaining()
    remaining = math.inf if timeout is None else sure_seconds(timeout)
    return Ticket(method, "grpc", context.peer(), remaining, request_bytes=len(request))


def sure_seconds(timeout: float) -> float:
    """Return the least time that a caller whose timeout arrived as this one will wait."""
    return _SURE_SHARE_OF_TIMEOUT * timeout


def unary(
    calls: Calls, method: str, answer: Callable[[Ticket, bytes], Awaitable[bytes]]
) -> "grpc.RpcMethodHandler[bytes, bytes]":
    async def handle(request: bytes, context: Context) -> bytes:
        ticket = open_ticket(calls, method, request, context)
        try:
            with calls.recorded(ticket):
                return await answer(ticket, request)
        except RefusedError as error:
            await abort(context, error.refusal)

    return grpc.unary_unary_rpc_method_handler(handle)
