"""Matches an id in one table with the same id, written a little differently, in another."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache

from cellwright.model.findings import NameHints, listed, quoted
from cellwright.tables.formats.grid import text_of
from cellwright.tables.meaning.table import Table
from cellwright.tables.reading import Reading


@lru_cache(maxsize=100_000)
def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", text_of(name)).casefold().replace(" ", "")


@lru_cache(maxsize=1024)
def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sort C2 before C10."""
    pieces = re.split(r"([0-9]+)", name.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if place % 2 else (0, p) for place, p in enumerate(pieces)], name


def without_zeros(name: str) -> str:
    """A spreadsheet drops the zeros of 0012 in one file and keeps them in another."""
    return re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", folded(name))


class Names:
    """Known ids. Spaces, letter case and leading zeros may differ, where only one id can be meant."""

    def __init__(self, kind: str, known: Iterable[str]) -> None:
        self.kind = kind
        self.known = dict.fromkeys(known)
        self._hints = NameHints(kind, self.known)
        self._alike: dict[tuple[object, str], list[str]] = {}
        self._respelt: dict[str, str] = {}

    def find(self, name: str) -> str | None:
        if name in self.known:
            return name
        if name not in self._respelt and len(matches := self._matches(name)) == 1:
            self._respelt[name] = matches[0]
        return self._respelt.get(name)

    def knows(self, name: str) -> bool:
        return name in self.known or len(self._matches(name)) == 1

    def unknown(self, name: str) -> str:
        if matches := self._matches(name):
            return f"{quoted(name)} could be the {self.kind} {listed(list(map(quoted, matches)))}; write it exactly"
        return self._hints.unknown(name)

    def note_respelt(self, where: str, reading: Reading) -> None:
        _note_respelt(self._respelt, where, reading)
        self._respelt = {}

    def _matches(self, name: str) -> list[str]:
        if not self._alike:
            for known in self.known:
                for fold in (folded, without_zeros):
                    self._alike.setdefault((fold, fold(known)), []).append(known)
        return self._alike.get((folded, folded(name))) or self._alike.get((without_zeros, without_zeros(name)), [])


def spellings(names: Iterable[str]) -> list[list[str]]:
    """Group names that differ only in spaces or letter case, the most frequent first."""
    groups = defaultdict(list)
    for name, _ in sorted(Counter(names).items(), key=lambda item: (-item[1], item[0])):
        groups[folded(name)].append(name)
    return list(groups.values())


def unified(names: list[str], where: str, reading: Reading) -> list[str]:
    """Give each name its most frequent spelling."""
    usual = {name: group[0] for group in spellings(names) for name in group[1:]}
    _note_respelt(usual, where, reading)
    return [usual.get(name, name) for name in names]


def best_key(table: Table, field: str, wanted: Iterable[str]) -> str:
    """Return the field, or "name" if that is the column that the routings refer to."""
    if "name" not in table:
        return field
    keys = set(map(without_zeros, set(wanted)))
    return max((field, "name"), key=lambda name: len(keys.intersection(map(without_zeros, table.texts(name)))))


def split_list(text: str, known: Names | None = None) -> list[str]:
    """Split a cell that lists ids. Spaces separate them only where that yields known ids."""
    if known and known.find(text):
        return [text]
    pieces = [piece.strip() for piece in re.split("[;|]" if re.search("[;|]", text) else ",", text) if piece.strip()]
    if known and len(pieces) == 1:
        words = [word for word in re.split(r" and |[ +&/]+", text) if word]
        return words if all(map(known.find, words)) else pieces
    return pieces


def _note_respelt(respelt: dict[str, str], where: str, reading: Reading) -> None:
    if respelt:
        reading.note(where, "read " + listed([f"{quoted(old)} as {quoted(new)}" for old, new in respelt.items()], 5))
