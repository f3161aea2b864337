"""Stored preference profiles. They belong to a study, and so apply to each of its runs."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from blackcod.errors import ConflictError, NotFoundError, refuse
from blackcod.store.database import Database
from blackcod.store.tables import Base, new_id, now
from blackcod.study.kinds import AnyStudy
from blackcod.study.profile import MAX_PROFILES, Profile
from blackcod.study.system import check_known


class ProfileRow(Base):
    __tablename__ = "profiles"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), index=True)
    document: Mapped[dict[str, Any]]
    revision: Mapped[int] = mapped_column(default=1)
    created_at: Mapped[datetime] = mapped_column(default=now)


@dataclass(frozen=True)
class SavedProfile:
    id: str
    revision: int
    profile: Profile


def profiles_of(database: Database, study: str) -> list[SavedProfile]:
    """The oldest first."""
    with database.reading() as session:
        return [_saved(row) for row in _rows(session, study)]


def add_profile(database: Database, study: AnyStudy, profile: Profile) -> SavedProfile:
    with database.writing() as session:
        others = _rows(session, study.name)
        if len(others) >= MAX_PROFILES:
            raise refuse(f"the study has {MAX_PROFILES} profiles, which is the limit; delete one first")
        _check(profile, study, others, kept=[])
        row = ProfileRow(study=study.name, document=profile.written())
        session.add(row)
        session.flush()
        return _saved(row)


def replace_profile(
    database: Database, study: AnyStudy, profile_id: str, profile: Profile, revision: int
) -> SavedProfile:
    with database.writing() as session:
        row = _row_at(session, study.name, profile_id, revision)
        others = [each for each in _rows(session, study.name) if each is not row]
        _check(profile, study, others, kept=list(row.document["weights"]))
        row.document, row.revision = profile.written(), row.revision + 1
        return _saved(row)


def remove_profile(database: Database, study: str, profile_id: str, revision: int) -> None:
    with database.writing() as session:
        session.delete(_row_at(session, study, profile_id, revision))


def _rows(session: Session, study: str) -> list[ProfileRow]:
    query = select(ProfileRow).filter_by(study=study).order_by(ProfileRow.created_at, ProfileRow.id)
    return list(session.scalars(query))


def _row_at(session: Session, study: str, profile_id: str, revision: int) -> ProfileRow:
    row = session.get(ProfileRow, profile_id)
    if row is None or row.study != study:
        raise NotFoundError(f"the study has no profile {profile_id!r}; someone may have deleted it")
    if row.revision != revision:
        raise ConflictError(f"someone else changed {row.document['name']} since you opened it; look at it again")
    return row


def _saved(row: ProfileRow) -> SavedProfile:
    return SavedProfile(row.id, row.revision, Profile.model_validate(row.document))


def _check(profile: Profile, study: AnyStudy, others: list[ProfileRow], kept: list[str]) -> None:
    """`kept` are objectives that the profile already names, which may since have left the study."""
    if any(row.document["name"].casefold() == profile.name.casefold() for row in others):
        raise refuse(f"the study already has a profile {profile.name!r}; edit that one, or choose another name", "name")
    objectives = [objective.id for objective in study.objectives]
    for name in profile.weights:
        if name not in kept:
            check_known(name, objectives, "objectives", "weights")
    if not profile.shares(objectives):
        raise refuse("all are zero on the study’s present objectives; give at least one a weight above 0", "weights")
