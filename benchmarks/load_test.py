"""Makes mixed calls to a real server from many clients while its workers are killed, and judges every outcome.

It then does the same with jobs, on PostgreSQL and on SQLite, while servers are killed too.
It exits 1 on a wrong answer, an undocumented status, a lost job, a hang, a stray process or growing memory.
"""

import argparse
import contextlib
import random
import statistics
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from load_calls import HANG_SECONDS, Mix
from load_jobs import DATABASES, run_jobs

from cellwright import to_json

from support.servers import Server, has_ended, wait_until

MIB = 2**20
# The allocator keeps some of what large requests took. A leak of 30 kB a call would pass this.
MOST_GROWTH_MIB = 24


def quiet_figures(server: Server, mix: Mix) -> None:
    with server.client() as client:
        seconds = []
        for _ in range(300):
            start = time.perf_counter()
            client.validate(mix.validation)
            seconds.append(time.perf_counter() - start)
        print(f"Validate of paper-1b, check off: median {1000 * statistics.median(seconds):.1f} ms")
        busy_figures(server, client, mix)
        for phase, request in (("search", mix.endless), ("check", mix.long_check)):
            slowest = max(seconds_to_rest(server, client, request) for _ in range(3))
            print(f"From cancelling in the {phase} to an idle processor: at most {slowest:.2f} s in 3 calls")


def busy_figures(server: Server, client, mix: Mix) -> None:
    body = to_json(mix.validation).encode()
    with contextlib.ExitStack() as solves:
        for _ in server.workers():
            events = solves.enter_context(contextlib.closing(client.solve_stream(mix.endless)))
            next(event for event in events if event.HasField("front"))
        seconds = []
        for _ in range(100):
            start = time.perf_counter()
            assert server.http("POST", "/v1/validate", body).status == 200
            seconds.append(1000 * (time.perf_counter() - start))
    median = statistics.median(seconds)
    print(f"The same over HTTP, with every worker solving: median {median:.1f} ms, slowest {max(seconds):.0f} ms")
    server.wait_until_idle()


def seconds_to_rest(server: Server, client, request) -> float:
    def cpu_seconds() -> float:
        with contextlib.suppress(psutil.NoSuchProcess):
            return sum(sum(process.cpu_times()[:2]) for process in server.descendants())
        return -1.0

    with contextlib.closing(client.solve_stream(request)) as events:
        next(events)
        time.sleep(5)
    cancelled = last_busy = time.monotonic()
    used = cpu_seconds()
    while time.monotonic() < last_busy + 1:
        time.sleep(0.02)
        if (now := cpu_seconds()) != used:
            used, last_busy = now, time.monotonic()
    return last_busy - cancelled


class Watch(threading.Thread):
    """Kills a worker or a solver now and then, times health checks, and notes every process of the server."""

    def __init__(self, server: Server, kill_every: float, seed: int) -> None:
        super().__init__()
        self._server, self._kill_every, self._random = server, kill_every, random.Random(seed)
        self.finished = threading.Event()
        self.seen: set[psutil.Process] = set()
        self.health_seconds: list[float] = []
        self.unhealthy = self.kills = 0

    def run(self) -> None:
        next_kill = time.monotonic() + self._kill_every
        with self._server.client() as client:
            while not self.finished.wait(0.2):
                start = time.monotonic()
                try:
                    self.unhealthy += not client.health()
                except RuntimeError:
                    self.unhealthy += 1
                self.health_seconds.append(time.monotonic() - start)
                self.seen.update(family := self._server.descendants())
                if time.monotonic() > next_kill:
                    # Solvers outnumber workers, so a choice among all would seldom cost a call its worker.
                    with contextlib.suppress(psutil.NoSuchProcess, IndexError):
                        self._random.choice(family if self.kills % 2 else self._server.workers()).kill()
                        self.kills += 1
                    next_kill = time.monotonic() + self._kill_every


def load(server: Server, mix: Mix, seeds: range, clients: int) -> Counter[tuple[str, str]]:
    def one_client(number: int) -> list[tuple[str, str]]:
        with server.client() as client:
            return [mix.call(client, random.Random(seed)) for seed in seeds[number::clients]]

    with ThreadPoolExecutor(clients) as threads:
        return Counter(outcome for outcomes in threads.map(one_client, range(clients)) for outcome in outcomes)


def memory_at_rest(server: Server) -> tuple[float, float]:
    """Return the MiB of the serving process and of its largest worker."""
    server.wait_until_idle()
    largest = max(worker.memory_info().rss for worker in server.workers())
    return psutil.Process(server.process.pid).memory_info().rss / MIB, largest / MIB


def run_load(server: Server, mix: Mix, options: argparse.Namespace, watch: Watch) -> list[str]:
    outcomes: Counter[tuple[str, str]] = Counter()
    memory, start = [], time.monotonic()
    for quarter in range(4):
        seeds = range(options.seed * options.calls, (options.seed + 1) * options.calls)[quarter::4]
        outcomes += load(server, mix, seeds, options.clients)
        with contextlib.suppress(psutil.NoSuchProcess, ValueError):
            memory.append(memory_at_rest(server))
    print(f"\n{outcomes.total()} calls from {options.clients} clients in {time.monotonic() - start:.0f} s")
    for (kind, outcome), count in sorted(outcomes.items()):
        print(f"{count:6}  {kind:16} {outcome}")
    health = [1000 * seconds for seconds in watch.health_seconds]
    print(f"Processes killed: {watch.kills}. Workers replaced: {server.metric('worker_restarts_total'):.0f}.")
    print(f"Health under load: median {statistics.median(health):.1f} ms, slowest {max(health):.0f} ms")
    faults = [f"{count} × {kind}: {outcome}" for (kind, outcome), count in outcomes.items() if "FAULT" in outcome]
    for name, sizes in zip(("serving process", "largest worker"), zip(*memory, strict=True), strict=True):
        print(f"MiB of the {name} after each quarter:", ", ".join(f"{size:.0f}" for size in sizes))
        if sizes[-1] > max(sizes[:2]) + MOST_GROWTH_MIB:
            faults.append(f"the memory of the {name} grew")
    return faults


def run_calls(options: argparse.Namespace) -> list[str]:
    # Room for two clients fewer than there are, so that the queue overflows now and then.
    queue = max(0, options.clients - 4)
    limits = ("--max-request-mib", 2, "--max-parts", 5000, "--max-call-seconds", HANG_SECONDS * 10)
    with Server("--workers", 2, "--queue", queue, *limits) as server:
        with server.client() as client:
            mix = Mix(client)
        quiet_figures(server, mix)
        watch = Watch(server, options.kill_every, options.seed)
        watch.start()
        try:
            faults = run_load(server, mix, options, watch)
        finally:
            watch.finished.set()
            watch.join()
        if watch.unhealthy:
            faults.append(f"{watch.unhealthy} health checks failed")
    if server.process.returncode != 0:
        faults.append(f"the server exited with {server.process.returncode}")
    try:
        wait_until(lambda: all(map(has_ended, watch.seen)), 5)
    except AssertionError:
        faults.append("processes outlived the server")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=1000, help="direct calls; 0 leaves them out")
    parser.add_argument("--jobs", type=int, default=200, help="jobs on each database; 0 leaves them out")
    parser.add_argument("--databases", nargs="+", choices=DATABASES, default=DATABASES)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--kill-every", type=float, default=5.0, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    faults = run_calls(options) if options.calls else []
    for database in options.databases if options.jobs else ():
        faults += run_jobs(database, options.jobs, options.kill_every, options.seed)
    print("\n".join(["", *faults]) or "\nNo fault.")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
