"""The HTTP server: uvicorn on the event loop that gRPC also uses."""

import asyncio
import contextlib
import ssl
from collections.abc import Iterator

import uvicorn

from cellwright.engine.connections import Address
from cellwright.service import sockets
from cellwright.service.access import read_tls
from cellwright.service.backend import Backend
from cellwright.service.http.app import build_app

# Longer than the minute for which most proxies and clients keep an idle connection, so that they close it first.
_KEEP_ALIVE_SECONDS = 75


class _Uvicorn(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The signals are the whole server's."""
        yield


class HttpListener:
    def __init__(self, backend: Backend, address: Address) -> None:
        access = backend.settings.access
        scheme = "https" if read_tls(access) else "http"
        config = uvicorn.Config(
            build_app(backend, address),
            ssl_certfile=access.tls_cert,
            ssl_keyfile=access.tls_key,
            ssl_ca_certs=access.tls_client_ca,
            ssl_cert_reqs=ssl.CERT_REQUIRED if access.tls_client_ca else ssl.CERT_NONE,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=1,
        )
        config.load()
        self._server = _Uvicorn(config)
        self._sockets = sockets.bind(address, "--http-listen")
        self.url = f"{scheme}://{Address(address.host, self._sockets[0].getsockname()[1])}"

    async def start(self) -> None:
        self._serving = asyncio.create_task(self._server.serve(self._sockets))

    async def all_sent(self) -> None:
        """Wait for the replies that slow readers have not yet taken."""
        state = self._server.server_state
        while state.tasks or any(connection.transport.get_write_buffer_size() for connection in state.connections):
            await asyncio.sleep(0.05)

    async def stop(self) -> None:
        self._server.should_exit = True
        await self._serving
