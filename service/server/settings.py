"""What a server is told. Each field is a flag of `cellwright serve`."""

from dataclasses import dataclass, field
from pathlib import Path

from cellwright.engine.connections import Address

MIB = 2**20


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


@dataclass(frozen=True)
class WorkerSettings:
    cores: int
    memory_mib: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Settings:
    listen: Address
    metrics_listen: Address | None
    workers: int
    queue: int
    drain_seconds: float
    worker: WorkerSettings
    limits: Limits
    access: Access
