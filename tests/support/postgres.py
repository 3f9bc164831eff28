"""A PostgreSQL cluster of the tests' own, in a temporary folder and on loopback."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path


def _programs():
    """Debian keeps the server's programs off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    assert found, "PostgreSQL's server is not installed"
    return Path(found).resolve().parent


class Postgres:
    """A context manager. It can be stopped as by a crash, and started again on the same port."""

    def __init__(self, port=0):
        self._folder = Path(tempfile.mkdtemp())
        self._names = (f"jobs{number}" for number in itertools.count())
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", port)) as free:
            self._port = free.getsockname()[1]
        self._run("initdb", "--pgdata=data", "--username=cellwright", "--auth=trust", "--encoding=UTF8", "--no-sync")
        self.start()

    def new_database(self, name=None):
        """Return the URL of an empty database."""
        name = name or next(self._names)
        self._run("createdb", "--host=127.0.0.1", f"--port={self._port}", "--username=cellwright", name)
        return f"postgresql://cellwright@127.0.0.1:{self._port}/{name}"

    def start(self):
        options = f"-h 127.0.0.1 -p {self._port} -k ''"
        self._run("pg_ctl", "start", "--pgdata=data", "--log=log", "--wait", f"--options={options}")

    def crash(self):
        self._run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate", "--wait")

    def _run(self, program, *arguments):
        command = [_programs() / program, *arguments]
        done = subprocess.run(command, cwd=self._folder, user=self._user, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if (self._folder / "data/postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder)
