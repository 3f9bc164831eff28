"""Times the browser's what-if: from moving a part until the new numbers have been painted.

Usage: python benchmarks/what_if_bench.py PROBLEM.json...
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.browser import User, chromium
from support.servers import Server, wait_until

MOVES = 40
# Moves a part to the next cell, and resolves in the frame after the one that shows the reply.
TIME_A_MOVE = """place => new Promise(resolve => {
    const menus = document.querySelectorAll('select[aria-label^="Cell of"]');
    const [menu, tiles] = [menus[place % menus.length], document.querySelector(".sticky-figures dl")];
    const start = performance.now();
    new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    }).observe(tiles, { childList: true });
    menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
    menu.dispatchEvent(new Event("change"));
})"""


def cpu_seconds():
    """Of the server, its workers and the browser together. It says something on a busy machine too."""
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def milliseconds(browser, server, path):
    """Return each move's time, and the CPU time of an average move."""
    request = {"problem": json.loads(path.read_text()), "search": {"time_limit_seconds": 2}, "check": {"mode": "off"}}
    job = server.http("POST", "/v1/jobs", {"solve": request}).json["id"]
    wait_until(lambda: server.http("GET", f"/v1/jobs/{job}/result").status != 202)
    user = User(browser, server.url)
    user.page.goto(f"{server.url}/#/what-if/{job}")
    user.sees("It meets every limit and rule")
    before = cpu_seconds()
    times = [user.page.evaluate(TIME_A_MOVE, place) for place in range(MOVES)]
    return times, 1000 * (cpu_seconds() - before) / MOVES


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server("--database", f"sqlite:///{folder}/jobs.sqlite") as server,
        chromium() as browser,
    ):
        print(f"| Problem | Median of {MOVES} moves | Slowest | CPU time of a move |\n|---|---|---|---|")
        for path in map(Path, sys.argv[1:] or ["examples/plant-60.json"]):
            times, cpu = milliseconds(browser, server, path)
            print(f"| {path.stem} | {statistics.median(times):.0f} ms | {max(times):.0f} ms | {cpu:.0f} ms |")


if __name__ == "__main__":
    main()
