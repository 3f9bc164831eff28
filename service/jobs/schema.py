"""The tables of the database. They are a stored format: a change needs a migration, and a line in docs/service.md."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

# The newest Alembic revision in `migrations/`.
VERSION = "1"

metadata = MetaData()

# Times are seconds since 1970 on the database's clock, so that the replicas' clocks need not agree.
jobs = Table(
    "jobs",
    metadata,
    # The order of arrival.
    Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("request_id", Text, unique=True),
    Column("request_digest", Text, nullable=False),
    Column("method", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("problem_name", Text, nullable=False),
    # The terms of the server that accepted the job, which hold on whichever server runs it.
    Column("call_seconds", Double, nullable=False),
    Column("keep_seconds", Double, nullable=False),
    Column("max_reply_bytes", Integer, nullable=False),
    Column("state", Text, nullable=False),
    Column("cancel_requested", Boolean, nullable=False, default=False),
    # Only the holder of the latest attempt may write.
    Column("attempts", Integer, nullable=False, default=0),
    Column("worker_deaths", Integer, nullable=False, default=0),
    Column("lapsed_leases", Integer, nullable=False, default=0),
    # Until then no server may take the job: the end of a running job's lease, or of a waiting job's pause.
    Column("held_until", Double, nullable=False, default=0.0),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("ended_at", Double),
    Column("expires_at", Double),
    Column("design_count", Integer, nullable=False, default=0),
    # A serialised Progress, and a serialised Error.
    Column("progress", LargeBinary),
    Column("error", LargeBinary),
    Index("jobs_by_state", "state", "number"),
    Index("jobs_by_expiry", "expires_at"),
    sqlite_autoincrement=True,
)

# The large messages of a job stand apart, since SQLite rewrites a whole row at each renewal of a lease.
job_messages = Table(
    "job_messages",
    metadata,
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)
