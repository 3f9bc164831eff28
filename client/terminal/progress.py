"""Progress on stderr: one live line in a terminal, and an occasional line in a log."""

import math
import time
from typing import Self

from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from cellwright.client.console import err, plain
from cellwright.model.findings import counted
from cellwright.v1 import service_pb2
from cellwright.v1.service_pb2 import Progress

_PHASES: dict[int, str] = {
    service_pb2.PHASE_QUEUED: "Waiting for a free worker",
    service_pb2.PHASE_COMPILING: "Compiling the search, once for this installation (about 15 s)",
    service_pb2.PHASE_PREPARING: "Preparing",
    service_pb2.PHASE_SEARCHING: "Searching",
    service_pb2.PHASE_CHECKING: "Checking",
}
_SECONDS_BETWEEN_LOG_LINES = 5.0


class ProgressLine:
    def __init__(self, text: str = "Starting") -> None:
        self.prefix = ""
        self._text = text
        self._started = self._logged = time.monotonic()
        self._phase = 0
        self._spinner = Spinner("dots")
        self._live = Live(console=err, get_renderable=self._render, transient=True, redirect_stdout=False)

    def __enter__(self) -> Self:
        if err.is_interactive:
            self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._live.stop()

    def show(self, progress: Progress) -> None:
        self._text = self.prefix + _described(progress)
        is_new = progress.phase != self._phase and progress.phase != service_pb2.PHASE_PREPARING
        self._phase = progress.phase
        if not err.is_interactive and (is_new or time.monotonic() - self._logged > _SECONDS_BETWEEN_LOG_LINES):
            self._logged = time.monotonic()
            err.print(self._text, soft_wrap=True)

    def _render(self) -> Spinner:
        self._spinner.update(text=Text(f"{math.floor(time.monotonic() - self._started)} s  {self._text}"))
        return self._spinner


def _described(progress: Progress) -> str:
    details = [plain(progress.detail)] if progress.detail else []
    if progress.HasField("generations"):
        details += [f"generation {progress.generations:,}", f"{counted(progress.front_size, 'design')} on the front"]
    if gaps := [direction.gap for direction in progress.directions if direction.HasField("gap")]:
        details.append(f"largest gap so far {max(gaps):.3g}")
    return ": ".join(filter(None, [_PHASES.get(progress.phase, "Working"), ", ".join(details)]))
