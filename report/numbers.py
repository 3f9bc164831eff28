"""Numbers as people read them, in the terminal and the report alike."""

import math
from collections.abc import Iterable
from itertools import pairwise

_LEAST_DIGITS = 4
_MOST_DIGITS = 15
# Values closer than this share of their size differ by float noise alone.
_NOISE = 1e-12
# Outside this range, a number written in full is mostly zeros.
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-6, 1e18


def format_number(value: float) -> str:
    """Give every whole digit, and decimals up to four significant digits: 52,966 or 37.12 or 0.001234."""
    return format_column([value])[0]


def format_column(values: Iterable[float]) -> list[str]:
    """Format values alike, with enough digits that different ones look different and none looks like 0."""
    column = list(values)
    layout = column_format(column)
    # "z" drops the sign of a value that rounds to zero.
    return [format(value, f"z{layout}") for value in column]


def column_format(values: Iterable[float]) -> str:
    """Return the format specification that `format_column` uses, such as ",.2f" or ".3e"."""
    finite = sorted({value for value in values if math.isfinite(value)})
    largest = max(map(abs, finite), default=0.0)
    if not largest:
        return ",.0f"
    if _SMALLEST_PLAIN <= largest < _LARGEST_PLAIN:
        whole_digits = math.floor(math.log10(largest)) + 1
        layouts = [f",.{decimals}f" for decimals in range(max(0, _MOST_DIGITS - whole_digits) + 1)]
        usual = max(0, _LEAST_DIGITS - whole_digits)
    else:
        layouts = [f".{decimals}e" for decimals in range(_MOST_DIGITS)]
        usual = _LEAST_DIGITS - 1
    for decimals, layout in enumerate(layouts):
        shown = [float(format(value, layout).replace(",", "")) for value in finite]
        if all(map(_same, finite, shown)) or (decimals >= usual and _tells_apart(finite, shown, largest)):
            return layout
    return layouts[-1]


def _tells_apart(values: list[float], shown: list[float], largest: float) -> bool:
    pairs = list(zip(values, shown, strict=True))
    if any(not rounded and abs(value) > _NOISE * largest for value, rounded in pairs):
        return False
    return all(low != high or _same(a, b) for (a, low), (b, high) in pairwise(pairs))


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_NOISE)
