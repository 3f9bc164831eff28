"""What the floor and the reports cost, and how good the heuristic order of machines is.

python benchmarks/report_bench.py cost 200 1000
python benchmarks/report_bench.py order 200
"""

import argparse
import shutil
import statistics
import tempfile
import time
from itertools import combinations
from pathlib import Path

import numpy as np
from make_plant import make_plant
from playwright.sync_api import sync_playwright
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import cellwright
from cellwright.engine.mapping.designs import layout_of
from cellwright.engine.mapping.floor import FloorWriter
from cellwright.engine.mapping.problems import read_problem_message
from cellwright.model.floor.machine_order import lines_of
from cellwright.model.floor.placement import Routings, placement_of
from cellwright.model.layout import LayoutReader
from cellwright.model.plant import build_plant
from cellwright.report.page import render_report
from cellwright.report.workbook import workbook_bytes
from cellwright.v1.floor_pb2 import Floor

PLANTS = {60: (20, 5), 200: (40, 8), 1000: (80, 20)}
QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
FIRST_FRAME = "() => new Promise(done => requestAnimationFrame(() => done(performance.now())))"


def solved(parts):
    problem = cellwright.load_problem(make_plant(parts, *PLANTS[parts], parts)).problem
    result = cellwright.solve(problem, generations=5, seed=1, check="off")
    plant = build_plant(read_problem_message(problem)[0])
    reader = LayoutReader(plant)
    return problem, result, plant, [reader.read(layout_of(design), "").assignment for design in result.designs]


def timed(work, *arguments):
    started = time.process_time()
    return work(*arguments), time.process_time() - started


def seconds_to_open(page_text):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        (path := Path(folder) / "report.html").write_text(page_text, encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET_FLAGS)
        timings = []
        for _ in range(3):
            page = browser.new_page(offline=True)
            page.goto(path.as_uri())
            timings.append(page.evaluate(FIRST_FRAME) / 1000)
            page.close()
    return statistics.median(timings)


def cost(parts):
    problem, result, plant, designs = solved(parts)
    writer = FloorWriter(plant)
    floor = statistics.median(timed(writer.write, Floor(), design)[1] for design in designs)
    page, page_seconds = timed(render_report, problem, result)
    book, book_seconds = timed(workbook_bytes, problem, result)
    print(
        f"{parts} parts, {len(designs)} designs: a floor {1000 * floor:.1f} ms; "
        f"page {len(page) / 1e6:.1f} MB in {page_seconds:.1f} s, opens in {seconds_to_open(page):.1f} s; "
        f"workbook {len(book) / 1e6:.1f} MB in {book_seconds:.1f} s"
    )


def least_backward(flow):
    """The linear ordering problem as a MILP: a binary for each pair, and no cycle of three."""
    pair = {pair: number for number, pair in enumerate(combinations(range(len(flow)), 2))}
    triples = np.array([(pair[a, b], pair[b, c], pair[a, c]) for a, b, c in combinations(range(len(flow)), 3)])
    rows = np.arange(len(triples)).repeat(3)
    no_cycle = LinearConstraint(coo_array((np.tile([1, 1, -1], len(triples)), (rows, triples.ravel()))), 0, 1)
    costs = [flow[b, a] - flow[a, b] for a, b in pair]
    best = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=no_cycle, options={"mip_rel_gap": 0})
    return best.fun + np.triu(flow).sum()


def order(parts):
    _, _, plant, designs = solved(parts)
    routings, ratios, sizes = Routings(plant), [], []
    for design in designs[::20]:
        placement = placement_of(plant, design)
        hops, groups = routings.hops(placement), len(placement.equipment.place)
        flow = coo_array((hops.pieces, (hops.origin, hops.destination)), (groups, groups)).toarray()
        lines = lines_of(placement.equipment, hops, plant.cell_count)
        for cell in np.flatnonzero(~lines.optimal):
            own = slice(*lines.start[cell : cell + 2])
            ratios.append(lines.backward[cell] / least_backward(flow[own, own]))
            sizes.append(own.stop - own.start)
    print(
        f"{parts} parts: {len(ratios)} heuristic orders of {min(sizes)} to {max(sizes)} machine types, "
        f"{np.isclose(ratios, 1).sum()} optimal; backward flow above the least: "
        f"mean {np.mean(ratios) - 1:.1%}, worst {max(ratios) - 1:.1%}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["cost", "order"])
    parser.add_argument("parts", type=int, nargs="+", choices=list(PLANTS))
    arguments = parser.parse_args()
    for size in arguments.parts:
        {"cost": cost, "order": order}[arguments.measure](size)
