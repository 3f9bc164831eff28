"""What a Dask worker runs. Dask cannot stop a running task, so each of its threads hands tasks to a child process.

That also keeps Pyomo, which is not thread-safe, to one solve a process.
"""

import pickle
import threading
from collections import OrderedDict
from concurrent.futures import Future, wait
from dataclasses import dataclass

from cellwright.engine.executors.local import ProcessExecutor
from cellwright.engine.executors.task_worker import pickled_outcome

_POLL_SECONDS = 0.2
_MOST_KEPT = 4

_this_thread = threading.local()
# In the child: the shared values that it used last.
_kept: OrderedDict[str, object] = OrderedDict()


@dataclass(frozen=True)
class SharedKey:
    """Stands for a shared value among a task's arguments."""

    name: str


def run_in_child(pickled_task: bytes, shared: dict[str, bytes]) -> bytes:
    """Return the task's pickled outcome. Shared values go down to the child only when it lacks them."""
    if not hasattr(_this_thread, "executor"):
        _this_thread.executor = ProcessExecutor(1)
    executor: ProcessExecutor = _this_thread.executor
    outcome = _while_wanted(executor, executor.submit(_run, pickled_task, dict.fromkeys(shared)))
    if outcome is None:
        outcome = _while_wanted(executor, executor.submit(_run, pickled_task, shared))
    assert outcome is not None
    return outcome


def _while_wanted(executor: ProcessExecutor, future: Future[bytes | None]) -> bytes | None:
    """Dask marks a running task as cancelled when its client releases it, or disappears."""
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()
    while not wait([future], _POLL_SECONDS).done:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed"):
            executor.abort()
    return future.result()


def _run(pickled_task: bytes, shared: dict[str, bytes | None]) -> bytes | None:
    """Return None if a shared value is neither kept nor given."""
    for name, pickled in shared.items():
        if name not in _kept:
            if pickled is None:
                return None
            _kept[name] = pickle.loads(pickled)
        _kept.move_to_end(name)
    while len(_kept) > max(_MOST_KEPT, len(shared)):
        _kept.popitem(last=False)
    return pickled_outcome(pickled_task, lambda given: _kept[given.name] if isinstance(given, SharedKey) else given)
