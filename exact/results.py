"""What a check found. A value that was not computed is None."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto

from cellwright.exact.options import Formulation, Mode
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.findings import Finding


class Status(StrEnum):
    OPTIMAL = auto()
    BEATEN = auto()
    UNDECIDED = auto()
    SKIPPED = auto()
    FAILED = auto()
    INFEASIBLE = auto()


@dataclass(frozen=True, eq=False)
class DirectionResult:
    weights: Floats
    status: Status
    front_value: float | None = None
    exact_value: float | None = None
    bound: float | None = None
    gap: float | None = None
    design: Evaluation | None = None
    formulation: Formulation | None = None
    loose: bool = False
    detail: str = ""
    seconds: float = 0.0
    tolerances: Floats | None = None  # once the optimum is proven


@dataclass(frozen=True, eq=False)
class DesignProof:
    status: Status
    beaten_by: Evaluation | None = None


@dataclass(frozen=True, eq=False)
class CheckResult:
    mode: Mode
    status: Status
    detail: str
    gap: float | None = None
    scales: Floats | None = None
    formulation: Formulation | None = None
    seconds: float = 0.0
    directions: tuple[DirectionResult, ...] = ()

    proofs: tuple[DesignProof, ...] = ()  # one for each design under test, in their order
    missing_designs: tuple[Evaluation, ...] = ()
    front_complete: bool | None = None
    true_front_known: bool | None = None
    coverage: float | None = None
    hypervolume_ratio: float | None = None
    igd_plus: float | None = None
    tolerances: Floats | None = None

    conflict: tuple[Finding, ...] = ()
    conflict_minimal: bool | None = None
    least_budgets: Mapping[str, float] = field(default_factory=dict)  # by the objective's name


@dataclass(frozen=True, eq=False)
class CheckProgress:
    detail: str
    directions: tuple[DirectionResult, ...] = ()
