"""The figures that the page states before any script runs: the summary's, the study's and the check's."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellwright.model.objectives import SIMILARITY
from cellwright.report.answers import Answer, Objectives, values_of
from cellwright.report.numbers import format_number


@dataclass(frozen=True)
class Figure:
    """One objective of the recommended design."""

    name: str
    value: str
    lowest: str  # on the front
    highest: str
    change: str | None  # from the baseline
    better: bool | None  # None when nothing changes


def recommended_figures(answer: Answer, formats: Sequence[str]) -> list[Figure]:
    if not answer.recommended or not (design := answer.recommended.design):
        return []
    front = [values_of(entry.design.objectives) for entry in answer.front if entry.design]
    figures = []
    for axis, (name, layout) in enumerate(zip(Objectives._fields, formats, strict=True)):
        value, change = getattr(design.objectives, name), getattr(design.change.objectives, name)
        spread = [value, *(values[axis] for values in front)]
        size = format(abs(change), layout)
        unchanged = size == format(0, layout)
        figures.append(
            Figure(
                name=name,
                value=format(value, layout),
                lowest=format(min(spread), layout),
                highest=format(max(spread), layout),
                change=f"{'−' if change < 0 else '+'}{size}" if design.HasField("change") else None,
                better=None if unchanged else (change > 0) == (axis == SIMILARITY),
            )
        )
    return figures


def weighted_value(value: float) -> str:
    """Format a weighted sum or a gap, so that one which is not 0 never reads as 0."""
    return f"{value:z.4f}" if not value or 1e-4 <= abs(value) < 1e4 else format_number(value)


def share(value: float) -> str:
    """Format a share, which reads 100% only when it is the whole."""
    text = f"{value:.1%}"
    return "over 99.9%" if text == "100.0%" and value < 1 - 1e-9 else text.replace(".0%", "%")
