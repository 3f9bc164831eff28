"""What a server is told. Each field is a flag of `cellwright serve`."""

from dataclasses import dataclass, field
from pathlib import Path

from cellwright.engine.connections import Address
from cellwright.engine.executors.local import usable_cores

MIB = 2**20
NO_DATABASE = "none"


@dataclass(frozen=True)
class Limits:
    request_mib: int = 64
    parts: int = 50_000
    plans: int = 200_000
    route_length: int = 5_000
    operations: int = 5_000_000
    machines: int = 10_000
    cells: int = 1_000
    designs: int = 10_000
    call_seconds: float = 3_600.0


@dataclass(frozen=True)
class Access:
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    token: str | None = field(default=None, repr=False)
    insecure: bool = False
    # Names by which the HTTP listener may be called, beyond those that are safe anyway.
    http_hosts: tuple[str, ...] = ()


@dataclass(frozen=True)
class WorkerSettings:
    cores: int = field(default_factory=usable_cores)
    memory_mib: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class JobSettings:
    # A URL or NO_DATABASE. None is SQLite in the user's data folder.
    database: str | None = field(default=None, repr=False)
    max_waiting: int = 1_000
    keep_days: float = 30.0
    lease_seconds: float = 15.0


def default_workers() -> int:
    return min(max(usable_cores(), 2), 8)


@dataclass(frozen=True)
class Settings:
    # Where gRPC listens, if it does.
    listen: Address | None = None
    http_listen: Address | None = None
    metrics_listen: Address | None = None
    workers: int = field(default_factory=default_workers)
    quick_workers: int = 1
    queue: int = 32
    drain_seconds: float = 20.0
    worker: WorkerSettings = field(default_factory=WorkerSettings)
    limits: Limits = Limits()
    access: Access = Access()
    jobs: JobSettings = JobSettings()
