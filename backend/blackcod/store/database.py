"""Opening the database, bringing it up to date, and transactions on it."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError
from sqlalchemy.orm import Session

from blackcod.errors import InputError, refuse
from blackcod.store.tables import now

DATABASE_FILE = "blackcod.sqlite3"
_WAIT_SECONDS = 60
_WRITERS_LOCK = int.from_bytes(b"blackcod", "big")


class Database:
    """SQLite in `home` or, given its `url`, PostgreSQL. Safe to share between threads."""

    def __init__(self, home: Path, url: str | None = None, *, migrating: bool = True) -> None:
        self.path = home.expanduser() / DATABASE_FILE
        self.is_sqlite = url is None
        self.engine = _sqlite(self.path) if url is None else _postgresql(url)
        # For messages, so without the password.
        self.name = str(self.path) if url is None else _without_secrets(self.engine.url)
        # SQLite's own wait for a writer is a sleep and a retry; a lock hands over at once.
        self._writer = threading.Lock()
        if migrating:
            self._migrate()

    def _migrate(self) -> None:
        try:
            if self.is_sqlite:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.writing() as session:
                migrate(session.connection(), self.name)
        except InputError:
            self.close()
            raise
        except (OSError, sqlite3.Error, DBAPIError) as error:
            self.close()
            setting = "BLACKCOD_HOME" if self.is_sqlite else "BLACKCOD_DATABASE_URL"
            raise refuse(f"cannot be opened ({cause_of(error)}); check {setting}", file=self.name) from None

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self, *, alone: bool = True) -> Iterator[Session]:
        """A transaction that is committed whole or not at all.

        Writers take turns, across processes too, so what one has read stays true until it commits. One that
        is not `alone` skips the queue where the database allows, and must lock the rows that it relies on.
        """
        turn = self._writer if alone or self.is_sqlite else nullcontext()
        engine = self.engine.execution_options(writes=True)
        with turn, Session(engine, expire_on_commit=False) as session, session.begin():
            if alone and not self.is_sqlite:
                session.execute(select(func.pg_advisory_xact_lock(_WRITERS_LOCK)))
            yield session

    def clock(self, session: Session) -> datetime:
        """The time that every machine agrees on."""
        return now() if self.is_sqlite else session.scalars(select(func.clock_timestamp())).one()

    def release_space(self) -> None:
        """Give what deleted rows took back to the disk. PostgreSQL reuses it by itself."""
        if self.is_sqlite:
            with self._writer, closing(self.engine.raw_connection()) as connection:
                connection.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(PASSIVE);")

    def close(self) -> None:
        self.engine.dispose()


def cause_of(error: BaseException) -> str:
    """In one line, without the statement or its values."""
    return str(getattr(error, "strerror", None) or getattr(error, "orig", error)).partition("\n")[0]


def is_away(error: DBAPIError) -> bool:
    """Whether the connection failed, as against the statement."""
    if isinstance(error.orig, sqlite3.Error):
        return False
    # PostgreSQL's classes of connection failure and of shutdown. A refused connection has no code.
    code = getattr(error.orig, "sqlstate", None)
    return error.connection_invalidated or (code.startswith(("08", "57P")) if code else type(error) is OperationalError)


def migration_config() -> Config:
    config = Config()
    config.set_main_option("script_location", "blackcod.store:migrations")
    return config


def check_revision(revision: str | None, name: str) -> None:
    known = {script.revision for script in ScriptDirectory.from_config(migration_config()).walk_revisions()}
    if revision is not None and revision not in known:
        raise refuse("was written by a newer release of blackcod, and is left untouched; upgrade blackcod", file=name)


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(connection: Connection, name: str, revision: str = "head") -> None:
    check_revision(revision_of(connection), name)
    config = migration_config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def _sqlite(path: Path) -> Engine:
    url = URL.create("sqlite", database=str(path))
    engine = create_engine(
        url, connect_args={"timeout": _WAIT_SECONDS}, pool_size=8, max_overflow=-1, hide_parameters=True
    )
    event.listen(engine, "connect", _configure)
    event.listen(engine, "begin", _begin)
    return engine


def _configure(connection: sqlite3.Connection, record: Any) -> None:
    connection.isolation_level = None  # the driver would begin transactions late, and not for migrations
    if connection.execute("PRAGMA page_count").fetchone() == (0,):
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    for pragma in ("journal_mode = WAL", "journal_size_limit = 16000000", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")


def _postgresql(text: str) -> Engine:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    # An @ left in a password would make part of it the host, which messages name.
    if url is None or url.get_backend_name() not in ("postgresql", "postgres") or "@" in (url.host or ""):
        raise refuse(
            "is not a PostgreSQL address; write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with any @ in the "
            "password as %40, or unset it for SQLite",
            "BLACKCOD_DATABASE_URL",
        )
    return create_engine(
        url.set(drivername="postgresql+psycopg"),
        connect_args={"connect_timeout": 5, "client_encoding": "utf8"},
        pool_size=10,
        max_overflow=30,
        pool_pre_ping=True,  # so that a restart of the database costs no request
        hide_parameters=True,
    )


def _without_secrets(url: URL) -> str:
    return URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()
