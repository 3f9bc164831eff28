"""Tasks for the executors' tests, in a module that worker processes can import."""

import os
import random
import time
from pathlib import Path

import psutil

from support.servers import wait_until


def announce(file):
    Path(f"{file}.new").write_text(str(os.getpid()))
    Path(f"{file}.new").replace(file)


def process_in(file):
    """Wait for a task to announce itself, and return its process."""
    wait_until(Path(file).exists)
    return psutil.Process(int(Path(file).read_text()))


def wait_for(announcement, release):
    announce(announcement)
    while not Path(release).exists():
        time.sleep(0.01)
    return "released"


def stay_in_highs(announcement):
    """Solve a market split problem, which takes a MILP solver hours."""
    import highspy

    solver, draw = highspy.Highs(), random.Random(1)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", 300.0)
    chosen = [solver.addBinary() for _ in range(60)]
    for _ in range(7):
        weights = [draw.randrange(100) for _ in chosen]
        solver.addConstr(sum(w * x for w, x in zip(weights, chosen, strict=True)) == sum(weights) // 2)
    solver.cbMipInterrupt.subscribe(lambda event: Path(announcement).exists() or announce(announcement))
    solver.run()


class OddError(Exception):
    """Pickles, but does not unpickle."""

    def __init__(self, first, second):
        super().__init__(f"{first} {second}")


def raise_odd_error():
    raise OddError("very", "odd")


def describe(array, label):
    return label, float(array.sum()), array.flags.writeable
