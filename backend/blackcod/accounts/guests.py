"""Keeping a meeting's records from the guests of a read-only link.

They belong to the study, and name people and other runs. They are left out of every query that is made for a
guest, so that no page, report or workbook has to remember to.
"""

from contextvars import ContextVar

from sqlalchemy import event, false
from sqlalchemy.orm import ORMExecuteState, Session, with_loader_criteria

from blackcod.store.tables import Base

_WITHHELD_TABLES = ("comments", "decisions", "saved_views", "profiles")

serving_guest = ContextVar("serving_guest", default=False)


@event.listens_for(Session, "do_orm_execute")
def _withhold(state: ORMExecuteState) -> None:
    if serving_guest.get() and state.is_select:
        rows = [each.class_ for each in Base.registry.mappers if each.class_.__tablename__ in _WITHHELD_TABLES]
        nothing = [with_loader_criteria(row, false(), include_aliases=True) for row in rows]
        state.statement = state.statement.options(*nothing)
