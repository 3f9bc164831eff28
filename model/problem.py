"""A plant as the caller describes it: by ids, and not yet checked."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from cellwright.model.objectives import Objective, objectives_of


class SimilarityMeasure(StrEnum):
    PAPER = "paper"
    JACCARD = "jaccard"
    LCS = "lcs"


@dataclass(frozen=True)
class Machine:
    id: str
    capacity: float
    acquisition_cost: float
    owned: int = 0
    shared: bool = False
    allowed_cells: tuple[str, ...] = ()


# A tuple, because a large plant has a hundred thousand of them.
class Operation(NamedTuple):
    machine: str
    time: float
    cost: float


@dataclass(frozen=True)
class Plan:
    id: str
    operations: tuple[Operation, ...]


@dataclass(frozen=True)
class Part:
    id: str
    demand: float | None
    plans: tuple[Plan, ...]
    allowed_cells: tuple[str, ...] = ()
    transfer_weight: float = 1.0


@dataclass(frozen=True)
class Cell:
    id: str
    min_parts: int | None = None
    max_parts: int | None = None
    max_machines: int | None = None
    min_load: float | None = None
    max_load: float | None = None
    remainder: bool = False


@dataclass(frozen=True)
class Rules:
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    max_investment: float | None = None
    max_cost: float | None = None
    max_time: float | None = None
    max_transfers: float | None = None

    def budget(self, objective: Objective) -> float | None:
        return getattr(self, objective.budget_name) if objective.budget_name else None


@dataclass(frozen=True)
class Problem:
    name: str
    machines: tuple[Machine, ...]
    parts: tuple[Part, ...]
    cells: tuple[Cell, ...]
    rules: Rules = field(default_factory=Rules)
    similarity: SimilarityMeasure = SimilarityMeasure.PAPER
    allow_transfers: bool = False

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return objectives_of(self.allow_transfers)


def default_max_parts(parts: int, cells: int) -> int:
    """Return ceil(1.1 × parts / cells), in integers because 1.1 × 100 / 10 is above 11 in floats."""
    return -(-11 * parts // (10 * cells))


def part_limits(problem: Problem) -> list[tuple[int, int]]:
    """Return each cell's fewest and most parts. A default gives way to the cell's other, stated limit."""
    limits, parts = [], len(problem.parts)
    for cell in problem.cells:
        most = cell.max_parts
        if most is None:
            most = max(parts if cell.remainder else default_max_parts(parts, len(problem.cells)), cell.min_parts or 0)
        fewest = 0 if cell.remainder else min(1, most)
        limits.append((fewest if cell.min_parts is None else cell.min_parts, most))
    return limits
