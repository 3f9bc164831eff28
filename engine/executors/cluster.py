"""An executor on a Dask cluster. `cluster_task.py` is the side that runs on its workers."""

import contextlib
import pickle
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, InvalidStateError
from dataclasses import dataclass
from typing import Any, Self, cast

from cellwright.engine.executors.cluster_task import SharedKey, run_in_child
from cellwright.engine.executors.cluster_workers import connect, first_roll_call, roll_call
from cellwright.model.execution import Value, WorkerLostError

# Dask itself runs a task again when its worker dies. These are for the death of the worker's child alone.
_RETRIES = 2
_SECONDS_BETWEEN_ROLL_CALLS = 2.0
# After this many timeouts' worth of roll calls that no worker answered, the tasks fail.
_TIMEOUTS_WITHOUT_WORKERS = 3


@dataclass
class _Shared:
    key: SharedKey
    pickled: bytes
    # A Dask future, and the placement under which it was sent.
    remote: Any = None
    placement: int = -1


@dataclass
class _Task:
    pickled: bytes
    shared: list[_Shared]
    remote: Any = None  # a Dask future


class DaskExecutor:
    """Runs each task in a child process of a Dask worker, so that `abort` can stop it anywhere.

    Raises InvalidInputError when the cluster cannot be used within `timeout` seconds.
    A worker that falls silent for that long is left out, and the unfinished tasks start again on the others.
    """

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        self._client = connect(address, timeout)
        self._lock = threading.RLock()
        self._unfinished: dict[Future[Any], _Task] = {}
        self._closed = threading.Event()
        # Rises whenever what was sent before may be stuck on a worker that is no longer usable.
        self._placement = 0
        try:
            self._roll = first_roll_call(self._client, address, timeout)
        except BaseException:
            self.close()
            raise
        self.workers = max(1, sum(self._roll.threads.values()))
        threading.Thread(target=self._watch_workers, args=(timeout,), daemon=True).start()

    @property
    def connected(self) -> bool:
        return bool(self._client.status == "running")

    def share(self, value: Value) -> Value:
        return cast(Value, _Shared(SharedKey(uuid.uuid4().hex), pickle.dumps(value, pickle.HIGHEST_PROTOCOL)))

    def submit(self, task: Callable[..., Value], /, *arguments: object) -> Future[Value]:
        # Pickled here, since Dask would search the arguments and rebuild their tuples and dataclasses.
        plain = [argument.key if isinstance(argument, _Shared) else argument for argument in arguments]
        shared = [argument for argument in arguments if isinstance(argument, _Shared)]
        future, pending = Future[Value](), _Task(pickle.dumps((task, plain), pickle.HIGHEST_PROTOCOL), shared)
        with self._lock:
            self._unfinished[future] = pending
            future.add_done_callback(self._forget)
            self._start(future, pending)
        return future

    def abort(self) -> None:
        self._fail_all("the task was aborted")

    def close(self) -> None:
        self._closed.set()
        self.abort()
        self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _start(self, future: Future[Any], task: _Task) -> None:
        def on_done(remote: Any) -> None:
            if remote is task.remote:
                _settle(future, *_outcome(remote))

        earlier = task.remote
        try:
            for value in task.shared:
                # Scattered data dies with its workers. A task's result can be made again from the scheduler's copy.
                if value.placement != self._placement:
                    value.remote, value.placement = self._send(bytes, value.pickled), self._placement
            task.remote = self._send(
                run_in_child, task.pickled, {value.key.name: value.remote for value in task.shared}
            )
        except WorkerLostError as error:
            _settle(future, None, error)
            return
        task.remote.add_done_callback(on_done)
        if earlier is not None:
            earlier.release()

    def _send(self, function: Callable[..., object], *arguments: object) -> Any:
        if not self.connected:
            raise WorkerLostError("the connection to the cluster was lost")
        workers = list(self._roll.threads) if self._roll.unusable else None
        try:
            return self._client.submit(function, *arguments, pure=False, retries=_RETRIES, workers=workers)
        except CancelledError as error:
            raise WorkerLostError("the cluster lost a shared value") from error

    def _watch_workers(self, timeout: float) -> None:
        answered = time.monotonic()
        while not self._closed.wait(_SECONDS_BETWEEN_ROLL_CALLS):
            roll = roll_call(self._client, timeout)
            if not roll.threads:
                if time.monotonic() - answered > _TIMEOUTS_WITHOUT_WORKERS * timeout:
                    self._fail_all("no worker of the cluster answers")
                continue
            answered = time.monotonic()
            with self._lock:
                before, self._roll = self._roll, roll
                # Tasks that were tied to some workers do not move when those die.
                have_lost_theirs = before.unusable and before.threads.keys() - roll.threads.keys()
                if roll.unusable - before.unusable or have_lost_theirs:
                    self._placement += 1
                    for future, task in list(self._unfinished.items()):
                        self._start(future, task)

    def _fail_all(self, why: str) -> None:
        with self._lock:
            unfinished = list(self._unfinished)
        for future in unfinished:
            _settle(future, None, WorkerLostError(why))

    def _forget(self, future: Future[Any]) -> None:
        """Release the task. If it is still running, its worker sees that nobody wants it and kills it."""
        with self._lock:
            remote = self._unfinished.pop(future).remote
        if remote is not None:
            remote.release()
        if future.cancelled():
            future.set_running_or_notify_cancel()


def _outcome(remote: Any) -> tuple[object, BaseException | None]:
    try:
        return cast(tuple[object, BaseException | None], pickle.loads(remote.result()))
    except (Exception, CancelledError) as error:
        return None, WorkerLostError(f"the cluster lost the task ({type(error).__name__})")


def _settle(future: Future[Any], value: object, error: BaseException | None) -> None:
    # An abort and the result may arrive together. The first one counts.
    with contextlib.suppress(InvalidStateError):
        if error is None:
            future.set_result(value)
        else:
            future.set_exception(error)
