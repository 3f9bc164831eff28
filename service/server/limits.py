"""Refuses a request that is past the server's limits, before it is parsed or queued."""

import contextlib
import math
from collections import Counter
from itertools import islice

from google.protobuf.message import DecodeError

from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.service.server import refusals
from cellwright.service.server.messages import Method, Refusal
from cellwright.service.server.settings import MIB, Limits
from cellwright.service.server.wire import nested_fields
from cellwright.v1.check_pb2 import CheckOptions
from cellwright.v1.problem_pb2 import Part, Plan, Problem
from cellwright.v1.search_pb2 import SearchOptions
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

_LONGEST_LABEL = 200


def label_of(method: Method, request: bytes) -> str:
    """Return the caller's label, even of a request that is refused. It looks only so far, to stay quick."""
    wanted = (ValidateRequest if method is Method.VALIDATE else SolveRequest).LABEL_FIELD_NUMBER
    with contextlib.suppress(DecodeError):
        for number, value in islice(nested_fields(memoryview(request)), 20_000):
            if number == wanted:
                return bytes(value[:_LONGEST_LABEL]).decode(errors="replace")
    return ""


def past_limits(method: Method, request: bytes, limits: Limits) -> Refusal | None:
    try:
        _Tally(limits).count_request(method, memoryview(request))
    except InvalidInputError as error:
        return refusals.invalid(error.findings)
    except DecodeError:
        return refusals.unreadable()
    return None


class _Tally:
    """Counts what a request holds, and raises at the first thing too many."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._counts: Counter[str] = Counter()

    def count_request(self, method: Method, request: memoryview) -> None:
        fields = (ValidateRequest if method is Method.VALIDATE else SolveRequest).DESCRIPTOR.fields
        names = {field.number: field.name for field in fields}
        for number, value in nested_fields(request):
            match names.get(number):
                case "problem":
                    self._count_problem(value)
                case "designs" | "starting_designs" as path:
                    self._add("designs", path)
                case "search" | "check" as path:
                    self._check_options(path, value)

    def _count_problem(self, problem: memoryview) -> None:
        for number, value in nested_fields(problem):
            if number == Problem.MACHINES_FIELD_NUMBER:
                self._add("machines", "machines")
            elif number == Problem.CELLS_FIELD_NUMBER:
                self._add("cells", "cells")
            elif number == Problem.PARTS_FIELD_NUMBER:
                self._add("parts", "parts")
                self._count_plans(value, f"parts[{self._counts['parts'] - 1}]")

    def _count_plans(self, part: memoryview, path: str) -> None:
        longest = self._limits.route_length
        plans = (value for number, value in nested_fields(part) if number == Part.PLANS_FIELD_NUMBER)
        for place, plan in enumerate(plans):
            self._add("plans", "parts")
            steps = (1 for number, _ in nested_fields(plan) if number == Plan.OPERATIONS_FIELD_NUMBER)
            length = sum(islice(steps, longest + 1))
            if length > longest:
                raise _exceeded(f"{path}.plans[{place}].operations", longest, "operations a plan", "route_length")
            self._add("operations", "parts", length)

    def _check_options(self, path: str, data: memoryview) -> None:
        if len(data) > MIB:
            raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, "the server takes at most 1 MiB of options")])
        options = SearchOptions() if path == "search" else CheckOptions()
        options.ParseFromString(bytes(data))
        if self._limits.call_seconds < options.time_limit_seconds < math.inf:
            raise _exceeded(f"{path}.time_limit_seconds", self._limits.call_seconds, "seconds a call", "call_seconds")
        if isinstance(options, SearchOptions) and options.max_designs > self._limits.designs:
            raise _exceeded("search.max_designs", self._limits.designs, "designs", "designs")

    def _add(self, things: str, path: str, count: int = 1) -> None:
        self._counts[things] += count
        if self._counts[things] > (limit := getattr(self._limits, things)):
            raise _exceeded(path, limit, f"{things} in all", things)


def _exceeded(path: str, limit: float, things: str, setting: str) -> InvalidInputError:
    message = f"the server takes at most {limit:,.12g} {things} (--max-{setting.replace('_', '-')})"
    return InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, message)])
