"""Signing in and out, and one's own password and API tokens."""

from contextlib import AbstractContextManager
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from pydantic import BaseModel, Field, SecretStr

from blackcod.accounts import credentials, users
from blackcod.accounts.attempts import Attempts
from blackcod.accounts.credentials import SESSION_DAYS
from blackcod.accounts.passwords import MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH
from blackcod.accounts.roles import Role
from blackcod.accounts.users import User
from blackcod.accounts.visitors import Visitor, in_session
from blackcod.api.access import SESSION_COOKIE, TheUser, TheVisitor, note_change, set_cookie, unknown
from blackcod.api.dependencies import TheService
from blackcod.api.errors import Failure
from blackcod.errors import refuse
from blackcod.store.database import Database
from blackcod.study.fields import Document, Label, Whole

MAX_TOKEN_DAYS = 730

router = APIRouter(tags=["account"])

NewPassword = Annotated[SecretStr, Field(description=f"{MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters.")]
_TOO_MANY = {"model": Failure, "description": "Too many wrong passwords; wait for Retry-After seconds"}


class Login(Document):
    name: Label = Field(examples=["Chair"])
    password: SecretStr


class PasswordChange(Document):
    password: SecretStr = Field(description="The present one.")
    new_password: NewPassword


class Session(BaseModel):
    """`role` is the one that the request acts with, which for a token may be below the user's."""

    user: User
    role: Role
    csrf_token: str | None = Field(description="With the cookie, send it as X-CSRF-Token in every change.")

    @classmethod
    def of(cls, visitor: Visitor) -> "Session":
        return cls.model_validate({"user": visitor.user, "role": visitor.level, "csrf_token": visitor.csrf_token})


class NewToken(Document):
    label: Label = Field(examples=["Weekly report"])
    role: Role | None = Field(None, description="Absent: your own. It never acts above your role at the time.")
    days: Annotated[Whole, Field(ge=1, le=MAX_TOKEN_DAYS)] = 90


class Token(BaseModel, from_attributes=True):
    id: str
    label: str
    role: Role
    created_at: datetime
    expires_at: datetime


class IssuedToken(Token):
    token: str = Field(description="Send it as `Authorization: Bearer ...`. It is shown only this once.")


async def _session_user(user: TheUser, visitor: TheVisitor) -> User:
    """A token that has leaked must not be able to outlive its own revocation."""
    if visitor.via != "session":
        raise HTTPException(403, "An API token cannot do this. Sign in with your password.")
    return user


_TheSessionUser = Annotated[User, Depends(_session_user)]


@router.post("/session", status_code=201, responses={429: _TOO_MANY})
def sign_in(wanted: Login, service: TheService, request: Request, response: Response) -> Session:
    """Set the session's cookie. A program is better served by an API token."""
    with _attempt(request, wanted.name):
        started = users.start_session(service.database, wanted.name, wanted.password.get_secret_value())
        if started is None:
            raise unknown("The name or the password is wrong. Check both, or ask an administrator.")
    return _entered(request, response, *started)


@router.get("/session")
def get_session(user: TheUser, visitor: TheVisitor) -> Session:
    """Who the cookie or the token belongs to."""
    return Session.of(visitor)


@router.delete("/session", status_code=204)
def sign_out(
    user: _TheSessionUser, visitor: TheVisitor, service: TheService, request: Request, response: Response
) -> None:
    credentials.revoke(service.database, "session", visitor.credential_id or "", user_id=user.id)
    set_cookie(request, response, SESSION_COOKIE, "", 0)


@router.put("/account/password", responses={429: _TOO_MANY})
def change_password(
    wanted: PasswordChange, user: _TheSessionUser, service: TheService, request: Request, response: Response
) -> Session:
    """End all your sessions, and start a new one. API tokens go on working."""
    with _attempt(request, user.name):
        if not users.knows_password(service.database, user.name, wanted.password.get_secret_value()):
            raise refuse("is not your present password; type it again", "password")
    users.set_password(service.database, user.id, wanted.new_password.get_secret_value(), "new_password")
    return new_session(request, response, service.database, user)


@router.get("/account/tokens")
def list_tokens(user: TheUser, service: TheService) -> list[Token]:
    """Your own that still work, the newest first."""
    return [
        Token.model_validate(each) for each in credentials.credentials_of(service.database, "token", user_id=user.id)
    ]


@router.post("/account/tokens", status_code=201)
def add_token(wanted: NewToken, user: _TheSessionUser, visitor: TheVisitor, service: TheService) -> IssuedToken:
    role = wanted.role or user.role
    if not visitor.may(role):
        raise refuse(f"is above your own; choose {user.role} or lower", "role")
    with service.database.writing() as session:
        made, secret = credentials.issue(session, "token", user.id, wanted.days, wanted.label, role=role)
    return IssuedToken(token=secret, **dict(Token.model_validate(made)))


@router.delete("/account/tokens/{token_id}", status_code=204)
def revoke_token(token_id: str, user: TheUser, service: TheService, request: Request) -> None:
    note_change(request, label=credentials.revoke(service.database, "token", token_id, user_id=user.id).label)


def new_session(request: Request, response: Response, database: Database, user: User) -> Session:
    """For a user who has just chosen a password."""
    with database.writing() as session:
        _, secret = credentials.issue(session, "session", user.id, SESSION_DAYS)
    return _entered(request, response, user, secret)


def _entered(request: Request, response: Response, user: User, secret: str) -> Session:
    set_cookie(request, response, SESSION_COOKIE, secret, SESSION_DAYS * 86_400)
    request.state.visitor = in_session(user, secret)  # for the record of changes
    return Session.of(request.state.visitor)


def _attempt(request: Request, name: str) -> AbstractContextManager[None]:
    attempts: Attempts = request.app.state.attempts
    return attempts.attempt(name, request.client.host if request.client else "")
