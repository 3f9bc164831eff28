"""All that the steps of one check have in common."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellwright.exact.enumeration.listing import listing_seconds
from cellwright.exact.goal import Goal, goal_of
from cellwright.exact.instance import Instance, build_instance
from cellwright.exact.options import CheckOptions
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.exact.ranges import Ranges
from cellwright.exact.results import CheckProgress
from cellwright.exact.sizes import has_instance
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline, Executor
from cellwright.model.front import points_of
from cellwright.model.objectives import uniform_directions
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
        return self.ranges.scales_or(self.options.scales)

    @cached_property
    def directions(self) -> Floats:
        given = self.options.directions
        return uniform_directions(self.plant.objective_count) if given is None else given

    @cached_property
    def goals(self) -> list[Goal]:
        return [goal_of(self.ranges, weights, self.scales) for weights in self.directions]

    @cached_property
    def instance(self) -> Instance | None:
        """None when the plant is too large for any formulation."""
        return build_instance(self.plant, self.ranges) if has_instance(self.plant) else None

    @cached_property
    def listing_seconds(self) -> float:
        return math.inf if self.instance is None else listing_seconds(self.instance)

    def listing_share(self, deadline: Deadline) -> float:
        """Estimate how much of the time left it takes to list the whole front. That uses one machine's cores."""
        return self.listing_seconds / min(self.executor.workers, os.cpu_count() or 1) / max(deadline.remaining(), 1e-9)

    def points(self, designs: Sequence[Evaluation]) -> Floats:
        return points_of(designs, self.plant.objective_count)

    def largest(self, designs: Sequence[Evaluation]) -> Floats:
        """Return the size of each objective among these designs."""
        sizes: Floats = np.abs(self.points(designs)).max(axis=0, initial=0)
        return sizes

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
        score = float(goal.score(design.point))
        if score < outcome.bound - goal.slack or min(score, goal.ceiling) > outcome.score + goal.slack:
            raise SolverFaultError("the solver's objective disagrees with the evaluator")
        return design
