"""The server's handle on one worker process. Threads do the reading and writing, so the event loop never waits."""

import asyncio
import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

from cellwright.engine.executors.child import Child
from cellwright.service.workers.messages import Accepted, Cancel, Done, Event, Gone, Ready, Start, StartFailed, Task

Received = Ready | StartFailed | Accepted | Event | Done | Gone


class Worker:
    def __init__(self, module: str) -> None:
        self._loop = asyncio.get_running_loop()
        self._child = Child(module, own_group=True)
        self._inbox: asyncio.Queue[Received] = asyncio.Queue()
        self._sender = ThreadPoolExecutor(1)
        self.pid = self._child.pid
        self.gone = asyncio.Event()
        self.exit_code: int | None = None
        # Why the server killed it, if it did.
        self.killed_for: str | None = None
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def usable(self) -> bool:
        return self.killed_for is None and not self.gone.is_set()

    def send(self, message: Start | Task | Cancel) -> None:
        """A message to a dead worker is dropped: `receive` tells of the death."""
        if self.usable:
            self._sender.submit(self._child.send, message)

    async def receive(self) -> Received:
        return await self._inbox.get()

    def kill(self, reason: str) -> None:
        if self.usable:
            self.killed_for = reason
            self._child.kill()

    def _listen(self) -> None:
        with contextlib.suppress(EOFError):
            while True:
                self._loop.call_soon_threadsafe(self._inbox.put_nowait, self._child.receive())
        self._loop.call_soon_threadsafe(self._ended, self._child.close())

    def _ended(self, exit_code: int) -> None:
        self.exit_code = exit_code
        self._sender.shutdown(wait=False, cancel_futures=True)
        self._inbox.put_nowait(Gone(exit_code))
        self.gone.set()
