"""Reads a request's options, and notes every fault in them."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from google.protobuf.message import Message

from cellwright.engine.mapping.designs import numbers_of
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.ga.options import AlgorithmName, SearchOptions
from cellwright.model.arrays import Floats
from cellwright.model.checks import TOTAL_BOUNDS, number_faults
from cellwright.model.findings import Code, Finding, listed
from cellwright.model.objectives import (
    NAMES,
    TRANSFERS,
    direction_counts,
    objectives_of,
    summing_to_one,
    uniform_directions,
)
from cellwright.v1 import check_pb2, design_pb2, search_pb2
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

Choice = TypeVar("Choice")

ALGORITHMS: dict[int, AlgorithmName] = {
    search_pb2.ALGORITHM_UNSPECIFIED: AlgorithmName.MEMETIC,
    **{search_pb2.Algorithm.Value(f"ALGORITHM_{name.name}"): name for name in AlgorithmName},
}
MODES: dict[int, Mode] = {
    check_pb2.CHECK_MODE_UNSPECIFIED: Mode.AUTO,
    **{check_pb2.CheckMode.Value(f"CHECK_MODE_{mode.name}"): mode for mode in Mode},
}
FORMULATIONS: dict[int, Formulation | None] = {
    check_pb2.FORMULATION_UNSPECIFIED: None,
    **{check_pb2.Formulation.Value(f"FORMULATION_{name.name}"): name for name in Formulation},
}

_MOST_DIRECTIONS = 1_000
_MOST_CHROMOSOMES = 10_000
_MOST_ISLANDS = 1_024
_LEAST_REPLY_BYTES = 16_384
_LONGEST_SECONDS = 1e9


class OptionReader:
    """A faulty option is read as its default, so that the remaining faults can still be found."""

    def __init__(self, problem: Problem) -> None:
        self._count = len(objectives_of(problem.allow_transfers))
        self.faults: list[Finding] = []

    def search(self, message: search_pb2.SearchOptions) -> SearchOptions:
        count = message.direction_count if message.HasField("direction_count") else None
        if count is not None and count not in (counts := direction_counts(self._count)):
            self._refuse("search.direction_count", f"must be one of {listed(list(map(str, counts)))}")
            count = None
        stated = self._stated(
            message,
            "search.",
            max_generations=(1, None),
            max_designs=(1, None),
            islands=(1, _MOST_ISLANDS),
            population_size=(2, _MOST_CHROMOSOMES),
            mutation_probability=(0, 1),
        )
        algorithm = self._choice(message.algorithm, ALGORITHMS, "search.algorithm")
        if algorithm is AlgorithmName.PAPER and self._count > TRANSFERS:
            advice = "use the memetic algorithm, or leave out allow_transfers (--allow-transfers)"
            self._refuse("search.algorithm", f"the paper's algorithm cannot send work between cells; {advice}")
        return SearchOptions(
            algorithm=algorithm,
            seed=message.seed,
            time_limit=self._seconds(message, "search"),
            directions=self._directions(message.directions, "search.directions", count),
            **stated,
        )

    def check(self, message: check_pb2.CheckOptions) -> CheckOptions:
        return CheckOptions(
            mode=self._choice(message.mode, MODES, "check.mode"),
            time_limit=self._seconds(message, "check"),
            directions=self._directions(message.directions, "check.directions"),
            scales=self._scales(message.scales) if message.HasField("scales") else None,
            formulation=self._choice(message.formulation, FORMULATIONS, "check.formulation"),
        )

    def preference(self, request: SolveRequest | ValidateRequest) -> Floats:
        if request.HasField("preference"):
            return self._weights(request.preference, "preference")
        return summing_to_one(np.ones(self._count))

    def limits(self, request: SolveRequest | ValidateRequest) -> None:
        self._stated(request, "", max_moved_parts=(0, None), max_reply_bytes=(_LEAST_REPLY_BYTES, None))
        if request.HasField("max_moved_parts") and not request.HasField("baseline"):
            self._refuse("max_moved_parts", "needs a baseline to count moves from")

    def _refuse(self, path: str, message: str) -> None:
        self.faults.append(Finding(Code.INVALID_OPTION, path, message))

    def _stated(self, message: Message, prefix: str, **ranges: tuple[int, int | None]) -> dict[str, Any]:
        """Return those of the named fields that are set and within their range."""
        values = {}
        for name, (low, high) in ranges.items():
            if not message.HasField(name):
                continue
            value = getattr(message, name)
            if low <= value and (high is None or value <= high):
                values[name] = value
            else:
                wanted = f"at least {low:,}" if high is None else f"between {low} and {high:,}"
                self._refuse(prefix + name, f"must be {wanted}, not {value}")
        return values

    def _choice(self, number: int, choices: Mapping[int, Choice], path: str) -> Choice:
        if number not in choices:
            self._refuse(path, f"{number} is not one of its values")
        return choices.get(number, choices[0])

    def _seconds(self, message: search_pb2.SearchOptions | check_pb2.CheckOptions, prefix: str) -> float | None:
        if not message.HasField("time_limit_seconds"):
            return None
        if not 0 < (seconds := message.time_limit_seconds) <= _LONGEST_SECONDS:
            wanted = f"above 0 and at most {_LONGEST_SECONDS:g}"
            self._refuse(f"{prefix}.time_limit_seconds", f"must be {wanted}, not {seconds:g}")
            return None
        return seconds

    def _directions(self, messages: Sequence[design_pb2.Objectives], path: str, count: int | None = None) -> Floats:
        if len(messages) > _MOST_DIRECTIONS:
            self._refuse(path, f"may hold at most {_MOST_DIRECTIONS:,} directions, not {len(messages):,}")
        elif messages:
            return np.array([self._weights(message, f"{path}[{index}]") for index, message in enumerate(messages)])
        return uniform_directions(self._count, count)

    def _weights(self, message: design_pb2.Objectives, path: str) -> Floats:
        for name in NAMES[self._count :]:
            if getattr(message, name):
                self._refuse(f"{path}.{name}", "needs allow_transfers (--allow-transfers)")
        if self._numbers_hold(weights := numbers_of(message, self._count), path):
            if weights.any():
                return summing_to_one(weights)
            self._refuse(path, "needs at least one weight above 0")
        return summing_to_one(np.ones(self._count))

    def _scales(self, message: design_pb2.Objectives) -> Floats | None:
        """Four scales stay enough when transfers are allowed: the fifth is then NaN, and takes its default."""
        scales = numbers_of(message, self._count)
        if omitted := self._count > TRANSFERS and not message.HasField(NAMES[TRANSFERS]):
            scales = scales[:TRANSFERS]
        for index in np.flatnonzero(scales == 0):
            self._refuse(f"check.scales.{NAMES[index]}", "must be given, and above 0")
        if not (self._numbers_hold(scales, "check.scales") and scales.all()):
            return None
        return np.append(scales, np.nan) if omitted else scales

    def _numbers_hold(self, values: Floats, path: str) -> bool:
        named = zip(NAMES, values.tolist(), strict=False)
        faults = [fault for name, value in named for fault in number_faults(value, f"{path}.{name}", TOTAL_BOUNDS)]
        self.faults += faults
        return not faults
