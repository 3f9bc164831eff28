"""Times the table reader on ever larger plants: import_bench.py [ROWS ...]

Each figure is the best of three loads, each in a fresh process, without the start of Python and its imports.
"""

import csv
import json
import multiprocessing
import random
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
    main()
