"""Runs transactions off the event loop, brings the schema up to date, and words the database's failures."""

import asyncio
import contextlib
import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.jobs import dialects, schema
from cellwright.service.logs import log
from cellwright.service.metrics import Metrics

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_CONNECTIONS = 6
_PATIENCE_SECONDS = dialects.STATEMENT_SECONDS + 2


class DatabaseUnavailableError(RefusedError):
    def __init__(self, cause: str) -> None:
        super().__init__(refusals.database_unavailable(cause))


class Database:
    """Every transaction tries anew, so a database that was down or full at the start is used once it is well."""

    def __init__(self, setting: str | None, metrics: Metrics) -> None:
        url = dialects.database_url(setting)
        self._is_default = setting is None
        self._file = dialects.sqlite_file(url)
        self._engine = dialects.open_engine(url, _CONNECTIONS)
        self._metrics = metrics
        self._places = asyncio.Semaphore(_CONNECTIONS)
        self._preparing, self._writing = threading.Lock(), threading.Lock()
        self._is_prepared = False
        self._is_failing = False
        # For the log, so without the password and the options.
        self.name = str(self._file or url.set(drivername="postgresql", query={}))

    @property
    def is_unused(self) -> bool:
        """The default file is made by the first call about jobs. A server that gets none writes nothing."""
        return self._is_default and self._file is not None and not os.path.exists(self._file)  # noqa: PTH110

    async def read(
        self,
        query: Callable[Concatenate[Connection, Arguments], Value],
        /,
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Value:
        return await self._transact(lambda connection: query(connection, *arguments, **named), writes=False)

    async def write(
        self,
        change: Callable[Concatenate[Connection, Arguments], Value],
        /,
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Value:
        """Return only once the change is committed."""
        return await self._transact(lambda connection: change(connection, *arguments, **named), writes=True)

    async def close(self) -> None:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self._in_thread(self._engine.dispose), 1.0)

    async def _transact(self, work: Callable[[Connection], Value], *, writes: bool) -> Value:
        end = time.monotonic() + _PATIENCE_SECONDS

        def transaction() -> Value:
            with self._preparing:
                if not self._is_prepared:
                    self._prepare()
            # SQLite's own way of waiting for its one writer is to sleep and try again, which can starve a lease.
            turn = self._writing if writes and self._file else contextlib.nullcontext()
            with turn, self._engine.begin() as connection:
                if writes:
                    dialects.begin_writing(connection)
                value = work(connection)
                if time.monotonic() > end:
                    raise TimeoutError  # The caller has been told that this failed, so it is rolled back.
                return value

        try:
            value = await asyncio.wait_for(self._in_thread(transaction), _PATIENCE_SECONDS)
        except (SQLAlchemyError, OSError, _UnknownVersionError) as error:
            cause = _cause(error)
            self._metrics.database_errors.inc()
            if not self._is_failing:
                log("database_unavailable", logging.ERROR, database=self.name, cause=cause)
            self._is_failing = True
            raise DatabaseUnavailableError(cause) from None
        # A full disk can still be read.
        if self._is_failing and writes:
            self._is_failing = False
            log("database_available", database=self.name)
        return value

    async def _in_thread(self, work: Callable[[], Value]) -> Value:
        """A daemon thread, since a pool's threads would keep the server from exiting while the database hangs."""
        loop, future = asyncio.get_running_loop(), Future[Value]()

        def run() -> None:
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)
            with contextlib.suppress(RuntimeError):
                loop.call_soon_threadsafe(self._places.release)

        await self._places.acquire()
        future.set_running_or_notify_cancel()
        threading.Thread(target=run, daemon=True).start()
        return await asyncio.wrap_future(future)

    def _prepare(self) -> None:
        if self._file and not self._file.exists():
            # Jobs hold the plant's data, so they are for this user alone.
            self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._file.touch(mode=0o600)
        with self._engine.connect() as connection:
            is_current = _version(connection) == schema.VERSION
        if not is_current:
            with self._engine.begin() as connection:
                dialects.begin_writing(connection)
                dialects.take_turns(connection)
                _migrate(connection)
        self._is_prepared = True


class _UnknownVersionError(Exception):
    pass


def _version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    version: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return version


def _migrate(connection: Connection) -> None:
    from alembic.operations import Operations
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    folder = Path(__file__).with_name("migrations")
    scripts, version = ScriptDirectory(folder, version_locations=[folder]), _version(connection)
    if version not in (None, *(script.revision for script in scripts.walk_revisions())):
        known = f"this Cellwright knows up to version {schema.VERSION}"
        raise _UnknownVersionError(
            f"it has version {version}, and {known}: upgrade Cellwright, or use another database"
        )
    context = MigrationContext.configure(connection)
    with Operations.context(context):
        for script in reversed(list(scripts.iterate_revisions(schema.VERSION, version))):
            script.module.upgrade()
    context.stamp(scripts, schema.VERSION)


def _cause(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return f"it did not answer within {_PATIENCE_SECONDS} s"
    if isinstance(error, OSError):
        return f"{error.strerror}: {error.filename}"
    # Further lines, and SQLAlchemy's own text, may quote a statement.
    return str(error.orig if isinstance(error, DBAPIError) else error).partition("\n")[0]
