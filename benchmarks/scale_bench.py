"""Time and memory of whole `cellwright solve` processes, and how much of a generation is serial. Prints Markdown."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Future
from pathlib import Path

from cases import EXAMPLES, Case
from contender import print_header, print_row
from make_plant import make_plant

from cellwright.engine.warmup import warm_up
from cellwright.ga.options import SearchOptions
from cellwright.ga.search import Clock, search
from cellwright.model.execution import Deadline

SIZES = {
    "200": (200, 40, 8, 200),
    "1000": (1000, 80, 20, 1000),
    "10000": (10_000, 200, 100, 9),
    "50000": (50_000, 450, 500, 9),
}
PARTS = ("start", "1000", "transfers", "10000", "50000", "serial")


class TimingExecutor:
    """Runs the islands one after another, and notes the processor time of each."""

    workers = 1

    def __init__(self) -> None:
        self.seconds: list[float] = []

    def share(self, value):
        return value

    def submit(self, task, /, *arguments):
        future, started = Future(), time.process_time()
        future.set_result(task(*arguments))
        self.seconds.append(time.process_time() - started)
        return future


def print_run(title: str, python: str, problem: Path, variables: dict[str, str], *options: str) -> None:
    command = [python, "-m", "cellwright", "solve", problem, "--check", "off", "--json", *options]
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, env=os.environ | variables)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
        seconds = time.monotonic() - started
        output.seek(0)
        reply = json.load(output)
    report = reply["search"]
    times = (f"{seconds:.1f} s", f"{report['seconds']:.1f} s")
    print_row(title, *times, report.get("generations", 0), len(reply["designs"]), f"{peak:,.0f} MiB")


def print_serial_share(size: str, islands: int, generations: int) -> None:
    """Take the last generation. With a worker for each island, it lasts for its serial part and its slowest island."""
    executor, marks = TimingExecutor(), []
    options = SearchOptions(islands=islands, max_generations=generations + 1)
    plant, clock = Case(size, make_plant(*SIZES[size])).plant, Clock(time.monotonic(), Deadline())
    search(plant, options, executor, clock, lambda _: marks.append(time.process_time()))
    whole, parallel = marks[-1] - marks[-2], executor.seconds[-2 * islands : -islands]
    serial = whole - sum(parallel)
    figures = (f"{whole:.2f} s", f"{serial / whole:.1%}", f"{whole / (serial + max(parallel)):.1f}×")
    print_row(f"`plant-{size}`", islands, generations, *figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--python", default=sys.executable, help="a Python that has another version of Cellwright")
    arguments = parser.parse_args()
    warm_up()
    print_header("Run", "Whole process", "Search", "Generations", "Designs", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        plant = Path(folder) / "plant.json"
        for title in ("`paper-2`, first run, with the compile", "`paper-2`") if "start" in arguments.only else ():
            print_run(title, arguments.python, EXAMPLES / "paper-2.json", {"NUMBA_CACHE_DIR": folder})
        for part in (part for part in PARTS[1:-1] if part in arguments.only):
            size, extra = (SIZES["1000"], {"allow_transfers": True}) if part == "transfers" else (SIZES[part], {})
            plant.write_text(json.dumps(make_plant(*size) | extra))
            title = f"{size[0]:,} parts{' with transfers' * bool(extra)}, 60 s"
            print_run(title, arguments.python, plant, {}, "--time-limit", "60")
    if "serial" in arguments.only:
        print_header("Problem", "Islands", "Generation", "Processor time", "Serial", "Speed-up with a worker an island")
        for size, islands in (("200", 8), ("200", 64), ("1000", 64)):
            print_serial_share(size, islands, 4)


if __name__ == "__main__":
    main()
