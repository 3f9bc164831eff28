"""Times the table reader on ever larger plants: import_bench.py [ROWS ...]

With --log first, it times a log of that many reports instead, and gives the process's peak memory.
Each figure is the best of three loads, each in a fresh process, without the start of Python and its imports.
"""

import csv
import datetime
import json
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import xlsxwriter
from make_plant import make_plant

from cellwright.tables.json_files import to_json
from cellwright.tables.loading import load_problem

HEADER = ["Part", "Demand", "Plan", "Step", "Machine", "Run time (min)", "Cost"]
TARGET_ROWS, TARGET_SECONDS = 100_000, 5.0
LOG_HEADER = "Order,Part,Activity,Resource,Worker,Start,End,Order qty,Report type,Qty completed,Qty rejected,Rework"
LOG_ROWS, LOG_SECONDS, LOG_MEBIBYTES = 1_000_000, 15.0, 1024


def operation_rows(count: int) -> list[list[object]]:
    """Return shuffled rows whose times and costs nearly all differ, which is the reader's slowest case."""
    rng = random.Random(0)
    rows: list[list[object]] = [
        [part["id"], part["demand"], plan["id"], 10 * step, o["machine"], rng.uniform(1, 9), rng.uniform(1, 9)]
        for part in make_plant(count // 8, 80, 20, 0)["parts"]
        for plan in part["plans"]
        for step, o in enumerate(plan["operations"], 1)
    ][:count]
    rng.shuffle(rows)
    return rows


def write_files(folder: Path, rows: list[list[object]]) -> list[Path]:
    for name, delimiter, mark, encoding in (("plain.csv", ",", ".", "utf-8"), ("european.csv", ";", ",", "utf-16")):
        with (folder / name).open("w", newline="", encoding=encoding) as file:
            cells = ([f"{c:.5f}".replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows)
            csv.writer(file, delimiter=delimiter).writerows([HEADER, *cells])
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([HEADER, *rows]):
            sheet.write_row(index, 0, row)
    (folder / "problem.json").write_text(json.dumps(json.loads(to_json(load_problem(folder / "plain.csv").problem))))
    return [folder / name for name in ("plain.csv", "european.csv", "book.xlsx", "problem.json")]


def write_log(path: Path, count: int) -> Path:
    """Write a year of reports in the order of time: one to three on each step of orders for 2,000 parts."""
    rng = random.Random(0)
    parts = make_plant(2000, 80, 20, 0)["parts"]
    reports: list[tuple[int, str]] = []

    def moment(seconds: int) -> str:
        return (datetime.datetime(2027, 1, 1) + datetime.timedelta(seconds=seconds)).strftime("%d.%m.%Y %H:%M:%S")

    while len(reports) < count:
        part, clock, order = rng.choice(parts), rng.randrange(365 * 86_400), f"WO-{len(reports):07}"
        size = 6 * rng.randint(1, 50)
        for step, operation in enumerate(rng.choice(part["plans"])["operations"]):
            for _ in range(shares := rng.randint(1, 3)):
                start, clock = clock + rng.randrange(86_400), clock + 86_400 + rng.randrange(9000)
                work = f"Step {step} of the route,Machine {operation['machine']},ID{rng.randrange(300)}"
                times = f"{moment(start)},{moment(start + rng.randrange(600, 9000))}"
                reports.append((start, f"{order},Part {part['id']},{work},{times},{size},D,{size // shares},0,"))
    path.write_text("\n".join([LOG_HEADER, *(line for _, line in sorted(reports[:count]))]))
    return path


def timed_log(path: Path) -> tuple[float, float]:
    start = time.perf_counter()
    load_problem(path)
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def time_logs(counts: list[int]) -> None:
    print("| Rows | MB | Seconds | Peak MiB |\n|---|---|---|---|")
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for count in counts:
            path = pool.submit(write_log, Path(folder, "log.csv"), count).result()
            seconds, memory = min(pool.map(timed_log, [path] * 3))
            print(f"| {count:,} | {path.stat().st_size / 1e6:.0f} | {seconds:.1f} | {memory:.0f} |", flush=True)
            if count <= LOG_ROWS and (seconds > LOG_SECONDS or memory > LOG_MEBIBYTES):
                sys.exit(f"missed the target of {LOG_SECONDS:g} s and {LOG_MEBIBYTES} MiB for {LOG_ROWS:,} rows")


def timed_load(path: Path) -> tuple[float, int]:
    start = time.process_time()
    problem = load_problem(path).problem
    return time.process_time() - start, sum(len(plan.operations) for part in problem.parts for plan in part.plans)


def main() -> None:
    print("| File | Rows | CPU seconds | Microseconds a row |\n|---|---|---|---|")
    slowest = 0.0
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for count in map(int, sys.argv[1:] or [25_000, TARGET_ROWS]):
            for path in write_files(Path(folder), operation_rows(count)):
                seconds, rows = min(pool.map(timed_load, [path] * 3))
                print(f"| {path.name} | {rows:,} | {seconds:.2f} | {1e6 * seconds / rows:.0f} |", flush=True)
                slowest = max(slowest, seconds * (count <= TARGET_ROWS))
    if slowest >= TARGET_SECONDS:
        sys.exit(f"missed the target of {TARGET_SECONDS:g} s for {TARGET_ROWS:,} rows")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--log"]:
        time_logs(list(map(int, sys.argv[2:])) or [LOG_ROWS // 4, LOG_ROWS])
    else:
        main()
