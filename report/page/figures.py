"""The figures that the page states before any script runs: the summary's and the study's."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellwright.model.objectives import Objective
from cellwright.report.answers import Answer


@dataclass(frozen=True)
class Figure:
    """One objective of the recommended design."""

    objective: Objective
    value: str
    lowest: str  # on the front
    highest: str
    change: str | None  # from the baseline
    better: bool | None  # None when nothing changes


def recommended_figures(answer: Answer, formats: Sequence[str]) -> list[Figure]:
    if not answer.recommended or not (design := answer.recommended.design):
        return []
    front = [answer.numbers(other.objectives) for other in answer.front_by_label.values()]
    figures = []
    for axis, (objective, layout) in enumerate(zip(answer.objectives, formats, strict=True)):
        value, change = getattr(design.objectives, objective.name), getattr(design.change.objectives, objective.name)
        spread = [value, *(values[axis] for values in front)]
        size = format(abs(change), layout)
        unchanged = size == format(0, layout)
        figures.append(
            Figure(
                objective=objective,
                value=format(value, layout),
                lowest=format(min(spread), layout),
                highest=format(max(spread), layout),
                change=f"{'−' if change < 0 else '+'}{size}" if design.HasField("change") else None,
                better=None if unchanged else (change > 0) == objective.maximised,
            )
        )
    return figures
