"""Reads an event log in the XES format (IEEE 1849) into a grid with a row for each event."""

import re
from xml.parsers import expat

from cellwright.tables.formats.delimited import check_size
from cellwright.tables.formats.grid import Grid, Value
from cellwright.tables.reading import refusal


def is_xes(text: str) -> bool:
    return text[:2000].lstrip().startswith("<") and bool(re.search(r"<(?:\w+:)?log[\s>]", text[:20_000]))


def read_xes(text: str, name: str) -> Grid:
    """A trace's attributes get the prefix "case:", as in the CSV files of process mining tools."""
    check_size(name, text.count("<event"), text.count(" key="))
    log = _Log(name)
    try:
        for start in range(0, len(text), 1_000_000):
            log.parser.Parse(
                text[start : start + 1_000_000].lstrip() if start == 0 else text[start : start + 1_000_000]
            )
            check_size(name, len(log.grid.rows), len(log.grid.rows) * len(log.places))
        log.parser.Parse("", True)
    except expat.ExpatError as error:
        raise refusal(name, f"is not a valid XES log: {error}") from None
    if not log.grid.rows:
        raise refusal(name, "the log has no events")
    return Grid(name, [list(log.places), *log.grid.rows], [1, *log.grid.row_numbers], delimiter=",")


class _Log:
    def __init__(self, name: str) -> None:
        self.grid = Grid(name, [], [])
        self.places = {"case:concept:name": 0}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entities
        self._open = [""]
        self._trace: dict[int, str] = {}
        self._events: list[dict[int, str]] = []
        self._seen: dict[str, str] = {}

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, tag = self._open[-1], tag.rpartition(":")[2]
        self._open.append(tag)
        if tag == "trace":
            self._trace, self._events = {0: f"trace on line {self.parser.CurrentLineNumber}"}, []
        elif parent == "trace" and tag == "event":
            self._events.append({})
            self.grid.row_numbers.append(self.parser.CurrentLineNumber)
        elif "key" in attributes and (parent == "trace" or self._open[-3:-1] == ["trace", "event"]):
            key, value = attributes["key"], attributes.get("value", "").strip()
            place = self.places.setdefault(key if parent == "event" else f"case:{key}", len(self.places))
            shared = value if tag == "date" else self._seen.setdefault(value, value)
            (self._events[-1] if parent == "event" else self._trace)[place] = shared

    def _end(self, _: str) -> None:
        if self._open.pop() == "trace":
            check_size(self.grid.name, 0, len(self._events) * len(self.places))
            for event in self._events:
                row: list[Value] = [""] * len(self.places)
                for place, value in (self._trace | event).items():
                    row[place] = value
                self.grid.rows.append(row)
            self._events = []

    def _refuse_entities(self, *_: object) -> None:
        raise refusal(self.grid.name, "declares XML entities, which an XES log has no use for")
