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


def format_number(value: float, digits: int = _LEAST_DIGITS) -> str:
    """Give every whole digit, and decimals up to four significant digits: 52,966 or 37.12 or 0.001234."""
    return format_column([value], digits)[0]


def format_column(values: Iterable[float], digits: int = _LEAST_DIGITS) -> list[str]:
    """Format values alike, with enough digits that different ones look different and none looks like 0."""
    column = list(values)
    layout = column_format(column, digits)
    # "z" drops the sign of a value that rounds to zero.
    return [format(value, f"z{layout}") for value in column]


def column_format(values: Iterable[float], digits: int = _LEAST_DIGITS) -> str:
    """Return the format specification that `format_column` uses, such as ",.2f" or ".3e"."""
    finite = sorted({value for value in values if math.isfinite(value)})
    largest = max(map(abs, finite), default=0.0)
    if not largest:
        return ",.0f"
    if _SMALLEST_PLAIN <= largest < _LARGEST_PLAIN:
        whole_digits = math.floor(math.log10(largest)) + 1
        layouts = [f",.{decimals}f" for decimals in range(max(0, _MOST_DIGITS - whole_digits) + 1)]
        usual = max(0, digits - whole_digits)
    else:
        layouts = [f".{decimals}e" for decimals in range(_MOST_DIGITS)]
        usual = digits - 1
    for decimals, layout in enumerate(layouts):
        shown = [float(format(value, layout).replace(",", "")) for value in finite]
        if all(map(_same, finite, shown)) or (decimals >= usual and _tells_apart(finite, shown, largest)):
            return layout
    return layouts[-1]


def format_weighted(value: float) -> str:
    """Format a weighted sum or a gap, so that one which is not 0 never reads as 0."""
    return f"{value:z.4f}" if not value or 1e-4 <= abs(value) < 1e4 else format_number(value)


def format_share(value: float) -> str:
    """Format a share, which reads 0% only when it is nothing and 100% only when it is the whole."""
    if 0 < value < 0.00095:
        return f"{value:.2%}" if value >= 0.0001 else "<0.01%"
    text = f"{value:.1%}"
    return ">99.9%" if text == "100.0%" and value < 1 - 1e-9 else text.replace(".0%", "%")


def format_growth(value: float) -> str:
    """Round down, so that demand can indeed grow by what is shown."""
    decimals = 0 if value >= 1 else 1
    return f"{math.floor(value * 10 ** (decimals + 2) + 1e-9) / 10**decimals:,.{decimals}f}%".replace(".0%", "%")


def _tells_apart(values: list[float], shown: list[float], largest: float) -> bool:
    pairs = list(zip(values, shown, strict=True))
    if any(not rounded and abs(value) > _NOISE * largest for value, rounded in pairs):
        return False
    return all(low != high or _same(a, b) for (a, low), (b, high) in pairwise(pairs))


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_NOISE)
