"""What a search for every Pareto design came to."""

from dataclasses import dataclass, field

from cellwright.exact.options import Formulation
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation


@dataclass(frozen=True, eq=False)
class FrontSearch:
    formulation: Formulation
    found: list[Evaluation]  # feasible, and perhaps dominated
    proven: list[Evaluation] = field(default_factory=list)  # Pareto optimal; of those found or under test
    complete: bool = False  # every design is covered by one found or under test
    tolerances: Floats | None = None
    overlooked: Floats | None = None  # how far a design may lie under one that covers it; None for float noise
