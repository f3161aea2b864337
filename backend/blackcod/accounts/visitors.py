"""Who is behind a request."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import cast

from sqlalchemy import select

from blackcod.accounts.credentials import Kind, digest
from blackcod.accounts.roles import ROLES, Level, Role, reaches
from blackcod.accounts.users import User
from blackcod.store.account_tables import CredentialRow, UserRow
from blackcod.store.database import Database
from blackcod.store.tables import now


@dataclass(frozen=True)
class Visitor:
    """`via` is the kind of credential that they showed. A guest has no user, and one run."""

    level: Level
    user: User | None = None
    via: Kind | None = None
    credential_id: str | None = None
    run_id: str | None = None
    csrf_token: str | None = field(default=None, repr=False)

    def may(self, needed: Level) -> bool:
        return reaches(self.level, needed)

    def controls(self, maker: str | None, made_at: datetime) -> bool:
        """An analyst controls anyone's comment or run. A member's must also be newer than their account, since
        the name may have been typed by anyone before there were accounts, or have been an earlier user's."""
        return self.may("analyst") or bool(self.user and self.user.name == maker and self.user.created_at <= made_at)


STRANGER = Visitor("anyone")
# Whoever sits at a computer whose server has no accounts.
OWNER = Visitor("administrator")


def in_session(user: User, secret: str, credential_id: str | None = None) -> Visitor:
    """The CSRF token follows from the session's secret, and neither can be had from the other's hash."""
    return Visitor(user.role, user, "session", credential_id, csrf_token=digest(f"csrf {secret}"))


class Door:
    """Once it has seen an account, it asks for a login for as long as the process lives."""

    def __init__(self, database: Database, *, locked: bool = False) -> None:
        self._database = database
        self.locked = locked

    def needs_login(self) -> bool:
        if not self.locked:
            with self._database.reading() as session:
                if session.scalar(select(UserRow.id).limit(1)):
                    self.locked = True
        return self.locked

    def identify(self, shown: Mapping[Kind, str]) -> Visitor:
        """By the first of these secrets that is valid and of its kind, in one query."""
        if not self.needs_login():
            return OWNER
        if not shown:
            return STRANGER
        query = select(CredentialRow, UserRow).join_from(CredentialRow, UserRow).where(CredentialRow.expires_at > now())
        with self._database.reading() as session:
            rows = session.execute(query.where(CredentialRow.secret_hash.in_(map(digest, shown.values()))))
            found = {(credential.kind, credential.secret_hash): (credential, user) for credential, user in rows}
        for kind, secret in shown.items():
            if match := found.get((kind, digest(secret))):
                return _holder(match[0], User.model_validate(match[1]), secret)
        return STRANGER


def _holder(credential: CredentialRow, user: User, secret: str) -> Visitor:
    if credential.kind == "link":
        return Visitor("guest", via="link", run_id=credential.run_id)
    if credential.kind == "token":
        return Visitor(min(user.role, cast(Role, credential.role), key=ROLES.index), user, "token", credential.id)
    return in_session(user, secret, credential.id)
