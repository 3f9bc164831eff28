"""The serving process from start to drain. It only passes bytes, so it imports neither Numba nor Pyomo."""

import asyncio
import signal
from collections.abc import Awaitable, Callable
from dataclasses import asdict, dataclass
from importlib.metadata import version

from cellwright.engine.connections import Address
from cellwright.service.access import check_exposure
from cellwright.service.backend import Backend
from cellwright.service.calls.dispatch import Calls
from cellwright.service.grpc.listener import GrpcListener
from cellwright.service.http.listener import HttpListener
from cellwright.service.jobs.operations import Jobs
from cellwright.service.logs import log
from cellwright.service.metrics import Metrics
from cellwright.service.settings import Settings
from cellwright.service.workers.pools import Pools

# After the drain: the time for interrupted calls to build their replies.
_LAST_REPLY_SECONDS = 5.0


@dataclass(frozen=True)
class Listening:
    """Where the server listens, with the ports that it got."""

    grpc: Address | None
    http_url: str | None


def run_server(settings: Settings, on_listening: Callable[[Listening], None]) -> None:
    """Serve until SIGTERM or SIGINT. Raises InvalidInputError for a bad setting, and StartError if no worker starts."""

    async def serve() -> None:
        await _Server(settings).run(on_listening)

    check_exposure(settings)
    asyncio.run(serve())


class _Server:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._signals = _stop_signals()
        self._metrics = Metrics()
        self._pools = Pools(settings, self._metrics)
        calls = Calls(settings, self._pools, self._metrics)
        self._backend = Backend(settings, calls, Jobs(settings, calls, self._pools.solving, self._metrics))
        self._http = HttpListener(self._backend, settings.http_listen) if settings.http_listen else None
        self._grpc = GrpcListener(self._backend, settings.listen) if settings.listen else None

    async def run(self, on_listening: Callable[[Listening], None]) -> None:
        listeners = [listener for listener in (self._grpc, self._http) if listener]
        listening = Listening(self._grpc.address if self._grpc else None, self._http.url if self._http else None)
        with self._metrics.endpoint(self._settings.metrics_listen, self._settings.access) as metrics_address:
            for listener in listeners:
                await listener.start()
            try:
                self._log_start(listening, metrics_address)
                on_listening(listening)
                self._backend.jobs.start()
                await _first_of(self._warm_and_watch(), self._signals.get())
                await self._drain()
            finally:
                await self._backend.jobs.close()
                await self._pools.close()
                await asyncio.gather(*(listener.stop() for listener in listeners))
        log("stopped")

    async def _warm_and_watch(self) -> None:
        await self._pools.start()
        while True:
            if self._backend.serving == self._pools.solving.broken:
                await self._set_serving(not self._backend.serving)
                log("serving" if self._backend.serving else "not_serving")
            await asyncio.sleep(1)

    async def _set_serving(self, serving: bool) -> None:
        self._backend.serving = serving
        if self._grpc:
            await self._grpc.set_serving(serving)

    async def _drain(self) -> None:
        """Let admitted calls finish. When the time is up, or at a second signal, they get their best answer so far."""
        calls, seconds = self._backend.calls, self._settings.drain_seconds
        await self._set_serving(False)
        calls.refuse_new()
        log("draining", seconds=seconds)
        handing_back = asyncio.create_task(self._backend.jobs.hand_back())

        async def all_answered() -> None:
            await calls.all_ended()
            if self._http:
                await self._http.all_sent()
            await asyncio.wait([handing_back])

        if self._pools.solving.warm:
            await _first_of(all_answered(), self._signals.get(), asyncio.sleep(seconds))
        self._pools.interrupt()
        await _first_of(all_answered(), self._signals.get(), asyncio.sleep(_LAST_REPLY_SECONDS))

    def _log_start(self, listening: Listening, metrics_address: Address | None) -> None:
        settings, access = self._settings, self._settings.access
        log(
            "listening",
            version=version("cellwright"),
            address=listening.grpc and str(listening.grpc),
            http_url=listening.http_url,
            metrics_address=metrics_address and str(metrics_address),
            database=self._backend.jobs.database_name,
            workers=settings.workers,
            quick_workers=settings.quick_workers,
            cores_per_call=settings.worker.cores,
            queue=settings.queue,
            tls=access.tls_cert is not None,
            client_certificates=access.tls_client_ca is not None,
            token=access.token is not None,
            limits=asdict(settings.limits),
        )


def _stop_signals() -> asyncio.Queue[int]:
    loop, signals = asyncio.get_running_loop(), asyncio.Queue[int]()
    for number in (signal.SIGTERM, signal.SIGINT):
        try:
            loop.add_signal_handler(number, signals.put_nowait, number)
        except NotImplementedError:  # Windows
            signal.signal(number, lambda number, _: loop.call_soon_threadsafe(signals.put_nowait, number))
    return signals


async def _first_of(*waits: Awaitable[object]) -> None:
    tasks = [asyncio.ensure_future(wait) for wait in waits]
    done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in pending:
        task.cancel()
    for task in done:
        task.result()
