"""Comments on a study's procedures and views."""

from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import func, select

from blackcod.errors import ConflictError, NotFoundError
from blackcod.store.addresses import ViewAddress
from blackcod.store.database import Database
from blackcod.store.meeting_tables import CommentRow

MAX_COMMENTS = 2000

# What a comment is on: a procedure's label, or a view.
Subject = str | ViewAddress


class Comment(BaseModel, frozen=True):
    """One of `procedure` and `view` is null."""

    id: str
    procedure: str | None
    view: ViewAddress | None
    text: str
    author: str
    created_at: datetime


def comments_of(
    database: Database, study_name: str, subject: Subject | None = None, limit: int | None = None, offset: int = 0
) -> list[Comment]:
    """All of a study's comments, or those on one subject: the oldest first."""
    query = select(CommentRow).filter_by(study=study_name).order_by(CommentRow.created_at, CommentRow.id)
    if isinstance(subject, ViewAddress):
        query = query.filter_by(view_key=subject.key)
    elif subject is not None:
        query = query.filter_by(procedure=subject)
    with database.reading() as session:
        return [_record(row) for row in session.scalars(query.limit(limit).offset(offset))]


def add_comment(database: Database, study_name: str, subject: Subject, text: str, author: str) -> Comment:
    row = CommentRow(study=study_name, text=text, author=author)
    if isinstance(subject, ViewAddress):
        row.run_id, row.tab, row.query, row.view_key = subject.run, subject.tab, subject.query, subject.key
    else:
        row.procedure = subject
    with database.writing() as session:
        if session.scalars(select(func.count()).where(CommentRow.study == study_name)).one() >= MAX_COMMENTS:
            raise ConflictError(f"the study has {MAX_COMMENTS:,} comments, which is the limit; delete some")
        session.add(row)
        session.flush()
        return _record(row)


def remove_comment(database: Database, study_name: str, comment_id: str) -> None:
    with database.writing() as session:
        row = session.get(CommentRow, comment_id)
        if row is None or row.study != study_name:
            raise NotFoundError(f"the study has no comment {comment_id!r}; someone may have deleted it")
        session.delete(row)


def _record(row: CommentRow) -> Comment:
    view = ViewAddress(run=row.run_id, tab=row.tab, query=row.query or {}) if row.run_id and row.tab else None
    return Comment(
        id=row.id, procedure=row.procedure, view=view, text=row.text, author=row.author, created_at=row.created_at
    )
