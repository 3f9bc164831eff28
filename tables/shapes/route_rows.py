"""The shapes with one row for each plan: a route such as B-F-G, or numbered columns such as Op 1, Op 2."""

import re
from collections import defaultdict
from dataclasses import replace

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.doubts import Answer, answer, ignore
from cellwright.tables.formats.grid import Value, text_of
from cellwright.tables.meaning.columns import candidates, describe
from cellwright.tables.meaning.evidence import counts_up, grouped
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.numbers import possible_values
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.shapes.routings import Routings, expanded, filled_parts

# The surest first: a hyphen or a space is often part of a machine's name.
_SEPARATORS = (r"-*>+|=+>|[→⇒➔➜»]", r"\|", ";", ",", r" [-–—] ", r"[-–—]", "/", r"\+", " ")
_UNSURE = (r"[-–—]", " ")
_AMOUNT = r"\d+(?:[.,]\d+)?(?: ?(?:s|sec|min|h|hr)\b)?"
_TIMED = re.compile(rf"(?P<machine>.*?\w)(?P<mark> ?[(\[{{:=@/] ?|, ?| )(?P<time>{_AMOUNT})[)\]}}]?")
# While a route is split, the commas and spaces within a time, as in M1 (2,5 min), must not pass for separators.
_TIME = re.compile(rf" ?[(\[{{]{_AMOUNT}[)\]}}]|[(\[]\w+, ?{_AMOUNT}[)\]]|[:=@] ?{_AMOUNT}(?![:=@\w])")
_SHIELD, _UNSHIELD = str.maketrans(", ", "\ue000\ue001"), str.maketrans("\ue000\ue001", ", ")
_LISTED = ("time", "setup", "cost")
_STEP_WORDS = re.compile(r"^\W*(?:operation|oper|op|step|process|stage|avo|st|nd|rd|th)\b[\s._-]*", re.IGNORECASE)


def read_route_rows(table: Table, machines: Names | None) -> Routings:
    describe(table, "one row for each plan")
    parts = filled_parts(table)
    routes = _routes(table, machines)
    rows = [index for index, route in enumerate(routes) for _ in route]
    columns = {"machine": replace(table.columns["route"], values=[name for route in routes for name in route])}
    for field in _LISTED:
        if field in table:
            values = [value for index, route in enumerate(routes) for value in _values(table, field, index, len(route))]
            columns[field] = replace(table.columns[field], values=values)
    return expanded(table, parts, rows, table.take(rows).with_columns(**columns))


def _routes(table: Table, machines: Names | None) -> list[list[str]]:
    # A line break within a cell separates machines too.
    cells = [re.sub(r"\s*[\r\n]+\s*(?=\w)", "|", v) if isinstance(v, str) else v for v in table.columns["route"].values]
    texts = [_TIME.sub(_shielded, text) for text in table.with_values("route", cells).required_ids("route")]
    distinct = list(dict.fromkeys(filter(None, texts)))
    if given := table.reading.options.route_separator:
        split = {text: _pieces(text, re.escape(given)) for text in distinct}
    elif machines:
        split = {text: _known_route(text, machines) for text in distinct}
    else:
        split = _guessed_routes(table, distinct, texts)
    for index, text in enumerate(texts):
        if text and not split[text]:
            cause = f"{quoted(text)} cannot be split into machines in just one way"
            table.ask("route", index, cause, "What stands between machines?", *_separator_answers(text))
    return [[name.translate(_UNSHIELD) for name in split.get(text, [])] for text in texts]


def _shielded(time: re.Match[str]) -> str:
    return time[0].translate(_SHIELD)


def _separator_answers(text: str) -> list[Answer]:
    """A separator that no route holds makes each one a single machine."""
    marks = dict.fromkeys(re.findall(r" [-–—] |[-–—>|;,/+ ]", text))
    answers = [answer(quoted(mark), route_separator=mark) for mark in marks]
    return [*answers, answer("Nothing: it is one machine", route_separator=">")] if ">" not in marks else answers


def with_times_from_names(routings: Routings, machines: Names | None) -> Routings:
    """Read M1(2) or M1:2 as the machine M1 and a time of 2, where most are so written and no column has times."""
    table = routings.operations
    given = table.reading.options.route_numbers
    if "time" in table or given == "names" or not table.columns["machine"].place:
        return routings
    texts = table.texts("machine")
    names = [name for name in dict.fromkeys(texts) if not (machines and machines.knows(name))]
    timed = {name: match for name in names if (match := _TIMED.fullmatch(name))}
    if 2 * len(timed) <= len(set(texts)):
        return routings
    bare = {match["machine"] for match in timed.values()}
    is_marked = all(match["mark"].strip() not in ("", "/") or match["time"][-1].isalpha() for match in timed.values())
    # As names, Mill(1) and Mill(2) count up from 1, and Saw 2 is as usual a name as any.
    numbers = grouped((match["machine"] for match in timed.values()), (match["time"] for match in timed.values()))
    counts = all(counts_up(sorted(int(n) if n.isdecimal() else 0 for n in own)) for own in numbers.values())
    is_known = machines is not None and all(map(machines.knows, bare))
    is_route = "machine" not in routings.source or bool(table.columns["machine"].origins)
    if not (given or is_known or (is_marked and is_route and not counts)):
        varies = len(bare) < len(timed) and not counts
        is_bracketed = all(name.endswith((")", "]")) for name in timed)
        if (is_route and (is_marked or (varies and len(timed) > 0.9 * len(texts)))) or (is_bracketed and varies):
            answers = answer("Its time", route_numbers="times"), answer("Part of its name", route_numbers="names")
            table.ask(
                "machine", None, f"a number follows each machine, as in {quoted(min(timed))}", "What is it?", *answers
            )
        return routings
    if not given:
        cause = f"the number in {quoted(min(timed))} is read as the time"
        table.reading.assume(
            table.where("machine"), cause, "Is it part of the name?", answer("Yes", route_numbers="names")
        )
    times: list[Value] = [timed[text]["time"] if text in timed else "" for text in texts]
    table = table.with_columns(time=replace(table.columns["machine"], values=times, place=0))
    table = table.with_values(
        "machine", [timed[text]["machine"].lstrip("([") if text in timed else text for text in texts]
    )
    return replace(routings, operations=table)


def _pieces(text: str, separator: str) -> list[str]:
    return [piece.strip() for piece in re.split(separator, text) if piece.strip()]


def _known_route(text: str, machines: Names) -> list[str]:
    """Split so that every piece is a machine. Nothing if that can be done in two ways."""
    separators = [separator for separator in _SEPARATORS if re.search(separator, text)]
    for separator in [*separators, "|".join(_SEPARATORS)]:
        if ways := _ways(text, separator, machines):
            return ways[0] if len(ways) == 1 else []
    # Leave the fewest unknown machines, for the messages that will follow.
    tries = [_pieces(text, separator) for separator in separators] or [[text]]
    return max(tries, key=lambda pieces: sum(machines.find(piece) is not None for piece in pieces))


def _ways(text: str, separator: str, machines: Names) -> list[list[str]]:
    """Return up to two ways to cut the text into known names, which may hold the separator themselves."""
    cuts = [(0, 0), *(match.span() for match in re.finditer(separator, text)), (len(text), len(text))]
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(cuts)):
        ways.append([])
        for start in range(max(0, end - 6), end):
            name = text[cuts[start][1] : cuts[end][0]].strip()
            if ways[start] and (not name or machines.knows(name)):
                ways[end] += [way for old in ways[start] if (way := [*old, name] if name else old) not in ways[end]]
        del ways[end][2:]
    return ways[-1]


def _guessed_routes(table: Table, distinct: list[str], texts: list[str]) -> dict[str, list[str]]:
    everything = "\n".join(distinct)
    separator = next((separator for separator in _SEPARATORS if re.search(separator, everything)), "\n")
    split = {text: _pieces(text, separator) for text in distinct}
    names = {name for route in split.values() for name in route}
    if separator in _UNSURE and 0 < sum(name.isdecimal() for name in names) < len(names):
        text = next(text for text in distinct if any(name.isdecimal() for name in split[text]))
        cause = f"in {quoted(text)} a number may be a machine or part of a name"
        answers, fix = _separator_answers(text), "give a list of the machines"
        table.ask("route", texts.index(text), cause, "What stands between machines?", *answers, fix=fix)
    # One row may have been typed with another separator.
    for text, route in split.items():
        if len(route) == 1:
            tries = (_pieces(text, other) for other in _SEPARATORS)
            split[text] = next((pieces for pieces in tries if len(pieces) > 1 and names.issuperset(pieces)), route)
    if mark := re.search(separator, everything) if separator != "\n" else None:
        other = Answer("What does", {"route_separator": ">"}, asks="route_separator")
        table.reading.assume(table.where("route"), f"split at {mark[0]!r}", "Does something else part machines?", other)
    return split


def _values(table: Table, field: str, index: int, length: int) -> list[Value]:
    """Split a cell such as "2 3 2" into one value for each operation."""
    cell = table.columns[field].values[index]
    text = text_of(cell)
    if not text or length == 0 or (length == 1 and possible_values(cell)):
        return [cell] * length
    spaced = re.sub(r"[;|→>]|/(?![a-z])|, | [-–] |-+(?=>)|(?<=[^\se])[-–](?=\S)", " ", text)
    # Units and currency signs stay with their numbers.
    pieces = re.split(
        r"(?<![€£$]) +(?![^\W\d])|(?<=\d[€£$]) +", re.sub(r"(?<=\d) (?=[€£$](?: |$))", "", spaced).strip()
    )
    if len(pieces) == 1 and isinstance(cell, str):
        pieces = text.split(",") if length > 1 else pieces
    if len(pieces) != length:
        message = f"the route has {counted(length, 'machine')}, but {quoted(text)} has {counted(len(pieces), 'value')}"
        table.fault(field, index, message)
        return [0.0] * length
    return list(pieces)


def numbered_columns(table: Table) -> dict[str, dict[int, Column]]:
    """Return, by field and number, columns such as Op 1, Machine 2 or Time 2 (min)."""
    series: dict[str, dict[int, Column]] = defaultdict(dict)
    for column in table.spare:
        if match := re.fullmatch(r"(\D*)(\d{1,3})(\D*)", column.label):
            rest = _STEP_WORDS.sub("", _STEP_WORDS.sub("", f"{match[1].strip(' _#')} {match[3].strip(' _')}")).strip()
            fields = candidates([rest], "routings", table.reading.options) if rest else {"machine": []}
            field = next((field for field in ("machine", "setup", "time", "cost") if field in fields), None)
            if field and (match[1] or match[3]):
                series[field][int(match[2])] = column
    return series if len(series["machine"]) > 1 else {}


def read_numbered_columns(table: Table, series: dict[str, dict[int, Column]]) -> Routings:
    used = {column.place for columns in series.values() for column in columns.values()}
    firsts = {field: columns[min(columns)] for field, columns in series.items() if columns}
    spare = [column for column in table.spare if column.place not in used]
    describe(replace(table.with_columns(**firsts), spare=spare), "one row for each plan, in numbered columns")
    if stray := [field for field in _LISTED if field in table]:
        cause, unread = f"gives one {stray[0]} for a whole route", ignore(table.columns[stray[0]].key, "Yes")
        table.ask(stray[0], None, cause, "Is it to be left unread?", unread, fix="give each step its own column")
    parts = filled_parts(table)
    steps = sorted(series["machine"].items())
    places = [(row, n) for row in range(len(table)) for n, column in steps if column.values[row] not in ("", "-")]
    for row in sorted(set(range(len(table))) - {row for row, _ in places}):
        table.fault("part", row, f"part {quoted(parts[row])} has no operations", Code.EMPTY_PLAN)
    columns = {}
    for field, first in firsts.items():
        if len({column.header.unit for column in series[field].values()}) > 1:
            table.reading.fault(table.name, f"the numbered {field} columns differ in their units", Code.AMBIGUOUS_INPUT)
        sources = [series[field].get(number) for _, number in places]
        values = [source.values[row] if source else "" for source, (row, _) in zip(sources, places, strict=True)]
        columns[field] = replace(first, values=values, origins=[(source or first).label for source in sources])
    rows = [row for row, _ in places]
    return expanded(table, parts, rows, table.take(rows).with_columns(**columns))
