"""Users, invitations, and the record of changes."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field, SecretStr

from blackcod.accounts import credentials, users
from blackcod.accounts.changes import Change, recent_changes
from blackcod.accounts.roles import Role
from blackcod.accounts.users import User
from blackcod.api.access import TheUser, note_change
from blackcod.api.dependencies import TheService
from blackcod.api.paging import Limit, Offset
from blackcod.api.sessions import NewPassword, Session, new_session
from blackcod.study.fields import Document, Label, Whole

MAX_INVITATION_DAYS = 30

router = APIRouter(tags=["people"])


class RoleChange(Document):
    role: Role


class NewInvitation(Document):
    label: Label = Field(examples=["Chair"], description="Who it is for. They choose their own name.")
    role: Role
    days: Annotated[Whole, Field(ge=1, le=MAX_INVITATION_DAYS)] = 7


class Invitation(BaseModel, from_attributes=True):
    id: str
    label: str
    role: Role
    created_by: str
    created_at: datetime
    expires_at: datetime


class IssuedInvitation(Invitation):
    path: str = Field(description="The link, after the server's address. It is shown only this once.")


class Acceptance(Document):
    token: SecretStr = Field(description="What follows the # in the invitation's link.")
    name: Label = Field(examples=["Chair"])
    password: NewPassword


@router.get("/users")
def list_users(service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[User]:
    """In the order of their names."""
    return users.all_users(service.database)[offset : offset + limit]


@router.patch("/users/{user_id}")
def change_role(user_id: str, wanted: RoleChange, service: TheService, request: Request) -> User:
    """It holds from their next request. 409 for the last administrator."""
    before = users.set_role(service.database, user_id, wanted.role)
    note_change(request, name=before.name, former_role=before.role)
    return before.model_copy(update={"role": wanted.role})


@router.delete("/users/{user_id}", status_code=204)
def remove_user(user_id: str, service: TheService, request: Request) -> None:
    """Their sessions, tokens, invitations and links end. What they wrote stays. 409 for the last administrator."""
    removed = users.remove_user(service.database, user_id)
    note_change(request, name=removed.name, role=removed.role)


@router.get("/invitations")
def list_invitations(service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[Invitation]:
    """Those that can still be accepted, the newest first."""
    found = credentials.credentials_of(service.database, "invitation")
    return [Invitation.model_validate(each) for each in found[offset : offset + limit]]


@router.post("/invitations", status_code=201)
def add_invitation(wanted: NewInvitation, user: TheUser, service: TheService) -> IssuedInvitation:
    with service.database.writing() as session:
        made, secret = credentials.issue(session, "invitation", user.id, wanted.days, wanted.label, role=wanted.role)
    # A browser never sends what follows the #, so no log of addresses can hold it.
    return IssuedInvitation(path=f"/invitation#{secret}", **dict(Invitation.model_validate(made)))


@router.post("/invitations/accept", status_code=201)
def accept_invitation(wanted: Acceptance, service: TheService, request: Request, response: Response) -> Session:
    """Make an account with the invitation's role, and sign in. An invitation works once."""
    user, invitation_id = users.accept_invitation(
        service.database, wanted.token.get_secret_value(), wanted.name, wanted.password.get_secret_value()
    )
    note_change(request, invitation=invitation_id, role=user.role)
    return new_session(request, response, service.database, user)


@router.delete("/invitations/{invitation_id}", status_code=204)
def revoke_invitation(invitation_id: str, service: TheService, request: Request) -> None:
    note_change(request, label=credentials.revoke(service.database, "invitation", invitation_id).label)


@router.get("/changes")
def list_changes(service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[Change]:
    """Who changed what, the newest first. Nothing is recorded while the server has no accounts."""
    return recent_changes(service.database, limit, offset)
