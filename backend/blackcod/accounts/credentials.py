"""Sessions, API tokens, invitations and read-only links. Each is a random secret, of which only a hash is kept."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Literal

from pydantic import BaseModel
from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from blackcod.accounts.roles import Role
from blackcod.errors import ConflictError, NotFoundError
from blackcod.store.account_tables import CredentialRow, UserRow
from blackcod.store.database import Database
from blackcod.store.tables import RunRow, now

Kind = Literal["session", "token", "invitation", "link"]

SESSION_DAYS = 14
MAX_CREDENTIALS = 100  # of one kind, for one user


class Credential(BaseModel):
    """All but the secret. A read-only link has a run and no role, and the others no run."""

    id: str
    label: str
    role: Role | None
    run_id: str | None
    created_by: str
    created_at: datetime
    expires_at: datetime


def digest(secret: str) -> str:
    """A secret has 256 random bits, so it needs neither a salt nor a slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(
    session: Session,
    kind: Kind,
    user_id: str,
    days: int,
    label: str = "",
    *,
    role: Role | None = None,
    run_id: str | None = None,
) -> tuple[Credential, str]:
    """A new credential and its secret, which cannot be had again."""
    user = session.get(UserRow, user_id)
    if user is None or (run_id and session.get(RunRow, run_id) is None):
        raise ConflictError(f"the {'run' if user else 'account'} has just been removed")
    session.execute(
        delete(CredentialRow).where(CredentialRow.expires_at <= now()), execution_options={"synchronize_session": False}
    )
    held = session.scalars(_valid(kind).where(CredentialRow.user_id == user_id)).all()
    if len(held) >= MAX_CREDENTIALS:
        if kind != "session":
            raise ConflictError(f"you have {MAX_CREDENTIALS} {kind}s, which is the limit; revoke one")
        session.delete(held[-1])
    secret = f"blackcod_{secrets.token_urlsafe(32)}"
    row = CredentialRow(kind=kind, secret_hash=digest(secret), user_id=user_id, label=label, role=role, run_id=run_id)
    row.expires_at = now() + timedelta(days=days)
    session.add(row)
    session.flush()
    return _record(row, user), secret


def with_secret(session: Session, kind: Kind, secret: str) -> CredentialRow:
    row: CredentialRow | None = session.scalar(_valid(kind).where(CredentialRow.secret_hash == digest(secret)))
    if row:
        return row
    fates = "been used, expired or been revoked" if kind == "invitation" else "expired or been revoked"
    raise NotFoundError(f"This {kind} has {fates}, or was not copied whole. Ask for a new one.")


def credentials_of(database: Database, kind: Kind, **having: str) -> list[Credential]:
    """Those that still work, the newest first. `having` may give a `user_id` or a `run_id`."""
    with database.reading() as session:
        return [_record(*found) for found in session.execute(_valid(kind, **having))]


def revoke(database: Database, kind: Kind, credential_id: str, **having: str) -> Credential:
    with database.writing() as session:
        found = session.execute(_valid(kind, id=credential_id, **having)).first()
        if found is None:
            raise NotFoundError(f"there is no {kind} {credential_id!r}; it may have expired or been revoked")
        session.delete(found[0])
        return _record(*found)


def _valid(kind: Kind, **having: str) -> Select[CredentialRow, UserRow]:
    query = select(CredentialRow, UserRow).join_from(CredentialRow, UserRow).where(CredentialRow.kind == kind)
    conditions = [getattr(CredentialRow, name) == value for name, value in having.items()]
    return query.where(CredentialRow.expires_at > now(), *conditions).order_by(CredentialRow.created_at.desc())


def _record(row: CredentialRow, maker: UserRow) -> Credential:
    copied = {name: getattr(row, name) for name in Credential.model_fields if name != "created_by"}
    return Credential(created_by=maker.name, **copied)
