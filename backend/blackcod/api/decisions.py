"""A study's decision records. No route edits or deletes one."""

from fastapi import APIRouter
from pydantic import Field, field_validator

from blackcod.api.addresses import WantedView, checked_address
from blackcod.api.authors import Signed, TheUserName, author_of
from blackcod.api.dependencies import TheService, TheStudy
from blackcod.api.paging import Limit, Offset
from blackcod.figures.evidence import evidence_in
from blackcod.figures.selection import Selection
from blackcod.store import decisions
from blackcod.store.decisions import Decision
from blackcod.study.fields import Label, Name, Prose

router = APIRouter(prefix="/decisions")


class NewDecision(Signed):
    """The server takes the evidence from `view`: its run, scenarios, weights and procedures."""

    procedure: Label
    reasons: Prose
    dissent: Prose | None = None
    view: WantedView
    supersedes: Name | None = Field(None, description="The id of the record in force. Absent for a study's first.")

    @field_validator("reasons")
    @classmethod
    def _given(cls, reasons: str) -> str:
        if not reasons:
            raise ValueError("is empty; say why the procedure was chosen")
        return reasons


@router.get("")
def list_decisions(current: TheStudy, service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[Decision]:
    """The newest first, which is the one in force."""
    return decisions.decisions_of(service.database, current.name, limit, offset)


@router.post("", status_code=201)
def record_decision(current: TheStudy, wanted: NewDecision, service: TheService, user: TheUserName) -> Decision:
    """Record a decision for good. 409 unless `supersedes` names the record in force, or there is none."""
    address = checked_address(service, current.name, wanted.view)
    run = service.runs.get(address.run)
    evidence = evidence_in(Selection(service.runs.results(run), wanted.view.query), run, wanted.procedure)
    return decisions.add_decision(
        service.database,
        current.name,
        address,
        evidence,
        reasons=wanted.reasons,
        dissent=wanted.dissent or None,
        author=author_of(wanted, user),
        supersedes=wanted.supersedes,
    )


@router.get("/{decision_id}")
def get_decision(current: TheStudy, decision_id: str, service: TheService) -> Decision:
    return decisions.find_decision(service.database, current.name, decision_id)
