"""Tells a call's observer where the work stands."""

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from cellwright.engine.call import Call
from cellwright.model.evaluator import Evaluation
from cellwright.v1.service_pb2 import PHASE_SEARCHING, Phase, Progress, SolveResponse, SolveStreamResponse

if TYPE_CHECKING:
    from cellwright.ga.search import SearchProgress

_SECONDS_BETWEEN_EVENTS = 0.1
_SECONDS_BETWEEN_FRONTS = 0.25


def announce(call: Call, phase: Phase, **fields: Any) -> None:
    if call.observer:
        progress = Progress(phase=phase, seconds=time.monotonic() - call.arrived, **fields)
        call.observer(SolveStreamResponse(progress=progress))


class SearchReporter:
    """Passes on the search's progress and its improving fronts, but not so often that the search suffers."""

    def __init__(self, call: Call, reply: Callable[["SearchProgress", Sequence[Evaluation]], SolveResponse]) -> None:
        self._call, self._reply = call, reply
        self._next_event = self._next_front = 0.0
        self._sent: tuple[float, int] | None = None

    def __call__(self, progress: "SearchProgress") -> None:
        now, sample = time.monotonic(), progress.sample
        if now >= self._next_event:
            self._next_event = now + _SECONDS_BETWEEN_EVENTS
            numbers = {"front_size": sample.front_size, "hypervolume": sample.hypervolume}
            announce(self._call, PHASE_SEARCHING, generations=sample.generation, **numbers)
        state = (sample.hypervolume, sample.front_size)
        is_due = now >= self._next_front and progress.has_time and state != self._sent
        if self._call.observer and self._call.stream_fronts and sample.front_size and is_due:
            self._call.observer(SolveStreamResponse(front=self._reply(progress, progress.designs())))
            self._sent = state
            self._next_front = now + self._pause(time.monotonic() - now, sample.seconds)

    @staticmethod
    def _pause(cost: float, elapsed: float) -> float:
        """Fronts take a twentieth of the time, or up to a fifth early on, when they soon go stale."""
        return max(_SECONDS_BETWEEN_FRONTS, 5 * cost, min(20 * cost, elapsed / 2))
