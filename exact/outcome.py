"""What a worker reports on one minimisation. The caller takes none of it on trust."""

import math
from dataclasses import dataclass

from cellwright.exact.options import Formulation
from cellwright.model.plant import Assignment


class SolverFaultError(RuntimeError):
    """The solver failed or contradicted the evaluator. The message is fit for the caller."""


class OutOfTimeError(Exception):
    """Ends a listing that cannot be finished. It never leaves the worker."""


@dataclass(frozen=True, eq=False)
class Outcome:
    formulation: Formulation
    bound: float = -math.inf  # a score; infinite when there is proven to be no design
    assignment: Assignment | None = None
    score: float = math.inf  # the solver's own figure for that design

    def joined(self, other: "Outcome") -> "Outcome":
        """Keep the higher bound and the better design."""
        tighter = max(self, other, key=lambda outcome: outcome.bound)
        better = min(self, other, key=lambda outcome: outcome.score)
        return Outcome(tighter.formulation, tighter.bound, better.assignment, better.score)
