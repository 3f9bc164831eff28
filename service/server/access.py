"""Who may call: where the server listens, TLS and the bearer token."""

import errno
import hmac
import socket
from collections.abc import Awaitable, Callable
from typing import Any

import grpc

from cellwright.engine.connections import Address, bad_setting, read_authorities, read_identity
from cellwright.service.server import refusals
from cellwright.service.server.calls import Calls, Ticket
from cellwright.service.server.messages import Method
from cellwright.service.server.settings import Access
from cellwright.service.server.status import Context, abort

_HEALTH_METHODS = "/grpc.health.v1.Health/"


def check_exposure(listen: Address, metrics_listen: Address | None, access: Access) -> None:
    """Beyond loopback, calls must be both encrypted and authenticated, unless the operator says otherwise."""
    if access.insecure:
        return
    lacking = []
    if access.tls_cert is None:
        lacking.append("TLS (--tls-cert, --tls-key)")
    if access.token is None and access.tls_client_ca is None:
        lacking.append("a token (--token-file) or client certificates (--tls-client-ca)")
    way_out = "or pass --insecure if the network protects it"
    if lacking and not listen.is_loopback:
        raise bad_setting("--listen", f"{listen} is open to other machines: add {' and '.join(lacking)}, {way_out}")
    if metrics_listen and not metrics_listen.is_loopback and access.tls_cert is None:
        raise bad_setting("--metrics-listen", f"{metrics_listen} is open to other machines: add TLS, {way_out}")


def server_credentials(access: Access) -> grpc.ServerCredentials | None:
    if not (access.tls_cert or access.tls_key or access.tls_client_ca):
        return None
    identity = read_identity(access.tls_cert, access.tls_key, ("--tls-cert", "--tls-key"))
    authorities = read_authorities(access.tls_client_ca, "--tls-client-ca") if access.tls_client_ca else None
    return grpc.ssl_server_credentials([identity], authorities, require_client_auth=authorities is not None)


def bind(server: grpc.aio.Server, address: Address, credentials: grpc.ServerCredentials | None) -> Address:
    """Return the address with the port that was got."""
    try:
        _try_binding(address)
        if credentials is None:
            return Address(address.host, server.add_insecure_port(str(address)))
        return Address(address.host, server.add_secure_port(str(address), credentials))
    except (OSError, RuntimeError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "the address cannot be used"
        raise bad_setting("--listen", f"cannot listen on {address}: {cause}") from None


def _try_binding(address: Address) -> None:
    """gRPC does not say why it cannot bind, and is content with one of a name's addresses when another is taken."""
    found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM)
    for family, kind, _, _, endpoint in found:
        try:
            with socket.socket(family, kind) as probe:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind(endpoint)
        except OSError as error:
            if len(found) == 1 or error.errno not in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
                raise


class TokenCheck(grpc.aio.ServerInterceptor):
    """Lets a call through only with the token. Health is open, since probes cannot send one."""

    def __init__(self, token: str, calls: Calls) -> None:
        self._token = token.encode()
        self._calls = calls

    async def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> Any:
        path = handler_call_details.method
        if path.startswith(_HEALTH_METHODS) or self._has_token(handler_call_details):
            return await continuation(handler_call_details)

        async def refuse(requests: object, context: Context) -> None:
            if (name := path.rpartition("/")[2]) in tuple(Method):
                self._calls.record(Ticket(Method(name), b"", context.peer()), refusals.UNAUTHENTICATED)
            await abort(context, refusals.UNAUTHENTICATED)

        # As a streaming handler it runs before the request is read.
        return grpc.stream_stream_rpc_method_handler(refuse)

    def _has_token(self, details: grpc.HandlerCallDetails) -> bool:
        scheme, _, token = str(dict(details.invocation_metadata).get("authorization", "")).partition(" ")
        return scheme.lower() == "bearer" and hmac.compare_digest(token.strip().encode(errors="replace"), self._token)
