"""Adds the conflict, and the budgets that would end it, to a proof that no design is feasible."""

import math
import time
from dataclasses import replace
from functools import partial

from cellwright.exact import wording
from cellwright.exact.conflict.deletion_filter import Conflict, deletion_filter
from cellwright.exact.conflict.feasibility import Feasibility, Least
from cellwright.exact.conflict.placement import find_placement
from cellwright.exact.conflict.rules import Rule, placement_rules, rules_of, with_only
from cellwright.exact.options import CheckOptions, Mode
from cellwright.exact.outcome import SolverFaultError
from cellwright.exact.results import CheckResult, Status
from cellwright.model.execution import Deadline, Executor
from cellwright.model.findings import Code, Finding, counted
from cellwright.model.objectives import NAMES
from cellwright.model.plant import Plant
from cellwright.model.rule_conflicts import rule_conflicts

# Where there are budgets, the conflict gets this share of the time, and their least values the rest.
_CONFLICT_SHARE = 0.6
# One hard question must not keep the easy ones waiting, so at first each gets only this share of the time left.
_FIRST_SHARE = 0.15
# Starting a worker takes a second or two.
_LEAST_SECONDS = 3
# A budget is the least one when the bound is within this share of it.
_PRECISION = 1e-6


def refute_placement(plant: Plant, options: CheckOptions, executor: Executor, deadline: Deadline) -> CheckResult | None:
    """Prove that the parts cannot even be given cells, if that is so. It is quicker than any formulation."""
    started = time.monotonic()
    if options.formulation is not None or not (plant.together or plant.apart or not plant.allowed.all()):
        return None
    if not find_placement(plant, executor, _first_share(deadline)).impossible:
        return None
    known = True if options.mode == Mode.FRONT else None
    seconds = time.monotonic() - started
    return CheckResult(options.mode, Status.INFEASIBLE, wording.INFEASIBLE, seconds=seconds, true_front_known=known)


def with_conflict(result: CheckResult, plant: Plant, executor: Executor, deadline: Deadline) -> CheckResult:
    """`result` proves that no design of the plant is feasible."""
    started, feasibility, rules = time.monotonic(), Feasibility(plant, executor), rules_of(plant)
    share = _CONFLICT_SHARE if any(rule.field == "budget" for rule in rules) else 1
    statements, least_budgets = {}, {}
    try:
        conflict = _conflict(plant, rules, feasibility, deadline.within(share * deadline.remaining()))
        budgets = [rule for rule in conflict.rules if rule.field == "budget"]
        for done, budget in enumerate(budgets):
            its_deadline = deadline.within(deadline.remaining() / (len(budgets) - done))
            least = feasibility.least(budget.row, _without(rules, budget), its_deadline)
            remedy = _remedy(least, plant.budget[budget.row])
            if _is_proven(least):
                least_budgets[NAMES[budget.row]] = least.reached
            elif least.bound == math.inf:
                least = feasibility.least(budget.row, _without(conflict.rules, budget), its_deadline)
                remedy = _partial_remedy(least)
            statements[budget] = f"{budget.statement}; {remedy}"
        conflict = _settled(conflict, feasibility, deadline)
    except SolverFaultError as fault:
        return CheckResult(result.mode, Status.FAILED, wording.failed(str(fault)), seconds=result.seconds)
    in_order = sorted(conflict.rules, key=lambda rule: (rule.path.partition("[")[0], rule.row))
    named = {NAMES[rule.row] for rule in conflict.rules if rule.field == "budget"}
    return replace(
        result,
        detail=_detail(plant, conflict, result.detail, deadline),
        conflict=tuple(Finding(Code.RULES_CONFLICT, r.path, statements.get(r, r.statement)) for r in in_order),
        conflict_minimal=not conflict.unsettled,
        least_budgets={name: value for name, value in least_budgets.items() if name in named},
        seconds=result.seconds + time.monotonic() - started,
    )


def _conflict(plant: Plant, rules: list[Rule], feasibility: Feasibility, deadline: Deadline) -> Conflict:
    def groups(rules: list[Rule]) -> list[list[Rule]]:
        # A conflict among the placement rules alone is the quickest to prove, and no budget could mend it.
        placing = set(placement_rules(plant))
        return [[rule for rule in rules if (rule in placing) == wanted] for wanted in (False, True)]

    def can_hold(some: list[Rule]) -> bool | None:
        return feasibility.can_hold(some, _first_share(deadline))

    without_solver = partial(feasibility.without_solver, deadline=deadline)
    if without_solver(rules) is False:
        rules = deletion_filter(rules, groups(rules), without_solver, deadline).rules
    return deletion_filter(rules, groups(rules), can_hold, deadline)


def _settled(conflict: Conflict, feasibility: Feasibility, deadline: Deadline) -> Conflict:
    """Give the questions that were left open all the time that remains."""

    def can_hold(some: list[Rule]) -> bool | None:
        return feasibility.can_hold(some, deadline.within(max(_LEAST_SECONDS, deadline.remaining() / 2)))

    return deletion_filter(conflict.rules, [[rule] for rule in conflict.unsettled], can_hold, deadline)


def _first_share(deadline: Deadline) -> Deadline:
    return deadline.within(max(_LEAST_SECONDS, _FIRST_SHARE * deadline.remaining()))


def _without(rules: list[Rule], budget: Rule) -> list[Rule]:
    return [rule for rule in rules if rule != budget]


def _is_proven(least: Least) -> bool:
    return least.reached * (1 - _PRECISION) <= least.bound < math.inf


def _remedy(least: Least, budget: float) -> str:
    if _is_proven(least):
        return f"the least that would do is {least.reached:,.15g}"
    too_little = f"anything below {least.bound:,.15g} would not" if least.bound > budget else ""
    if least.reached < math.inf:
        return f"{least.reached:,.15g} would do, and {too_little or 'less may'}"
    return f"what would do is not known{', but ' * bool(too_little)}{too_little}"


def _partial_remedy(least: Least) -> str:
    if _is_proven(least):
        return f"the least that would end this conflict is {least.reached:,.15g}, but other rules conflict too"
    return "raising it alone would not do, as other rules conflict too"


def _detail(plant: Plant, conflict: Conflict, proof: str, deadline: Deadline) -> str:
    if reasons := rule_conflicts(with_only(plant, conflict.rules), deadline):
        proof = f"No design is feasible: {reasons[0].message}."
    cells, count = counted(plant.cell_count, "cell"), len(conflict.rules)
    if count == 1:
        return f"{proof} One rule cannot hold even by itself."
    minimal = "none of them can be left out of the conflict"
    if conflict.unsettled:
        minimal = "the conflict may not be minimal, as it was not proven in time that each of them is needed"
    return f"{proof} With {cells}, {count:,} limits and rules cannot hold together; {minimal}."
