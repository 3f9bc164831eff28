"""What the installed Cellwright promises to programs, one line a promise. A later version may only add lines."""

import dataclasses
import inspect
import re
from importlib import import_module

import typer.main

import cellwright
from cellwright.client.cli import app
from cellwright.model.findings import Code

# Callers meet these without finding them in `cellwright.__all__`.
ALSO_PUBLIC = (
    "cellwright.client.cli.main",
    "cellwright.client.inputs.LoadedProblem",
    "cellwright.model.findings.Finding",
    "cellwright.service.warmup.warm_up",
)


def imported(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def import_paths():
    """Return each export by the module that defines it."""
    return sorted(f"{getattr(cellwright, name).__module__}.{name}" for name in cellwright.__all__)


def promises():
    for path in (*(f"cellwright.{name}" for name in cellwright.__all__), *ALSO_PUBLIC):
        yield from of_object(path, imported(path))
    yield from (f"finding code {code.value}" for code in Code)
    yield from of_commands(typer.main.get_command(app))


def of_object(path, value):
    yield from _of_callable(path, value)
    if not inspect.isclass(value):
        return
    yield from (f"{path} is a {base.__name__}" for base in value.__mro__[1:] if base.__name__.endswith("Error"))
    if dataclasses.is_dataclass(value):
        yield from (f"{path} has the field {field.name}" for field in dataclasses.fields(value))
    for name, method in inspect.getmembers(value, inspect.isfunction):
        if not name.startswith("_") or name in ("__enter__", "__exit__"):
            yield from _of_callable(f"{path}.{name}", method)


def _of_callable(path, function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{path} needs only ({', '.join(p.name for p in named if p.default is p.empty)})"
    for place, parameter in enumerate(named):
        default = parameter.default
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{path} takes {parameter.name} in place {place}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{path} takes {parameter.name}="
        if default is None or isinstance(default, bool | int | float | str | tuple):
            yield f"{path} has the default {parameter.name}={default!r}"


def of_commands(group):
    for name, command in group.commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        options = [p for p in command.params if p.param_type_name == "option"]
        needed = [*(["ARGUMENT"] * sum(p.required for p in arguments)), *(p.opts[0] for p in options if p.required)]
        yield f"cellwright {name} needs only ({', '.join(needed)})"
        yield from (f"cellwright {name} takes argument {place}" for place in range(len(arguments)))
        for option in options:
            for flag in (*option.opts, *option.secondary_opts):
                yield from _of_flag(f"cellwright {name} {flag}", option)


def _of_flag(path, option):
    yield f"{path} takes {'no' if option.is_flag else 'a'} value"
    if option.multiple:
        yield f"{path} may be repeated"
    variables = [option.envvar] if isinstance(option.envvar, str) else option.envvar or ()
    yield from (f"{path} reads {variable}" for variable in variables)
    if re.fullmatch(r"[a-z-]+(\|[a-z-]+)+", option.metavar or ""):
        yield from (f"{path} accepts {choice}" for choice in option.metavar.split("|"))
    if option.default and isinstance(option.default, bool | int | float | str):
        yield f"{path} has the default {option.default}"
