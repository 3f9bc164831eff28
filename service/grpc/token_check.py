"""The bearer token over gRPC."""

from collections.abc import Awaitable, Callable, Collection
from typing import Any

import grpc

from cellwright.service.access import bears_token
from cellwright.service.calls import refusals
from cellwright.service.calls.dispatch import Calls
from cellwright.service.calls.ticket import Ticket
from cellwright.service.grpc.status import Context, abort

_HEALTH_METHODS = "/grpc.health.v1.Health/"


class TokenCheck(grpc.aio.ServerInterceptor):
    """Lets a call through only with the token. Health is open, since probes cannot send one."""

    def __init__(self, token: str, calls: Calls, logged_methods: Collection[str]) -> None:
        self._token = token
        self._calls = calls
        self._logged_methods = logged_methods

    async def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> Any:
        path, metadata = handler_call_details.method, dict(handler_call_details.invocation_metadata)
        if path.startswith(_HEALTH_METHODS) or bears_token(str(metadata.get("authorization", "")), self._token):
            return await continuation(handler_call_details)

        async def refuse(requests: object, context: Context) -> None:
            if (name := path.rpartition("/")[2]) in self._logged_methods:
                self._calls.record(Ticket(name, "grpc", context.peer()), refusals.UNAUTHENTICATED)
            await abort(context, refusals.UNAUTHENTICATED)

        # As a streaming handler it runs before the request is read.
        return grpc.stream_stream_rpc_method_handler(refuse)
