"""Uploaded studies, and the values of results that were imported from another MSE."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("studies", sa.Column("uploaded", sa.Boolean, nullable=False, server_default=sa.false()))
    study = sa.ForeignKey("studies.name", name="fk_imported_values_study", ondelete="CASCADE")
    op.create_table(
        "imported_values",
        sa.Column("study", sa.Text, study, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("part", sa.Integer, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("study", "digest", "part", name="pk_imported_values"),
    )
