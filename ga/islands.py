"""Deals a generation's jobs to islands, hands those to the workers, and gathers their harvests in order.

There are always as many islands, each with its own seed, so the result does not depend on the workers.
"""

from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from cellwright.ga.effort import ISLANDS
from cellwright.ga.island import Harvest, Job, run_island
from cellwright.ga.kernels.types import Cooling, Shop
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

    def run(self, known: Ints, jobs: list[Job], rng: np.random.Generator, deadline: Deadline) -> Harvest:
        """The harvest's endings are keyed by the jobs' places in the list."""
        numbered, seeds = list(enumerate(jobs)), rng.integers(2**63, size=ISLANDS).tolist()
        tasks = [(known, dict(numbered[island::ISLANDS]), seed, deadline) for island, seed in enumerate(seeds)]
        futures = {self._executor.submit(run_island, self._shared_shop, *task): task for task in tasks}
        while wait(futures, _POLL_SECONDS).not_done and not deadline.passed():
            pass
        # Islands stop by themselves at the deadline. One that does not is on a slow or distant worker.
        patience = min(_MOST_PATIENCE_SECONDS, self._call_deadline.remaining() / 4)
        if late := wait(futures, max(_POLL_SECONDS, patience)).not_done:
            self._executor.abort()
        harvests = [self._harvest(future, task) for future, task in futures.items() if future not in late]
        if not (self._has_design or any(harvest.endings for harvest in harvests)):
            # However short the time, the caller gets a design.
            descent = replace(jobs[0], cooling=Cooling(0, 1.0, 1.0))
            harvests = [run_island(self._shop, known, {0: descent}, seeds[0], Deadline())]
        self._has_design = True
        return Harvest(
            endings={number: ending for harvest in harvests for number, ending in harvest.endings.items()},
            found=[member for harvest in harvests for member in harvest.found],
            evaluations=sum(harvest.evaluations for harvest in harvests),
        )

    def _harvest(self, future: Future[Harvest], task: _Task) -> Harvest:
        try:
            return future.result()
        except WorkerLostError:
            # An island gives the same harvest wherever it runs.
            return run_island(self._shop, *task)
