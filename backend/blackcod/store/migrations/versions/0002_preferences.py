"""Groups' weights over a study's objectives."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "profiles",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column(
            "study", sa.Text, sa.ForeignKey("studies.name", name="fk_profiles_study"), nullable=False, index=True
        ),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_profiles"),
    )
