"""The tables of saved views, comments and decisions. Only a decision keeps its run from being deleted."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from blackcod.store.tables import Base, new_id, now


class SavedViewRow(Base):
    __tablename__ = "saved_views"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), index=True)
    title: Mapped[str]
    position: Mapped[int]  # from 1, with no gaps
    revision: Mapped[int] = mapped_column(default=1)  # of the title
    run_id: Mapped[str] = mapped_column(index=True)
    tab: Mapped[str]
    query: Mapped[dict[str, Any]]
    created_at: Mapped[datetime] = mapped_column(default=now)


class CommentRow(Base):
    """It has either a procedure, or a run, tab and query."""

    __tablename__ = "comments"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), index=True)
    procedure: Mapped[str | None]
    run_id: Mapped[str | None] = mapped_column(index=True)
    tab: Mapped[str | None]
    query: Mapped[dict[str, Any] | None]
    view_key: Mapped[str | None] = mapped_column(index=True)  # databases differ in how they compare JSON
    text: Mapped[str]
    author: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)


class DecisionRow(Base):
    """Never updated or deleted. A study's numbers run on from 1, so its chain of records cannot fork."""

    __tablename__ = "decisions"
    __table_args__ = (UniqueConstraint("study", "number"),)
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), index=True)
    number: Mapped[int]
    supersedes: Mapped[str | None] = mapped_column(ForeignKey("decisions.id"))
    reasons: Mapped[str]
    dissent: Mapped[str | None]
    author: Mapped[str]
    run_id: Mapped[str] = mapped_column(ForeignKey("runs.id", ondelete="RESTRICT"), index=True)
    tab: Mapped[str]
    query: Mapped[dict[str, Any]]
    evidence: Mapped[dict[str, Any]]
    created_at: Mapped[datetime] = mapped_column(default=now)
