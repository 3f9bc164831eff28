"""The files of the literature, which hold only numbers: lists of machines and their parts, 0/1 matrices, job shops.

Each becomes a grid with a row for each operation. Parts and machines keep the file's numbers, or count from 1.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from cellwright.model.findings import counted, listed
from cellwright.tables.doubts import answer
from cellwright.tables.formats.grid import Grid, Value, text_of
from cellwright.tables.reading import Reading, question, refusal

_NUMBERS = re.compile(r"[\s\[(]*\d[\d\s.,;:\[\]()\\]*")
_MOST_CHARACTERS = 20_000_000


class _Line(NamedTuple):
    number: int
    values: list[float]


class _Visit(NamedTuple):
    line: int
    part: float
    step: int
    machine: float
    time: float = 0
    # Its place among the machines that can do the step.
    preference: int = 1


def read_literature(text: str, name: str, is_header: Callable[[str], bool], reading: Reading) -> Grid | None:
    """Return None if the text is a table of some other kind."""
    remarks, lines = _split(text, is_header) if len(text) < _MOST_CHARACTERS else ([], [])
    is_fjs = name.lower().endswith((".fjs", ".fjsp"))
    readers: dict[str, Callable[[list[_Line]], list[_Visit]]] = {
        "a 0/1 matrix": lambda lines: _matrix(lines, "\n".join(remarks), name, reading),
        "a list of machines, each with its parts": lambda lines: _lists(lines, "\n".join(remarks), name, reading),
        "a job shop, with a machine and a time for each step": _job_shop,
        "a job shop in Taillard's form, with times and then machines": _taillard,
        "a flexible job shop": _flexible_job_shop,
    }
    for form, reader in list(readers.items())[-1 if is_fjs else 0 :] if lines else ():
        if visits := reader(lines):
            reading.note(name, f"read as {form}")
            return _grid(name, visits)
    if is_fjs or (len(lines) > 1 and len(lines[0].values) in (2, 3) and not any(map(_could_be_header, remarks))):
        message = (
            "holds only numbers, but is no 0/1 matrix, list of machines and their parts, job shop or flexible job "
            "shop; check its counts against its first line, or give it a row of headers"
        )
        raise refusal(name, message)
    return None


def as_text(sheet: Grid) -> str:
    """Return a sheet that holds nothing but 0 and 1 as lines, and nothing for any other."""
    if not all(cell in (0, 1, "0", "1") for row in sheet.rows for cell in row):
        return ""
    return "\n".join(" ".join(map(text_of, row)) for row in sheet.rows)


def _could_be_header(line: str) -> bool:
    return not re.match(r"\s*(?:#|%|//)(?![^\s]*[,;\t|])", line)


def _split(text: str, is_header: Callable[[str], bool]) -> tuple[list[str], list[_Line]]:
    """Return the lines of words and those of numbers, or nothing if the words head or label a table."""
    remarks: list[str] = []
    lines: list[_Line] = []
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text), 1):
        line = re.sub(r"(?<=\d)\s+(?:#|//|=>).*", "", match[1].replace('"', "")).rstrip()
        if _NUMBERS.fullmatch(line):
            if re.match(r"\t|\s*[,;]", line) and not lines:
                return [], []
            if re.fullmatch(r"\s*[01]{3,}", line) and not (line.strip() == "100" and len(lines) < 2):
                line = " ".join(line.strip())
            # Between spaces, a comma within a number is a decimal mark.
            line = re.sub(r"(?<=\d),(?=\d)", ".", line) if re.search(r"\d[ \t;]+\d", line) else line
            lines.append(_Line(number, [float(word) for word in re.findall(r"\d{1,15}(?:\.\d+)?", line)]))
        elif re.search(r"\w", line):
            cells = [cell.strip() for cell in re.split(r"[\t,;|]", line.strip("\t,;| "))]
            if _could_be_header(line) and len(cells) > 1 and (lines or _heads_a_table(cells, is_header)):
                return [], []
            remarks.append(line)
            if len(remarks) > 100:
                return [], []
    # A chart's header may be nothing but numbers below a title, or a single word.
    is_table = any(is_header(line) for line in remarks if not re.search(r"(?i)[=@\\]|^\s*(?:times|machines)$", line))
    return ([], []) if is_table else (remarks, lines)


def _heads_a_table(cells: list[str], is_header: Callable[[str], bool]) -> bool:
    is_setting = (re.match(r"[\w ]+=", cells[0]) and not cells[0].startswith("sep=")) or cells[-1].endswith("\\")
    return not is_setting and (any(map(is_header, cells[:100])) or all(cell.count(" ") < 2 for cell in cells))


def _grid(name: str, visits: list[_Visit]) -> Grid:
    width = 5 if any(visit.preference > 1 for visit in visits) else 4 if any(visit.time for visit in visits) else 3
    header: list[Value] = ["Part", "Step", "Machine", "Time", "Preference"]
    rows: list[list[Value]] = [list(map(float, visit[1 : width + 1])) for visit in visits]
    return Grid(name, [header[:width], *rows], [0, *(visit.line for visit in visits)])


def _matrix(lines: list[_Line], remarks: str, name: str, reading: Reading) -> list[_Visit]:
    """Lines above the matrix may give its size. The literature puts machines down the side."""
    rows = [line for line in lines if len(line.values) == len(lines[-1].values) and set(line.values) <= {0, 1}]
    above = lines[: len(lines) - len(rows)]
    if len(rows) < 2 or len(rows[0].values) < 2 or rows != lines[len(above) :] or sum(len(a.values) for a in above) > 5:
        return []
    height, width = len(rows), len(rows[0].values)
    sizes = [value for line in above for value in line.values]
    if sizes and not {height, width} <= set(sizes):
        return []
    side = reading.options.matrix_rows or _stated_side(remarks, height, width)
    if side is None:
        size = f"the matrix has {height} rows and {width} columns"
        parts = answer("Parts", matrix_rows="parts")
        if height > width:
            raise question(name, size, "What are its rows?", answer("Machines", matrix_rows="machines"), parts)
        reading.assume(name, f"{size}, and each row is read as a machine", "Are they something else?", parts)
    ones = [(row.number, r, c) for r, row in enumerate(rows, 1) for c, value in enumerate(row.values, 1) if value]
    pairs = [(line, r, c) if side == "parts" else (line, c, r) for line, r, c in ones]
    _note_unrouted(pairs, height if side == "parts" else width, 1, name, reading)
    return [_Visit(line, part, machine, machine) for line, part, machine in pairs]


def _stated_side(remarks: str, height: int, width: int) -> str | None:
    if stated := re.search(r"(?i)\brows?\b\W+(?:\w+\W+){0,3}?(machine|part)", remarks):
        return f"{stated[1].lower()}s"
    if stated := re.search(r"(?i)\b(machine|part)s?\W+(?:(?:are|is|in|per|as|the|on)\W+){1,3}rows?\b", remarks):
        return f"{stated[1].lower()}s"
    if heads := re.search(r"(?im)^\s*([mp])[a-z]*\d+(?: +\1[a-z]*\d+)+\s*$", remarks):
        return "parts" if heads[1] in "Mm" else "machines"
    count = re.search(r"(?i)\b(?:machines|m) *[=:] *(\d{1,9})|(\d{1,9}) machines", remarks)
    return {width: "parts", height: "machines"}.get(int(count[1] or count[2])) if count else None


def _lists(lines: list[_Line], remarks: str, name: str, reading: Reading) -> list[_Visit]:
    """The counts of machines and parts, and then each machine's number with those of its parts."""
    has_sizes = len(lines[0].values) == 2 and lines[0].values[0] == len(lines) - 1
    rows = lines[has_sizes:]
    if not rows or (first := rows[0].values[0]) > 1 or any(row.values[0] != first + i for i, row in enumerate(rows)):
        return []
    members = [row.values[1:] for row in rows]
    used = {member for own in members for member in own}
    if not used or any(len(set(own)) < len(own) for own in members) or not all(map(float.is_integer, used)):
        return []
    if max(used) > lines[0].values[1] if has_sizes else len(set(map(len, members))) < 2:
        return []
    pairs = [(row.number, member, row.values[0]) for row in rows for member in row.values[1:]]
    said = re.search(r"(?i)\b(?:each )?(?:row|line)\W+(?:\w+\W+){0,3}?(machine|part)", remarks)
    if (reading.options.matrix_rows or (said and f"{said[1].lower()}s")) == "parts":
        return [_Visit(line, part, step, machine) for step, (line, machine, part) in enumerate(pairs, 1)]
    if not remarks and not reading.options.matrix_rows:
        cause = "each row is read as a machine and then its parts"
        reading.assume(name, cause, "Is it a part and then its machines?", answer("Yes", matrix_rows="parts"))
    if has_sizes:
        _note_unrouted(pairs, lines[0].values[1], min(1, *used), name, reading)
    return [_Visit(line, part, int(machine), machine) for line, part, machine in pairs]


def _note_unrouted(
    pairs: Sequence[tuple[int, float, float]], count: float, first: float, name: str, reading: Reading
) -> None:
    routed = {part for _, part, _ in pairs}
    if count > len(routed):
        idle = islice((str(part) for part in range(int(first), int(first + count)) if part not in routed), 8)
        message = f"left out {counted(int(count) - len(routed), 'part')} with no machine: {listed(list(idle))}"
        reading.note(name, message)


def _job_shop(lines: list[_Line]) -> list[_Visit]:
    """OR-Library's form: the counts of jobs and machines, and then a line of pairs for each job."""
    sizes, jobs = lines[0].values, lines[1:]
    if len(sizes) != 2 or sizes[0] != len(jobs) or any(len(job.values) != 2 * sizes[1] for job in jobs):
        return []
    if any(max(job.values[::2]) > sizes[1] or len(set(job.values[::2])) < sizes[1] for job in jobs):
        return []
    return [
        _Visit(job.number, part, step, machine, time)
        for part, job in enumerate(jobs, 1)
        for step, (machine, time) in enumerate(zip(job.values[::2], job.values[1::2], strict=True), 1)
    ]


def _taillard(lines: list[_Line]) -> list[_Visit]:
    sizes, count = lines[0].values, len(lines) // 2
    if len(sizes) < 2 or len(lines) != 2 * sizes[0] + 1 or any(len(line.values) != sizes[1] for line in lines[1:]):
        return []
    times, routes = lines[1 : count + 1], lines[count + 1 :]
    if any(max(route.values) > sizes[1] or len(set(route.values)) < sizes[1] for route in routes):
        return []
    return [
        _Visit(route.number, part, step, machine, time)
        for part, (route, own) in enumerate(zip(routes, times, strict=True), 1)
        for step, (machine, time) in enumerate(zip(route.values, own.values, strict=True), 1)
    ]


def _flexible_job_shop(lines: list[_Line]) -> list[_Visit]:
    """The .fjs form. A job is its count of steps, and a step its count of machines, each with its time."""
    sizes = lines[0].values
    numbers = ((line.number, value) for line in lines[1:] for value in line.values)
    visits = []
    try:
        for part in range(1, int(sizes[0]) + 1):
            for step in range(1, _count(numbers) + 1):
                for preference in range(1, _count(numbers) + 1):
                    (line, machine), (_, time) = next(numbers), next(numbers)
                    visits.append(_Visit(line, part, step, machine, time, preference))
    except (StopIteration, ValueError, OverflowError):
        return []
    fits = len(sizes) in (2, 3) and all(visit.machine <= sizes[1] and visit.machine.is_integer() for visit in visits)
    return visits if fits and next(numbers, None) is None else []


def _count(numbers: Iterator[tuple[int, float]]) -> int:
    _, count = next(numbers)
    if count < 1 or not count.is_integer():
        raise ValueError
    return int(count)
