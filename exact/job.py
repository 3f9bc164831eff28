"""All that the steps of one check have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cellwright.exact.goal import Goal, goal_of
from cellwright.exact.instance import Instance, build_instance
from cellwright.exact.options import CheckOptions
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.ranges import Ranges
from cellwright.exact.results import CheckProgress
from cellwright.exact.sizes import has_instance
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Executor
from cellwright.model.plant import Assignment, Plant
from cellwright.model.symmetry import relabelled


@dataclass(frozen=True, eq=False)
class Job:
    plant: Plant
    front: Sequence[Evaluation]
    options: CheckOptions
    ranges: Ranges
    executor: Executor
    report: Callable[[CheckProgress], None]

    @property
    def scales(self) -> Floats:
        return self.ranges.scales if self.options.scales is None else self.options.scales

    @cached_property
    def goals(self) -> list[Goal]:
        return [goal_of(self.ranges, weights, self.scales) for weights in self.options.directions]

    @cached_property
    def instance(self) -> Instance | None:
        """None when the plant is too large for any formulation."""
        return build_instance(self.plant, self.ranges) if has_instance(self.plant) else None

    def recomputed(self, assignment: Assignment) -> Evaluation:
        design = evaluate(self.plant, relabelled(self.plant, assignment))
        if not design.feasible:
            raise SolverFaultError("the solver's design breaks a limit or a rule")
        return design

    def verified(self, outcome: Outcome, goal: Goal) -> Evaluation | None:
        """Return the solver's design as the evaluator sees it, if the two agree."""
        if outcome.assignment is None:
            return None
        design = self.recomputed(outcome.assignment)
        # Short of the optimum a solution may hold spare machines, so the solver's figure can be the higher one.
        if not outcome.bound - goal.tolerance <= goal.score(design.point) <= outcome.score + goal.tolerance:
            raise SolverFaultError("the solver's objective disagrees with the evaluator")
        return design
