"""Refuses a request that is past the server's limits, before it is parsed or queued."""

import asyncio
import contextlib
import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from google.protobuf.message import DecodeError

from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.service.calls.wire import fields
from cellwright.service.settings import MIB, Limits
from cellwright.v1.check_pb2 import CHECK_MODE_OFF, CheckOptions
from cellwright.v1.jobs_pb2 import CreateJobRequest
from cellwright.v1.problem_pb2 import Part, Plan, Problem
from cellwright.v1.search_pb2 import SearchOptions
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

RequestType = type[SolveRequest] | type[ValidateRequest] | type[CreateJobRequest]

LONGEST_LABEL = 200
# A Validate within these, with the check off, takes a fraction of a second.
QUICK_BYTES = MIB
_QUICK_DESIGNS_TIMES_SIZE = 300_000
_QUICK_ROUTE_LENGTH = 1_000
# Fields of the request and the problem that no limit counts. A real request has about twenty.
_MOST_OTHER_FIELDS = 100_000
# About 2 ms of counting, after which the event loop has its turn.
_FIELDS_AT_A_TIME = 1_500


def label_of(kind: type[SolveRequest] | type[ValidateRequest], request: bytes) -> str:
    """Return the caller's label, even of a request that is refused. It looks only so far, to stay quick."""
    with contextlib.suppress(DecodeError):
        for number, value in islice(fields(memoryview(request)), 11_000):
            if number == kind.LABEL_FIELD_NUMBER:
                return bytes(value[:LONGEST_LABEL]).decode(errors="replace")
    return ""


class LimitCheck:
    """Counts on the event loop, a slice at a time. So a count ends with its call, and holds up no other."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        # However many requests are being counted, the loop spends one slice on them in each of its rounds.
        self._turn = asyncio.Lock()

    async def count(self, kind: RequestType, request: bytes) -> "Tally":
        """Raise InvalidInputError past a limit, and DecodeError for bytes that are no message."""
        tally = Tally(self._limits)
        steps = tally.count_request(kind, memoryview(request))
        while len(list(islice(steps, _FIELDS_AT_A_TIME))) == _FIELDS_AT_A_TIME:
            async with self._turn:
                await asyncio.sleep(0)
        return tally


class Tally:
    """Counts what a request holds, and raises at the first thing too many. Counting yields once for each field."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._counts: Counter[str] = Counter()
        self._longest_route = 0
        self._check_is_off = False

    @property
    def is_quick_to_validate(self) -> bool:
        counts = self._counts
        size = counts["operations"] + counts["parts"] + counts["machines"] + 10 * counts["cells"] + 100
        is_small = (counts["designs"] + 1) * size <= _QUICK_DESIGNS_TIMES_SIZE
        return self._check_is_off and is_small and self._longest_route <= _QUICK_ROUTE_LENGTH

    def count_request(self, kind: RequestType, request: memoryview) -> Iterator[None]:
        names = {field.number: field.name for field in kind.DESCRIPTOR.fields}
        for number, value in fields(request):
            yield
            match name := names.get(number):
                case "designs" | "starting_designs":
                    self._add("designs", name)
                    continue
                case "solve" | "validate":
                    yield from self.count_request(SolveRequest if name == "solve" else ValidateRequest, value)
                case "problem":
                    yield from self._count_problem(value)
                case "search" | "check":
                    self._check_options(name, value)
            self._add_other()

    def _count_problem(self, problem: memoryview) -> Iterator[None]:
        for number, value in fields(problem):
            yield
            if number == Problem.MACHINES_FIELD_NUMBER:
                self._add("machines", "machines")
            elif number == Problem.CELLS_FIELD_NUMBER:
                self._add("cells", "cells")
            elif number == Problem.PARTS_FIELD_NUMBER:
                self._add("parts", "parts")
                yield from self._count_part(value, f"parts[{self._counts['parts'] - 1}]")
            else:
                self._add_other()

    def _count_part(self, part: memoryview, path: str) -> Iterator[None]:
        plans = allowed_cells = 0
        for number, value in fields(part):
            yield
            if number == Part.PLANS_FIELD_NUMBER:
                self._add("plans", "parts")
                yield from self._count_plan(value, f"{path}.plans[{plans}].operations")
                plans += 1
            elif number == Part.ALLOWED_CELLS_FIELD_NUMBER:
                allowed_cells += 1
                if allowed_cells > self._limits.cells:
                    raise _exceeded(f"{path}.allowed_cells", self._limits.cells, "allowed cells a part", "cells")

    def _count_plan(self, plan: memoryview, path: str) -> Iterator[None]:
        length, longest = 0, self._limits.route_length
        for number, _ in fields(plan):
            yield
            length += number == Plan.OPERATIONS_FIELD_NUMBER
            if length > longest:
                raise _exceeded(path, longest, "operations a plan", "route_length")
        self._longest_route = max(self._longest_route, length)
        self._add("operations", "parts", length)

    def _check_options(self, path: str, data: memoryview) -> None:
        self._counts[path] += len(data)
        if self._counts[path] > MIB:
            raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, "the server takes at most 1 MiB of options")])
        options = SearchOptions() if path == "search" else CheckOptions()
        options.ParseFromString(bytes(data))
        if self._limits.call_seconds < options.time_limit_seconds < math.inf:
            raise _exceeded(f"{path}.time_limit_seconds", self._limits.call_seconds, "seconds a call", "call_seconds")
        if isinstance(options, CheckOptions):
            self._check_is_off = options.mode == CHECK_MODE_OFF
        elif options.max_designs > self._limits.designs:
            raise _exceeded("search.max_designs", self._limits.designs, "designs", "designs")

    def _add(self, things: str, path: str, count: int = 1) -> None:
        self._counts[things] += count
        if self._counts[things] > (limit := getattr(self._limits, things)):
            raise _exceeded(path, limit, f"{things} in all", things)

    def _add_other(self) -> None:
        self._counts["other"] += 1
        if self._counts["other"] > _MOST_OTHER_FIELDS:
            message = f"the server takes at most {_MOST_OTHER_FIELDS:,} fields that are unknown or given again"
            raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, "", message)])


def _exceeded(path: str, limit: float, things: str, setting: str) -> InvalidInputError:
    message = f"the server takes at most {limit:,.12g} {things} (--max-{setting.replace('_', '-')})"
    return InvalidInputError([Finding(Code.LIMIT_EXCEEDED, path, message)])
