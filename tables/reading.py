"""One import's options, and the faults and notices that it gathers."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from cellwright.model.findings import Code, Finding, InvalidInputError, counted
from cellwright.tables.options import TableOptions

# A fault that repeats down a long column is counted beyond this, so that it does not bury the others.
MOST_FAULTS_A_COLUMN = 50


def refusal(where: object, message: str, code: Code = Code.UNREADABLE_INPUT) -> InvalidInputError:
    return InvalidInputError([Finding(code, str(where), message)])


class Reading:
    def __init__(self, options: TableOptions) -> None:
        self.options = options
        self.notices: list[Finding] = []
        # The decimal marks that tables have shown so far, by their delimiter.
        self.decimal_marks: dict[str, set[str]] = {}
        # The keys of options.columns that some table had a column for.
        self.found_columns: set[str] = set()
        self._faults: dict[Finding, None] = {}
        self._repeats: Counter[tuple[str, str]] = Counter()

    def note(self, where: str, message: str) -> None:
        notice = Finding(Code.ASSUMPTION, where, f"{where}: {message}" if where else message)
        if notice not in self.notices:
            self.notices.append(notice)

    def fault(self, where: str, message: str, code: Code = Code.UNREADABLE_INPUT, column: str = "") -> None:
        finding = Finding(code, where, message)
        if finding not in self._faults:
            self._repeats[column or where, code] += 1
            if self._repeats[column or where, code] <= MOST_FAULTS_A_COLUMN:
                self._faults[finding] = None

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
