"""The gap that each bound leaves on plants too large for a proof. Prints Markdown."""

import argparse
import time
from pathlib import Path

import numpy as np
from cases import EXAMPLES, Case, chosen, generated, in_folder

from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.ga.options import SearchOptions
from cellwright.ga.search import Clock, search
from cellwright.model.execution import Deadline
from cellwright.model.front import equal, points_of

PROBLEMS = ["shop-43", "shop-43-transfers", "plant-60", "plant-60-transfers", "plant-200", "plant-1000"]


def with_transfers(case: Case) -> Case:
    return Case(f"{case.name}-transfers", case.problem | {"allow_transfers": True})


def searched(case: Case, options: argparse.Namespace) -> list:
    with ThreadExecutor(options.workers) as threads:
        limit = SearchOptions(time_limit=options.search_seconds)
        return search(case.plant, limit, threads, Clock(time.monotonic(), Deadline())).designs


def one_direction(case: Case, front: list, options: argparse.Namespace) -> list[str]:
    """Equal weights. The scales are the ranges of the reference front, or else of the search's."""
    count = case.plant.objective_count
    points = points_of(front, count)
    reference = points if case.reference is None or case.plant.allow_transfers else case.reference
    low, high = reference.min(axis=0), reference.max(axis=0)
    weights, scales = np.full((1, count), 1 / count), np.where(equal(low, high), 1, high - low)
    with ProcessExecutor(options.workers) as executor:
        loose, best = (
            check_front(
                case.plant,
                front,
                CheckOptions(Mode.WEIGHTED, options.seconds, weights, scales, f),
                executor,
                Deadline(),
            )
            for f in (Formulation.RELAXATION, None)
        )
    found = [direction.design for direction in best.directions if direction.design]
    known = (np.vstack([reference, points, points_of(found, count)]) @ (weights[0] / scales)).min()
    gaps = [f"{known - result.directions[0].bound:.3f}" for result in (loose, best)]
    return [*gaps, f"{best.seconds:.0f}", str(best.formulation).replace("_", " ")]


def default_check(case: Case, front: list, options: argparse.Namespace) -> list[str]:
    """The uniform directions, the default scales and the default time."""
    with ProcessExecutor(options.workers) as executor:
        loose, best = (
            check_front(case.plant, front, CheckOptions(formulation=f), executor, Deadline())
            for f in (Formulation.RELAXATION, None)
        )
    return [f"{loose.gap:.3f}", f"{best.gap:.3f}", f"{best.seconds:.1f}", str(best.formulation).replace("_", " ")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="more problems; repeatable")
    parser.add_argument("--only", nargs="+", metavar="NAME", default=PROBLEMS, help="NAME-transfers allows transfers")
    parser.add_argument("--default", action="store_true", help="run the default check, and not one direction")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of one direction")
    parser.add_argument("--search-seconds", type=float, default=5)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    cases = [*(case for folder in (EXAMPLES, *options.folder) for case in in_folder(folder)), *generated()]
    run = default_check if options.default else one_direction
    print(f"{run.__doc__}\n\n| Problem | Parts / plans / cells | Solver-free gap | Gap | Seconds | Formulation |")
    print("|---" * 6 + "|")
    for case in chosen([*cases, *map(with_transfers, cases)], options.only):
        size = f"{case.plant.part_count:,} / {case.plant.plan_count:,} / {case.plant.cell_count}"
        print(f"| `{case.name}` | {size} | {' | '.join(run(case, searched(case, options), options))} |", flush=True)


if __name__ == "__main__":
    main()
