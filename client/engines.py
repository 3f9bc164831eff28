"""Runs a request in this process or on a server, in the same way."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from cellwright.client.errors import ServiceError
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.v1.check_pb2 import CHECK_STATUS_SKIPPED, Check
from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED
from cellwright.v1.service_pb2 import (
    PHASE_COMPILING,
    Progress,
    SolveRequest,
    SolveResponse,
    SolveStreamResponse,
    ValidateRequest,
    ValidateResponse,
)

if TYPE_CHECKING:
    from cellwright.client.remote import Client
    from cellwright.engine.call import Call

Observer = Callable[[Progress], None]
_MOST_WORKERS = 1024


class Engine(Protocol):
    # Whether Ctrl-C ended the last call early.
    interrupted: bool

    def solve(self, request: SolveRequest, observer: Observer | None = None) -> SolveResponse: ...

    def validate(self, request: ValidateRequest, observer: Observer | None = None) -> ValidateResponse: ...


@dataclass
class Embedded:
    workers: int | None = None
    scheduler: str | None = None
    timeout: float | None = None
    # Whether Ctrl-C returns the best answer so far, in place of raising KeyboardInterrupt.
    catch_interrupt: bool = False
    interrupted: bool = False

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= _MOST_WORKERS:
            raise _refusal("workers", f"must be between 1 and {_MOST_WORKERS}, not {self.workers}")
        if self.timeout is not None and not self.timeout > 0:
            raise _refusal("timeout", f"must be above 0 seconds, not {self.timeout:g}")

    def solve(self, request: SolveRequest, observer: Observer | None = None) -> SolveResponse:
        from cellwright.engine.mapping.problems import read_problem_message
        from cellwright.engine.warmup import is_compiled, kernels_for, warm_up

        if not is_compiled(check_kernels := kernels_for(request)):
            # Nobody should wait for the compiler only to hear of a typing error.
            if faults := read_problem_message(request.problem)[1]:
                raise InvalidInputError(faults)
            if observer:
                observer(Progress(phase=PHASE_COMPILING))
        warm_up(check_kernels)
        from cellwright.engine.solve import solve

        with self._call(observer) as call:
            return solve(request, call)

    def validate(self, request: ValidateRequest, observer: Observer | None = None) -> ValidateResponse:
        from cellwright.engine.validate import validate

        with self._call(observer) as call:
            return validate(request, call)

    @contextmanager
    def _call(self, observer: Observer | None) -> Iterator["Call"]:
        from cellwright.engine.call import Call
        from cellwright.engine.executors.cluster import DaskExecutor
        from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor, usable_cores
        from cellwright.model.execution import Deadline, Executor

        def relay(event: SolveStreamResponse) -> None:
            if observer:
                observer(event.progress)

        searching: Executor
        checking: Executor
        with ExitStack() as stack:
            if self.scheduler:
                searching = checking = stack.enter_context(DaskExecutor(self.scheduler))
            else:
                searching = stack.enter_context(ThreadExecutor(self.workers or usable_cores()))
                checking = stack.enter_context(ProcessExecutor(self.workers or usable_cores()))
            cancelled = threading.Event()
            # After an exception, this lets the threads go before the executor waits for them.
            stack.callback(cancelled.set)
            if self.catch_interrupt:
                stack.enter_context(_first_interrupt(cancelled.set))
            deadline = Deadline(cancelled=cancelled.is_set).within(self.timeout or float("inf"))
            yield Call(searching, checking, time.monotonic(), deadline, relay if observer else None)
            self.interrupted = cancelled.is_set()


@dataclass
class Remote:
    client: "Client"
    timeout: float | None = None
    catch_interrupt: bool = False
    interrupted: bool = False

    def solve(self, request: SolveRequest, observer: Observer | None = None) -> SolveResponse:
        if observer is None and not self.catch_interrupt:
            return self.client.solve(request, self.timeout)
        best = None
        try:
            with closing(self.client.solve_stream(request, self.timeout)) as events:
                for event in events:
                    if event.HasField("result"):
                        return event.result
                    if event.HasField("front"):
                        best = event.front
                    elif observer:
                        observer(event.progress)
        except KeyboardInterrupt:
            if best is None or not self.catch_interrupt:
                raise
            self.interrupted = True
            best.search.stop_reason = best.search.stop_reason or STOP_REASON_CANCELLED
            best.check.CopyFrom(Check(status=CHECK_STATUS_SKIPPED, detail="Not checked: the call was interrupted."))
            return best
        raise ServiceError("UNAVAILABLE", "the server ended the call without a result")

    def validate(self, request: ValidateRequest, observer: Observer | None = None) -> ValidateResponse:
        return self.client.validate(request, self.timeout)


@contextmanager
def _first_interrupt(react: Callable[[], None]) -> Iterator[None]:
    """Call `react` at the first Ctrl-C. A second one raises KeyboardInterrupt as usual."""

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        react()

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _refusal(path: str, message: str) -> InvalidInputError:
    return InvalidInputError([Finding(Code.INVALID_OPTION, path, message)])
