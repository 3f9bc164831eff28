"""Questions about a file, each with the options that answer it."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cellwright.model.findings import Code, Finding

_FLAGS = {"columns": "column", "ignore_columns": "ignore_column", "roles": "role"}
_MOST_ADVISED = 8


@dataclass(frozen=True)
class Answer:
    label: str
    # Fields of TableOptions, to be merged into those in force.
    options: Mapping[str, Any]
    # The option, if any, whose value here is only an example of what the user must give.
    asks: str = ""

    @property
    def arguments(self) -> list[str]:
        """Return the same options for the command line."""
        arguments = []
        for name, value in self.options.items():
            flag = "--" + _FLAGS.get(name, name).replace("_", "-")
            if isinstance(value, Mapping):
                value = [f"{key}={item}" for key, item in value.items()]
            for item in value if isinstance(value, list) else [value]:
                arguments += [flag] if item is True else [flag, str(item)]
        return arguments

    @property
    def flags(self) -> str:
        return shlex.join(self.arguments)


@dataclass(frozen=True)
class Doubt(Finding):
    """A fault that an option settles or, among notices, an assumption that one overrules."""

    cause: str = ""
    question: str = ""
    answers: tuple[Answer, ...] = field(default=(), compare=False)


def answer(label: str, **options: object) -> Answer:
    return Answer(label, options)


def choose(field: str, header: str, label: str = "") -> Answer:
    return answer(label or header, columns={field: header})


def ignore(header: str, label: str = "It makes no difference") -> Answer:
    return answer(label, ignore_columns=[header])


def doubt(
    where: str, cause: str, question: str, answers: Iterable[Answer], code: str = Code.AMBIGUOUS_INPUT, fix: str = ""
) -> Finding:
    """`fix` says what to change in the file if no answer is true. With no answers, this is a plain fault."""
    choices = tuple(answers)
    advice = [_advice(choice) for choice in choices[:_MOST_ADVISED]]
    message = f"{cause}. {question} Use {' or '.join(advice)}" if advice else cause
    if fix:
        message += f"; {'or else ' * bool(advice)}{fix}"
    if not choices:
        return Finding(code, where, message)
    return Doubt(code, where, message, f"{cause}; {fix}" if fix else cause, question, choices)


def _advice(choice: Answer) -> str:
    label = choice.label[:1].lower() + choice.label[1:]
    if choice.asks:
        return f"{choice.flags} (an example: give {label})"
    return choice.flags if choice.label in choice.flags else f"{choice.flags} ({label})"


BLANK_AS_ZERO = answer("Yes", blank_as_zero=True)
