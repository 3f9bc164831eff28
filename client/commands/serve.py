"""`cellwright serve`: the gRPC service."""

import math
from dataclasses import dataclass, fields
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated, Any

import typer

from cellwright.client.commands.connection_flags import quieten_grpc, setting
from cellwright.client.commands.groups import with_groups
from cellwright.client.console import out
from cellwright.client.errors import ServiceError
from cellwright.engine.connections import DEFAULT_ADDRESS, parse_address, read_token
from cellwright.engine.executors.local import usable_cores
from cellwright.service.server.logs import configure_logging
from cellwright.service.server.settings import Access, Limits, Settings, WorkerSettings


class LogLevel(StrEnum):
    DEBUG = auto()
    INFO = auto()
    WARNING = auto()
    ERROR = auto()


def _finite(seconds: float) -> float:
    if not math.isfinite(seconds):
        raise typer.BadParameter("must be a finite number")
    return seconds


def _limit(name: str, description: str, **details: Any) -> Any:
    return setting(f"--max-{name}", description, "Limits", min=1, metavar="N", **details)


@dataclass(frozen=True)
class LimitFlags:
    max_request_mib: Annotated[int, _limit("request-mib", "Size of a request.", max=2047)] = Limits.request_mib
    max_parts: Annotated[int, _limit("parts", "Parts in a problem.")] = Limits.parts
    max_plans: Annotated[int, _limit("plans", "Plans in a problem.")] = Limits.plans
    max_route_length: Annotated[int, _limit("route-length", "Operations in a plan.")] = Limits.route_length
    max_operations: Annotated[int, _limit("operations", "Operations in a problem.")] = Limits.operations
    max_machines: Annotated[int, _limit("machines", "Machine types in a problem.")] = Limits.machines
    max_cells: Annotated[int, _limit("cells", "Cells in a problem.")] = Limits.cells
    max_designs: Annotated[int, _limit("designs", "Designs sent or asked for.")] = Limits.designs
    max_call_seconds: Annotated[float, _limit("call-seconds", "Time of a call.", callback=_finite)] = (
        Limits.call_seconds
    )

    def limits(self) -> Limits:
        return Limits(**{field.name: getattr(self, f"max_{field.name}") for field in fields(Limits)})


@dataclass(frozen=True)
class AccessFlags:
    tls_cert: Annotated[Path | None, setting("--tls-cert", "The server's certificate chain (PEM).", "Access")] = None
    tls_key: Annotated[Path | None, setting("--tls-key", "That certificate's key.", "Access")] = None
    tls_client_ca: Annotated[
        Path | None, setting("--tls-client-ca", "Require client certificates from this authority.", "Access")
    ] = None
    token_file: Annotated[
        Path | None, setting("--token-file", "Require the bearer token in it. Or set CELLWRIGHT_TOKEN.", "Access")
    ] = None
    insecure: Annotated[
        bool, setting("--insecure", "Listen beyond loopback without TLS and authentication.", "Access")
    ] = False

    def access(self) -> Access:
        return Access(self.tls_cert, self.tls_key, self.tls_client_ca, read_token(self.token_file), self.insecure)


@dataclass(frozen=True)
class ServeFlags:
    listen: Annotated[str, setting("--listen", "Port 0 takes a free one.", metavar="HOST:PORT")] = DEFAULT_ADDRESS
    workers: Annotated[
        int | None, setting("--workers", "Calls that run at once. Default: the cores, from 2 to 8.", min=1, metavar="N")
    ] = None
    cores_per_call: Annotated[
        int | None, setting("--cores-per-call", "Cores that one call may use. Default: all.", min=1, metavar="N")
    ] = None
    queue: Annotated[int, setting("--queue", "Calls that may wait for a worker.", min=0, metavar="N")] = 32
    worker_memory_mib: Annotated[
        int | None, setting("--worker-memory-mib", "Memory of each worker process, on Linux.", min=512, metavar="N")
    ] = None
    drain_seconds: Annotated[
        float, setting("--drain-seconds", "Time for calls to end after SIGTERM.", min=0, metavar="S", callback=_finite)
    ] = 20.0
    scheduler: Annotated[
        str | None, setting("--scheduler", "Spread each call over this Dask cluster.", metavar="ADDRESS")
    ] = None
    metrics_listen: Annotated[
        str | None, setting("--metrics-listen", "Serve Prometheus metrics here.", metavar="HOST:PORT")
    ] = None
    log_level: Annotated[LogLevel, setting("--log-level", "The least that is logged.", case_sensitive=False)] = (
        LogLevel.INFO
    )

    def settings(self, limits: Limits, access: Access) -> Settings:
        cores = usable_cores()
        return Settings(
            listen=parse_address(self.listen, "--listen"),
            metrics_listen=parse_address(self.metrics_listen, "--metrics-listen") if self.metrics_listen else None,
            workers=self.workers or min(max(cores, 2), 8),
            queue=self.queue,
            drain_seconds=self.drain_seconds,
            worker=WorkerSettings(self.cores_per_call or cores, self.worker_memory_mib, self.scheduler),
            limits=limits,
            access=access,
        )


@with_groups
def serve(flags: ServeFlags, access: AccessFlags, limits: LimitFlags) -> None:
    """Run the gRPC service, until SIGTERM or Ctrl-C.

    It prints its address on stdout, and logs JSON lines on stderr.
    """
    settings = flags.settings(limits.limits(), access.access())
    quieten_grpc()
    from cellwright.service.server.lifecycle import run_server
    from cellwright.service.server.pool import StartError

    configure_logging(flags.log_level)
    try:
        run_server(settings, lambda address: out.print(f"Listening on {address}", soft_wrap=True))
    except StartError as error:
        raise ServiceError("UNAVAILABLE", str(error)) from None
