"""Compiles or loads the kernels, so that no call pays for it."""

from functools import cache
from pathlib import Path

from cellwright.engine.call import Call
from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.model.collector import collector_paused
from cellwright.model.jit import cache_folder
from cellwright.v1.check_pb2 import CHECK_MODE_OFF, CHECK_MODE_WEIGHTED, FORMULATION_COLUMN_GENERATION
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

_PROBLEM = {
    "machines": [{"id": "M", "capacity": 1}],
    "parts": [{"id": name, "demand": 1, "plans": [{"id": "1", "operations": [{"machine": "M"}]}]} for name in "AB"],
    "cells": [{"id": "C"}],
}


def is_compiled() -> bool:
    return (marker := _marker()) is not None and marker.exists()


@cache
@collector_paused()
def warm_up() -> None:
    """Solve a plant of two parts, which passes through every kernel."""
    from cellwright.engine.solve import solve
    from cellwright.engine.validate import validate
    from cellwright.model.similarity import load_kernels

    with ThreadExecutor(2) as threads, ProcessExecutor(1) as process:
        call = Call(threads, process)
        load_kernels()
        checking = None
        if _marker() and not is_compiled():
            # The check's kernels run in other processes, so it is enough that they reach the cache.
            pricing = {"mode": CHECK_MODE_WEIGHTED, "formulation": FORMULATION_COLUMN_GENERATION}
            checking = threads.submit(validate, ValidateRequest(problem=_PROBLEM, check=pricing), call)
        try:
            solve(SolveRequest(problem=_PROBLEM, search={"max_generations": 2}, check={"mode": CHECK_MODE_OFF}), call)
            if checking:
                checking.result()
        finally:
            process.abort()
    if marker := _marker():
        marker.touch()


def _marker() -> Path | None:
    folder = cache_folder("cellwright.ga.kernels.local_search")
    return folder and folder / "compiled"
