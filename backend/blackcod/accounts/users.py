"""Users. Once there is one, there is always an administrator."""

import unicodedata
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from blackcod.accounts import credentials, passwords
from blackcod.accounts.roles import Role
from blackcod.errors import ConflictError, NotFoundError, refuse
from blackcod.store.account_tables import CredentialRow, UserRow
from blackcod.store.database import Database

MAX_NAME_LENGTH = 64


class User(BaseModel, frozen=True, from_attributes=True):
    id: str
    name: str
    role: Role
    created_at: datetime


def name_key(name: str) -> str:
    """Names that differ only in case or spacing are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).encode(errors="replace").decode()


def has_administrator(database: Database) -> bool:
    with database.reading() as session:
        return _administrators(session) > 0


def all_users(database: Database) -> list[User]:
    with database.reading() as session:
        rows = sorted(session.scalars(select(UserRow)), key=lambda row: row.name_key)
        return [User.model_validate(row) for row in rows]


def find_user(database: Database, name: str) -> User:
    with database.reading() as session:
        if row := _named(session, name):
            return User.model_validate(row)
    raise NotFoundError(f"there is no user {name!r}; `blackcod user list` shows them all")


def check_new_user(database: Database, name: str, role: Role | None) -> None:
    """Refuse what `add_user` would, before anyone is asked for a password."""
    with database.reading() as session:
        _new_row(session, name, role)


def add_user(database: Database, name: str, password: str, role: Role | None = None) -> User:
    """Without a role, the first user is an administrator and any other a viewer."""
    password_hash = passwords.hashed(password)
    with database.writing() as session:
        return _added(session, _new_row(session, name, role), password_hash)


def accept_invitation(database: Database, secret: str, name: str, password: str) -> tuple[User, str]:
    """The new user, and the id of the invitation. A name or password that is refused does not use it up."""
    with database.reading() as session:
        credentials.with_secret(session, "invitation", secret)  # before the hash, which is costly
    password_hash = passwords.hashed(password)
    with database.writing() as session:
        invitation = credentials.with_secret(session, "invitation", secret)
        session.delete(invitation)
        return _added(session, _new_row(session, name, invitation.role), password_hash), invitation.id


def start_session(database: Database, name: str, password: str) -> tuple[User, str] | None:
    """The user and the secret of a new session, or None for a wrong name or password."""
    row = _verified(database, name, password)
    if row is None:
        return None
    with database.writing() as session:
        # The password may have changed while it was being checked.
        if not session.scalar(select(UserRow.id).filter_by(id=row.id, password_hash=row.password_hash)):
            return None
        return User.model_validate(row), credentials.issue(session, "session", row.id, credentials.SESSION_DAYS)[1]


def knows_password(database: Database, name: str, password: str) -> bool:
    return _verified(database, name, password) is not None


def set_password(database: Database, user_id: str, password: str, field: str = "password") -> None:
    """It ends all the user's sessions."""
    password_hash = passwords.hashed(password, field)
    with database.writing() as session:
        _row(session, user_id).password_hash = password_hash
        session.execute(delete(CredentialRow).filter_by(user_id=user_id, kind="session"))


def set_role(database: Database, user_id: str, role: Role) -> User:
    """The user as they were before."""
    with database.writing() as session:
        row = _row(session, user_id)
        before = User.model_validate(row)
        if role != "administrator":
            _keep_an_administrator(session, row)
            # Or an invitation would be a way back to the role.
            session.execute(delete(CredentialRow).filter_by(user_id=user_id, kind="invitation"))
        row.role = role
        return before


def remove_user(database: Database, user_id: str) -> User:
    """Their sessions, tokens, invitations and links go too. What they wrote stays, under their name."""
    with database.writing() as session:
        row = _row(session, user_id)
        _keep_an_administrator(session, row)
        session.delete(row)
        return User.model_validate(row)


def _verified(database: Database, name: str, password: str) -> UserRow | None:
    with database.reading() as session:
        row = _named(session, name)
    return row if passwords.matches(password, row.password_hash if row else None) else None


def _new_row(session: Session, name: str, role: str | None) -> UserRow:
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not 1 <= len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        raise refuse(f"must be 1 to {MAX_NAME_LENGTH} visible characters; choose another", "name")
    if _named(session, name):
        raise refuse(f"{name!r} is taken; choose another", "name")
    first = _administrators(session) == 0
    if first and role not in (None, "administrator"):
        raise ConflictError("the first user must be an administrator, who can then manage the others; leave out --role")
    return UserRow(name=name, name_key=name_key(name), role=role or ("administrator" if first else "viewer"))


def _added(session: Session, row: UserRow, password_hash: str) -> User:
    row.password_hash = password_hash
    session.add(row)
    session.flush()
    return User.model_validate(row)


def _named(session: Session, name: str) -> UserRow | None:
    return session.scalar(select(UserRow).filter_by(name_key=name_key(name)))


def _row(session: Session, user_id: str) -> UserRow:
    if row := session.get(UserRow, user_id):
        return row
    raise NotFoundError(f"there is no user with the id {user_id!r}; someone may have removed them")


def _administrators(session: Session) -> int:
    return session.scalars(select(func.count()).where(UserRow.role == "administrator")).one()


def _keep_an_administrator(session: Session, leaving: UserRow) -> None:
    if leaving.role == "administrator" and _administrators(session) == 1:
        raise ConflictError(f"{leaving.name} is the last administrator; first give someone else that role")
