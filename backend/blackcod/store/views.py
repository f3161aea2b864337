"""A study's saved views, in the order in which a meeting steps through them."""

from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from blackcod.errors import ConflictError, NotFoundError, refuse
from blackcod.store.addresses import ViewAddress
from blackcod.store.database import Database
from blackcod.store.meeting_tables import SavedViewRow

MAX_SAVED_VIEWS = 200


class SavedView(BaseModel, frozen=True):
    """`position` counts from 1. `revision` rises each time that the view is renamed."""

    id: str
    title: str
    position: int
    revision: int
    view: ViewAddress
    created_at: datetime


def views_of(database: Database, study_name: str, limit: int | None = None, offset: int = 0) -> list[SavedView]:
    with database.reading() as session:
        return [_record(row) for row in _rows(session, study_name)[offset:][:limit]]


def find_view(database: Database, study_name: str, view_id: str) -> SavedView:
    with database.reading() as session:
        return _record(_row(session, study_name, view_id))


def add_view(database: Database, study_name: str, title: str, view: ViewAddress) -> SavedView:
    with database.writing() as session:
        count = len(_rows(session, study_name))
        if count >= MAX_SAVED_VIEWS:
            raise ConflictError(f"the study has {MAX_SAVED_VIEWS} saved views, which is the limit; delete some")
        row = SavedViewRow(
            study=study_name, title=title, position=count + 1, run_id=view.run, tab=view.tab, query=view.query
        )
        session.add(row)
        session.flush()
        return _record(row)


def change_title(database: Database, study_name: str, view_id: str, title: str, revision: int) -> SavedView:
    with database.writing() as session:
        row = _row(session, study_name, view_id)
        if row.revision != revision:
            raise ConflictError(
                f"someone else renamed this view to {row.title!r}; to replace that, give the revision {row.revision}"
            )
        row.title, row.revision = title, row.revision + 1
        return _record(row)


def change_position(database: Database, study_name: str, view_id: str, position: int) -> SavedView:
    with database.writing() as session:
        row, rows = _row(session, study_name, view_id), _rows(session, study_name)
        if not 1 <= position <= len(rows):
            raise refuse(f"{position} is not in the list; give a number from 1 to {len(rows)}", "position")
        rows.remove(row)
        rows.insert(position - 1, row)
        _renumber(rows)
        return _record(row)


def remove_view(database: Database, study_name: str, view_id: str) -> None:
    with database.writing() as session:
        session.delete(_row(session, study_name, view_id))
        _renumber(_rows(session, study_name))


def _rows(session: Session, study_name: str) -> list[SavedViewRow]:
    return list(session.scalars(select(SavedViewRow).filter_by(study=study_name).order_by(SavedViewRow.position)))


def _row(session: Session, study_name: str, view_id: str) -> SavedViewRow:
    row = session.get(SavedViewRow, view_id)
    if row is None or row.study != study_name:
        raise NotFoundError(f"the study has no saved view {view_id!r}; someone may have deleted it")
    return row


def _renumber(rows: list[SavedViewRow]) -> None:
    for position, row in enumerate(rows, 1):
        row.position = position


def _record(row: SavedViewRow) -> SavedView:
    return SavedView(
        id=row.id,
        title=row.title,
        position=row.position,
        revision=row.revision,
        view=ViewAddress(run=row.run_id, tab=row.tab, query=row.query),
        created_at=row.created_at,
    )
