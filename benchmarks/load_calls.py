"""The calls of the load test, and what counts as a right outcome of each."""

import contextlib
import math
import random
import time

import numpy as np

from cellwright.client.errors import ServiceError
from cellwright.client.remote import Client
from cellwright.model.findings import InvalidInputError
from cellwright.v1.check_pb2 import CHECK_STATUS_FAILED, CHECK_STATUS_OPTIMAL
from cellwright.v1.search_pb2 import STOP_REASON_DEADLINE
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse, ValidateRequest

from support import oracle
from support.examples import design_messages, plant_of, problem_message

# A call that has no deadline of its own and takes this long has hung.
HANG_SECONDS = 120
OFF = {"mode": "CHECK_MODE_OFF"}
RIGHT, WRONG = "right answer", "FAULT: wrong answer"


class Mix:
    """The expected answers come from the idle server, and their designs are recomputed by the tests' oracle."""

    def __init__(self, client: Client) -> None:
        small, medium, large = map(problem_message, ("paper-2", "paper-1b", "plant-60"))
        self.validation = ValidateRequest(problem=medium, designs=design_messages("published/paper-1b"), check=OFF)
        self.endless = SolveRequest(problem=large, search={"max_generations": 10**6}, check=OFF)
        compact = {"mode": "CHECK_MODE_WEIGHTED", "formulation": "FORMULATION_COMPACT"}
        self.long_check = SolveRequest(problem=large, search={"max_generations": 1}, check=compact)
        self._solve = SolveRequest(problem=medium, search={"seed": 1, "max_generations": 3}, check=OFF)
        self._checked = SolveRequest(problem=small, search={"seed": 1, "max_generations": 10})
        self._large = plant_of("plant-60").problem
        self._verdicts = client.validate(self.validation).verdicts
        self._designs = client.solve(self._solve).designs
        self._checked_designs = client.solve(self._checked).designs
        assert self._verdicts and all(verdict.feasible for verdict in self._verdicts)
        for name, designs in (("paper-1b", self._designs), ("paper-2", self._checked_designs)):
            assert designs and all(is_true(plant_of(name).problem, design) for design in designs)

    def call(self, client: Client, draw: random.Random) -> tuple[str, str]:
        """Return the kind of call and its outcome."""
        shares = {
            self.validate: 25,
            self.solve: 15,
            self.stream: 10,
            self.solve_and_check: 5,
            self.malformed: 15,
            self.oversized: 10,
            self.cancelled: 10,
            self.short_deadline: 10,
        }
        (kind,) = draw.choices(list(shares), list(shares.values()))
        try:
            return kind.__name__, kind(client, draw)
        except InvalidInputError as error:
            return kind.__name__, f"FAULT: {error}"
        except ServiceError as error:
            time.sleep(error.retry_after or 0)
            if error.status in ("RESOURCE_EXHAUSTED", "UNAVAILABLE") and error.retry_after:
                return kind.__name__, error.status
            late = error.status == "DEADLINE_EXCEEDED" and kind == self.short_deadline
            return kind.__name__, error.status if late else f"FAULT: {error}"

    def validate(self, client: Client, draw: random.Random) -> str:
        return RIGHT if client.validate(self.validation, HANG_SECONDS).verdicts == self._verdicts else WRONG

    def solve(self, client: Client, draw: random.Random) -> str:
        return RIGHT if client.solve(self._solve, HANG_SECONDS).designs == self._designs else WRONG

    def stream(self, client: Client, draw: random.Random) -> str:
        *_, last = client.solve_stream(self._solve, HANG_SECONDS)
        return RIGHT if last.result.designs == self._designs else WRONG

    def solve_and_check(self, client: Client, draw: random.Random) -> str:
        result = client.solve(self._checked, HANG_SECONDS)
        outcomes = {CHECK_STATUS_OPTIMAL: RIGHT, CHECK_STATUS_FAILED: "right front, check failed"}
        return outcomes.get(result.check.status, WRONG) if result.designs == self._checked_designs else WRONG

    def malformed(self, client: Client, draw: random.Random) -> str:
        request = SolveRequest()
        request.CopyFrom(self._solve)
        step = draw.choice(request.problem.parts).plans[0].operations[0]
        field, value, code = draw.choice(
            [
                ("machine", "?", "UNKNOWN_MACHINE"),
                ("time", math.nan, "NON_FINITE_NUMBER"),
                ("cost", -1, "NEGATIVE_NUMBER"),
            ]
        )
        setattr(step, field, value)
        return _refused(client, request, code)

    def oversized(self, client: Client, draw: random.Random) -> str:
        problem = draw.choice([{"name": "x" * 3 * 2**20}, {"parts": [{}] * 5001}])
        return _refused(client, SolveRequest(problem=problem), "LIMIT_EXCEEDED")

    def cancelled(self, client: Client, draw: random.Random) -> str:
        request = draw.choice([self.endless, self.long_check])
        with contextlib.closing(client.solve_stream(request, HANG_SECONDS)) as events:
            for _ in range(draw.randint(1, 5)):
                next(events, None)
        return "cancelled"

    def short_deadline(self, client: Client, draw: random.Random) -> str:
        result: SolveResponse = client.solve(self.endless, draw.uniform(0.01, 3))
        if result.search.stop_reason != STOP_REASON_DEADLINE:
            return WRONG
        if not result.designs:
            return "no front yet"
        return "best front so far" if is_true(self._large, draw.choice(result.designs)) else WRONG


def _refused(client: Client, request: SolveRequest, code: str) -> str:
    try:
        client.solve(request, HANG_SECONDS)
    except InvalidInputError as error:
        return f"refused: {code}" if [finding.code for finding in error.findings] == [code] else WRONG
    return WRONG


def is_true(problem, design) -> bool:
    """Whether the design is feasible and has the objectives that it states."""
    placed = {part.id: (number, part.plan) for number, cell in enumerate(design.cells) for part in cell.parts}
    cells = [placed[part.id][0] for part in problem.parts]
    plans = [[plan.id for plan in part.plans].index(placed[part.id][1]) for part in problem.parts]
    point, feasible = oracle.score(problem, cells, plans)
    stated = design.objectives
    return feasible and np.allclose(point, (-stated.similarity, stated.cost, stated.time, stated.investment), rtol=1e-9)
