"""The machines that can do one step: on rows with the same step number, listed in one cell, or in a further column."""

import re
from collections import Counter
from dataclasses import replace

from cellwright.model.findings import counted, listed, quoted
from cellwright.tables.doubts import Answer, answer
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.durations import with_unit_in_cells
from cellwright.tables.meaning.evidence import holds_flags
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.names import Names, folded
from cellwright.tables.meaning.numbers import possible_values, truth
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.vocabulary import ALTERNATE, ELIGIBLE
from cellwright.tables.shapes.routings import Routings

_OR = re.compile(r" \(?(?:or|oder|ou|o|u|oppure|lub|nebo|eller|veya|или|bzw\.?|alt\.?:?) |或者?|または", re.IGNORECASE)
_LIST = re.compile(r"[/|;,\\\n]")
_AND = re.compile(r"[+&]| (?:and|und|et|y|e) ")
_BRACKETED = re.compile(r" ?[(\[](?=.*[)\]]$)")
_MACHINE_FACTS = ("capacity", "acquisition_cost", "owned", "shared", "rate")
_AS_ALTERNATIVES = answer("Any one of them does the step", tied_steps="alternatives")
_IN_SERIES = answer("All of them, one after the other", tied_steps="series")


class Ties:
    """Decides for the rows of one step whether they are alternatives, or operations that follow each other."""

    def __init__(self, table: Table, names: list[str], splits: list[Answer]) -> None:
        """`names` are those of the operations. `splits` name columns that would part the rows into several routes."""
        self._table, self._names, self._splits = table, names, splits
        self._machines = table.texts("machine")
        self._times = table.columns["time"].values if "time" in table else [""] * len(table)
        self._ranks = table.texts("preference")
        self._is_flag_of_primary = "preference" in table and not re.search(
            ALTERNATE, table.columns["preference"].header.words
        )
        # An ERP that does not number its steps gives them all one number.
        self._are_unnumbered = set(table.texts("step")) in ({"0"}, {"100"})
        self._is_flag = "preference" in table and holds_flags(table.columns["preference"])
        self._parts: dict[bool, list[str]] = {True: [], False: []}

    def rank(self, row: int) -> float:
        """Return a row's place among alternatives: the lowest is the first choice."""
        text = self._ranks[row]
        if text.isdecimal() and not (self._is_flag_of_primary and text in "01" and "0" in self._ranks[:500]):
            return float(text[:9])
        if truth(text) is not None or (not text and self._is_flag):
            return float(bool(truth(text)) != self._is_flag_of_primary)
        return float(bool(re.search(rf"{ALTERNATE}|second", words_of(f"{text} {self._names[row]}"))))

    def stands_in(self, row: int) -> bool:
        """Tell whether a row with a step of its own is flagged as an alternative to the one before."""
        text = self._ranks[row]
        is_flagged = not self._is_flag_of_primary and truth(text) and not text.isdecimal()
        return bool(is_flagged or re.match(ALTERNATE, words_of(text)))

    def are_alternatives(self, rows: list[int], part: str, share_a_number: bool) -> bool:
        given = self._table.reading.options.tied_steps
        verdict = given == "alternatives" if given else self._verdict(rows, share_a_number)
        if verdict is None:
            machines = listed(list(dict.fromkeys(quoted(self._machines[row]) for row in rows)))
            cause = f"one step of part {quoted(part)} has {len(rows)} rows, on {machines}"
            is_repeat = len({self._machines[row] for row in rows}) == 1
            once = answer("The step is done once", tied_steps="alternatives") if is_repeat else _AS_ALTERNATIVES
            answers = [*self._splits, *[once] * (not is_repeat or len({self._times[r] for r in rows}) == 1), _IN_SERIES]
            self._table.ask(
                "step" if "step" in self._table else "machine", rows[1], cause, "How are they meant?", *answers
            )
        elif not given:
            self._parts[verdict].append(part)
        return bool(verdict)

    def _verdict(self, rows: list[int], share_a_number: bool) -> bool | None:
        machines = {folded(self._machines[row]) for row in rows}
        names = {self._plain_name(row) for row in rows}
        if len(machines) == 1:
            is_copy = len(names) == 1 and len({self._times[row] for row in rows}) == 1
            return None if share_a_number and (is_copy or (len(names) == 1 and self._splits)) else False
        if len(set(map(self.rank, rows))) > 1:
            return True
        if names != {""} and len({name.partition(" ")[0] for name in names}) > 1:
            return None if len(names) < len(rows) else False
        if len(names) == 1 and names != {""} and share_a_number and not self._table.is_joined and not self._splits:
            return True
        # With no names to go by, only a bare list of unlike machines is taken to be in the order of its rows.
        is_bare_list = "time" not in self._table and not _is_family([self._machines[row] for row in rows])
        return False if names == {""} and (self._are_unnumbered or is_bare_list) else None

    def _plain_name(self, row: int) -> str:
        """Return an operation's name without that of its machine, and without words such as "alternative"."""
        name, machine = words_of(self._names[row]), words_of(self._machines[row])
        plain = re.sub(rf"(?:\b(?:on|auf|sur|en) )?\b{re.escape(machine)}\b|(?:{ALTERNATE})\w*", "", name).strip()
        return plain or name

    def note(self) -> None:
        reading, name = self._table.reading, self._table.name
        if parts := self._parts[True]:
            cause = f"{counted(len(parts), 'step')} can be done on several machines, first in part {quoted(parts[0])}"
            reading.assume(name, f"{cause}; each choice is a plan", "Are they no alternatives?", _IN_SERIES)
        if (parts := self._parts[False]) and "step" in self._table:
            cause = f"a step number repeats {counted(len(parts), 'time')}, first for part {quoted(parts[0])}"
            reading.oddities.append(f"{cause}; its rows are read as operations that follow each other")
            cause += "; each row counts as an operation, in the order of the rows"
            reading.assume(name, cause, "Are they alternatives?", _AS_ALTERNATIVES)


def with_machine_choices(routings: Routings, machines: Names | None) -> Routings:
    """Give an operation to each machine that a cell lists, or that a further column names."""
    table = routings.operations
    stand_ins = [field for field in table.columns if field.partition(" ")[0] == "alternate"]
    lists = _machine_lists(table, ["machine", *stand_ins], machines)
    if not lists and not stand_ins:
        return routings
    texts = {field: table.texts(field) for field in ("machine", *stand_ins)}
    times = {field: _times_for(table, field) for field in texts}
    choices: list[tuple[int, str, Value, bool]] = []
    for row in range(len(table)):
        for field, column in texts.items():
            names = lists.get(column[row], [column[row]] if field == "machine" or column[row].strip("-–0") else [])
            own = _split_times(times["machine" if times[field][row] == "" else field][row], len(names))
            choices += [(row, name, time, field == "machine") for name, time in zip(names, own, strict=True)]
    rows = [row for row, *_ in choices]
    result = routings.take(rows)
    operations = result.operations.with_values("machine", [name for _, name, *_ in choices])
    if "time" in table:
        operations = operations.with_values("time", [time for _, _, time, _ in choices])
    for field in (field for field in _MACHINE_FACTS if field in table):
        values = zip(operations.columns[field].values, choices, strict=True)
        operations = operations.with_values(field, [value if choice[3] else "" for value, choice in values])
    if table.reading.options.machine_lists == "series":
        steps: list[int] = []
        for index, (row, *_, is_own) in enumerate(choices):
            is_choice = (
                index > 0 and result.steps[index] == result.steps[index - 1] and not (is_own and row == rows[index - 1])
            )
            steps.append(steps[-1] if is_choice else index)
        return replace(result, operations=operations, steps=steps)
    count = sum(size > 1 for size in Counter(row for row, _ in {choice[:2] for choice in choices}).values())
    table.reading.note(table.name, f"{counted(count, 'step')} can be done on several machines; each choice is a plan")
    return replace(result, operations=operations)


def _times_for(table: Table, field: str) -> list[Value]:
    source = table.columns.get("time" if field == "machine" else field.replace("alternate", "alternate_time"))
    if source is None or "time" not in table:
        return [""] * len(table)
    return source.values if source.header.unit == table.columns["time"].header.unit else with_unit_in_cells(source)


def _split_times(cell: Value, count: int) -> list[Value]:
    """Beside M1/M2, the time may be 2/3."""
    if count > 1 and isinstance(cell, str) and not possible_values(cell):
        pieces = [piece.strip() for piece in re.split(rf"{_OR.pattern}|[/|;\n+]|, ", cell)]
        if len(pieces) == count and all(piece[:1].isdigit() for piece in pieces):
            return list(pieces)
    return [cell] * count


def _machine_lists(table: Table, fields: list[str], machines: Names | None) -> dict[str, list[str]]:
    """Return the machines of each cell that lists several. A name may hold a slash too, as in Wash/Dry."""
    given = table.reading.options.machine_lists
    cells = {text_of(value): str(value) for field in fields for value in dict.fromkeys(table.columns[field].values)}
    unknown = [text for text in cells if not (machines and machines.knows(text)) and given != "names"]
    splits = {text: split for text in unknown if (split := _split(cells[text]))}
    alone = set(map(folded, cells.keys() - splits.keys()))
    uses = Counter(piece for _, pieces in splits.values() for piece in set(map(folded, pieces)))
    headed = [field for field in fields if re.search(f"{ALTERNATE}|{ELIGIBLE}", table.columns[field].header.words)]
    said = {text for field in headed for text in table.texts(field)}
    lists, names = {}, []
    for text, (separator, pieces) in splits.items():
        is_alone = [folded(piece) in alone or bool(machines and machines.knows(piece)) for piece in pieces]
        is_known = [own or uses[folded(piece)] > 1 for piece, own in zip(pieces, is_alone, strict=True)]
        are_machines = all(is_known) or _is_family(pieces)
        if separator is _BRACKETED and not all(is_alone):
            continue
        is_list = separator is _LIST and (text in said or (are_machines and not _may_be_a_route(table, text)))
        if is_list or separator is _OR or (given and (any(is_known) or are_machines or separator is not _AND)):
            lists[text] = pieces
        elif are_machines or (separator is _LIST and any(is_alone)):
            _ask_about_list(table, text)
        elif separator is _LIST and min(map(len, pieces)) > 1:
            names.append(text)
    if names:
        cause = f"{listed(list(map(quoted, names)), 3)} is read as one machine's name"
        table.reading.assume(
            table.name, cause, "Does it list alternatives?", answer("Yes", machine_lists="alternatives")
        )
    return lists


def _is_family(names: list[str]) -> bool:
    """Tell M1 and M2, or Lathe A and Lathe B."""
    stems = {re.sub(r"\W?(?:\d+|\b[A-Z])$", "", name) for name in names}
    return len(stems) == 1 and stems != {""}


def _split(cell: str) -> tuple[re.Pattern[str], list[str]] | None:
    for separator in (_OR, _LIST, _AND, _BRACKETED):
        if separator.search(cell) and not possible_values(cell):
            pattern = f"(?i:{_OR.pattern})|{_LIST.pattern}" if separator is _OR else separator.pattern
            pieces = [text_of(piece) for piece in re.split(pattern, cell)]
            pieces = [piece.rstrip(")]") if not re.search(r"[(\[]", piece) else piece for piece in pieces if piece]
            # CNC1/2 is CNC1 and CNC2.
            if stem := re.fullmatch(r"(\D+)\d+", pieces[0]) if pieces and separator is _LIST else None:
                pieces = [stem[1] + piece if piece.isdecimal() else piece for piece in pieces]
            return (separator, list(dict.fromkeys(pieces))) if len(set(pieces)) > 1 else None
    return None


def _may_be_a_route(table: Table, text: str) -> bool:
    """Where a part has one row and no step, "Saw, Lathe" is more likely its route."""
    parts = table.texts("part")
    is_single = len(set(parts)) == len(parts) and all(parts) and not table.columns.keys() & {"step", "route"}
    return is_single and text in table.texts("machine")


def _ask_about_list(table: Table, text: str) -> None:
    texts = table.texts("machine")
    table.ask(
        "machine",
        texts.index(text) if text in texts else None,
        f"{quoted(text)} may list several machines",
        "How is it meant?",
        answer("Any one of them does the step", machine_lists="alternatives"),
        answer("All of them, one after the other", machine_lists="series"),
        answer("It is one machine's name", machine_lists="names"),
    )
