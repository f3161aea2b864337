"""Opening the database, bringing it up to date, and transactions on it."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from blackcod.errors import InputError, refuse

DATABASE_FILE = "blackcod.sqlite3"
_WAIT_SECONDS = 60


class Database:
    """Safe to share between threads."""

    def __init__(self, home: Path) -> None:
        self.path = home.expanduser() / DATABASE_FILE
        url = URL.create("sqlite", database=str(self.path))
        self.engine = create_engine(url, connect_args={"timeout": _WAIT_SECONDS}, pool_size=8, max_overflow=-1)
        event.listen(self.engine, "connect", _configure)
        event.listen(self.engine, "begin", _begin)
        # SQLite's own wait for a writer is a sleep and a retry; a lock hands over at once.
        self._writer = threading.Lock()
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._migrate()
        except InputError:
            self.close()
            raise
        except (OSError, sqlite3.Error, DBAPIError) as error:
            self.close()
            cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
            raise refuse(f"cannot be opened ({cause}); check BLACKCOD_HOME", file=str(self.path)) from None

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """A transaction that is committed whole or not at all. Writers take turns."""
        engine = self.engine.execution_options(writes=True)
        with self._writer, Session(engine, expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()

    def _migrate(self) -> None:
        config = migration_config()
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        with self.writing() as session:
            config.attributes["connection"] = connection = session.connection()
            revision = MigrationContext.configure(connection).get_current_revision()
            if revision is not None and revision not in known:
                raise refuse(
                    "was written by a newer release of blackcod, and is left untouched; upgrade blackcod",
                    file=str(self.path),
                )
            command.upgrade(config, "head")


def migration_config() -> Config:
    config = Config()
    config.set_main_option("script_location", "blackcod.store:migrations")
    return config


def _configure(connection: sqlite3.Connection, record: Any) -> None:
    connection.isolation_level = None  # the driver would begin transactions late, and not for migrations
    for pragma in ("journal_mode = WAL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")
