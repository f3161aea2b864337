"""Saved views, comments and decision records."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "saved_views",
        sa.Column("id", sa.Text, nullable=False),
        _study("saved_views"),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("run_id", sa.Text, nullable=False, index=True),
        sa.Column("tab", sa.Text, nullable=False),
        sa.Column("query", sa.JSON, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_saved_views"),
    )
    op.create_table(
        "comments",
        sa.Column("id", sa.Text, nullable=False),
        _study("comments"),
        sa.Column("procedure", sa.Text),
        sa.Column("run_id", sa.Text, index=True),
        sa.Column("tab", sa.Text),
        sa.Column("query", sa.JSON),
        sa.Column("view_key", sa.Text, index=True),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_comments"),
    )
    run_key = sa.ForeignKey("runs.id", name="fk_decisions_run_id", ondelete="RESTRICT")
    op.create_table(
        "decisions",
        sa.Column("id", sa.Text, nullable=False),
        _study("decisions"),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("supersedes", sa.Text, sa.ForeignKey("decisions.id", name="fk_decisions_supersedes")),
        sa.Column("reasons", sa.Text, nullable=False),
        sa.Column("dissent", sa.Text),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("run_id", sa.Text, run_key, nullable=False, index=True),
        sa.Column("tab", sa.Text, nullable=False),
        sa.Column("query", sa.JSON, nullable=False),
        sa.Column("evidence", sa.JSON, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_decisions"),
        sa.UniqueConstraint("study", "number", name="uq_decisions_study"),
    )


def _study(table: str) -> sa.Column[str]:
    key = sa.ForeignKey("studies.name", name=f"fk_{table}_study")
    return sa.Column("study", sa.Text, key, nullable=False, index=True)
