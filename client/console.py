"""The terminal. Answers go to stdout; progress, notices and errors to stderr."""

import re
from collections.abc import Iterable
from typing import Protocol

from rich.console import Console

# Ids and names are users' text, so nothing that is printed is read as markup.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class Remark(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def path(self) -> str: ...
    @property
    def message(self) -> str: ...


def plain(text: str) -> str:
    """Spell out control characters, so that users' text cannot drive the terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def described(finding: Remark) -> str:
    return plain(f"{finding.path}: {finding.message} [{finding.code}]".removeprefix(": "))


def print_prose(text: str, style: str | None = None) -> None:
    """Wrap at words in a terminal. In a file or a pipe, keep a sentence on one line."""
    out.print(text, style=style, soft_wrap=not out.is_terminal)


def print_notices(notices: Iterable[Remark]) -> None:
    for notice in notices:
        err.print(f"note: {plain(notice.message)}", style="dim", soft_wrap=True)


def print_errors(faults: Iterable[Remark]) -> None:
    for fault in faults:
        err.print(f"error: {described(fault)}", style="red", soft_wrap=True)
