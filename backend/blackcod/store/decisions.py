"""A study's decision records. One is never edited or deleted, only superseded by a later one that names it."""

from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import Select, select
from sqlalchemy.orm import aliased

from blackcod.errors import ConflictError, NotFoundError, refuse
from blackcod.language.catalog import Language
from blackcod.language.evidence import EvidenceWords, evidence_in_words
from blackcod.performance.evidence import Evidence
from blackcod.store.addresses import ViewAddress
from blackcod.store.database import Database
from blackcod.store.meeting_tables import DecisionRow


class Decision(BaseModel, frozen=True):
    """`number` counts a study's records from 1. `view` is what was shown, and names the run."""

    id: str
    number: int
    supersedes: str | None
    superseded_by: str | None = Field(description="Null for the record in force.")
    procedure: str
    reasons: str
    dissent: str | None
    author: str
    created_at: datetime
    view: ViewAddress
    evidence: Evidence

    def in_words(self, language: Language) -> EvidenceWords:
        return evidence_in_words(self.evidence, language)


def decisions_of(database: Database, study_name: str, limit: int | None = None, offset: int = 0) -> list[Decision]:
    """The newest first, which is the one in force."""
    with database.reading() as session:
        return [_record(*found) for found in session.execute(_chain(study_name).limit(limit).offset(offset))]


def find_decision(database: Database, study_name: str, decision_id: str) -> Decision:
    with database.reading() as session:
        if found := session.execute(_chain(study_name).where(DecisionRow.id == decision_id)).first():
            return _record(*found)
    raise NotFoundError(f"the study has no decision record {decision_id!r}; check the id")


def add_decision(
    database: Database,
    study_name: str,
    view: ViewAddress,
    evidence: Evidence,
    *,
    reasons: str,
    dissent: str | None,
    author: str,
    supersedes: str | None,
) -> Decision:
    """`supersedes` must be the id of the record in force, or None where there is none."""
    with database.writing() as session:
        if supersedes and not session.scalar(_chain(study_name).where(DecisionRow.id == supersedes)):
            raise refuse(f"the study has no decision record {supersedes!r}; name the one in force", "supersedes")
        in_force = session.scalar(_chain(study_name).limit(1))
        if in_force and in_force.id != supersedes:
            raise ConflictError(
                f"{in_force.author} has already recorded a decision, for {in_force.evidence['procedure']['label']}; "
                f"read it, and to replace it give its id {in_force.id} as `supersedes`"
            )
        row = DecisionRow(
            study=study_name,
            number=in_force.number + 1 if in_force else 1,
            supersedes=supersedes,
            reasons=reasons,
            dissent=dissent,
            author=author,
            run_id=view.run,
            tab=view.tab,
            query=view.query,
            evidence=evidence.model_dump(mode="json"),
        )
        session.add(row)
        session.flush()
        return _record(row, None)


def _chain(study_name: str) -> Select[DecisionRow, str]:
    """Each record, with the id of any that supersedes it."""
    later = aliased(DecisionRow)
    return (
        select(DecisionRow, later.id)
        .outerjoin(later, later.supersedes == DecisionRow.id)
        .where(DecisionRow.study == study_name)
        .order_by(DecisionRow.number.desc())
    )


def _record(row: DecisionRow, superseded_by: str | None) -> Decision:
    evidence = Evidence.model_validate(row.evidence)
    return Decision(
        id=row.id,
        number=row.number,
        supersedes=row.supersedes,
        superseded_by=superseded_by,
        procedure=evidence.procedure.label,
        reasons=row.reasons,
        dissent=row.dissent,
        author=row.author,
        created_at=row.created_at,
        view=ViewAddress(run=row.run_id, tab=row.tab, query=row.query),
        evidence=evidence,
    )
