"""Adds the conflict, and the budgets that would end it, to a proof that no design is feasible."""

import math
import time
from dataclasses import replace
from decimal import ROUND_FLOOR, Context
from functools import partial

from cellwright.exact import wording
from cellwright.exact.conflict.deletion_filter import Conflict, deletion_filter
from cellwright.exact.conflict.feasibility import Feasibility, Least
from cellwright.exact.conflict.rules import SIZE_LIMITS, Rule, placement_rules, rules_of, with_only
from cellwright.exact.options import CheckOptions, Mode
from cellwright.exact.results import CheckResult, Status
from cellwright.model.execution import Deadline, Executor
from cellwright.model.findings import Code, Finding, counted
from cellwright.model.objectives import NAMES
from cellwright.model.plant import Plant
from cellwright.model.rule_conflicts import rule_conflicts

# A check without designs may first spend at most this share of its time on a quick proof that there are none.
_REFUTATION_SHARE = 0.6
# Where there are budgets, the conflict gets this share of the time, and their least values the rest.
_CONFLICT_SHARE = 0.6
# One hard question must not keep the easy ones waiting, so at first each gets only this share of the time left.
_FIRST_SHARE = 0.15
# Starting a worker takes a second or two.
_LEAST_SECONDS = 3
_ROUNDED_DOWN = Context(prec=4, rounding=ROUND_FLOOR)


def refutation(plant: Plant, options: CheckOptions, executor: Executor, deadline: Deadline) -> CheckResult | None:
    """Try for a quick proof that no design is feasible, ahead of a check that has no design to start from."""
    started, feasibility, rules = time.monotonic(), Feasibility(plant, executor), rules_of(plant)
    if options.formulation is not None or all(rule.field in SIZE_LIMITS for rule in rules):
        return None
    if feasibility.quickly(rules, deadline.within(_REFUTATION_SHARE * deadline.remaining())) is not False:
        return None
    seconds, known = time.monotonic() - started, options.mode == Mode.FRONT or None
    proof = CheckResult(options.mode, Status.INFEASIBLE, wording.INFEASIBLE, seconds=seconds, true_front_known=known)
    return _explained(proof, feasibility, deadline)


def with_conflict(proof: CheckResult, plant: Plant, executor: Executor, deadline: Deadline) -> CheckResult:
    """`proof` shows that no design of the plant is feasible."""
    return proof if proof.conflict else _explained(proof, Feasibility(plant, executor), deadline)


def _explained(result: CheckResult, feasibility: Feasibility, deadline: Deadline) -> CheckResult:
    started, plant = time.monotonic(), feasibility.plant
    feasibility.record_conflict(rules := rules_of(plant))
    share = _CONFLICT_SHARE if any(rule.field == "budget" for rule in rules) else 1
    conflict = _conflict(rules, feasibility, deadline.within(share * deadline.remaining()))
    statements, least_budgets = {rule: rule.statement for rule in rules}, {}
    budgets = [rule for rule in conflict.rules if rule.field == "budget"]
    for done, budget in enumerate(budgets):
        its_deadline = deadline.within(deadline.remaining() / (len(budgets) - done))
        least = feasibility.least(budget.row, _without(rules, budget), its_deadline)
        if least.bound == math.inf:
            remedy = _partial_remedy(feasibility.least(budget.row, _without(conflict.rules, budget), its_deadline))
        else:
            remedy = _remedy(least, plant.budget[budget.row])
        statements[budget] += f"; {remedy}"
        if least.proven:
            least_budgets[budget] = least.reached
    conflict = _settled(conflict, feasibility, deadline)
    seconds = result.seconds + time.monotonic() - started
    if feasibility.known(conflict.rules):
        reason = "a design keeps rules that were proven to conflict"
        return CheckResult(result.mode, Status.FAILED, wording.failed(reason), seconds=seconds)
    in_order = sorted(conflict.rules, key=lambda rule: (rule.path.partition("[")[0], rule.row))
    return replace(
        result,
        detail=_detail(plant, conflict, result.detail, deadline),
        conflict=tuple(Finding(Code.RULES_CONFLICT, rule.path, statements[rule]) for rule in in_order),
        conflict_minimal=not conflict.unsettled,
        least_budgets={NAMES[rule.row]: value for rule, value in least_budgets.items() if rule in conflict.rules},
        seconds=seconds,
    )


def _conflict(rules: list[Rule], feasibility: Feasibility, deadline: Deadline) -> Conflict:
    plant = feasibility.plant

    def groups(rules: list[Rule]) -> list[list[Rule]]:
        # A conflict among the placement rules alone is the quickest to prove, and no budget could mend it.
        placing = set(placement_rules(plant))
        return [[rule for rule in rules if (rule in placing) == wanted] for wanted in (False, True)]

    def can_hold(some: list[Rule]) -> bool | None:
        return feasibility.can_hold(some, deadline.within(max(_LEAST_SECONDS, _FIRST_SHARE * deadline.remaining())))

    if rule_conflicts(plant, deadline):
        without_solver = partial(feasibility.without_solver, deadline=deadline)
        rules = deletion_filter(rules, groups(rules), without_solver, deadline).rules
    return deletion_filter(rules, groups(rules), can_hold, deadline)


def _settled(conflict: Conflict, feasibility: Feasibility, deadline: Deadline) -> Conflict:
    """Give the questions that were left open all the time that remains."""

    def can_hold(some: list[Rule]) -> bool | None:
        return feasibility.can_hold(some, deadline.within(max(_LEAST_SECONDS, deadline.remaining() / 2)))

    return deletion_filter(conflict.rules, [[rule] for rule in conflict.unsettled], can_hold, deadline)


def _without(rules: list[Rule], budget: Rule) -> list[Rule]:
    return [rule for rule in rules if rule != budget]


def _remedy(least: Least, budget: float) -> str:
    if least.proven:
        return f"the least that would do is {least.reached:,.15g}"
    bound = float(_ROUNDED_DOWN.create_decimal(least.bound))
    too_little = f"anything below {bound:,.15g} would not" if bound > budget else ""
    if least.reached < math.inf:
        return f"{least.reached:,.15g} would do, and {too_little or 'less may'}"
    return f"what would do is not known{', but ' * bool(too_little)}{too_little}"


def _partial_remedy(least: Least) -> str:
    if least.proven:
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
