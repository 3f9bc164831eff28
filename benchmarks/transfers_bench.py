"""The search with transfers, against exact fronts, best known staircases and published optima. Prints Markdown.

A folder may hold more problems, as for the search's benchmark, and Boctor's as `boctor.json` with `make_boctor.py`.
"""

import argparse
import json
import runpy
from pathlib import Path

import numpy as np
from cases import EXAMPLES, Case, chosen, in_folder, with_front
from contender import Contender, Run, print_header, print_row
from search_bench import points_found, spread

from cellwright.model.arrays import Floats
from cellwright.model.objectives import INVESTMENT, TRANSFERS

# Budgets, and the transfers that CP-SAT reached within each in 60 s.
BUDGETS = {"shop-43-transfers": {1_150_000: 65_727, 1_300_000: 3_236, 1_450_000: 1_237, 1_600_000: 243}}
PARTS = ("fronts", "budgets", "boctor")


def staircase_gap(run: Run, reference: Floats) -> float:
    """At each step, our least investment for no more transfers, over the step's; on average."""
    fitting = run.points[:, TRANSFERS] <= reference[:, TRANSFERS, None] * (1 + 1e-9)
    least = np.where(fitting, run.points[:, INVESTMENT], np.inf).min(axis=1, initial=np.inf)
    return float(np.mean(least / reference[:, INVESTMENT] - 1))


def fewest_transfers(run: Run) -> float:
    return run.points[:, TRANSFERS].min(initial=np.inf)


def front(contender: Contender, case: Case, seeds: range) -> None:
    seconds = 5 if case.is_exact else 10
    runs = [contender.solve(case.problem, seconds, seed) for seed in seeds]
    if case.is_exact:
        whole = sum(points_found(run, case.reference) == len(case.reference) for run in runs)
        result = f"all {len(case.reference)} points on {whole} of {len(runs)} seeds"
    else:
        gaps = [staircase_gap(run, case.reference) for run in runs]
        result = f"{spread(gaps, '+.1%', max)} over the best known staircase"
    print_row(f"`{case.name}`", f"{seconds} s", result)


def budgets(contender: Contender, case: Case, seeds: range) -> None:
    for budget, known in BUDGETS.get(case.name, {}).items():
        problem = case.problem | {"rules": {"max_investment": budget}}
        fewest = [fewest_transfers(contender.solve(problem, 5, seed)) for seed in seeds]
        result = f"{spread(fewest, ',.0f', max)} transfers, against CP-SAT's {known:,}"
        print_row(f"`{case.name}`, at most {budget:,}", "5 s", result)


def boctor(contender: Contender, folder: Path) -> None:
    make, misses = runpy.run_path(str(folder / "make_boctor.py"))["make_boctor"], []
    for matrix in json.loads((folder / "boctor.json").read_text()).values():
        for known in matrix["optima"]:
            run = contender.solve(make(matrix["rows"], known["cells"], known["max_machines"]), 2)
            misses.append(fewest_transfers(run) - known["transfers"])
    print_row("Boctor's", "2 s", f"the published optimum on {misses.count(0)} of {len(misses)}, with one seed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="more problems; repeatable")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    plant = json.loads((EXAMPLES / "plant-60.json").read_text()) | {"allow_transfers": True}
    given = [case for folder in (EXAMPLES, *arguments.folder) for case in in_folder(folder)]
    cases = chosen([*given, with_front("plant-60-transfers", plant, EXAMPLES)], None)
    contender, seeds = Contender(), range(arguments.seeds)
    print_header("Problem", "Time", "Result: median (worst)")
    for case in (case for case in cases if case.problem.get("allow_transfers") and case.reference is not None):
        if "fronts" in arguments.only:
            front(contender, case, seeds)
        if "budgets" in arguments.only:
            budgets(contender, case, seeds)
    for folder in arguments.folder:
        if "boctor" in arguments.only and (folder / "boctor.json").exists():
            boctor(contender, folder)


if __name__ == "__main__":
    main()
