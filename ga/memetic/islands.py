"""Deals a generation's jobs to islands, hands those to the workers, and gathers their results in order.

There are always as many islands, each with its own seed, so the result does not depend on the workers.
"""

from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from cellwright.ga.kernels.local_search import Cooling
from cellwright.ga.kernels.types import Shop
from cellwright.ga.memetic.island import IslandResult, Job, run_island
from cellwright.ga.memetic.schedule import ISLANDS
from cellwright.model.arrays import Ints
from cellwright.model.execution import Deadline, Executor, WorkerLostError

_POLL_SECONDS = 0.05
_MOST_PATIENCE_SECONDS = 0.5

_Task = tuple[Ints, dict[int, Job], int, Deadline]


class Islands:
    def __init__(self, shop: Shop, executor: Executor, call_deadline: Deadline) -> None:
        self._shop, self._executor, self._call_deadline = shop, executor, call_deadline
        self._shared_shop = executor.share(shop)
        self._has_design = False

    def run(self, known: Ints, jobs: list[Job], rng: np.random.Generator, deadline: Deadline) -> IslandResult:
        """The result's outcomes are keyed by the jobs' places in the list."""
        numbered, seeds = list(enumerate(jobs)), rng.integers(2**63, size=ISLANDS).tolist()
        tasks = [(known, dict(numbered[island::ISLANDS]), seed, deadline) for island, seed in enumerate(seeds)]
        futures = {self._executor.submit(run_island, self._shared_shop, *task): task for task in tasks}
        while wait(futures, _POLL_SECONDS).not_done and not deadline.passed():
            pass
        # Islands stop by themselves at the deadline. One that does not is on a slow or distant worker.
        patience = min(_MOST_PATIENCE_SECONDS, self._call_deadline.remaining() / 4)
        if late := wait(futures, max(_POLL_SECONDS, patience)).not_done:
            self._executor.abort()
        results = [self._result(future, task) for future, task in futures.items() if future not in late]
        if not (self._has_design or any(result.outcomes for result in results)):
            # However short the time, the caller gets a design.
            descent = replace(jobs[0], cooling=Cooling(0, 1.0, 1.0))
            results = [run_island(self._shop, known, {0: descent}, seeds[0], Deadline())]
        self._has_design = True
        return IslandResult(
            outcomes={number: outcome for result in results for number, outcome in result.outcomes.items()},
            found=[member for result in results for member in result.found],
            evaluations=sum(result.evaluations for result in results),
        )

    def _result(self, future: Future[IslandResult], task: _Task) -> IslandResult:
        try:
            return future.result()
        except WorkerLostError:
            # An island gives the same result wherever it runs.
            return run_island(self._shop, *task)
