"""Compiles or loads the kernels, so that no call pays for it."""

import hashlib
from concurrent.futures import wait
from functools import cache
from importlib.resources import files
from pathlib import Path

from cellwright.engine.call import Call
from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.model.collector import collector_paused
from cellwright.model.jit import cache_folder
from cellwright.v1.check_pb2 import CHECK_MODE_OFF
from cellwright.v1.service_pb2 import SolveRequest

_PROBLEM = {
    "machines": [{"id": "M", "capacity": 1}],
    "parts": [{"id": name, "demand": 1, "plans": [{"id": "1", "operations": [{"machine": "M"}]}]} for name in "AB"],
    "cells": [{"id": "C"}],
}


def is_compiled(with_check: bool = True) -> bool:
    return (marker := _marker(with_check)) is not None and marker.exists()


@cache
@collector_paused()
def warm_up(with_check: bool = True) -> None:
    """Solve a plant of two parts, which passes through every kernel of the search.

    The check's kernels take twice as long to compile, so a caller that will not check can leave them out.
    """
    with ThreadExecutor(1) as threads, ProcessExecutor(1) as process:
        # It is enough that the check's kernels reach the cache, so another core compiles them meanwhile.
        checking = process.submit(_compile_the_check) if with_check and _marker(True) and not is_compiled() else None
        try:
            from cellwright.engine.solve import solve

            request = SolveRequest(problem=_PROBLEM, search={"max_generations": 2}, check={"mode": CHECK_MODE_OFF})
            solve(request, Call(threads, process))
            if checking:
                # Should that fail, the check compiles for itself, and says what is wrong.
                wait([checking])
        finally:
            process.abort()
    for marker in filter(None, (_marker(False), _marker(with_check))):
        marker.touch()


@collector_paused()
def _compile_the_check() -> None:
    from cellwright.exact.warmup import compile_kernels

    compile_kernels()


@cache
def _marker(with_check: bool) -> Path | None:
    """A file that says that the search's kernels, and perhaps these very kernels of the check, are in the cache."""
    folder, check = cache_folder("cellwright.ga.kernels.local_search"), Path(str(files("cellwright.exact")))
    sources = b"".join(path.read_bytes() for path in sorted(check.rglob("*kernels.py")) if with_check)
    return folder and folder / f"compiled-{hashlib.sha256(sources).hexdigest()[:16]}"
