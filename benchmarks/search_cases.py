"""The problems of the search benchmark, each with its time and its reference front."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from make_plant import make_plant, with_tight_rules

from cellwright.model.arrays import Floats
from cellwright.model.objectives import Objectives

EXAMPLES = Path(__file__).parents[1] / "examples"
# Up to this many parts: the seconds for Cellwright, and the longer time that the peers get.
TIMES = ((20, 2, 10), (50, 2, 50), (100, 5, 50), (500, 10, 100), (np.inf, 60, 60))


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    problem: dict
    reference: Floats | None = None  # without one, the best that any run finds stands in
    is_exact: bool = False

    @property
    def seconds(self) -> tuple[float, float]:
        return next(times for parts, *times in TIMES if len(self.problem["parts"]) <= parts)

    @property
    def has_rules(self) -> bool:
        """Whether it goes beyond the published model, which is all that the peers know."""
        items = (self.problem, *self.problem["machines"], *self.problem["parts"], *self.problem["cells"])
        fields = ("rules", "similarity", "owned", "shared", "allowed_cells", "max_machines")
        return any(item.get(field) for item in items for field in fields)


def all_cases(folders: list[Path]) -> list[Case]:
    """Of problems with one name, the first counts."""
    cases: dict[str, Case] = {}
    for case in (*_in_folder(EXAMPLES), *_generated(), *(case for folder in folders for case in _in_folder(folder))):
        cases.setdefault(case.name, case)
    return sorted(cases.values(), key=lambda case: len(case.problem["parts"]))


def _generated() -> Iterator[Case]:
    for size in ((200, 40, 8, 200), (1000, 80, 20, 1000)):
        yield _with_front(f"plant-{size[0]}", make_plant(*size), EXAMPLES / "fronts")
    yield Case("noisy-100", make_plant(100, 25, 6, 100, noise=0.5))
    full = make_plant(120, 30, 6, 120)
    yield Case("full-120", full | {"cells": [cell | {"min_parts": 20, "max_parts": 20} for cell in full["cells"]]})
    yield Case("rules-200", with_tight_rules(make_plant(200, 40, 8, 200), 0))


def _in_folder(folder: Path) -> Iterator[Case]:
    fronts = folder / "fronts" if (folder / "fronts").is_dir() else folder.parent / "fronts"
    for path in sorted(folder.glob("*.json")):
        yield _with_front(path.stem, json.loads(path.read_text()), fronts)


def _with_front(name: str, problem: dict, fronts: Path) -> Case:
    if not (path := fronts / f"{name}.json").exists():
        return Case(name, problem)
    front = json.loads(path.read_text())
    points = np.array([Objectives(**design["objectives"]).point for design in front["designs"]])
    return Case(name, problem, points, front.get("kind") == "exact")
