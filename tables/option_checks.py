"""Finds the faults in the reader's options, before any file is read."""

import math
import numbers
import re
from collections.abc import Container
from dataclasses import replace
from typing import Any

from cellwright.model.findings import Code, listed, quoted
from cellwright.tables.assembly.overrides import BUDGETS, CELL_LIMITS
from cellwright.tables.finding.row_filters import CONDITION
from cellwright.tables.meaning.columns import check_choices
from cellwright.tables.meaning.numbers import DECIMAL_MARKS
from cellwright.tables.meaning.units import SECONDS_IN
from cellwright.tables.options import ROLES, TableOptions
from cellwright.tables.reading import Reading

_WORDS = {
    "shape": "operations, routes, chart or log",
    "chart_values": "steps, marks or times",
    "tied_steps": "alternatives or series",
    "machine_lists": "alternatives, series or names",
    "route_numbers": "times or names",
    "time_basis": "piece or lot",
    "capacity_basis": "unit or total",
    "date_order": "dmy or mdy",
    "matrix_rows": "machines or parts",
}
_CHOICES: dict[str, tuple[Container[str], str]] = {
    **dict.fromkeys(("time_unit", "routing_unit", "capacity_unit"), (SECONDS_IN, "s, min or h")),
    "decimal": (DECIMAL_MARKS, "point or comma"),
    **{name: (re.split(", | or ", words), words) for name, words in _WORDS.items()},
}


def start_reading(options: TableOptions) -> Reading:
    words: dict[str, Any] = {name: str(word).lower() for name in _WORDS if (word := getattr(options, name))}
    reading = Reading(replace(options, **words))

    def require(name: str, holds: bool, wanted: str) -> None:
        if (value := getattr(options, name)) is not None and not holds:
            reading.fault(f"--{name.replace('_', '-')}", f"must be {wanted}, not {value!r}", Code.INVALID_OPTION)

    for name, (choices, wanted) in _CHOICES.items():
        require(name, str(getattr(options, name)).lower() in choices, wanted)
    for name in ("cells", *CELL_LIMITS):
        value = getattr(options, name)
        require(name, isinstance(value, numbers.Integral) and 0 <= int(value) < 2**31, "a whole number of 0 or more")
    for name in ("lot_size", "capacity_factor"):
        value = getattr(options, name)
        require(name, isinstance(value, numbers.Real) and 0 < float(value) < math.inf, "a number above 0")
    for name in BUDGETS:
        require(name, isinstance(getattr(options, name), numbers.Real), "a number")
    require("route_separator", options.route_separator != "", "some text")
    require("max_plans", options.max_plans in range(1, 10_001), "a whole number from 1 to 10,000")
    for role in set(options.roles.values()) - set(ROLES):
        reading.fault("--role", f"{quoted(role)} is not one of the roles {listed(ROLES, 20)}", Code.INVALID_OPTION)
    for text in options.where:
        if not CONDITION.fullmatch(text):
            reading.fault("--where", f"{quoted(text)} is not a condition such as Plant=1000", Code.INVALID_OPTION)
    if options.save_profile is not None and not str(options.save_profile).lower().endswith(".toml"):
        reading.fault("--save-profile", "a profile's name must end in .toml", Code.INVALID_OPTION)
    check_choices(reading)
    reading.raise_faults()
    return reading
