"""The real server and workers, with a Solve that does what the request's label says.

It stages what the real one cannot be made to do, such as hanging, and starts without compiling anything.
"""

import os
import signal
import sys
import time
from pathlib import Path
from types import SimpleNamespace

from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED, STOP_REASON_DEADLINE, STOP_REASON_STALLED
from cellwright.v1.service_pb2 import SolveResponse, SolveStreamResponse

from support import tasks

SECRET = "a-secret-of-the-plant"


def solve(request, call):
    """The problem's name is a folder, where the call announces its process and looks for its release."""
    folder, reply = Path(request.problem.name), SolveResponse()
    reply.search.stop_reason = STOP_REASON_STALLED
    match request.label:
        case "raise":
            print(SECRET, file=sys.stderr)
            raise KeyError(SECRET)
        case "hog":
            bytearray(2**31)
        case "hang":
            call.check_executor.submit(tasks.stay_in_highs, folder / "pid").result()
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "tell the deadline":
            reply.search.seconds = call.deadline.remaining()
        case "large":
            reply.problem_digest = "x" * 40 * 2**20
        case "wait" | "save and wait":
            if request.label != "wait":
                # Each attempt finds one design more than it was started from.
                reply.designs.extend(request.starting_designs)
                reply.designs.add(cells=[{"id": str(os.getpid())}])
                call.observer(SolveStreamResponse(front=SolveResponse(designs=reply.designs)))
            tasks.announce(folder / "pid")
            while not (folder / "release").exists() and not call.deadline.passed():
                time.sleep(0.01)
            if call.deadline.passed():
                reply.search.stop_reason = STOP_REASON_CANCELLED if call.deadline.cancelled() else STOP_REASON_DEADLINE
    return reply


def warm_up():
    """While the file named by GATE exists, it holds either "wait" or "fail"."""
    gate = Path(os.environ.get("GATE", os.devnull))
    while gate.is_file():
        if gate.read_text() == "fail":
            os._exit(7)
        time.sleep(0.01)


if __name__ == "__main__" and sys.argv[1:]:
    from cellwright.client import cli
    from cellwright.service.workers import pool

    pool.WORKER_MODULE = "service.scripted"
    cli.main()
elif __name__ == "__main__":
    # Replacing the modules, and not only their functions, spares each worker the import of Numba.
    for name in ("solve", "validate", "warmup"):
        sys.modules[f"cellwright.engine.{name}"] = SimpleNamespace(solve=solve, validate=None, warm_up=warm_up)
    from cellwright.service.workers.main import main

    main()
