"""The benchmarks' problems and their reference fronts.

A folder holds problems as NAME.json or as instances/NAME.json, and any fronts as fronts/NAME.json.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from make_plant import make_plant, with_tight_rules

from cellwright.engine.mapping.problems import read_problem_message
from cellwright.model.arrays import Floats
from cellwright.model.objectives import point_of
from cellwright.model.plant import Plant, build_plant
from cellwright.tables.loading import load_problem

EXAMPLES = Path(__file__).parents[1] / "examples"
# Up to this many parts: the seconds that the search gets.
TIMES = ((50, 2), (150, 5), (500, 10), (np.inf, 60))


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    problem: dict
    reference: Floats | None = None  # without one, the best that any run finds stands in
    is_exact: bool = False

    @cached_property
    def plant(self) -> Plant:
        problem, faults = read_problem_message(load_problem(self.problem).problem)
        if faults:
            raise SystemExit(f"{self.name}: {faults[0]}")
        return build_plant(problem)

    @property
    def seconds(self) -> int:
        return next(seconds for parts, seconds in TIMES if len(self.problem["parts"]) <= parts)


def chosen(cases: Iterable[Case], only: list[str] | None) -> list[Case]:
    """Order the wanted cases by size. Of those with one name, the first counts."""
    by_name = {case.name: case for case in reversed(list(cases)) if not only or case.name in only}
    return sorted(by_name.values(), key=lambda case: (len(case.problem["parts"]), case.name))


def generated() -> Iterator[Case]:
    for size in ((120, 30, 6, 120), (200, 40, 8, 200), (400, 50, 12, 400), (1000, 80, 20, 1000)):
        yield with_front(f"plant-{size[0]}", make_plant(*size), EXAMPLES)
    yield Case("noisy-100", make_plant(100, 25, 6, 100, noise=0.5))
    full = make_plant(100, 25, 5, 101)
    yield Case("full-100", full | {"cells": [cell | {"min_parts": 20, "max_parts": 20} for cell in full["cells"]]})
    yield Case("rules-200", with_tight_rules(make_plant(200, 40, 8, 200), 0))


def in_folder(folder: Path) -> Iterator[Case]:
    for path in sorted([*folder.glob("*.json"), *folder.glob("instances/*.json")]):
        if "parts" in (problem := json.loads(path.read_text())):
            yield with_front(path.stem, problem, folder)


def with_front(name: str, problem: dict, folder: Path) -> Case:
    if not (path := folder / "fronts" / f"{name}.json").exists():
        return Case(name, problem)
    front = json.loads(path.read_text())
    points = np.array([point_of(design["objectives"]) for design in front["designs"]])
    return Case(name, problem, points, front.get("kind") == "exact")
