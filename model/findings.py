"""Faults and remarks, each with a stable code and a field path."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from itertools import islice

# In one problem or one design. Nobody reads more, and finding them all can take minutes.
MOST_FINDINGS = 10_000


class Code(StrEnum):
    """Programs rely on these names: add to them, never rename one."""

    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[str]) -> str:
        return name

    # Faults in a problem or in options
    MISSING_VALUE = auto()
    DUPLICATE_ID = auto()
    UNKNOWN_MACHINE = auto()
    UNKNOWN_PART = auto()
    UNKNOWN_PLAN = auto()
    UNKNOWN_CELL = auto()
    NEGATIVE_NUMBER = auto()
    NON_FINITE_NUMBER = auto()
    ABSURD_NUMBER = auto()
    ZERO_CAPACITY = auto()
    EMPTY_PLAN = auto()
    IMPOSSIBLE_CELL_LIMITS = auto()
    RULES_CONFLICT = auto()
    INVALID_OPTION = auto()
    UNREADABLE_INPUT = auto()
    AMBIGUOUS_INPUT = auto()
    LIMIT_EXCEEDED = auto()

    # Faults in a design
    PART_MISSING = auto()
    PART_REPEATED = auto()
    TOO_FEW_PARTS = auto()
    TOO_MANY_PARTS = auto()
    TOO_MANY_MACHINES = auto()
    TOO_LITTLE_LOAD = auto()
    TOO_MUCH_LOAD = auto()
    CELL_NOT_ALLOWED = auto()
    MACHINE_NOT_ALLOWED = auto()
    INVALID_TRANSFER = auto()
    NOT_TOGETHER = auto()
    NOT_APART = auto()
    OVER_BUDGET = auto()
    TOO_MANY_MOVES = auto()
    FALSE_CLAIM = auto()

    # Remarks
    DOMINATED = auto()
    REPEATED_DESIGN = auto()
    DEFAULT_CELL_LIMITS = auto()
    DEFAULT_PLAN = auto()
    ASSUMPTION = auto()
    IMPLIED_TRANSFERS = auto()
    IDLE_DUPLICATES = auto()
    INFEASIBLE_START = auto()
    FRONT_THINNED = auto()
    REPLY_REDUCED = auto()
    SOLVER_DESIGNS_ADDED = auto()
    JOB_RESUMED = auto()
    NONE_FOUND = auto()
    INFEASIBLE = auto()


@dataclass(frozen=True)
class Finding:
    code: str
    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class InvalidInputError(ValueError):
    """The input cannot be used. `findings` holds every fault that was found."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def capped(findings: Iterable[Finding], most: int) -> list[Finding]:
    """Take findings only up to a limit, and say so if there are more."""
    taken = list(islice(findings, most + 1))
    if len(taken) > most:
        taken[-1] = Finding(Code.LIMIT_EXCEEDED, "", f"there are more findings; only the first {most:,} are listed")
    return taken


class NameHints:
    """Words the fault of an unknown id, with the nearest known one."""

    # Each search reads every known id, so a file of nothing but wrong ids must not get one for each.
    _MOST_COMPARISONS = 500_000

    def __init__(self, kind: str, known: Collection[str]) -> None:
        self._kind = kind
        self._known = known
        self._nearest: dict[str, str | None] = {}

    def unknown(self, name: str) -> str:
        if name not in self._nearest and len(self._nearest) * len(self._known) < self._MOST_COMPARISONS:
            from rapidfuzz import fuzz, process

            # Long ids that have nothing to do with each other, such as UUIDs, share half of their characters.
            least = 50 if len(name) < 24 else 70
            match = process.extractOne(_folded(name), self._by_folded.keys(), scorer=fuzz.ratio, score_cutoff=least)
            self._nearest[name] = self._by_folded[match[0]] if match else None
        nearest = self._nearest.get(name)
        hint = "" if nearest is None else f"; did you mean {quoted(nearest)}?"
        return f"there is no {self._kind} {quoted(name)}{hint}"

    @cached_property
    def _by_folded(self) -> dict[str, str]:
        return {_folded(known): known for known in self._known}


def _folded(name: str) -> str:
    return name.strip()[:100].casefold()


def shortened(name: str) -> str:
    return name if len(name) <= 80 else name[:77] + "..."


def quoted(name: str) -> str:
    return repr(shortened(name))


def listed(names: Sequence[str], most: int = 8, count: int | None = None) -> str:
    """Join names as a sentence would: "3, 6 and 9". With a `count`, they are only the first of that many."""
    shown = [name if len(name) <= 400 else shortened(name) for name in names[:most]]
    if more := (count or len(names)) - len(shown):
        return f"{', '.join(shown)} and {more} more"
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
