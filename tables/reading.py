"""One import's options, and the faults and notices that it gathers."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from cellwright.model.findings import Code, Finding, InvalidInputError, counted
from cellwright.tables.doubts import Answer, doubt
from cellwright.tables.formats.grid import Grid
from cellwright.tables.options import TableOptions

# A fault that repeats down a long column is counted beyond this, so that it does not bury the others.
MOST_FAULTS_A_COLUMN = 50


def refusal(where: object, message: str, code: Code = Code.UNREADABLE_INPUT) -> InvalidInputError:
    return InvalidInputError([Finding(code, str(where), message)])


def question(
    where: str, cause: str, text: str, *answers: Answer, code: Code = Code.AMBIGUOUS_INPUT, fix: str = ""
) -> InvalidInputError:
    """Return a refusal for a doubt that the reading cannot go on with."""
    return InvalidInputError([doubt(where, cause, text, answers, code, fix)])


class Reading:
    def __init__(self, options: TableOptions) -> None:
        self.options = options
        self.notices: list[Finding] = []
        # The decimal marks that tables have shown so far, by their delimiter.
        self.decimal_marks: dict[str, set[str]] = {}
        # The keys of options.columns that some table had a column for.
        self.found_columns: set[str] = set()
        # The conditions of options.where that some table had a column for.
        self.found_conditions: set[str] = set()
        # Every table that was opened, the role of each by its name, and for each role the field of each header.
        self.grids: list[Grid] = []
        self.roles: dict[str, str] = {}
        self.meanings: dict[str, dict[str, str]] = {}
        # The seconds in the problem's unit of time, if anything states it.
        self.unit: float | None = None
        # What is unusual in the plant, though it may be right.
        self.oddities: list[str] = []
        self._faults: dict[Finding, None] = {}
        self._repeats: Counter[tuple[str, str]] = Counter()

    def note(self, where: str, message: str) -> None:
        self._notice(Finding(Code.ASSUMPTION, where, message))

    def assume(self, where: str, cause: str, text: str, *answers: Answer) -> None:
        """Note an assumption, with the answers that overrule it."""
        self._notice(doubt(where, cause, text, answers, Code.ASSUMPTION))

    def _notice(self, notice: Finding) -> None:
        notice = replace(notice, message=str(notice))
        if notice not in self.notices:
            self.notices.append(notice)

    def fault(self, where: str, message: str, code: Code = Code.UNREADABLE_INPUT, column: str = "") -> None:
        self.add(Finding(code, where, message), column)

    def ask(self, where: str, cause: str, text: str, answers: Iterable[Answer]) -> None:
        self.add(doubt(where, cause, text, answers))

    def add(self, finding: Finding, column: str = "") -> None:
        if finding not in self._faults and self._counts(column or finding.path, finding.code):
            self._faults[finding] = None

    def _counts(self, column: str, code: str) -> bool:
        """Count a fault, and tell whether it is still among the first of its kind in its column."""
        self._repeats[column, code] += 1
        return self._repeats[column, code] <= MOST_FAULTS_A_COLUMN

    def is_full(self, column: str, code: str) -> bool:
        """Tell whether such faults are only counted by now, and if so count one more."""
        return self._repeats[column, code] >= MOST_FAULTS_A_COLUMN and not self._counts(column, code)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Keep the faults of a step that cannot go on, so that the next step can add its own."""
        try:
            yield
        except InvalidInputError as error:
            self._faults |= dict.fromkeys(error.findings)

    def raise_faults(self) -> None:
        unlisted = [
            Finding(code, column, f"{counted(count - MOST_FAULTS_A_COLUMN, 'more fault')} of the same kind")
            for (column, code), count in self._repeats.items()
            if count > MOST_FAULTS_A_COLUMN
        ]
        if self._faults:
            raise InvalidInputError([*self._faults, *unlisted])
