"""A child Python process, and the pipes that carry messages to and from it.

Children start as `python -m`, not through multiprocessing, which would run the user's script again.
"""

import contextlib
import os
import pickle
import signal
import struct
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import IO, Any, NoReturn

_LENGTH = struct.Struct("!Q")
# Whatever a child prints before this line, as a `sitecustomize` might, is not a message.
_GREETING = b"cellwright-child\n"


class Pipes:
    """Carries pickled messages. Any thread may send, and one receives. Both raise EOFError once the peer is gone."""

    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self._reader = reader
        self._writer = writer
        self._sending = threading.Lock()

    def send(self, message: object) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        try:
            with self._sending:
                self._writer.write(_LENGTH.pack(len(data)))
                self._writer.write(data)
                self._writer.flush()
        except (OSError, ValueError) as error:
            raise EOFError from error

    def receive(self) -> Any:
        (length,) = _LENGTH.unpack(self._read(_LENGTH.size))
        return pickle.loads(self._read(length))

    def _read(self, size: int) -> bytes:
        try:
            data = self._reader.read(size)
        except (OSError, ValueError) as error:
            raise EOFError from error
        if len(data) < size:
            raise EOFError
        return data


class Child(Pipes):
    """Runs a module whose `main` calls `connect_to_parent`.

    With `own_group`, killing the child kills its children in the same stroke.
    """

    def __init__(self, module: str, *, own_group: bool = False) -> None:
        self._own_group = own_group and os.name == "posix"
        self._greeted = False
        with _interrupts_blocked():
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_environment(),
                start_new_session=self._own_group,
            )
        assert self._process.stdin and self._process.stdout
        super().__init__(self._process.stdout, self._process.stdin)

    @property
    def pid(self) -> int:
        return self._process.pid

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def receive(self) -> Any:
        while not self._greeted:
            if not (line := self._reader.readline()):
                raise EOFError
            self._greeted = line.endswith(_GREETING)
        return super().receive()

    def kill(self) -> None:
        """Safe from any thread. A `receive` that is waiting raises EOFError."""
        if self._own_group and self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
        self._process.kill()

    def close(self) -> int:
        """Kill the child, wait for it and return its exit code: minus the signal's number if one ended it."""
        self.kill()
        code = self._process.wait()
        # As a container's first process we inherit the child's orphans, which would stay as zombies.
        with contextlib.suppress(ChildProcessError):
            while self._own_group:
                os.waitpid(-self.pid, 0)
        for pipe in (self._reader, self._writer):
            with contextlib.suppress(OSError):
                pipe.close()
        return code


def connect_to_parent(on_message: Callable[[Any], None]) -> Pipes:
    """Take over stdin and stdout for messages, and end this process as soon as the parent is gone.

    `on_message` runs on a thread of its own and must not block, or the parent's end would go unnoticed.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    silence(0, 1)
    pipes = Pipes(reader, writer)

    def listen() -> NoReturn:
        try:
            while True:
                on_message(pipes.receive())
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(BrokenPipeError):
        os.write(writer.fileno(), _GREETING)
    return pipes


def silence(*descriptors: int) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)
    os.close(nowhere)


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A child inherits the mask, so Ctrl-C cannot hit it even while its interpreter starts."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _environment() -> dict[str, str]:
    """Give the child our import path, less the working folder, whose files must not shadow a module."""
    installed_here = _is_working_folder(Path(str(files("cellwright"))).parent)
    folders = [folder for folder in map(Path, sys.path) if installed_here or not _is_working_folder(folder)]
    path = os.pathsep.join(map(str, folders))
    # Each worker has one core's worth of work, so a pool of BLAS threads would only cost memory.
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path}


def _is_working_folder(folder: Path) -> bool:
    return folder.is_dir() and folder.samefile(os.curdir)
