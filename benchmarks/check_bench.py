"""The check's time to a proof, by size and beside the textbook linearisation. Prints Markdown."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from cases import EXAMPLES, chosen, in_folder, with_front
from check_textbook import solve_textbook
from make_plant import make_plant

from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.ranges import objective_ranges
from cellwright.exact.results import CheckResult
from cellwright.exact.warmup import compile_kernels
from cellwright.ga.options import SearchOptions
from cellwright.ga.search import Clock, search
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline, Executor
from cellwright.model.front import equal, points_of
from cellwright.model.plant import Plant

# Arguments of make_plant: parts, machines, cells, seed.
GENERATED = [(12, 10, 3, 1), (12, 10, 3, 3), (18, 10, 3, 1), (30, 15, 4, 1)]
GENERATED_FOR_LONG_RUNS = [(16, 12, 4, 1), (18, 10, 3, 4), (18, 10, 3, 156), (24, 12, 3, 1), (40, 20, 4, 1)]
TABLES = ("direction", "yardsticks", "front", "default")
SEARCH_SECONDS = 1
MOST_PARTS = 50  # larger plants get no proof; see bounds_bench.py
MOST_PARTS_FOR_A_FRONT = 20


@dataclass
class Case:
    name: str
    plant: Plant
    reference: Floats | None
    workers: int

    @cached_property
    def front(self) -> list[Evaluation]:
        with ThreadExecutor(self.workers) as threads:
            options = SearchOptions(time_limit=SEARCH_SECONDS)
            return search(self.plant, options, threads, Clock(time.monotonic(), Deadline())).designs

    @property
    def scales(self) -> Floats:
        """The ranges of the reference front where there is one, and otherwise the default scales."""
        if self.reference is None:
            return objective_ranges(self.plant).scales
        low, high = self.reference.min(axis=0), self.reference.max(axis=0)
        return np.where(equal(low, high), 1, high - low)

    def equal_weights(self, executor: Executor, seconds: float, formulation: Formulation | None = None) -> CheckResult:
        weights = np.full((1, self.plant.objective_count), 1 / self.plant.objective_count)
        options = CheckOptions(Mode.WEIGHTED, seconds, weights, self.scales, formulation)
        return check_front(self.plant, self.front, options, executor, Deadline())

    @property
    def size(self) -> str:
        return f"{self.plant.part_count:,} / {self.plant.plan_count:,} / {self.plant.cell_count}"


def read_cases(options: argparse.Namespace) -> list[Case]:
    sources = [source for folder in (EXAMPLES, *options.folder) for source in in_folder(folder)]
    for arguments in GENERATED + GENERATED_FOR_LONG_RUNS * options.long:
        sources.append(with_front(f"plant-{arguments[0]}-{arguments[3]}", make_plant(*arguments), EXAMPLES))
    cases = [Case(s.name, s.plant, s.reference, options.workers) for s in chosen(sources, options.only)]
    return [case for case in cases if case.plant.part_count <= MOST_PARTS]


def outcome(gap: float, seconds: float) -> str:
    return f"{seconds:.2f} s" if gap < 1e-5 else f"gap {gap:.3f}"


def best_value(result: CheckResult) -> float:
    values = [value for d in result.directions for value in (d.front_value, d.exact_value) if value is not None]
    return min(values, default=np.inf)


def described(result: CheckResult) -> str:
    bound = result.directions[0].bound if result.directions else None
    return result.status if bound is None else outcome(best_value(result) - bound, result.seconds)


def one_direction(case: Case, executor: Executor, seconds: float) -> list[str]:
    result = case.equal_weights(executor, seconds)
    return [case.name, case.size, described(result), str(result.formulation).replace("_", " ")]


def yardsticks(case: Case, executor: Executor, seconds: float) -> list[str]:
    compact = case.equal_weights(executor, seconds, Formulation.COMPACT)
    if case.plant.allow_transfers:
        return [case.name, described(compact), "-"]
    found, bound, taken = solve_textbook(case.plant, 1 / case.plant.objective_count / case.scales, seconds)
    return [case.name, described(compact), outcome(min(found, best_value(compact)) - bound, taken)]


def default_check(case: Case) -> list[str]:
    front = case.front
    with ProcessExecutor(case.workers) as fresh:
        result = check_front(case.plant, front, CheckOptions(), fresh, Deadline())
    gap = "-" if result.gap is None else f"{result.gap:.3f}"
    return [
        case.name,
        case.size,
        f"{result.seconds:.1f}",
        result.status,
        gap,
        str(result.formulation).replace("_", " "),
        "proven" if result.true_front_known else "-",
    ]


def whole_front(case: Case, executor: Executor, seconds: float) -> list[str]:
    result = check_front(case.plant, [], CheckOptions(Mode.FRONT, seconds), executor, Deadline())
    points, agrees = points_of(result.missing_designs, case.plant.objective_count), "-"
    if case.reference is not None and result.true_front_known:
        same = np.isclose(points[:, None], case.reference, rtol=1e-8, atol=1e-6).all(axis=2)
        agrees = "yes" if len(points) == len(case.reference) and same.any(axis=0).all() else "NO"
    proof = f"{result.seconds:.1f}" if result.true_front_known else "not proven"
    return [case.name, case.size, proof, str(len(points)), agrees]


def print_table(title: str, header: str, rows: Iterator[list[str]]) -> None:
    print(f"\n{title}\n\n| {header} |\n|{'---|' * (header.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="more problems; repeatable")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run only these problems")
    parser.add_argument("--long", action="store_true", help="more plants, 60 s a direction and 600 s a front")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--seconds", type=float, help="the time limit of one direction")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    cases, (seconds, front_seconds) = read_cases(options), ((60, 600) if options.long else (10, 90))
    seconds = options.seconds or seconds
    (smallest,) = chosen(in_folder(EXAMPLES), ["paper-2"])
    warm = Case("warm-up", smallest.plant, None, options.workers)
    compile_kernels()
    with ProcessExecutor(options.workers) as executor:
        if {"direction", "yardsticks"} & set(options.tables):
            solve_textbook(warm.plant, np.ones(warm.plant.objective_count), 0.1)
            for formulation in (Formulation.COLUMN_GENERATION, Formulation.PARTITION):
                check_front(warm.plant, [], CheckOptions(formulation=formulation), executor, Deadline())
        one_core = f"One direction, equal weights, one core, {seconds} s: time to proof, or best value less the bound."
        tables = {
            "direction": (
                one_core,
                "Problem | Parts / plans / cells | Check | Its formulation",
                (one_direction(case, executor, seconds) for case in cases),
            ),
            "yardsticks": (
                one_core,
                "Problem | Compact | Textbook",
                (yardsticks(case, executor, seconds) for case in cases),
            ),
            "front": (
                f"The exact front from no designs, {options.workers} workers, {front_seconds} s at most.",
                "Problem | Parts / plans / cells | Seconds | Pareto designs | Equals the reference",
                (
                    whole_front(c, executor, front_seconds)
                    for c in cases
                    if c.plant.part_count <= MOST_PARTS_FOR_A_FRONT
                ),
            ),
            "default": (
                f"The default check, with {options.workers} workers and their start included.",
                "Problem | Parts / plans / cells | Seconds | Status | Gap | Formulation | Whole front",
                (default_check(case) for case in cases),
            ),
        }
        for name in options.tables:
            print_table(*tables[name])


if __name__ == "__main__":
    main()
