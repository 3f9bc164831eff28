"""Finds the faults in the reader's options, before any file is read."""

import math
import numbers
from collections.abc import Container

from cellwright.model.findings import Code
from cellwright.tables.assembly.overrides import BUDGETS, CELL_LIMITS
from cellwright.tables.meaning.columns import check_choices
from cellwright.tables.meaning.numbers import DECIMAL_MARKS
from cellwright.tables.meaning.units import SECONDS_IN
from cellwright.tables.options import TableOptions
from cellwright.tables.reading import Reading

_UNITS = (SECONDS_IN, "s, min or h")
_CHOICES: dict[str, tuple[Container[str], str]] = {
    "time_unit": _UNITS,
    "routing_unit": _UNITS,
    "capacity_unit": _UNITS,
    "decimal": (DECIMAL_MARKS, "point or comma"),
    "shape": (("operations", "routes", "chart"), "operations, routes or chart"),
    "chart_values": (("steps", "marks", "times"), "steps, marks or times"),
}


def start_reading(options: TableOptions) -> Reading:
    reading = Reading(options)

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
    check_choices(reading)
    reading.raise_faults()
    return reading
