"""Storing the values of imported results. They belong to the study, and outlast any run of it."""

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from blackcod.errors import NotFoundError
from blackcod.store.tables import ImportedValuesRow
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy

_PART_BYTES = 4_000_000  # well within a backup's longest row


def write_values(session: Session, study: AnyStudy) -> None:
    """Those of an earlier import stay, since its runs still show them."""
    if not isinstance(study, ImportedStudy) or study.values is None:
        return
    key = {"study": study.name, "digest": study.results.digest}
    session.flush()
    if session.scalar(select(ImportedValuesRow.part).filter_by(**key).limit(1)) is None:
        for part, start in enumerate(range(0, len(study.values), _PART_BYTES)):
            data = study.values[start : start + _PART_BYTES]
            session.execute(insert(ImportedValuesRow).values(**key, part=part, data=data))


def read_values(session: Session, study: ImportedStudy) -> bytes:
    query = select(ImportedValuesRow.data).filter_by(study=study.name, digest=study.results.digest)
    if values := b"".join(session.scalars(query.order_by(ImportedValuesRow.part))):
        return values
    raise NotFoundError(f"the imported results of {study.name} are no longer stored; import them again")
