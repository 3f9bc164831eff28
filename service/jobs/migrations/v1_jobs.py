"""Jobs and their messages."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("request_id", sa.Text, unique=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("request_digest", "method", "label", "problem_name")),
        *(sa.Column(name, sa.Double, nullable=False) for name in ("call_seconds", "keep_seconds")),
        sa.Column("max_reply_bytes", sa.Integer, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("attempts", "worker_deaths", "lapsed_leases")),
        *(sa.Column(name, sa.Double, nullable=False) for name in ("held_until", "created_at")),
        *(sa.Column(name, sa.Double) for name in ("started_at", "ended_at", "expires_at")),
        sa.Column("design_count", sa.Integer, nullable=False),
        *(sa.Column(name, sa.LargeBinary) for name in ("progress", "error")),
        sqlite_autoincrement=True,
    )
    op.create_index("jobs_by_state", "jobs", ["state", "number"])
    op.create_index("jobs_by_expiry", "jobs", ["expires_at"])
    op.create_table(
        "job_messages",
        sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
