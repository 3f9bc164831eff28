"""The load test's jobs: each one that is accepted must end exactly once, with a right answer, whatever is killed."""

import contextlib
import itertools
import random
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException

import psutil
import sqlalchemy
from google.protobuf.json_format import Parse
from load_calls import OFF, RIGHT, WRONG, is_true

from cellwright import ServiceError, to_json
from cellwright.service.jobs.dialects import database_url
from cellwright.v1.check_pb2 import CHECK_STATUS_OPTIMAL
from cellwright.v1.jobs_pb2 import JOB_STATE_CANCELLED, JOB_STATE_FAILED, JOB_STATE_SUCCEEDED, CreateJobRequest, Job
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

from support.examples import design_messages, plant_of, problem_message
from support.postgres import Postgres
from support.servers import Server, has_ended, wait_until

DATABASES = ("postgresql", "sqlite")
LEASE_SECONDS = 3
SHARES = {"validate": 20, "solve": 25, "solve and check": 10, "long solve": 25, "cancelled": 10, "malformed": 10}
# The database itself notes every write to a job that has ended, so a server that dies before it logs hides nothing.
AUDIT = {
    "sqlite": [
        "CREATE TRIGGER audit AFTER UPDATE ON jobs WHEN coalesce(NEW.ended_at, OLD.ended_at) IS NOT NULL"
        " BEGIN INSERT INTO endings VALUES (NEW.id); END"
    ],
    "postgresql": [
        "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql"
        " AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END'",
        "CREATE TRIGGER audit AFTER UPDATE ON jobs FOR EACH ROW"
        " WHEN (coalesce(NEW.ended_at, OLD.ended_at) IS NOT NULL) EXECUTE FUNCTION note()",
    ],
}


class Requests:
    """A request of each kind. The expected answers are those of direct calls to the idle server."""

    def __init__(self, server: Server) -> None:
        small, medium, large = map(problem_message, ("paper-2", "paper-1b", "plant-60"))
        self.by_kind = {
            "validate": ValidateRequest(problem=medium, designs=design_messages("published/paper-1b"), check=OFF),
            "solve": SolveRequest(problem=medium, search={"seed": 1, "max_generations": 3}, check=OFF),
            "solve and check": SolveRequest(problem=small, search={"seed": 1, "max_generations": 30}),
            "long solve": SolveRequest(problem=large, search={"time_limit_seconds": 3, "max_designs": 10}, check=OFF),
            "cancelled": SolveRequest(problem=large, search={"max_generations": 10**6, "max_designs": 10}, check=OFF),
            "malformed": SolveRequest(problem=small),
        }
        self.by_kind["malformed"].problem.parts[0].plans[0].operations[0].machine = "?"
        self._problems = {"solve": "paper-1b", "solve and check": "paper-2"}
        with server.client() as client:
            self._verdicts = client.validate(self.by_kind["validate"]).verdicts
            self._designs = {kind: client.solve(self.by_kind[kind]).designs for kind in self._problems}

    def outcome(self, kind: str, job: Job) -> str:
        if kind == "malformed":
            codes = [finding.code for finding in job.error.findings]
            return RIGHT if (job.state, codes) == (JOB_STATE_FAILED, ["UNKNOWN_MACHINE"]) else WRONG
        if job.state != (JOB_STATE_CANCELLED if kind == "cancelled" else JOB_STATE_SUCCEEDED):
            return f"FAULT: it ended in state {job.state} {job.error.reason}"
        if kind == "validate":
            return RIGHT if job.validate_result.verdicts == self._verdicts else WRONG
        result, problem = job.solve_result, plant_of(self._problems.get(kind, "plant-60")).problem
        if not (result.designs and all(is_true(problem, design) for design in result.designs)):
            return WRONG
        if kind == "solve and check" and result.check.status != CHECK_STATUS_OPTIMAL:
            return WRONG
        if "JOB_RESUMED" in [notice.code for notice in result.notices]:
            return f"{RIGHT}, from a saved front"
        return RIGHT if result.designs == self._designs.get(kind, result.designs) else WRONG


class Replicas:
    """Servers on one database. One that is killed is started again."""

    def __init__(self, url: str, count: int, stack: contextlib.ExitStack) -> None:
        self._url, self._stack = url, stack
        self.started: list[Server] = []
        self.servers = [self._start(wait=True) for _ in range(count)]

    def _start(self, wait: bool) -> Server:
        flags = ("--database", self._url, "--lease-seconds", LEASE_SECONDS, "--workers", 2, "--quick-workers", 0)
        self.started.append(self._stack.enter_context(Server(*flags, wait=wait)))
        return self.started[-1]

    def kill(self, server: Server) -> None:
        server.process.kill()
        self.servers[self.servers.index(server)] = self._start(wait=False)

    def log(self, event: str) -> list[dict]:
        return [line for server in self.started for line in server.log(event)]

    def persist(self, draw: random.Random, call: Callable[[Server], object]):
        """Repeat the call, on any replica, until it is answered."""

        def answer():
            try:
                return [call(draw.choice(self.servers))]
            except (OSError, HTTPException, ServiceError) as error:
                if isinstance(error, ServiceError) and error.status not in ("UNAVAILABLE", "DEADLINE_EXCEEDED"):
                    raise
                return time.sleep(0.2)

        return wait_until(answer, 120)[0]

    def call(self, draw: random.Random, method: str, *arguments: object):
        def over_grpc(server: Server):
            with server.client() as client:
                return getattr(client, method)(*arguments)

        return self.persist(draw, over_grpc)


class Saboteur(threading.Thread):
    """Takes its harms in turn, each at a moment when a job is running."""

    def __init__(self, replicas: Replicas, postgres: Postgres | None, every: float, seed: int) -> None:
        super().__init__()
        self._replicas, self._postgres, self._every, self._random = replicas, postgres, every, random.Random(seed)
        self._hits: Counter[str] = Counter()
        self.finished = threading.Event()
        self.harms: Counter[str] = Counter()
        self.seen: set[psutil.Process] = set()

    def run(self) -> None:
        harms = [self.kill_worker, self.kill_server, self.kill_worker]
        harms += [self.freeze_server, self.crash_database] if self._postgres else []
        for harm in itertools.cycle(harms):
            self.finished.wait(self._every)
            while not (self.finished.wait(0.05) or (running := self._running())):
                pass
            if self.finished.is_set():
                return
            server, started = self._random.choice(running)
            self.seen.update(server.descendants())
            self._hits[started["job"]] += 1
            harm(server, started["pid"])
            self.harms[harm.__name__.replace("_", " ")] += 1

    def _running(self) -> list[tuple[Server, dict]]:
        """A third death of its worker would rightly fail a job, so no job is chosen more than twice."""
        running = []
        for server in self._replicas.servers:
            endings = (line for event in ("job_ended", "job_put_back", "job_lost") for line in server.log(event))
            started, over = server.log("job_started"), {(line["job"], line["attempt"]) for line in endings}
            running += [(server, line) for line in started if (line["job"], line["attempt"]) not in over]
        return [(server, line) for server, line in running if self._hits[line["job"]] < 2]

    def kill_worker(self, server: Server, pid: int) -> None:
        for worker in server.workers():
            if worker.pid == pid:
                worker.kill()

    def kill_server(self, server: Server, pid: int) -> None:
        self._replicas.kill(server)

    def freeze_server(self, server: Server, pid: int) -> None:
        """Its workers go on, so it wakes with results for jobs that the other replica has taken."""
        (process := psutil.Process(server.process.pid)).suspend()
        time.sleep(LEASE_SECONDS + 2)
        process.resume()

    def crash_database(self, server: Server, pid: int) -> None:
        self._postgres.crash()
        self._postgres.start()


def submit_and_wait(replicas: Replicas, requests: Requests, number: int, seed: int) -> tuple[str, str, str]:
    """Return the job's id, its kind and its outcome."""
    draw = random.Random(f"{seed} {number}")
    (kind,) = draw.choices(list(SHARES), list(SHARES.values()))
    request, request_id = requests.by_kind[kind], f"job {number}"

    def over_http(server: Server) -> Job:
        creation = CreateJobRequest(request_id=request_id, **{"validate" if kind == "validate" else "solve": request})
        reply = server.http("POST", "/v1/jobs", to_json(creation))
        if reply.status != 202:
            raise ServiceError(reply.json["error"]["status"], reply.json["error"]["message"])
        return Parse(reply.body, Job())

    ways = [lambda: replicas.persist(draw, over_http), lambda: replicas.call(draw, "create_job", request, request_id)]
    job, again = (way() for way in draw.sample(ways, 2))
    if again.id != job.id:
        return job.id, kind, "FAULT: one request_id made two jobs"
    end = time.monotonic() + 300
    while not (job := replicas.call(draw, "get_job", job.id)).HasField("end_time"):
        if kind == "cancelled" and job.front:
            replicas.call(draw, "cancel_job", job.id)
        if time.monotonic() > end:
            return job.id, kind, "FAULT: it did not end"
        time.sleep(0.5)
    return job.id, kind, requests.outcome(kind, job)


def run_jobs(database: str, count: int, kill_every: float, seed: int) -> list[str]:
    with contextlib.ExitStack() as stack:
        postgres = stack.enter_context(Postgres()) if database == "postgresql" else None
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        url = postgres.new_database() if postgres else f"sqlite:///{folder}/jobs.sqlite"
        replicas = Replicas(url, 2 if postgres else 1, stack)
        requests = Requests(replicas.servers[0])
        audit = sqlalchemy.create_engine(database_url(url), poolclass=sqlalchemy.NullPool)
        with audit.begin() as connection:
            for statement in ("CREATE TABLE endings (id text)", *AUDIT[database]):
                connection.exec_driver_sql(statement)

        start, saboteur = time.monotonic(), Saboteur(replicas, postgres, kill_every, seed)
        saboteur.start()
        try:
            with ThreadPoolExecutor(10) as callers:
                ended = list(callers.map(lambda n: submit_and_wait(replicas, requests, n, seed), range(count)))
        finally:
            saboteur.finished.set()
            saboteur.join()
        with audit.connect() as connection:
            endings = Counter(connection.exec_driver_sql("SELECT id FROM endings").scalars())
            stored = connection.exec_driver_sql("SELECT count(*) FROM jobs").scalar_one()
        events = {event: len(replicas.log(event)) for event in ("job_put_back", "job_reclaimed", "job_lost")}
        faults = [f"{len(lines)} faults in a server: {lines[0]}" for lines in [replicas.log("job_fault")] if lines]

    outcomes = Counter((kind, outcome) for _, kind, outcome in ended)
    print(f"\n{count} jobs on {database}, with {len(replicas.servers)} running, in {time.monotonic() - start:.0f} s")
    for (kind, outcome), times in sorted(outcomes.items()):
        print(f"{times:6}  {kind:16} {outcome}")
    print("Harm done:", dict(saboteur.harms), "\nThe servers logged:", events)
    faults += [f"{times} × {kind}: {outcome}" for (kind, outcome), times in outcomes.items() if "FAULT" in outcome]
    if stored != count or endings != Counter(job_id for job_id, _, _ in ended):
        faults.append(f"{count} jobs were accepted, {stored} stored, and there were {endings.total()} endings")
    if not (saboteur.harms["kill worker"] and saboteur.harms["kill server"]):
        faults.append("the jobs ended before a worker and a server were killed, so this shows nothing")
    with contextlib.suppress(AssertionError):
        wait_until(lambda: all(map(has_ended, saboteur.seen)), 10)
    if not all(map(has_ended, saboteur.seen)):
        faults.append("processes outlived their servers")
    return [f"{database}: {fault}" for fault in faults]
