"""The serving process from start to drain. It only passes bytes, so it imports neither Numba nor Pyomo."""

import asyncio
import contextlib
import signal
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import asdict
from importlib.metadata import version

import grpc
import prometheus_client
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from cellwright.engine.connections import Address, bad_setting
from cellwright.service.server.access import TokenCheck, bind, check_exposure, server_credentials
from cellwright.service.server.calls import Calls
from cellwright.service.server.handlers import SERVICE_NAME, service_handler
from cellwright.service.server.logs import log
from cellwright.service.server.metrics import Metrics
from cellwright.service.server.pool import Pool
from cellwright.service.server.settings import MIB, Settings

# After the drain: the time for interrupted calls to build their replies, and then for those to be sent.
_LAST_REPLY_SECONDS = 5.0
_LAST_SEND_SECONDS = 1.0


def run_server(settings: Settings, on_listening: Callable[[Address], None]) -> None:
    """Serve until SIGTERM or SIGINT. Raises InvalidInputError for a bad setting, and StartError if no worker starts."""
    check_exposure(settings.listen, settings.metrics_listen, settings.access)
    asyncio.run(_serve(settings, on_listening))


async def _serve(settings: Settings, on_listening: Callable[[Address], None]) -> None:
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    credentials = server_credentials(settings.access)
    metrics = Metrics()
    pool = Pool(settings.workers, settings.worker, metrics)
    calls = Calls(settings, pool, metrics)
    health_service = health.aio.HealthServicer()
    await _set_serving(health_service, False)
    server = _build_server(settings, calls, health_service)
    address = bind(server, settings.listen, credentials)
    with _metrics_endpoint(settings, metrics) as metrics_address:
        await server.start()
        _log_start(settings, address, metrics_address)
        on_listening(address)
        try:
            await _first_of(_warm_and_watch(pool, health_service), signals.get())
            await health_service.enter_graceful_shutdown()
            await _drain(calls, pool, settings.drain_seconds, signals)
        finally:
            await pool.close()
            await server.stop(_LAST_SEND_SECONDS)
    log("stopped")


def _build_server(settings: Settings, calls: Calls, health_service: object) -> grpc.aio.Server:
    token = settings.access.token
    server = grpc.aio.server(
        handlers=[service_handler(calls)],
        interceptors=[] if token is None else [TokenCheck(token, calls)],
        options=[
            # Otherwise a second server would share the port in silence.
            ("grpc.so_reuseport", 0),
            ("grpc.max_receive_message_length", settings.limits.request_mib * MIB),
            # Pings find a caller that vanished without closing its connection, so that its call ends.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
            ("grpc.keepalive_permit_without_calls", 1),
        ],
    )
    health_pb2_grpc.add_HealthServicer_to_server(health_service, server)
    reflection.enable_server_reflection([SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME], server)
    return server


async def _warm_and_watch(pool: Pool, health_service: health.aio.HealthServicer) -> None:
    await pool.start()
    serving = False
    while True:
        if serving == pool.broken:
            serving = not serving
            await _set_serving(health_service, serving)
            log("serving" if serving else "not_serving")
        await asyncio.sleep(1)


async def _set_serving(health_service: health.aio.HealthServicer, serving: bool) -> None:
    answers = health_pb2.HealthCheckResponse
    for service in ("", SERVICE_NAME):
        await health_service.set(service, answers.SERVING if serving else answers.NOT_SERVING)


async def _drain(calls: Calls, pool: Pool, seconds: float, signals: asyncio.Queue[int]) -> None:
    """Let admitted calls finish. When the time is up, or at a second signal, they get their best answer so far."""
    log("draining", seconds=seconds)
    calls.draining = True
    if pool.warm:
        await _first_of(calls.all_ended(), signals.get(), asyncio.sleep(seconds))
    pool.interrupt()
    await _first_of(calls.all_ended(), signals.get(), asyncio.sleep(_LAST_REPLY_SECONDS))


async def _first_of(*waits: Awaitable[object]) -> None:
    tasks = [asyncio.ensure_future(wait) for wait in waits]
    done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in pending:
        task.cancel()
    for task in done:
        task.result()


@contextlib.contextmanager
def _metrics_endpoint(settings: Settings, metrics: Metrics) -> Iterator[Address | None]:
    """It uses the same TLS as the service."""
    address, access = settings.metrics_listen, settings.access
    if address is None:
        yield None
        return
    try:
        endpoint, _ = prometheus_client.start_http_server(
            address.port,
            address.host,
            metrics.registry,
            certfile=str(access.tls_cert) if access.tls_cert else None,
            keyfile=str(access.tls_key) if access.tls_key else None,
            client_cafile=str(access.tls_client_ca) if access.tls_client_ca else None,
            client_auth_required=access.tls_client_ca is not None,
        )
    except OSError as error:
        raise bad_setting("--metrics-listen", f"cannot listen on {address}: {error.strerror}") from None
    # By default a scraper that hangs up would put a traceback among the JSON lines.
    endpoint.handle_error = lambda request, client_address: None  # type: ignore[method-assign]
    with endpoint:
        try:
            yield Address(address.host, endpoint.server_port)
        finally:
            endpoint.shutdown()


def _log_start(settings: Settings, address: Address, metrics_address: Address | None) -> None:
    access = settings.access
    log(
        "listening",
        version=version("cellwright"),
        address=str(address),
        metrics_address=metrics_address and str(metrics_address),
        workers=settings.workers,
        cores_per_call=settings.worker.cores,
        queue=settings.queue,
        tls=access.tls_cert is not None,
        client_certificates=access.tls_client_ca is not None,
        token=access.token is not None,
        limits=asdict(settings.limits),
    )
