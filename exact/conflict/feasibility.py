"""Answers questions about a plant under some of its rules, by the cheapest proof that serves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cellwright.exact.check import check_front
from cellwright.exact.conflict.placement import Placement, find_placement
from cellwright.exact.conflict.rules import Rule, placement_rules, with_only
from cellwright.exact.options import CheckOptions, Mode
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.results import Status
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline, Executor
from cellwright.model.objectives import COST, INVESTMENT
from cellwright.model.plant import Assignment, Plant
from cellwright.model.rule_conflicts import rule_conflicts


class Least(NamedTuple):
    """What is known of an objective's least value. Both are infinite when no design keeps the rules."""

    bound: float
    reached: float


class Feasibility:
    """Rules hold together only if the evaluator has seen a design keep them, and conflict only by a proof."""

    def __init__(self, plant: Plant, executor: Executor) -> None:
        self._plant = plant
        self._executor = executor
        self._placing = set(placement_rules(plant))
        self._placements: dict[frozenset[Rule], Placement] = {}
        self._designs: list[Evaluation] = []

    def without_solver(self, rules: Sequence[Rule], deadline: Deadline) -> bool | None:
        if self._keeping(rules):
            return True
        return False if rule_conflicts(with_only(self._plant, rules), deadline) else None

    def can_hold(self, rules: Sequence[Rule], deadline: Deadline) -> bool | None:
        if (answer := self.without_solver(rules, deadline)) is not None:
            return answer
        if self._placement(rules, deadline).impossible:
            return False
        if not self._keeping(rules):
            # Any objective would do. Cost is the quickest to minimise, but bounds on investment refute its budget.
            objective = INVESTMENT if any(rule[:2] == ("budget", INVESTMENT) for rule in rules) else COST
            if self.least(objective, rules, deadline).bound == math.inf:
                return False
        return True if self._keeping(rules) else None

    def least(self, objective: int, rules: Sequence[Rule], deadline: Deadline) -> Least:
        if self._placement(rules, deadline).impossible:
            return Least(math.inf, math.inf)
        plant, axes = with_only(self._plant, rules), np.eye(self._plant.objective_count)
        known = sorted(self._keeping(rules), key=lambda design: design.point[objective])[:1]
        options = CheckOptions(Mode.WEIGHTED, deadline.remaining(), axes[[objective]], scales=axes.sum(axis=0))
        result = check_front(plant, [evaluate(plant, d.assignment) for d in known], options, self._executor, deadline)
        if result.status == Status.INFEASIBLE:
            return Least(math.inf, math.inf)
        bound = 0.0
        for direction in result.directions:
            bound = max(bound, direction.bound or 0)
            if direction.design is not None:
                self._learn(direction.design.assignment)
        return Least(bound, min((float(d.point[objective]) for d in self._keeping(rules)), default=math.inf))

    def _placement(self, rules: Sequence[Rule], deadline: Deadline) -> Placement:
        """Also learn the designs that put the parts there, on their cheapest plans and on their quickest."""
        plant, placing = self._plant, [rule for rule in rules if rule in self._placing]
        if (placement := self._placements.get(frozenset(placing))) is not None:
            return placement
        placement = find_placement(with_only(plant, placing), self._executor, deadline)
        if placement.cells is not None:
            for values in (plant.plan_cost, plant.plan_time):
                self._learn(Assignment(placement.cells, np.lexsort((values, plant.plan_part))[plant.plan_start[:-1]]))
        if placement.impossible or placement.cells is not None:
            self._placements[frozenset(placing)] = placement
        return placement

    def _learn(self, assignment: Assignment) -> None:
        if (design := evaluate(self._plant, assignment)).feasible:
            raise SolverFaultError("a feasible design was found after a proof that none exists")
        self._designs.append(design)

    def _keeping(self, rules: Sequence[Rule]) -> list[Evaluation]:
        paths = {rule.path for rule in rules}
        return [design for design in self._designs if not any(fault.path in paths for fault in design.violations)]
