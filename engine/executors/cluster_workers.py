"""Connects to a Dask cluster, and finds out which of its workers answer.

Dask drops a frozen worker only after five minutes. Until then it sends it tasks, and `client.run` waits for it.
"""

import asyncio
import logging
import warnings
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, cast

from cellwright.engine.connections import bad_setting

# A well worker answers within milliseconds. One that is only slow is left out until the next roll call.
_FIRST_CALL_SECONDS = 2.0


@dataclass(frozen=True)
class RollCall:
    # The threads of each worker that answered, by its address.
    threads: dict[str, int]
    # The workers that did not answer, or that run another version of Cellwright.
    unusable: frozenset[str]
    # What was found in place of our version.
    strangers: dict[str, str]


def connect(address: str, timeout: float) -> Any:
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


def first_roll_call(client: Any, address: str, timeout: float) -> RollCall:
    """Raise InvalidInputError unless some workers answer, and all of those run our version."""
    try:
        client.wait_for_workers(1, timeout=timeout)
    except TimeoutError:
        raise bad_setting("--scheduler", f"the scheduler at {address} has no workers") from None
    for seconds in (min(_FIRST_CALL_SECONDS, timeout), timeout):
        roll = roll_call(client, seconds)
        for worker, found in roll.strangers.items():
            message = f"the worker at {worker} has {found}, and needs version {version('cellwright')}"
            raise bad_setting("--scheduler", message)
        if roll.threads:
            return roll
    raise bad_setting("--scheduler", f"no worker of the scheduler at {address} answered within {timeout:g} s")


def roll_call(client: Any, seconds: float) -> RollCall:
    """A scheduler that does not answer has no workers."""

    async def version_on(worker: str) -> object:
        try:
            asking = client.run(version, "cellwright", workers=[worker], on_error="return")
            return (await asyncio.wait_for(asking, seconds))[worker]
        except OSError as error:  # TimeoutError is one, and so is the loss of a worker that has just died.
            return error

    async def call_all() -> RollCall:
        threads, ours = await asyncio.wait_for(client.nthreads(), seconds), version("cellwright")
        versions = dict(zip(threads, await asyncio.gather(*map(version_on, threads)), strict=True))
        usable = {worker: int(count) for worker, count in threads.items() if versions[worker] == ours}
        strangers = {
            worker: f"Cellwright {theirs}" if isinstance(theirs, str) else "no Cellwright"
            for worker, theirs in versions.items()
            if theirs != ours and not isinstance(theirs, OSError)
        }
        return RollCall(usable, frozenset(threads.keys() - usable.keys()), strangers)

    try:
        return cast(RollCall, client.sync(call_all, callback_timeout=3 * seconds))
    except (OSError, RuntimeError, AttributeError, asyncio.CancelledError):  # All but the first: a closed client.
        return RollCall({}, frozenset(), {})
