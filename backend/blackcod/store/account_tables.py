"""The tables of users, their credentials, and the record of changes."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from blackcod.store.tables import Base, new_id, now


class UserRow(Base):
    __tablename__ = "users"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str]
    name_key: Mapped[str] = mapped_column(unique=True)  # databases differ in how they ignore case
    role: Mapped[str]
    password_hash: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)


class CredentialRow(Base):
    """A session, API token, invitation or read-only link. It goes when its maker or its run does."""

    __tablename__ = "credentials"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    kind: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[str] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    label: Mapped[str]
    role: Mapped[str | None]  # of a token or an invitation
    run_id: Mapped[str | None] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), index=True)  # of a link
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]


class ChangeRow(Base):
    """Never updated or deleted. It outlasts its user, so it has no foreign key."""

    __tablename__ = "changes"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    made_at: Mapped[datetime] = mapped_column(default=now, index=True)
    user_id: Mapped[str | None]
    user_name: Mapped[str]
    via: Mapped[str]
    action: Mapped[str]
    target: Mapped[str]
    content: Mapped[dict[str, Any]]
