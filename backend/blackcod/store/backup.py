"""Backups: every table in one zip file, which restores into either kind of database."""

import base64
import json
import zipfile
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Integer, LargeBinary, MetaData, Table, func, insert, select
from sqlalchemy.exc import StatementError

from blackcod.errors import InputError, refuse
from blackcod.store.database import Database, cause_of, check_revision, migrate, revision_of
from blackcod.version import __version__

FORMAT_VERSION = 1
_MANIFEST = "manifest.json"
_ROWS_AT_ONCE = 100
_LONGEST_ROW = 64_000_000  # bytes
# Neither says anything that outlives the processes which wrote it.
_LEFT_OUT = ("alembic_version", "workers")


def back_up(database: Database, path: Path) -> dict[str, int]:
    """Write the database as it was at one moment, and return the number of rows in each table."""
    unfinished = path.with_name(f"{path.name}.part")
    options = {} if database.is_sqlite else {"isolation_level": "REPEATABLE READ"}
    try:
        unfinished.touch(mode=0o600)  # it holds the accounts
        with (
            database.engine.connect().execution_options(**options) as connection,
            zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            counts = {table.name: _write_table(connection, table, archive) for table in _tables(connection)}
            manifest = {"format": FORMAT_VERSION, "version": __version__, "revision": revision_of(connection)}
            archive.writestr(_MANIFEST, json.dumps(manifest | {"rows": counts}, indent=1))
        unfinished.replace(path)
    except OSError as error:
        raise refuse(f"cannot be written ({error.strerror}); choose another place", file=str(path)) from None
    finally:
        if unfinished.is_file():
            unfinished.unlink()
    return counts


def restore(database: Database, path: Path, *, replace: bool = False) -> dict[str, int]:
    """Put a backup into an empty database or, with `replace`, in place of all that it holds. It is all or nothing."""
    try:
        with zipfile.ZipFile(path) as archive, database.writing() as session:
            manifest, connection = _manifest(archive, path), session.connection()
            if not replace and any(
                connection.scalar(select(1).select_from(each).limit(1)) for each in _tables(connection)
            ):
                raise refuse("is not empty; restore with --replace to discard what it holds", file=database.name)
            if database.is_sqlite:
                connection.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
            _reflected(connection).drop_all(connection)
            # The tables as that release had them, so that its rows then go through the migrations.
            migrate(connection, database.name, manifest["revision"])
            counts = {table.name: _read_table(connection, table, archive) for table in _tables(connection)}
            if counts != manifest["rows"]:
                raise ValueError("its tables are not those that its manifest lists")
            migrate(connection, database.name)
    except InputError:
        raise
    except OSError as error:
        raise refuse(f"cannot be read ({cause_of(error)}); check the path", file=str(path)) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, StatementError) as error:
        raise refuse(f"cannot be restored ({cause_of(error)}); nothing was changed", file=str(path)) from None
    database.release_space()
    return counts


def _reflected(connection: Connection) -> MetaData:
    """The tables as the database has them, whatever its revision. The database is blackcod's alone."""
    metadata = MetaData()
    metadata.reflect(connection)
    return metadata


def _tables(connection: Connection) -> list[Table]:
    """Each after those that it refers to."""
    return [table for table in _reflected(connection).sorted_tables if table.name not in _LEFT_OUT]


def _manifest(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    with archive.open(_MANIFEST) as file:
        manifest: dict[str, Any] = json.loads(file.read(_LONGEST_ROW))
    if manifest["format"] != FORMAT_VERSION:
        raise refuse(f"has the backup format {manifest['format']!r}; upgrade blackcod", file=str(path))
    check_revision(str(manifest["revision"]), str(path))
    return manifest


def _write_table(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    count = 0
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as file:
        # A record that supersedes another must come after it.
        order = [table.c.number] if table.name == "decisions" else table.primary_key
        for row in connection.execute(select(table).order_by(*order).execution_options(yield_per=_ROWS_AT_ONCE)):
            file.write(json.dumps(row._asdict(), default=_as_text).encode() + b"\n")
            count += 1
    return count


def _as_text(value: datetime | bytes) -> str:
    if isinstance(value, datetime):
        return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
    return base64.b64encode(value).decode()


def _from_text(column: Column[Any], value: Any) -> Any:
    if value is not None and isinstance(column.type, DateTime):
        return datetime.fromisoformat(value)
    if value is not None and isinstance(column.type, LargeBinary):
        return base64.b64decode(value, validate=True)
    return value


def _read_table(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    count = 0
    for column in table.columns:
        if hasattr(column.type, "none_as_null"):
            column.type.none_as_null = True
    for rows in _batches(table, archive):
        connection.execute(insert(table), rows)
        count += len(rows)
    counter = table.autoincrement_column
    if connection.dialect.name == "postgresql" and counter is not None and isinstance(counter.type, Integer) and count:
        sequence = func.pg_get_serial_sequence(table.name, counter.name)
        connection.execute(select(func.setval(sequence, func.max(counter))))
    return count


def _batches(table: Table, archive: zipfile.ZipFile) -> Iterator[list[dict[str, Any]]]:
    rows = []
    with archive.open(f"{table.name}.jsonl") as file:
        while line := file.readline(_LONGEST_ROW):
            given = json.loads(line)
            rows.append({column.name: _from_text(column, given[column.name]) for column in table.columns})
            if len(rows) == _ROWS_AT_ONCE:
                yield rows
                rows = []
    if rows:
        yield rows
