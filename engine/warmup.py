"""Compiles or loads the kernels, so that no call pays for it."""

from functools import cache
from pathlib import Path

import numpy as np

from cellwright.engine.call import Call
from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.exact.kernel_modules import ALL_KERNELS, likely_kernels
from cellwright.model.collector import collector_paused
from cellwright.model.jit import cache_folder
from cellwright.v1.check_pb2 import CHECK_MODE_OFF
from cellwright.v1.service_pb2 import SolveRequest

_SEARCH = "cellwright.ga.kernels.local_search"
_PROBLEM = {
    "machines": [{"id": "M", "capacity": 1}],
    "parts": [{"id": name, "demand": 1, "plans": [{"id": "1", "operations": [{"machine": "M"}]}]} for name in "AB"],
    "cells": [{"id": "C"}],
}


def kernels_for(request: SolveRequest) -> tuple[str, ...]:
    """Name the check's compiled modules that are worth waiting for before this request."""
    problem = request.problem
    return () if request.check.mode == CHECK_MODE_OFF else likely_kernels(len(problem.parts), problem.allow_transfers)


def is_compiled(check_kernels: tuple[str, ...]) -> bool:
    return all((marker := _marker(module)) and marker.exists() for module in (_SEARCH, *check_kernels))


@cache
@collector_paused()
def warm_up(check_kernels: tuple[str, ...] = ALL_KERNELS) -> None:
    """Solve a plant of two parts, which passes through every kernel of the search.

    It is enough that a kernel reaches the cache, so another core meanwhile compiles those that are needed last.
    """
    missing = [module for module in (_SEARCH, *check_kernels) if (marker := _marker(module)) and not marker.exists()]
    with ThreadExecutor(1) as threads, ProcessExecutor(1) as process:
        compiling = {module: process.submit(_compile, module) for module in missing}
        try:
            from cellwright.engine.solve import solve

            request = SolveRequest(problem=_PROBLEM, search={"max_generations": 2}, check={"mode": CHECK_MODE_OFF})
            solve(request, Call(threads, process))
            for module, task in compiling.items():
                # After a failure the check compiles for itself, and says what is wrong.
                if (task.exception() is None or module == _SEARCH) and (marker := _marker(module)):
                    marker.touch()
        finally:
            process.abort()


@collector_paused()
def _compile(module: str) -> None:
    if module == _SEARCH:
        from cellwright.model.floor.machine_order import Flows, best_order
        from cellwright.model.thinning import ranked

        ranked(np.eye(2), 2)
        flows = Flows(np.array([0]), np.array([1]), np.ones(1))
        best_order(2, flows, flows)
    else:
        from cellwright.exact.warmup import compile_kernels

        compile_kernels((module,))


def _marker(module: str) -> Path | None:
    """A file that says that a module's kernels are in the cache."""
    return (folder := cache_folder(module)) and folder / "compiled"
