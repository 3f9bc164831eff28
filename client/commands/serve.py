"""`cellwright serve`: the service, over gRPC and HTTP."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from enum import StrEnum, auto
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cellwright.client.commands.connection_flags import quieten_grpc, setting
from cellwright.client.commands.groups import with_groups
from cellwright.client.console import out
from cellwright.client.errors import ServiceError
from cellwright.engine.connections import DEFAULT_ADDRESS, parse_address, read_token
from cellwright.engine.executors.local import usable_cores
from cellwright.service.logs import configure_logging
from cellwright.service.settings import Access, JobSettings, Limits, Settings, WorkerSettings, default_workers

if TYPE_CHECKING:
    from cellwright.service.server import Listening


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
    http_hosts: Annotated[
        str, setting("--http-hosts", "Host names by which HTTP may be called without TLS.", "Access", metavar="A,B")
    ] = ""

    def access(self) -> Access:
        token, hosts = read_token(self.token_file), tuple(self.http_hosts.replace(",", " ").split())
        return Access(self.tls_cert, self.tls_key, self.tls_client_ca, token, self.insecure, hosts)


def _positive(number: float) -> float:
    if not 0 < number <= 100_000:
        raise typer.BadParameter("must be above 0, and at most 100,000")
    return number


@dataclass(frozen=True)
class JobFlags:
    database: Annotated[
        str | None,
        setting(
            "--database",
            "Where jobs are kept: sqlite:///FILE, postgresql://... or none. Default: SQLite in your data folder.",
            "Jobs",
            metavar="URL",
        ),
    ] = None
    max_waiting_jobs: Annotated[
        int, setting("--max-waiting-jobs", "Jobs that may wait for a worker.", "Jobs", min=1, metavar="N")
    ] = JobSettings.max_waiting
    keep_jobs_days: Annotated[
        float, setting("--keep-jobs-days", "How long an ended job is kept.", "Jobs", metavar="DAYS", callback=_positive)
    ] = JobSettings.keep_days
    lease_seconds: Annotated[
        float,
        setting(
            "--lease-seconds",
            "Silence after which a server loses its jobs.",
            "Jobs",
            min=2,
            metavar="S",
            callback=_finite,
        ),
    ] = JobSettings.lease_seconds

    def jobs(self) -> JobSettings:
        return JobSettings(self.database, self.max_waiting_jobs, self.keep_jobs_days, self.lease_seconds)


@dataclass(frozen=True)
class ServeFlags:
    listen: Annotated[str, setting("--listen", "For gRPC. Port 0 takes a free one.", metavar="HOST:PORT")] = (
        DEFAULT_ADDRESS
    )
    http_listen: Annotated[
        str | None, setting("--http-listen", "Also serve HTTP and JSON, and the browser's pages.", metavar="HOST:PORT")
    ] = None
    workers: Annotated[
        int | None, setting("--workers", "Calls that run at once. Default: the cores, from 2 to 8.", min=1, metavar="N")
    ] = None
    quick_workers: Annotated[
        int, setting("--quick-workers", "Further workers, for a quick Validate.", min=0, metavar="N")
    ] = Settings.quick_workers
    cores_per_call: Annotated[
        int | None, setting("--cores-per-call", "Cores that one call may use. Default: all.", min=1, metavar="N")
    ] = None
    queue: Annotated[int, setting("--queue", "Calls that may wait for a worker.", min=0, metavar="N")] = Settings.queue
    worker_memory_mib: Annotated[
        int | None, setting("--worker-memory-mib", "Memory of each worker process, on Linux.", min=512, metavar="N")
    ] = None
    drain_seconds: Annotated[
        float, setting("--drain-seconds", "Time for calls to end after SIGTERM.", min=0, metavar="S", callback=_finite)
    ] = Settings.drain_seconds
    scheduler: Annotated[
        str | None, setting("--scheduler", "Spread each call over this Dask cluster.", metavar="ADDRESS")
    ] = None
    metrics_listen: Annotated[
        str | None, setting("--metrics-listen", "Serve Prometheus metrics here.", metavar="HOST:PORT")
    ] = None
    log_level: Annotated[LogLevel, setting("--log-level", "The least that is logged.", case_sensitive=False)] = (
        LogLevel.INFO
    )

    def settings(self, limits: Limits, access: Access, jobs: JobSettings) -> Settings:
        return Settings(
            listen=parse_address(self.listen, "--listen"),
            http_listen=parse_address(self.http_listen, "--http-listen") if self.http_listen else None,
            metrics_listen=parse_address(self.metrics_listen, "--metrics-listen") if self.metrics_listen else None,
            workers=self.workers or default_workers(),
            quick_workers=self.quick_workers,
            queue=self.queue,
            drain_seconds=self.drain_seconds,
            worker=WorkerSettings(self.cores_per_call or usable_cores(), self.worker_memory_mib, self.scheduler),
            limits=limits,
            access=access,
            jobs=jobs,
        )


@with_groups
def serve(flags: ServeFlags, access: AccessFlags, jobs: JobFlags, limits: LimitFlags) -> None:
    """Run the service, until SIGTERM or Ctrl-C.

    It prints its addresses on stdout, and logs JSON lines on stderr.
    """

    def announce(listening: "Listening") -> None:
        out.print(f"Listening on {listening.grpc}", soft_wrap=True)
        if listening.http_url:
            out.print(f"HTTP on {listening.http_url}", soft_wrap=True)

    run(flags.settings(limits.limits(), access.access(), jobs.jobs()), flags.log_level, announce)


def run(settings: Settings, log_level: str, on_listening: Callable[["Listening"], None]) -> None:
    quieten_grpc()
    from cellwright.service.server import run_server
    from cellwright.service.workers.pool import StartError

    configure_logging(log_level)
    try:
        run_server(settings, on_listening)
    except StartError as error:
        raise ServiceError("UNAVAILABLE", str(error)) from None
