"""Read-only links to one run."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field, SecretStr

from blackcod.accounts import credentials
from blackcod.api.access import TheUser, link_cookie, note_change, set_cookie
from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.paging import Limit, Offset
from blackcod.store.tables import now
from blackcod.study.fields import Document, Label, Whole

MAX_LINK_DAYS = 365

router = APIRouter(tags=["read-only links"])


class NewLink(Document):
    label: Label = Field(examples=["Spring meeting"])
    days: Annotated[Whole, Field(ge=1, le=MAX_LINK_DAYS)] = 14


class Link(BaseModel, from_attributes=True):
    id: str
    label: str
    created_by: str
    created_at: datetime
    expires_at: datetime


class IssuedLink(Link):
    path: str = Field(description="The link, after the server's address. It is shown only this once.")


class LinkOpening(Document):
    token: SecretStr = Field(description="What follows the # in the link.")


class OpenedLink(BaseModel, from_attributes=True):
    run_id: str
    expires_at: datetime


@router.get("/runs/{run_id}/links")
def list_links(run: TheRun, service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[Link]:
    """Those that still work, the newest first."""
    found = credentials.credentials_of(service.database, "link", run_id=run.id)
    return [Link.model_validate(each) for each in found[offset : offset + limit]]


@router.post("/runs/{run_id}/links", status_code=201)
def add_link(run: TheRun, wanted: NewLink, user: TheUser, service: TheService) -> IssuedLink:
    """Whoever holds it reads this run's inputs and results, but no comment, decision, saved view or preference."""
    with service.database.writing() as session:
        made, secret = credentials.issue(session, "link", user.id, wanted.days, wanted.label, run_id=run.id)
    return IssuedLink(path=f"/shared#{secret}", **dict(Link.model_validate(made)))


@router.delete("/runs/{run_id}/links/{link_id}", status_code=204)
def revoke_link(run: TheRun, link_id: str, service: TheService, request: Request) -> None:
    """It stops at once, also in the browsers that have opened it."""
    note_change(request, label=credentials.revoke(service.database, "link", link_id, run_id=run.id).label)


@router.post("/links/open")
def open_link(wanted: LinkOpening, service: TheService, request: Request, response: Response) -> OpenedLink:
    """Set the cookie with which the link's run can be read."""
    secret = wanted.token.get_secret_value()
    with service.database.reading() as session:
        link = OpenedLink.model_validate(credentials.with_secret(session, "link", secret))
    set_cookie(request, response, link_cookie(link.run_id), secret, int((link.expires_at - now()).total_seconds()))
    return link
