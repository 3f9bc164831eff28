"""What a use case is told about the call that it serves."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from cellwright.model.execution import Deadline, Executor
from cellwright.v1.service_pb2 import SolveStreamResponse


@dataclass(frozen=True)
class Call:
    search_executor: Executor
    check_executor: Executor
    # On the clock of time.monotonic. The search's time limit counts from here.
    arrived: float = field(default_factory=time.monotonic)
    # By then the reply is built, from the best front so far.
    deadline: Deadline = field(default_factory=Deadline)
    # Gets progress events. The use case returns the result itself.
    observer: Callable[[SolveStreamResponse], None] | None = None
    # Whether the observer also gets improving fronts, which take time to build.
    stream_fronts: bool = False
    # The limit on a message's size where the request names none.
    max_reply_bytes: int | None = None
