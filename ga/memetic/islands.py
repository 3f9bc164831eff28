"""Deals a generation's jobs to islands, hands those to the workers, and gathers their results in order.

The number of islands is given, and each has its own seed, so the result does not depend on the workers.
"""

from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from cellwright.ga.kernels.local_search import Cooling
from cellwright.ga.kernels.types import Shop
from cellwright.ga.memetic.island import IslandResult, Job, run_island
from cellwright.model.arrays import Ints
from cellwright.model.execution import Deadline, Executor, WorkerLostError

_POLL_SECONDS = 0.05
_MOST_PATIENCE_SECONDS = 0.5

_Task = tuple[Ints, dict[int, Job], int, Deadline]


class Islands:
    def __init__(self, shop: Shop, executor: Executor, count: int, call_deadline: Deadline) -> None:
        self._shop, self._executor, self._call_deadline = shop, executor, call_deadline
        self._shared_shop = executor.share(shop)
        self.count, self._has_design = count, False

    def run(self, known: Ints, jobs: list[Job], rng: np.random.Generator, deadline: Deadline) -> IslandResult:
        """The result's outcomes are keyed by the jobs' places in the list."""
        numbered, seeds = list(enumerate(jobs)), rng.integers(2**63, size=self.count).tolist()
        tasks = [(known, dict(numbered[island :: self.count]), seed, deadline) for island, seed in enumerate(seeds)]
        futures = {self._executor.submit(run_island, self._shared_shop, *task): task for task in tasks}
        while wait(futures, _POLL_SECONDS).not_done and not deadline.passed():
            pass
        # Islands stop by themselves at the deadline. One that does not is on a slow or distant worker.
        patience = min(_MOST_PATIENCE_SECONDS, self._call_deadline.remaining() / 4)
        if late := wait(futures, max(_POLL_SECONDS, patience)).not_done:
            self._executor.abort()
        results = [self._result(future, task) for future, task in futures.items() if future not in late]
        self._has_design |= any(len(batch.points) for result in results for batch in result.found)
        if deadline.passed() and not self._has_design:
            # However short the time, the caller gets a design.
            strict = jobs[0].energy._replace(multipliers=jobs[0].energy.most_multipliers())
            descent, soon = replace(jobs[0], energy=strict, cooling=Cooling(0, 0.0, 0.0)), Deadline().within(1)
            results.append(run_island(self._shop, known, {0: descent}, seeds[0], soon))
        return IslandResult(
            outcomes={number: outcome for result in results for number, outcome in result.outcomes.items()},
            found=[batch for result in results for batch in result.found],
            evaluations=sum(result.evaluations for result in results),
        )

    def _result(self, future: Future[IslandResult], task: _Task) -> IslandResult:
        try:
            return future.result()
        except WorkerLostError:
            # An island gives the same result wherever it runs.
            return run_island(self._shop, *task)
