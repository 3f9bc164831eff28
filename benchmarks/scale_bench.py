"""Time and memory of whole `cellwright solve` processes: the first compile, a small run, and growth with size."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from make_plant import make_plant

PAPER_2 = Path(__file__).parents[1] / "examples/paper-2.json"
SIZES = ((100, 25, 6, 9), (300, 50, 10, 9), (1000, 80, 20, 9), (3000, 130, 45, 9), (10000, 200, 100, 9))


def print_run(title: str, problem: Path, folder: Path, *options: str) -> None:
    command = [sys.executable, "-m", "cellwright", "solve", problem, "--check", "off", "--json", *options]
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        variables = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, env=variables)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
        seconds = time.monotonic() - started
        output.seek(0)
        reply = json.load(output)
    search = reply["search"]
    figures = (f"{seconds:.1f} s", f"{search['seconds']:.1f} s", search["generations"], len(reply["designs"]))
    print("|", title, *(f"| {figure}" for figure in figures), f"| {peak:,.0f} MiB |", flush=True)


def main() -> None:
    print("| Run | Whole process | Search | Generations | Designs | Peak memory |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_run("`paper-2`, first run, with the compile", PAPER_2, folder)
        print_run("`paper-2`", PAPER_2, folder)
        for size in SIZES:
            (plant := folder / "plant.json").write_text(json.dumps(make_plant(*size)))
            print_run(f"{size[0]:,} parts, 5 generations", plant, folder, "--generations", "5")
        print_run("10,000 parts, 60 s", plant, folder, "--time-limit", "60")


if __name__ == "__main__":
    main()
