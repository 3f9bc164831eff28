"""The worker process of a ProcessExecutor: runs one pickled task after another."""

import contextlib
import pickle
import queue
import traceback
from collections.abc import Callable

from cellwright.engine.executors.child import connect_to_parent


def main() -> None:
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    parent = connect_to_parent(tasks.put)
    with contextlib.suppress(EOFError):
        while True:
            parent.send(pickled_outcome(tasks.get()))


def pickled_outcome(pickled_task: bytes, resolve: Callable[[object], object] = lambda given: given) -> bytes:
    """Run the task on its resolved arguments. Return the pair of its value and its exception, pickled."""
    try:
        task, arguments = pickle.loads(pickled_task)
        return pickle.dumps((task(*map(resolve, arguments)), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        return _pickled_failure(error)


def _pickled_failure(error: Exception) -> bytes:
    try:
        pickle.loads(pickled := pickle.dumps((None, error)))
    except Exception:
        return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))
    return pickled


if __name__ == "__main__":
    main()
