"""`blackcod backup` and `blackcod restore`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli.common import emit
from blackcod.errors import refuse


def backup(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the file if it exists.")] = False,
) -> None:
    """Write all studies, runs, records and accounts to one file. The server may be running."""
    from blackcod.settings import read_settings
    from blackcod.store import backup as backups
    from blackcod.store.database import DATABASE_FILE, Database

    settings = read_settings()
    if file.is_dir() or (file.exists() and not replace):
        raise refuse("exists already; choose another name, or give --replace", file=str(file))
    if settings.database_url is None and not (settings.home.expanduser() / DATABASE_FILE).is_file():
        raise refuse("holds no database to back up; check BLACKCOD_HOME", file=str(settings.home))
    with closing(Database(settings.home, settings.database_url)) as database:
        emit(f"Wrote {_counted(backups.back_up(database, file))} from {database.name} to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `blackcod backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Discard all that the database holds.")] = False,
) -> None:
    """Put a backup into the database, of either kind. Stop the server and the workers first."""
    from blackcod.settings import read_settings
    from blackcod.store import backup as backups
    from blackcod.store.database import Database

    settings = read_settings()
    with closing(Database(settings.home, settings.database_url)) as database:
        emit(f"Restored {_counted(backups.restore(database, file, replace=replace))} into {database.name}.")


def _counted(rows: dict[str, int]) -> str:
    return f"{sum(rows.values()):,} rows (studies: {rows['studies']}, runs: {rows['runs']})"
