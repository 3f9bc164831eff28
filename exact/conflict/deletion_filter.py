"""The deletion filter for irreducible infeasible sets, on groups of rules that are halved when they cannot go whole.

The rules kept are proven to conflict at every moment, so it may be stopped at any.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cellwright.exact.conflict.rules import Rule
from cellwright.model.execution import Deadline


class Conflict(NamedTuple):
    rules: list[Rule]
    unsettled: list[Rule]  # those of them that are not proven to be needed


def deletion_filter(
    rules: Sequence[Rule],
    groups: Sequence[list[Rule]],
    can_hold: Callable[[list[Rule]], bool | None],
    deadline: Deadline,
) -> Conflict:
    """Leave out what can be left out of `groups`, the first first. `can_hold` gives None where it cannot tell."""
    kept, unsettled, waiting = list(rules), [], [group for group in reversed(groups) if group]
    while waiting and not deadline.passed():
        leaving = set(group := waiting.pop())
        answer = can_hold(rest := [rule for rule in kept if rule not in leaving])
        if answer is False:
            kept = rest
        elif len(group) > 1:
            waiting += [group[len(group) // 2 :], group[: len(group) // 2]]
        elif answer is None:
            unsettled += group
    unsettled += [rule for group in reversed(waiting) for rule in group]
    # A last rule is needed, since with none any design is feasible.
    return Conflict(kept, unsettled if len(kept) > 1 else [])
