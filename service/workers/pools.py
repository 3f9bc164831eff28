"""The server's three pools of workers, which keep short tasks from waiting behind long ones."""

import asyncio
from dataclasses import replace

from cellwright.service.metrics import Metrics
from cellwright.service.settings import Settings
from cellwright.service.workers.pool import Pool

_FILE_WORKERS = 2


class Pools:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        local = replace(settings.worker, scheduler=None)
        # Searches and checks, of direct calls and of jobs.
        self.solving = Pool("solving", settings.workers, settings.worker, metrics)
        # Tasks of a fraction of a second.
        self._quick = Pool("quick", settings.quick_workers, local, metrics)
        # Large JSON, uploads and reports, which may take seconds.
        self._files = Pool("files", _FILE_WORKERS, local, metrics, on_demand=True)
        self._all = (self.solving, self._quick, self._files)

    def for_quick_validate(self) -> Pool:
        is_better = self._quick.has_idle_worker or not self.solving.has_idle_worker
        return self._quick if self._quick.size and is_better else self.solving

    def for_reading_or_writing(self, quick: bool) -> Pool:
        return self._quick if quick and self._quick.warm else self._files

    async def start(self) -> None:
        """The first worker compiles the kernels alone. The others then load them from its cache."""
        await self.solving.add_workers(1, warm_cluster=True)
        await asyncio.gather(self.solving.add_workers(self.solving.size - 1), self._quick.add_workers(self._quick.size))

    def interrupt(self) -> None:
        for pool in self._all:
            pool.interrupt()

    async def close(self) -> None:
        await asyncio.gather(*(pool.close() for pool in self._all))
