"""Hands a generation's islands to the workers, and gathers their harvests in order."""

from concurrent.futures import Future, wait
from dataclasses import replace

from cellwright.ga.island import Harvest, Job, run_island
from cellwright.ga.kernels.types import Cooling, Shop
from cellwright.model.arrays import Ints
from cellwright.model.execution import Deadline, Executor, WorkerLostError

_POLL_SECONDS = 0.05
_NOTHING = Harvest([], [], 0)


class Islands:
    def __init__(self, shop: Shop, executor: Executor) -> None:
        self._shop, self._executor = shop, executor
        self._shared_shop = executor.share(shop)
        self._has_design = False

    def run(self, known: Ints, islands: list[list[Job]], seeds: list[int], deadline: Deadline) -> list[Harvest]:
        tasks = [(known, jobs, seed, deadline) for jobs, seed in zip(islands, seeds, strict=True)]
        futures = [self._executor.submit(run_island, self._shared_shop, *task) for task in tasks]
        while wait(futures, _POLL_SECONDS).not_done and not deadline.passed():
            pass
        # Islands stop by themselves at the deadline. One that does not is on a slow or distant worker.
        if late := wait(futures, _POLL_SECONDS).not_done:
            self._executor.abort()
        harvests = [
            _NOTHING if future in late else self._harvest(future, task)
            for future, task in zip(futures, tasks, strict=True)
        ]
        if not (self._has_design or any(harvest.endings for harvest in harvests)):
            # However short the time, the caller gets a design.
            harvests[0] = run_island(
                self._shop, known, [replace(islands[0][0], cooling=Cooling(1, 1e-300, 1e-300))], seeds[0], Deadline()
            )
        self._has_design = True
        return harvests

    def _harvest(self, future: Future[Harvest], task: tuple[Ints, list[Job], int, Deadline]) -> Harvest:
        try:
            return future.result()
        except WorkerLostError:
            # An island gives the same harvest wherever it runs.
            return run_island(self._shop, *task)
