"""An executor on a Dask cluster. `cluster_task.py` is the side that runs on its workers."""

import contextlib
import logging
import pickle
import threading
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, InvalidStateError
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, Self, cast

from cellwright.engine.connections import bad_setting
from cellwright.engine.executors.cluster_task import SharedKey, run_in_child
from cellwright.model.execution import Value, WorkerLostError

# Dask itself runs a task again when its worker dies. These are for the death of the worker's child alone.
_RETRIES = 2


@dataclass(frozen=True)
class _Shared:
    key: SharedKey
    pickled: Any  # a Dask future


class DaskExecutor:
    """Runs each task in a child process of a Dask worker, so that `abort` can stop it anywhere.

    Raises InvalidInputError when the cluster cannot be used within `timeout` seconds.
    """

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        self._client = _connect(address, timeout)
        self._lock = threading.Lock()
        self._unfinished: dict[Future[Any], Any] = {}
        try:
            self.workers = _count_threads(self._client, address, timeout)
        except BaseException:
            self.close()
            raise

    @property
    def connected(self) -> bool:
        return bool(self._client.status == "running")

    def share(self, value: Value) -> Value:
        # Scattered data dies with its workers. A task's result can be made again from the scheduler's copy.
        pickled = self._send(bytes, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
        return cast(Value, _Shared(SharedKey(uuid.uuid4().hex), pickled))

    def submit(self, task: Callable[..., Value], /, *arguments: object) -> Future[Value]:
        # Pickled here, since Dask would search the arguments and rebuild their tuples and dataclasses.
        plain = [argument.key if isinstance(argument, _Shared) else argument for argument in arguments]
        shared = {argument.key.name: argument.pickled for argument in arguments if isinstance(argument, _Shared)}
        future: Future[Value] = Future()
        try:
            remote = self._send(run_in_child, pickle.dumps((task, plain), pickle.HIGHEST_PROTOCOL), shared)
        except WorkerLostError as error:
            future.set_exception(error)
            return future
        with self._lock:
            self._unfinished[future] = remote
        future.add_done_callback(self._forget)
        remote.add_done_callback(lambda done: _settle(future, *_outcome(done)))
        return future

    def abort(self) -> None:
        with self._lock:
            unfinished = list(self._unfinished)
        for future in unfinished:
            _settle(future, None, WorkerLostError("the task was aborted"))

    def close(self) -> None:
        self.abort()
        self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _send(self, function: Callable[..., object], *arguments: object) -> Any:
        if not self.connected:
            raise WorkerLostError("the connection to the cluster was lost")
        try:
            return self._client.submit(function, *arguments, pure=False, retries=_RETRIES)
        except CancelledError as error:
            raise WorkerLostError("the cluster lost a shared value") from error

    def _forget(self, future: Future[Any]) -> None:
        """Release the task. If it is still running, its worker sees that nobody wants it and kills it."""
        with self._lock:
            remote = self._unfinished.pop(future)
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


def _connect(address: str, timeout: float) -> Any:
    try:
        import distributed
    except ImportError:
        message = "a cluster needs Dask: install Cellwright with its `cluster` extra"
        raise bad_setting("--scheduler", message) from None
    # Failures reach the caller as exceptions, without Dask's tracebacks beside them.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph", module="distributed")
    if not address.strip():
        raise bad_setting("--scheduler", "give the scheduler's address, such as tcp://HOST:8786")
    try:
        return distributed.Client(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise bad_setting("--scheduler", f"cannot reach a Dask scheduler at {address}: {error}") from None


def _count_threads(client: Any, address: str, timeout: float) -> int:
    """Count the workers' threads, once sure that there are some and that they run our version."""
    try:
        client.wait_for_workers(1, timeout=timeout)
    except TimeoutError:
        raise bad_setting("--scheduler", f"the scheduler at {address} has no workers") from None
    ours = version("cellwright")
    for worker, theirs in client.run(version, "cellwright", on_error="return").items():
        # An OSError is a worker that has just died, which the scheduler will notice.
        if theirs != ours and not isinstance(theirs, OSError):
            found = f"Cellwright {theirs}" if isinstance(theirs, str) else "no Cellwright"
            raise bad_setting("--scheduler", f"the worker at {worker} has {found}, and needs version {ours}")
    return max(1, int(sum(client.nthreads().values())))
