"""Real server and Dask processes on loopback, for tests and benchmarks."""

import contextlib
import http.client
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
from prometheus_client.parser import text_string_to_metric_families

from cellwright.client.remote import Client

TESTS = Path(__file__).parents[1]
# Long enough for a first compile on a busy machine. It bounds a hang, and measures nothing.
PATIENCE = 300


def wait_until(condition, seconds=60):
    """Return the condition's first true value."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, f"still false after {seconds} s"
        time.sleep(0.02)
    return value


def environment(**variables):
    """Ours, without any Cellwright setting or the user's own jobs, and with the tests' helpers importable."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CELLWRIGHT_")}
    return {**inherited, "CELLWRIGHT_DATABASE": "none", "PYTHONPATH": str(TESTS), **variables}


def cellwright(*arguments, **variables):
    command = [sys.executable, "-P", "-m", "cellwright", *map(str, arguments)]
    return subprocess.run(command, env=environment(**variables), capture_output=True, text=True, timeout=PATIENCE)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextlib.contextmanager
def dead_address():
    """Yield an address that is ours, and where nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


class HttpReply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json["error"]["reason"]


def http_call(verb, url, body=None, headers=None, tls=None):
    """A body that is a dict is sent as JSON."""
    parts = urlsplit(url)
    if tls:
        connection = http.client.HTTPSConnection(parts.netloc, timeout=PATIENCE, context=tls)
    else:
        connection = http.client.HTTPConnection(parts.netloc, timeout=PATIENCE)
    with contextlib.closing(connection):
        target = f"{parts.path}?{parts.query}".removesuffix("?")
        connection.request(verb, target, json.dumps(body) if isinstance(body, dict) else body, headers or {})
        reply = connection.getresponse()
        return HttpReply(reply.status, reply.headers, reply.read())


class Server:
    """`cellwright serve` on free ports, as a context manager. gRPC is at `address`, and HTTP at `url`.

    It keeps jobs only if it is given a --database.
    """

    def __init__(self, *flags, module="cellwright", wait=True, **variables):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        ports = ["--listen", "127.0.0.1:0", "--http-listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0"]
        command = [sys.executable, "-P", "-m", module, "serve", *ports, *map(str, flags)]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command, env=environment(**variables), stdout=subprocess.PIPE, stderr=log, text=True
            )
        try:
            line = self.process.stdout.readline()
            assert line.startswith("Listening on "), self.log_text()
            self.address = line.split()[-1]
            self.url = self.process.stdout.readline().split()[-1]
            if wait:
                wait_until(lambda: self.process.poll() is not None or self.log("serving"), PATIENCE)
                assert self.process.poll() is None, self.log_text()
        except BaseException:
            self.__exit__()
            raise

    def client(self, **options):
        return Client(self.address, **options)

    def http(self, verb, path, body=None, headers=None, tls=None):
        return http_call(verb, self.url + path, body, headers, tls)

    def log_text(self):
        return self._log.read_text()

    def log(self, event, **fields):
        """Return the matching lines. It fails on any line that is not JSON."""
        lines = map(json.loads, self.log_text().split("\n")[:-1])
        return [line for line in lines if line["event"] == event and fields.items() <= line.items()]

    @property
    def metrics_address(self):
        return self.log("listening")[0]["metrics_address"]

    def metric(self, name, **labels):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{self.metrics_address}/metrics", timeout=30) as page:
            families = text_string_to_metric_families(page.read().decode())
        samples = [sample for family in families for sample in family.samples if sample.name == f"cellwright_{name}"]
        return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

    def wait_until_idle(self):
        size = self.log("listening")[0]["workers"]
        wait_until(lambda: self.metric("running_calls") == 0 and self.metric("workers") == size)

    def workers(self, pool="solving"):
        started = {line["pid"] for line in self.log("worker_ready", pool=pool)}
        return [child for child in psutil.Process(self.process.pid).children() if child.pid in started]

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        try:
            self.process.wait(40)
        finally:
            self.process.kill()
            self.process.stdout.close()
            self._folder.cleanup()


class Cluster:
    """A Dask scheduler and its workers, as a context manager."""

    _QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

    def __init__(self, workers=2):
        self._folder = tempfile.TemporaryDirectory()
        self._file = Path(self._folder.name) / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0")
        self.workers = []
        try:
            for _ in range(workers):
                self.add_worker()
            wait_until(lambda: self._file.exists() and self._file.read_text().rstrip().endswith("}"))
            self.address = json.loads(self._file.read_text())["address"]
            self.wait_for_workers()
        except BaseException:
            self.__exit__()
            raise

    def add_worker(self):
        self.workers.append(self._start("worker", "--nthreads", "1", "--no-nanny"))

    def wait_for_workers(self):
        import distributed

        self.workers = [worker for worker in self.workers if worker.poll() is None]
        with distributed.Client(self.address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == len(self.workers))

    def _start(self, role, *flags):
        command = [sys.executable, "-P", "-m", "dask", role, "--scheduler-file", self._file, *self._QUIET, *flags]
        variables = environment(DASK_TEMPORARY_DIRECTORY=self._folder.name)
        return psutil.Popen(command, env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in (*self.workers, self.scheduler):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()
        self._folder.cleanup()
