"""Answers questions about a plant under some of its rules, by the cheapest proof that serves."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cellwright.exact.check import check_front
from cellwright.exact.conflict.placement import solve_placement
from cellwright.exact.conflict.rules import SIZE_LIMITS, Rule, placement_rules, with_only
from cellwright.exact.instance import build_instance
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.outcome import Outcome
from cellwright.exact.ranges import cell_sizes, objective_ranges
from cellwright.exact.results import Status
from cellwright.exact.sizes import fits, has_instance
from cellwright.exact.weighted.tasks import any_design
from cellwright.exact.workers import Failure, Pool
from cellwright.model.arrays import Ints
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline, Executor, Value
from cellwright.model.objectives import COST, INVESTMENT
from cellwright.model.plant import Assignment, Plant
from cellwright.model.rule_conflicts import rule_conflicts

# A bound refutes a budget only when it is higher by far more than float noise.
_MARGIN = 1e-9
# A value is the least one when the bound is within this share of it.
_PRECISION = 1e-6
# Of a question's time left, for minimising investment and then for the compact model.
_BOUND_SHARE, _COMPACT_SHARE = 0.25, 0.8


class Least(NamedTuple):
    """What is known of an objective's least value. Both are infinite when no design keeps the rules."""

    bound: float
    reached: float

    @property
    def proven(self) -> bool:
        return self.reached * (1 - _PRECISION) <= self.bound < math.inf


class _Demands(NamedTuple):
    """Some rules, with each cell's size limits tightened by the other cells'."""

    rules: frozenset[Rule]
    fewest: Ints
    most: Ints

    def imply(self, other: "_Demands") -> bool:
        return other.rules <= self.rules and bool((other.fewest <= self.fewest).all() & (self.most <= other.most).all())


class Feasibility:
    """Rules hold together only if the evaluator has seen a design keep them, and conflict only by a proof.

    Designs and bounds are remembered, since they answer many later questions.
    """

    def __init__(self, plant: Plant, executor: Executor) -> None:
        self.plant = plant
        self._executor = executor
        self._placing = set(placement_rules(plant))
        self._placed: set[frozenset[Rule]] = set()
        self._designs: list[Evaluation] = []
        self._bounds: list[tuple[_Demands, int, float]] = []  # an infinite one holds for every objective

    def record_conflict(self, rules: Sequence[Rule]) -> None:
        self._bounds.append((self._demands(rules), COST, math.inf))

    def known(self, rules: Sequence[Rule]) -> bool | None:
        """Say whether the rules can hold, as far as the designs and bounds so far show."""
        if self._keeping(rules):
            return True
        budget = self.plant.budget[INVESTMENT] if any(map(_caps_investment, rules)) else math.inf
        bound = self._bound(INVESTMENT, rules)
        return False if bound == math.inf or bound > budget * (1 + _MARGIN) else None

    def without_solver(self, rules: Sequence[Rule], deadline: Deadline) -> bool | None:
        if self.known(rules) is None and rule_conflicts(with_only(self.plant, rules), deadline):
            self.record_conflict(rules)
        return self.known(rules)

    def quickly(self, rules: Sequence[Rule], deadline: Deadline) -> bool | None:
        """Try all that is far quicker than a formulation of every rule."""
        if self.without_solver(rules, deadline) is None:
            self._place(rules, deadline)
        if self.known(rules) is None and any(map(_caps_investment, rules)):
            # On larger plants investment has a good bound as an objective, and a poor one as a row.
            others = [rule for rule in rules if not _caps_investment(rule)]
            self.least(INVESTMENT, others, deadline.within(_BOUND_SHARE * deadline.remaining()))
        return self.known(rules)

    def can_hold(self, rules: Sequence[Rule], deadline: Deadline) -> bool | None:
        if self.quickly(rules, deadline) is None:
            self._search(rules, deadline.within(_COMPACT_SHARE * deadline.remaining()))
        if self.known(rules) is None:
            # Any objective would do, and cost is the quickest to minimise.
            self.least(COST, rules, deadline)
        return self.known(rules)

    def least(self, objective: int, rules: Sequence[Rule], deadline: Deadline) -> Least:
        self._place(rules, deadline)
        if (least := self._least_known(objective, rules)).proven or least.bound == math.inf:
            return least
        plant, axes = with_only(self.plant, rules), np.eye(self.plant.objective_count)
        best = sorted(self._keeping(rules), key=lambda design: design.point[objective])[:1]
        options = CheckOptions(Mode.WEIGHTED, deadline.remaining(), axes[[objective]], scales=axes.sum(axis=0))
        result = check_front(plant, [evaluate(plant, d.assignment) for d in best], options, self._executor, deadline)
        if result.status == Status.INFEASIBLE:
            self.record_conflict(rules)
        for direction in result.directions:
            self._bounds.append((self._demands(rules), objective, direction.bound or 0))
            if direction.design is not None:
                self._learn(direction.design.assignment)
        return self._least_known(objective, rules)

    def _place(self, rules: Sequence[Rule], deadline: Deadline) -> None:
        """Give the parts cells, and learn the designs that have them there on their cheapest and quickest plans."""
        plant, placing = self.plant, [rule for rule in rules if rule in self._placing]
        if frozenset(placing) in self._placed or not (placement := self._run(solve_placement, placing, deadline)):
            return
        self._placed.add(frozenset(placing))
        if placement.cells is None:
            self.record_conflict(placing)
            return
        for values in (plant.plan_cost, plant.plan_time):
            self._learn(Assignment(placement.cells, np.lexsort((values, plant.plan_part))[plant.plan_start[:-1]]))

    def _search(self, rules: Sequence[Rule], deadline: Deadline) -> None:
        if has_instance(self.plant) and (outcome := self._run(solve_compact, rules, deadline)):
            if outcome.assignment is not None:
                self._learn(outcome.assignment)
            elif outcome.bound == math.inf:
                self.record_conflict(rules)

    def _run(
        self, task: Callable[[Plant, float], Value | None], rules: Sequence[Rule], deadline: Deadline
    ) -> Value | None:
        """A lost worker, like the deadline, leaves the question open."""
        with Pool[None, Value | None](self._executor, deadline) as pool:
            if pool.has_room():
                pool.submit(None, task, with_only(self.plant, rules), pool.task_seconds())
            return next((result for _, result in pool.finished() if not isinstance(result, Failure)), None)

    def _learn(self, assignment: Assignment) -> None:
        self._designs.append(evaluate(self.plant, assignment))

    def _keeping(self, rules: Sequence[Rule]) -> list[Evaluation]:
        paths = {rule.path for rule in rules}
        return [design for design in self._designs if not any(fault.path in paths for fault in design.violations)]

    def _least_known(self, objective: int, rules: Sequence[Rule]) -> Least:
        reached = min((float(design.point[objective]) for design in self._keeping(rules)), default=math.inf)
        return Least(self._bound(objective, rules), reached)

    def _bound(self, objective: int, rules: Sequence[Rule]) -> float:
        demands = self._demands(rules)
        bounds = [(under, bound) for under, on, bound in self._bounds if on == objective or bound == math.inf]
        return max((bound for under, bound in bounds if demands.imply(under)), default=0.0)

    def _demands(self, rules: Sequence[Rule]) -> _Demands:
        sizes = with_only(self.plant, [rule for rule in rules if rule.field in SIZE_LIMITS])
        return _Demands(frozenset(rule for rule in rules if rule.field not in SIZE_LIMITS), *cell_sizes(sizes))


def solve_compact(plant: Plant, seconds: float) -> Outcome | None:
    """For worker processes only."""
    deadline, instance = Deadline().within(seconds), build_instance(plant, objective_ranges(plant))
    return any_design(instance, deadline) if fits(instance, Formulation.COMPACT) else None


def _caps_investment(rule: Rule) -> bool:
    return (rule.field, rule.row) == ("budget", INVESTMENT)
