"""What every route gets: its body, a line in the log, errors as JSON, and an end when its caller goes."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from google.protobuf.message import Message
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cellwright.engine.connections import Address, bad_setting
from cellwright.model.findings import NameHints
from cellwright.service.backend import Backend
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.calls.ticket import Ticket
from cellwright.service.http.bodies import receive_body
from cellwright.service.http.errors import error_response

Value = TypeVar("Value")
# By status: what it means, and the body as a message, a choice of messages, a media type or nothing.
Replies = Mapping[int, tuple[str, type[Message] | tuple[type[Message], ...] | str | None]]


@dataclass(frozen=True)
class HttpCall:
    request: Request
    body: bytes
    ticket: Ticket
    backend: Backend

    @property
    def base_url(self) -> str:
        """The server as the caller knows it, which a proxy that ends TLS tells of."""
        url = self.request.base_url
        is_secured = self.request.headers.get("x-forwarded-proto") == "https"
        return f"{'https' if is_secured else url.scheme}://{url.netloc}"

    async def run(self, function: Callable[..., Value], *arguments: object, quick: bool = False) -> Value:
        """Call a module-level function in a worker that runs no solves. `quick` promises a fraction of a second."""
        return await self.backend.calls.run(self.ticket, function, *arguments, quick=quick)


@dataclass(frozen=True)
class Description:
    """What the OpenAPI documents say of an endpoint."""

    summary: str
    replies: Replies
    # A message as JSON, or the media type of a form.
    body: type[Message] | str | None = None
    # The query's parameters, as JSON schemas. Any other is an error.
    query: Mapping[str, Mapping[str, object]] = field(default_factory=dict)


@dataclass(frozen=True)
class Endpoint:
    """The handler may raise InvalidInputError or RefusedError. `name` is the method in the log and the metrics."""

    verb: str
    path: str
    name: str
    handler: Callable[[HttpCall], Awaitable[Response]]
    description: Description | None = None


def routes_of(endpoints: Iterable[Endpoint]) -> list[Route]:
    by_path: defaultdict[str, dict[str, Endpoint]] = defaultdict(dict)
    for endpoint in endpoints:
        by_path[endpoint.path][endpoint.verb] = endpoint

    def route(path: str, by_verb: dict[str, Endpoint]) -> Route:
        async def respond(request: Request) -> Response:
            return await _respond(by_verb["GET" if request.method == "HEAD" else request.method], request)

        return Route(path, respond, methods=list(by_verb))

    return [route(path, by_verb) for path, by_verb in by_path.items()]


def open_ticket(name: str, request: Request) -> Ticket:
    peer = str(Address(*request.client)) if request.client else ""
    return Ticket(name, "http", peer, is_routine=request.method in ("GET", "HEAD"))


async def _respond(endpoint: Endpoint, request: Request) -> Response:
    backend: Backend = request.app.state.backend
    ticket = open_ticket(endpoint.name, request)
    try:
        with backend.calls.recorded(ticket):
            if endpoint.description:
                _check_query(request, endpoint.description)
            body = await receive_body(request, backend.settings.limits.request_mib)
            ticket.request_bytes = len(body)
            return await _unless_disconnected(request, endpoint.handler(HttpCall(request, body, ticket, backend)))
    except RefusedError as error:
        return error_response(error.refusal)


def _check_query(request: Request, description: Description) -> None:
    for name in request.query_params:
        if name not in description.query:
            raise bad_setting(name, NameHints("query parameter", list(description.query)).unknown(name))


async def _unless_disconnected(request: Request, responding: Awaitable[Response]) -> Response:
    """Once the body has been read, the only further message is that the caller has gone."""
    response, gone = asyncio.ensure_future(responding), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait((response, gone), return_when=asyncio.FIRST_COMPLETED)
        if not response.done():
            raise RefusedError(refusals.CANCELLED)
        return response.result()
    finally:
        response.cancel()
        gone.cancel()
