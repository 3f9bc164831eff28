"""What the server and its workers tell each other. Requests and replies stay serialised on the way."""

from dataclasses import dataclass
from enum import StrEnum

from cellwright.model.findings import Finding
from cellwright.service.server.settings import WorkerSettings


class Method(StrEnum):
    SOLVE = "Solve"
    SOLVE_STREAM = "SolveStream"
    VALIDATE = "Validate"


@dataclass(frozen=True)
class Start:
    """The first message to a worker. It answers Ready or StartFailed."""

    settings: WorkerSettings
    warm_cluster: bool


@dataclass(frozen=True)
class Ready:
    pass


@dataclass(frozen=True)
class StartFailed:
    error: Exception


@dataclass(frozen=True)
class Job:
    """A call. The worker answers Accepted, any number of Events, and Done."""

    method: Method
    request: bytes
    # On the clock of time.monotonic, which all processes of a machine share.
    arrived: float
    due: float


@dataclass(frozen=True)
class Cancel:
    """Asks for the best answer so far to the last Job."""


@dataclass(frozen=True)
class Accepted:
    pass


@dataclass(frozen=True)
class Event:
    """A SolveStreamResponse that comes before the result."""

    data: bytes
    is_front: bool = False


@dataclass(frozen=True)
class Reply:
    data: bytes
    designs: int
    stop_reason: str | None
    check_status: str
    gap: float | None


@dataclass(frozen=True)
class Refusal:
    """A call's end without a reply. `status` names a gRPC status. The caller sees all but `trace`."""

    status: str
    reason: str
    message: str
    findings: tuple[Finding, ...] = ()
    omitted_findings: int = 0
    retry_after: float | None = None
    trace: tuple[str, ...] = ()


@dataclass(frozen=True)
class Done:
    outcome: Reply | Refusal
    # Why the worker should be replaced, if it should.
    retire: str | None = None
    check_worker_deaths: int = 0


@dataclass(frozen=True)
class Gone:
    """Stands in for the message that a dead worker cannot send."""

    exit_code: int
