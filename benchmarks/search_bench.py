"""The default search beside the paper's algorithm and pymoo's NSGA-II and NSGA-III. Prints Markdown, draws a plot."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
from cases import EXAMPLES, Case, chosen, generated, in_folder
from google.protobuf.json_format import MessageToDict
from peers import run_peer

import cellwright
from cellwright.model.arrays import Floats
from cellwright.model.front import hypervolume_ratio, pareto_indices
from cellwright.model.objectives import point_of
from cellwright.model.thinning import by_worth

PEERS = ("NSGA-II", "NSGA-III")
COLOURS = {"memetic": "#0072b2", "paper": "#999999", "NSGA-II": "#d55e00", "NSGA-III": "#e69f00"}


@dataclass(frozen=True, eq=False)
class Run:
    seconds: float
    points: Floats
    evaluations: int


@dataclass(frozen=True, eq=False)
class Results:
    case: Case
    reference: Floats
    seeds: list[Run]  # the default search at the full time, once for each seed
    curves: dict[str, list[Run]]  # each contender at rising times, on one seed

    def ratio(self, run: Run) -> float:
        return hypervolume_ratio(run.points, self.reference)

    def found(self, run: Run) -> int:
        return sum(np.isclose(run.points, point, rtol=1e-8, atol=1e-6).all(axis=1).any() for point in self.reference)


def solved(case: Case, algorithm: str, seconds: float, seed: int) -> Run:
    """Each run is a whole request, so its time includes the set-up and the reply."""
    reply = cellwright.solve(
        case.problem, algorithm=algorithm, time_limit=seconds, generations=10**9, seed=seed, check="off"
    )
    points = [point_of(MessageToDict(design.objectives)) for design in reply.designs]
    return Run(reply.search.seconds, np.reshape(points, (-1, 4)), reply.search.evaluations)


def measure(case: Case) -> Results:
    seconds, peer_seconds = case.seconds
    seeds = [solved(case, "memetic", seconds, seed) for seed in range(10 if case.is_exact else 5)]
    shorter = [limit for limit in (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5, 15) if limit < seconds]
    curves = {
        "memetic": [*(solved(case, "memetic", limit, 0) for limit in shorter), seeds[0]],
        "paper": [solved(case, "paper", limit, 0) for limit in (seconds / 10, seconds)],
    }
    if not case.has_rules:
        marks = np.geomspace(0.1, peer_seconds, 12).tolist()
        curves |= {name: [Run(*sample) for sample in run_peer(name, case.plant, marks, 0)] for name in PEERS}
    reference = case.reference
    if reference is None:
        seen = np.concatenate([run.points for run in (*seeds, *(curve[-1] for curve in curves.values()))])
        front = seen[pareto_indices(seen)]
        reference = front[by_worth(front, 100)[:100]]
    return Results(case, reference, seeds, curves)


def quality_row(results: Results) -> list[str]:
    case, total = results.case, len(results.reference)
    ratios = [results.ratio(run) for run in results.seeds]
    ours = f"{median(ratios):.3f} ({min(ratios):.3f})"
    if case.is_exact:
        complete = sum(results.found(run) == total for run in results.seeds)
        ours = f"all {total} points on {complete} of {len(results.seeds)} seeds"

    def other(name: str) -> str:
        if name not in results.curves:
            return ""
        last = results.curves[name][-1]
        return f"{results.ratio(last):.3f}" + f", {results.found(last)} points" * case.is_exact

    name = f"`{case.name}`" + " *" * (case.reference is None)
    return [name, f"{case.seconds[0]} s", ours, other("paper"), f"{case.seconds[1]} s", *map(other, PEERS)]


def speed_row(results: Results) -> list[str]:
    ours, limit = results.seeds[0], results.case.seconds[0]
    row = [f"`{results.case.name}`", f"{ours.evaluations / ours.seconds / 1e6:,.0f} million"]
    late = f"{max(run.seconds for run in results.seeds) - limit:+.2f} s"
    if "NSGA-II" not in results.curves:
        return [*row, "", "", "", late]
    peer = results.curves["NSGA-II"]
    goal = max(results.ratio(peer[-1]) - 1e-9, 1e-9)
    # The peer is credited with the moment at which it got there, if that was before its time was up.
    peer_seconds = next((run.seconds for run in peer if results.ratio(run) >= goal), peer[-1].seconds)
    reached = min((run.seconds for run in results.curves["memetic"] if results.ratio(run) >= goal), default=None)
    race = (
        [f"{reached:.2f} s against {peer_seconds:.1f} s", f"{peer_seconds / reached:,.0f}×"] if reached else ["no", ""]
    )
    return [*row, f"{peer[-1].evaluations / peer[-1].seconds:,.0f}", *race, late]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print("\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)), end="\n\n")


def draw(everything: list[Results], path: Path) -> None:
    from matplotlib.figure import Figure

    shown = [r for r in everything if r.case.reference is not None and len(r.case.problem["parts"]) > 20] or everything
    figure = Figure(figsize=(3.1 * len(shown), 3.4), layout="constrained")
    panels = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for panel, results in zip(panels, shown, strict=True):
        for (name, curve), marker in zip(results.curves.items(), "osv^", strict=False):
            runs = sorted(curve, key=lambda run: run.seconds)
            times, ratios = [run.seconds for run in runs], list(map(results.ratio, runs))
            panel.semilogx(times, ratios, marker=marker, markersize=3.5, color=COLOURS[name], label=name)
        panel.set(title=results.case.name, xlabel="seconds")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("hypervolume ratio")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="more problems; repeatable")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run these problems alone")
    parser.add_argument("--plot", type=Path, default=Path("build/quality.png"))
    arguments = parser.parse_args()
    given = [case for folder in (EXAMPLES, *arguments.folder) for case in in_folder(folder)]
    cases = chosen([*given, *generated()], arguments.only)
    if not cases:
        parser.error("no problem has such a name")
    everything = []
    for case in cases:
        everything.append(measure(case))
        print(*quality_row(everything[-1]), *speed_row(everything[-1])[1:], sep="; ", file=sys.stderr, flush=True)
    header = ["Problem", "Time", "Default: median (worst)", "`paper`", "Peers' time", *PEERS]
    print_table(header, list(map(quality_row, everything)))
    header = ["Problem", "Moves a second", "NSGA-II's designs a second", "To its final quality", "Sooner", "Latest end"]
    print_table(header, list(map(speed_row, everything)))
    draw(everything, arguments.plot)


if __name__ == "__main__":
    main()
