"""Solves problems in another Python, so that two installed versions of Cellwright can be raced in the same way.

Run as a program, it answers one line of JSON with another. That half uses only what the first release exports.
"""

import json
import subprocess
import sys
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Run:
    seconds: float  # the whole request, with its set-up and its reply
    points: np.ndarray  # every coordinate is minimised


class Contender:
    def __init__(self, python: str = sys.executable) -> None:
        self._process = subprocess.Popen([python, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def solve(self, problem: dict, seconds: float, seed: int = 0, **options: object) -> Run:
        options |= {"problem": problem, "time_limit": seconds, "seed": seed}
        print(json.dumps(options), file=self._process.stdin, flush=True)
        seconds, rows = json.loads(self._process.stdout.readline())
        return Run(seconds, np.reshape(rows, (len(rows), 5 if problem.get("allow_transfers") else 4)))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def _serve() -> None:
    import cellwright

    for line in sys.stdin:
        options = json.loads(line)
        reply = cellwright.solve(**options, generations=10**9, check="off")
        names = ["cost", "time", "investment", *["transfers"] * options["problem"].get("allow_transfers", False)]
        values = [design.objectives for design in reply.designs]
        rows = [[-value.similarity, *(getattr(value, name) for name in names)] for value in values]
        print(json.dumps([reply.search.seconds, rows]), flush=True)


if __name__ == "__main__":
    _serve()
