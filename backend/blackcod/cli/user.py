"""`blackcod user`. The commands work on the database, and a running server follows them at once."""

import getpass
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.common import emit, emit_table
from blackcod.errors import refuse

if TYPE_CHECKING:
    from blackcod.accounts.users import User
    from blackcod.store.database import Database

app = typer.Typer(no_args_is_help=True, help="Manage accounts. Once there is one, the server asks everyone to sign in.")


class _Role(StrEnum):
    VIEWER = "viewer"
    MEMBER = "member"
    ANALYST = "analyst"
    ADMINISTRATOR = "administrator"


_Name = Annotated[str, typer.Argument(help="The name that the user signs in with, and that others see.")]
_FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from the first line of standard input.")
]


@app.command()
def add(
    name: _Name,
    role: Annotated[
        _Role | None, typer.Option(help="Absent: administrator for the first user, and viewer for any other.")
    ] = None,
    password_stdin: _FromStdin = False,
) -> None:
    """Add a user."""
    from blackcod.accounts import users

    with _database() as database:
        users.check_new_user(database, name, role.value if role else None)
        user = users.add_user(database, name, _new_password(password_stdin), role.value if role else None)
        _record(database, "add", user, role=user.role)
    emit(f"Added {user.name} as {user.role}.")


@app.command("list")
def list_users() -> None:
    """List the users and their roles."""
    from blackcod.accounts import users

    with _database() as database:
        rows = [[each.name, each.role, f"{each.created_at:%Y-%m-%d}"] for each in users.all_users(database)]
    if rows:
        emit_table(["Name", "Role", "Added"], rows, text_columns=3)
    else:
        emit("There are no users, so there is no login. Add one with `blackcod user add NAME`.")


@app.command()
def password(name: _Name, password_stdin: _FromStdin = False) -> None:
    """Set a user's password, and end their sessions."""
    from blackcod.accounts import users

    with _database() as database:
        user = users.find_user(database, name)
        users.set_password(database, user.id, _new_password(password_stdin))
        _record(database, "password", user)
    emit(f"Changed the password of {user.name}, and ended their sessions.")


@app.command()
def role(name: _Name, role: Annotated[_Role, typer.Argument(help="The new role.")]) -> None:
    """Change a user's role."""
    from blackcod.accounts import users

    with _database() as database:
        before = users.set_role(database, users.find_user(database, name).id, role.value)
        _record(database, "role", before, role=role.value, former_role=before.role)
    emit(f"The role of {before.name} is now {role.value}.")


@app.command()
def remove(name: _Name) -> None:
    """Remove a user, with their sessions, tokens, invitations and links. What they wrote stays."""
    from blackcod.accounts import users

    with _database() as database:
        user = users.remove_user(database, users.find_user(database, name).id)
        _record(database, "remove", user, role=user.role)
    emit(f"Removed {user.name}.")


@contextmanager
def _database() -> Iterator["Database"]:
    from blackcod.settings import read_settings
    from blackcod.store.database import Database

    settings = read_settings()
    with closing(Database(settings.home, settings.database_url)) as database:
        yield database


def _new_password(from_stdin: bool) -> str:
    from blackcod.accounts.passwords import MIN_PASSWORD_LENGTH

    if from_stdin:
        try:
            return sys.stdin.readline().rstrip("\r\n")
        except UnicodeDecodeError:
            raise refuse("is not text in this terminal's encoding; give it as UTF-8", "password") from None
    if not sys.stdin.isatty():
        raise refuse("cannot be asked for without a terminal; pipe it in with --password-stdin", "password")
    question = f"Password (at least {MIN_PASSWORD_LENGTH} characters)"
    return str(typer.prompt(question, hide_input=True, confirmation_prompt=True, err=True))


def _record(database: "Database", command: str, user: "User", **content: str) -> None:
    from blackcod.accounts.changes import record_change

    try:
        operator = getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        operator = ""
    record_change(database, None, operator, "command", f"user {command}", user.name, {"id": user.id, **content})
