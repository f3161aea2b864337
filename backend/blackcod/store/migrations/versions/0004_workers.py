"""Leases on blocks, workers' heartbeats, and who started each run."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.add_column("blocks", sa.Column("leased_until", moment))
    op.add_column("blocks", sa.Column("claimed", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("blocks", sa.Column("attempts", sa.Integer, nullable=False, server_default="0"))
    op.create_index("ix_blocks_leased_until", "blocks", ["leased_until"])
    op.add_column("runs", sa.Column("started_by", sa.Text))
    op.add_column("runs", sa.Column("idempotency_key", sa.Text))
    op.add_column("runs", sa.Column("request_hash", sa.Text))
    op.create_index("ix_runs_idempotency_key", "runs", ["idempotency_key"])
    op.create_table(
        "workers",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("seen_at", moment, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_workers"),
    )
    if op.get_bind().dialect.name == "postgresql":
        # Random digits do not compress, and trying takes longer than simulating them.
        op.execute("ALTER TABLE series ALTER COLUMN data SET STORAGE EXTERNAL")
