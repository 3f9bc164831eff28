"""Compiles or loads the kernels, so that no call pays for it."""

from functools import cache
from pathlib import Path

from cellwright.model.jit import cache_folder
from cellwright.service.call import Call
from cellwright.service.executors import ThreadExecutor
from cellwright.v1.check_pb2 import CHECK_MODE_OFF
from cellwright.v1.service_pb2 import SolveRequest


def is_compiled() -> bool:
    return (marker := _marker()) is not None and marker.exists()


@cache
def warm_up() -> None:
    """Solve a plant of two parts, which passes through every kernel."""
    from cellwright.model.similarity import load_kernels
    from cellwright.service.solve import solve

    load_kernels()
    plan = {"id": "1", "operations": [{"machine": "M"}]}
    problem = {
        "machines": [{"id": "M", "capacity": 1}],
        "parts": [{"id": name, "demand": 1, "plans": [plan]} for name in "AB"],
        "cells": [{"id": "C"}],
    }
    request = SolveRequest(problem=problem, search={"max_generations": 2}, check={"mode": CHECK_MODE_OFF})
    with ThreadExecutor(1) as executor:
        solve(request, Call(executor, executor))
    if marker := _marker():
        marker.touch()


def _marker() -> Path | None:
    folder = cache_folder()
    return folder and folder / "compiled"
