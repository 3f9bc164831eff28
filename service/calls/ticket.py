"""What the server knows of one call."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from cellwright.service.workers.messages import Event, Reply


@dataclass
class Ticket:
    method: str
    protocol: str
    peer: str
    # The seconds that the caller will surely wait, counted from the arrival.
    remaining: float = math.inf
    on_event: Callable[[Event], None] = lambda event: None
    # Polls and probes would drown the log, so their success is logged only at the debug level.
    is_routine: bool = False
    arrived: float = field(default_factory=time.monotonic)

    # Filled in on the way, for the log.
    request_bytes: int = 0
    label: str = ""
    job: str | None = None
    started: float | None = None
    reply: Reply | None = None

    @property
    def working_seconds(self) -> float:
        """Leave part of the caller's time for the reply's way back, and for a busy machine."""
        return self.remaining - min(0.15 + 0.1 * self.remaining, 0.5 * self.remaining, 2.0)
