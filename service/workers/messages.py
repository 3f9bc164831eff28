"""What the server and its workers tell each other. Requests and replies stay serialised on the way."""

from collections.abc import Callable
from dataclasses import dataclass

from cellwright.service.settings import WorkerSettings


@dataclass(frozen=True)
class Start:
    """The first message to a worker. It answers Ready or StartFailed."""

    settings: WorkerSettings
    load_kernels: bool
    warm_cluster: bool


@dataclass(frozen=True)
class Ready:
    pass


@dataclass(frozen=True)
class StartFailed:
    error: Exception


@dataclass(frozen=True)
class Task:
    """The worker calls `function(context, *arguments)`. It answers Accepted, any number of Events, and Done."""

    function: Callable[..., object]
    arguments: tuple[object, ...]
    # On the clock of time.monotonic, which all processes of a machine share.
    arrived: float
    due: float


@dataclass(frozen=True)
class Cancel:
    """Asks for the best answer so far to the last Task."""


@dataclass(frozen=True)
class Accepted:
    pass


@dataclass(frozen=True)
class Event:
    """Progress or a front, before the result."""

    data: bytes
    is_front: bool = False
    # Of a job's front: its size, and a Job that holds only its objectives.
    designs: int = 0
    outline: bytes = b""


@dataclass(frozen=True)
class Reply:
    """The answer to Solve or Validate, with what the log says of it."""

    data: bytes
    designs: int
    stop_reason: str | None
    check_status: str
    gap: float | None
    # Whether a Cancel came before the work was done.
    interrupted: bool

    def log_fields(self) -> dict[str, object]:
        return {
            "status": "OK",
            "reply_bytes": len(self.data),
            "designs": self.designs,
            "stop_reason": self.stop_reason,
            "check": self.check_status,
            "gap": self.gap,
        }


@dataclass(frozen=True)
class Done:
    # The function's value, or a Refusal.
    outcome: object
    # Why the worker should be replaced, if it should.
    retire: str | None = None
    check_worker_deaths: int = 0


@dataclass(frozen=True)
class Gone:
    """Stands in for the message that a dead worker cannot send."""

    exit_code: int
