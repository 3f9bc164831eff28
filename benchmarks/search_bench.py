"""The quality of the search's fronts for the time spent, beside another installed version. Prints Markdown."""

import argparse
from pathlib import Path
from statistics import median

import numpy as np
from cases import EXAMPLES, Case, chosen, generated, in_folder
from contender import Contender, Run, print_header, print_row

from cellwright.model.arrays import Floats
from cellwright.model.front import hypervolume_ratio, pareto_indices
from cellwright.model.objectives import INVESTMENT
from cellwright.model.thinning import best_subset

GOAL = 0.99
LIMITS = (1, 2, 3, 5, 10, 20, 30, 60, 120, 240, 480)


def points_found(run: Run, reference: Floats) -> int:
    return sum(np.isclose(run.points, point, rtol=1e-8, atol=1e-6).all(axis=1).any() for point in reference)


def spread(values: list[float], form: str, worst=min) -> str:
    return f"{median(values):{form}} ({worst(values):{form}})"


def pooled(runs: list[Run]) -> Floats:
    seen = np.concatenate([run.points for run in runs])
    front = seen[pareto_indices(seen)]
    return front[best_subset(front, 100, front[:0])]


def time_to_goal(contender: Contender, case: Case, reference: Floats, known: dict[float, Run], longest: float) -> str:
    """Try the rising limits on the first seed, from the case's own: downwards if that reached the goal."""

    def reaches(limit: float) -> bool:
        run = known[limit] if limit in known else contender.solve(case.problem, limit)
        return hypervolume_ratio(run.points, reference) >= GOAL

    if reaches(least := case.seconds):
        for limit in reversed(LIMITS[: LIMITS.index(least)]):
            if not reaches(limit):
                break
            least = limit
        return f"{least} s"
    longer = [limit for limit in LIMITS if case.seconds < limit <= longest * case.seconds]
    return next((f"{limit} s" for limit in longer if reaches(limit)), f"over {max([case.seconds, *longer])} s")


def race(case: Case, contenders: dict[str, tuple[Contender, int]], longest: float) -> None:
    def runs(seconds: float) -> dict[str, list[Run]]:
        return {
            name: [contender.solve(case.problem, seconds, seed) for seed in range(seeds)]
            for name, (contender, seeds) in contenders.items()
        }

    full, first = runs(case.seconds), runs(1)
    reference = pooled([run for some in full.values() for run in some]) if case.reference is None else case.reference
    for name, (contender, seeds) in contenders.items():
        title = (f"`{case.name}`" + " *" * (case.reference is None), f"{case.seconds} s", name, seeds)
        if case.is_exact:
            whole = [
                sum(points_found(run, reference) == len(reference) for run in some[name]) for some in (full, first)
            ]
            print_row(*title, f"all {len(reference)} points on {whole[0]}", "", f"on {whole[1]}", "", "")
            continue
        ratios, early = ([hypervolume_ratio(run.points, reference) for run in some[name]] for some in (full, first))
        least = reference[:, INVESTMENT].min() or 1
        dearer = [run.points[:, INVESTMENT].min(initial=np.inf) / least - 1 for run in full[name]]
        known = {case.seconds: full[name][0], 1: first[name][0]}
        reached = "" if case.reference is None else time_to_goal(contender, case, reference, known, longest)
        ends = " and ".join(f"{max(run.seconds for run in some[name]):.1f} s" for some in (full, first))
        print_row(*title, spread(ratios, ".3f"), spread(dearer, "+.1%", max), spread(early, ".2f"), reached, ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="more problems; repeatable")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run these problems alone")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--other", metavar="PYTHON", help="a Python that has another version of Cellwright")
    parser.add_argument("--other-seeds", type=int, help="by default, as many")
    parser.add_argument("--longest", type=float, default=4, help=f"times the usual limit to allow for {GOAL}")
    arguments = parser.parse_args()
    given = [case for folder in (EXAMPLES, *arguments.folder) for case in in_folder(folder)]
    cases = [case for case in chosen([*given, *generated()], arguments.only) if not case.plant.allow_transfers]
    if not cases:
        parser.error("no problem without transfers has such a name")
    contenders = {"this": (Contender(), arguments.seeds)}
    if arguments.other:
        contenders["other"] = (Contender(arguments.other), arguments.other_seeds or arguments.seeds)
    results = ("Ratio", "Least investment", "Ratio in 1 s", f"To {GOAL}", "Latest ends")
    print_header("Problem", "Time", "Version", "Seeds", *results)
    for case in cases:
        race(case, contenders, arguments.longest)


if __name__ == "__main__":
    main()
