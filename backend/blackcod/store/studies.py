"""Stored studies: each is its files, with the parts that were added or changed since laid over them."""

import logging
from datetime import datetime
from itertools import count
from typing import Any, Literal

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from blackcod.errors import ConflictError, InputError, NotFoundError
from blackcod.store.database import Database
from blackcod.store.imported import read_values, write_values
from blackcod.store.tables import Base, PartRow, StudyRow, now
from blackcod.study.fields import Document
from blackcod.study.fragments import amended
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy, simulated, study_from
from blackcod.study.objective import Objective
from blackcod.study.procedure import Procedure

Kind = Literal["procedures", "scenarios", "objectives"]

_KEYS = {"procedures": "label", "scenarios": "name", "objectives": "id"}
_log = logging.getLogger(__name__)


class Studies:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[str, tuple[tuple[int, datetime], AnyStudy]] = {}
        # Their files are read again at each start, which would undo any replacement or removal.
        self.from_files: set[str] = set()

    def names(self) -> list[str]:
        with self._database.reading() as session:
            return list(session.scalars(select(StudyRow.name).order_by(StudyRow.name)))

    def load(self, study: AnyStudy) -> None:
        """Store a study that was read from files. Parts added to an earlier copy of it are kept.

        Of an objective that was edited both here and in the files, the later edit stands.
        """
        document = study.written()
        self.from_files.add(study.name)
        with self._database.writing() as session:
            row = session.get(StudyRow, study.name)
            if row is None:
                session.add(StudyRow(name=study.name, document=document))
            elif row.document != document:
                if row.uploaded:
                    _keep_copy(session, row)
                before = {each["id"]: Objective.model_validate(each) for each in row.document["objectives"]}
                after = {each.id: each for each in study.objectives}
                for key in before | after:
                    if before.get(key) != after.get(key):
                        _write_part(session, row, "objectives", key, after.get(key))
                _replace(row, document, uploaded=False)
                parts = _parts(session, row.name)
                for part in set(parts) - set(_in_force(row, parts)):
                    _log.warning(
                        "The files of %s now have their own %s, so the added one is set aside", row.name, part.key
                    )
            write_values(session, study)

    def save(self, study: AnyStudy, revision: int | None = None) -> int:
        """Store a new study (`revision` None), or replace the one that is at `revision`. Returns its new revision.

        Earlier runs keep their own inputs. Added procedures and scenarios stay, as they do when files are reloaded.
        """
        self._check_not_from_files(study.name, "give this one another name")
        with self._database.writing() as session:
            row = session.get(StudyRow, study.name)
            if row is None and revision is None:
                session.add(StudyRow(name=study.name, document=study.written(), uploaded=True))
                write_values(session, study)
                return 1
            if revision is None:
                raise ConflictError(f"there is already a study {study.name}; choose another name, or replace it")
            row = _row_at(session, study.name, revision)
            objectives = {each.id: each for each in study.objectives}
            for key in {*objectives, *(part.key for part in _parts(session, row.name) if part.kind == "objectives")}:
                _write_part(session, row, "objectives", key, objectives.get(key))
            _replace(row, study.written(), uploaded=True)
            write_values(session, study)
            return row.revision

    def amend(self, name: str, fragment: dict[str, Any], revision: int) -> int:
        """Lay a fragment over the study that is at `revision`. Its added parts stay apart. Returns its new revision."""
        self._check_not_from_files(name, "apply the change to a copy, under a new name")
        with self._database.writing() as session:
            row = _row_at(session, name, revision)
            _replace(row, amended(simulated(study_from(row.document)), fragment).study.written(), uploaded=True)
            return row.revision

    def remove(self, name: str, revision: int) -> None:
        """Only a study that nothing rests on."""
        self._check_not_from_files(name, "start the server without it, and then remove it")
        with self._database.writing() as session:
            row = _row_at(session, name, revision)
            if resting := _resting_on(session, name):
                raise ConflictError(f"the study {name} still has {' and '.join(resting)}; delete those first")
            session.execute(delete(PartRow).filter_by(study=name))
            session.delete(row)

    def revision(self, name: str) -> int:
        """It rises with any change. Read it before the study, so that a change in between is not overwritten."""
        with self._database.reading() as session:
            return _row(session, name).revision

    def _check_not_from_files(self, name: str, mend: str) -> None:
        if name in self.from_files:
            raise ConflictError(f"the study {name} is read from its files each time that the server starts; {mend}")

    def get(self, name: str) -> AnyStudy:
        with self._database.reading() as session:
            return self._current(session, _row(session, name))

    def whole(self, name: str) -> AnyStudy:
        """With the values of any imported results, as its files would have them."""
        with self._database.reading() as session:
            study = self._current(session, _row(session, name))
            if isinstance(study, ImportedStudy):
                return study.model_copy(update={"values": read_values(session, study)})
            return study

    def revisions(self, name: str, kind: Kind) -> dict[str, int]:
        """How often each part has been changed. One that is as its file gave it is absent."""
        with self._database.reading() as session:
            return {part.key: part.revision for part in _parts(session, name) if part.kind == kind}

    def added_scenarios(self, name: str) -> dict[str, int]:
        """The revisions of the scenarios that are not from the study's files."""
        with self._database.reading() as session:
            parts = _in_force(_row(session, name), _parts(session, name))
            return {part.key: part.revision for part in parts if part.kind == "scenarios" and part.document}

    def add_procedure(self, name: str, procedure: Procedure) -> None:
        with self._database.writing() as session:
            row = _row(session, name)
            simulated(self._current(session, row)).with_procedure(procedure)
            _write_part(session, row, "procedures", procedure.label, procedure)

    def change(self, name: str, kind: Kind, key: str, part: Document | None, revision: int | None) -> int:
        """Add a part (`revision` None), or replace or remove one that is at `revision`. Returns its new revision."""
        with self._database.writing() as session:
            row = _row(session, name)
            document = self._current(session, row).written()
            exists = any(each[_KEYS[kind]] == key for each in document[kind])
            stored = session.get(PartRow, (name, kind, key))
            if revision is None and exists:
                raise ConflictError(f"{key} is already among the study's {kind}; choose another {_KEYS[kind]}")
            if revision is not None and not exists:
                raise NotFoundError(f"{key} is not among the study's {kind}; someone may have removed it")
            if revision is not None and revision != (stored.revision if stored else 0):
                raise ConflictError(f"someone else changed {key} since you opened it")
            study_from(_laid_over(document, kind, key, part.written() if part else None))
            if revision is None and stored:
                stored.position = row.revision + 1  # added afresh, so after any part that it may refer to
            return _write_part(session, row, kind, key, part)

    def _current(self, session: Session, row: StudyRow) -> AnyStudy:
        # A study that is removed and saved again starts its revisions afresh.
        state, study = self._known.get(row.name, (None, None))
        if study is None or state != (row.revision, row.loaded_at):
            study = _assemble(row, _in_force(row, _parts(session, row.name)))
            self._known[row.name] = (row.revision, row.loaded_at), study
        return study


def _row(session: Session, name: str) -> StudyRow:
    if row := session.get(StudyRow, name):
        return row
    known = ", ".join(session.scalars(select(StudyRow.name)))
    raise NotFoundError(f"there is no study {name!r}; choose from {known}")


def _row_at(session: Session, name: str, revision: int) -> StudyRow:
    row = _row(session, name)
    if row.revision != revision:
        raise ConflictError(f"someone else changed the study {name} since you opened it; look at it again")
    return row


def _resting_on(session: Session, name: str) -> list[str]:
    """Such as "runs (2)", for each table that refers to the study."""
    keys = [key for table in Base.metadata.sorted_tables for key in table.foreign_keys]
    columns = [
        key.parent for key in keys if key.column.table.name == StudyRow.__tablename__ and key.ondelete != "CASCADE"
    ]
    counts = {each.table.name: session.scalar(select(func.count()).where(each == name)) for each in columns}
    return [f"{table.replace('_', ' ')} ({n})" for table, n in counts.items() if n and table != PartRow.__tablename__]


def _replace(row: StudyRow, document: dict[str, Any], *, uploaded: bool) -> None:
    row.document, row.uploaded, row.revision, row.loaded_at = document, uploaded, row.revision + 1, now()


def _keep_copy(session: Session, row: StudyRow) -> None:
    """Of an uploaded study whose name is about to go to one from files."""
    study = _assemble(row, _in_force(row, _parts(session, row.name)))
    names = (f"{row.name[:48]}-uploaded-{number}" for number in count(1))
    name = next(each for each in names if session.get(StudyRow, each) is None)
    values = {"values": read_values(session, study)} if isinstance(study, ImportedStudy) else {}
    copy = study.model_copy(update={"name": name, **values})
    session.add(StudyRow(name=name, document=copy.written(), uploaded=True))
    write_values(session, copy)
    _log.warning(
        "The files of %s take the place of the uploaded study of that name, which is kept as %s", row.name, name
    )


def _parts(session: Session, name: str) -> list[PartRow]:
    return list(session.scalars(select(PartRow).filter_by(study=name).order_by(PartRow.position)))


def _in_force(row: StudyRow, parts: list[PartRow]) -> list[PartRow]:
    """A scenario or procedure in the files outranks an added one of its name, which stays stored."""
    in_files = {(kind, each[_KEYS[kind]]) for kind in ("scenarios", "procedures") for each in row.document[kind]}
    return [part for part in parts if (part.kind, part.key) not in in_files]


def _write_part(session: Session, row: StudyRow, kind: Kind, key: str, part: Document | None) -> int:
    row.revision += 1
    stored = session.get(PartRow, (row.name, kind, key))
    if stored is None:
        stored = PartRow(study=row.name, kind=kind, key=key, revision=0, position=row.revision)
        session.add(stored)
    stored.document, stored.revision = part.written() if part else None, stored.revision + 1
    return stored.revision


def _laid_over(document: dict[str, Any], kind: str, key: str, part: dict[str, Any] | None) -> dict[str, Any]:
    parts = {each[_KEYS[kind]]: each for each in document[kind]} | {key: part}
    return document | {kind: [each for each in parts.values() if each is not None]}


def _assemble(row: StudyRow, parts: list[PartRow]) -> AnyStudy:
    """A part that no longer fits the study's files is left out, but stays stored."""
    document = row.document
    for part in parts:
        document = _laid_over(document, part.kind, part.key, part.document)
    try:
        return study_from(document)
    except InputError:
        study = study_from(row.document)
    for part in parts:
        try:
            study = study_from(_laid_over(study.written(), part.kind, part.key, part.document))
        except InputError as error:
            _log.warning("%s no longer fits the study %s, and is left out: %s", part.key, row.name, error)
    return study
