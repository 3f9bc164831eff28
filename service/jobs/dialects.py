"""All that differs between SQLite and PostgreSQL."""

import sqlite3
import time
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError

from cellwright.engine.connections import bad_setting

# A statement gives up after this long, so that a frozen replica's locks hold up no other for longer.
STATEMENT_SECONDS = 10
_FORMS = "give sqlite:///FILE, postgresql://USER:PASSWORD@HOST:PORT/NAME, or none"
_ADVISORY_LOCK = int.from_bytes(b"cellwrgt")


def database_url(setting: str | None) -> URL:
    """Read --database. Its text may hold a password, so no error quotes it."""
    if setting is None:
        file = platformdirs.user_data_path("cellwright", appauthor=False) / "jobs.sqlite"
        return URL.create("sqlite", database=str(file))
    try:
        url = make_url(setting)
    except (ArgumentError, ValueError):
        raise bad_setting("--database", f"this is not a URL; {_FORMS}") from None
    if url.drivername in ("postgresql", "postgres", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername not in ("sqlite", "sqlite+pysqlite"):
        raise bad_setting("--database", f"{url.drivername} is not supported; {_FORMS}")
    if url.database in (None, "", ":memory:") or url.host or url.query:
        raise bad_setting("--database", f"SQLite needs a file, and takes no options; {_FORMS}")
    return URL.create("sqlite", database=str(Path(url.database or "").absolute()))


def sqlite_file(url: URL) -> Path | None:
    return Path(url.database or "") if url.drivername == "sqlite" else None


def open_engine(url: URL, connections: int) -> Engine:
    """It connects only when it is first used."""
    options: dict[str, Any] = {"pool_size": connections, "max_overflow": 0, "hide_parameters": True}
    if sqlite_file(url):
        engine = create_engine(url, connect_args={"timeout": STATEMENT_SECONDS, "isolation_level": None}, **options)
        event.listen(engine, "connect", _set_up_sqlite)
        return engine
    # Without these, a database that has vanished from the network is noticed only after many minutes.
    patience = {"connect_timeout": 5, "keepalives_idle": 5, "keepalives_interval": 2, "tcp_user_timeout": 15_000}
    arguments = {name: value for name, value in patience.items() if name not in url.query}
    try:
        engine = create_engine(url, connect_args=arguments, pool_pre_ping=True, **options)
    except ImportError:
        raise bad_setting("--database", "PostgreSQL needs psycopg: install Cellwright's `postgres` extra") from None
    event.listen(engine, "connect", _set_up_postgresql)
    return engine


def begin_writing(connection: Connection) -> None:
    """SQLite has one writer at a time, and waits its turn only if a transaction asks for it before reading."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def take_turns(connection: Connection) -> None:
    """Wait for the other writing transactions that have called this. In SQLite, all writers take turns anyway."""
    if connection.dialect.name != "sqlite":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _ADVISORY_LOCK})


def now(connection: Connection) -> float:
    is_sqlite = connection.dialect.name == "sqlite"
    seconds = "(julianday('now') - 2440587.5) * 86400" if is_sqlite else "extract(epoch FROM clock_timestamp())"
    return float(connection.exec_driver_sql(f"SELECT {seconds}").scalar_one())


def _set_up_sqlite(connection: Any, record: object) -> None:
    # FULL puts each commit on the disk before it is acknowledged.
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "journal_size_limit = 8000000"):
        connection.execute(f"PRAGMA {pragma}")
    if connection.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
        # A new file. Deleted jobs are to give their space back, and readers are not to wait for a writer.
        connection.execute("PRAGMA auto_vacuum = FULL")
        _switch_to_wal(connection)


def _switch_to_wal(connection: Any) -> None:
    """When two servers do this at once, SQLite refuses one of them without waiting."""
    for attempts_left in reversed(range(50)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not attempts_left:
                raise
            time.sleep(0.05)


def _set_up_postgresql(connection: Any, record: object) -> None:
    connection.execute(f"SET statement_timeout = '{STATEMENT_SECONDS}s'")
    connection.execute(f"SET idle_in_transaction_session_timeout = '{STATEMENT_SECONDS - 2}s'")
    connection.commit()
