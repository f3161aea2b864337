"""The tables of studies, runs and results. A change here needs a migration."""

import secrets
from datetime import UTC, datetime
from typing import Any, Literal

from sqlalchemy import JSON, DateTime, Dialect, ForeignKey, LargeBinary, MetaData, String, Text, TypeDecorator, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

RunStatus = Literal["queued", "running", "done", "failed", "cancelled"]
BlockStatus = Literal["pending", "done", "failed"]
ACTIVE = ("queued", "running")


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    return secrets.token_hex(6)


class _Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite forgets the zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "ix": "ix_%(column_0_label)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map = {
        str: Text,
        bytes: LargeBinary,
        datetime: _Moment,
        dict[str, Any]: JSON(none_as_null=True),
        RunStatus: String(16),
        BlockStatus: String(16),
    }


class StudyRow(Base):
    """A study as its files gave it."""

    __tablename__ = "studies"
    name: Mapped[str] = mapped_column(primary_key=True)
    document: Mapped[dict[str, Any]]
    revision: Mapped[int] = mapped_column(default=1)  # rises with any change to the study or its parts
    loaded_at: Mapped[datetime] = mapped_column(default=now)
    uploaded: Mapped[bool] = mapped_column(default=False)  # so this may be its only copy


class PartRow(Base):
    """A procedure, scenario or objective that was added or changed through the API. No document: removed."""

    __tablename__ = "study_parts"
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), primary_key=True)
    kind: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    document: Mapped[dict[str, Any] | None]
    revision: Mapped[int]
    position: Mapped[int]


class ImportedValuesRow(Base):
    """A part of the values of imported results, which are identified by their digest."""

    __tablename__ = "imported_values"
    study: Mapped[str] = mapped_column(ForeignKey("studies.name", ondelete="CASCADE"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    part: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]


class RunRow(Base):
    __tablename__ = "runs"
    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    study: Mapped[str] = mapped_column(ForeignKey("studies.name"), index=True)
    inputs: Mapped[dict[str, Any]] = mapped_column(deferred=True)  # a frozen copy of the study
    fingerprint: Mapped[str] = mapped_column(index=True)  # of the inputs, but for the replicates
    replicates: Mapped[int]
    cells: Mapped[int]
    version: Mapped[str]
    engine_version: Mapped[int]
    status: Mapped[RunStatus] = mapped_column(index=True)
    error: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    finished_at: Mapped[datetime | None]
    started_by: Mapped[str | None]
    idempotency_key: Mapped[str | None] = mapped_column(index=True)
    request_hash: Mapped[str | None]  # of the request that came with the key


class RunCellRow(Base):
    """One of a run's cells. Runs with equal keys share the blocks."""

    __tablename__ = "run_cells"
    run_id: Mapped[str] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    scenario: Mapped[str]
    procedure: Mapped[str]
    scenario_key: Mapped[str]
    cell_key: Mapped[str] = mapped_column(index=True)


class BlockRow(Base):
    """A range of a cell's replicates. A cell's blocks run on from 0 without gap or overlap."""

    __tablename__ = "blocks"
    cell_key: Mapped[str] = mapped_column(primary_key=True)
    first: Mapped[int] = mapped_column(primary_key=True)
    stop: Mapped[int]
    status: Mapped[BlockStatus] = mapped_column(default="pending")
    error: Mapped[str | None]
    leased_until: Mapped[datetime | None] = mapped_column(index=True)  # while it is out with a worker
    claimed: Mapped[bool] = mapped_column(server_default=false())  # a worker has begun it under this lease
    attempts: Mapped[int] = mapped_column(server_default="0")


class WorkerRow(Base):
    """The heartbeat of one worker process."""

    __tablename__ = "workers"
    name: Mapped[str] = mapped_column(primary_key=True)
    seen_at: Mapped[datetime]


class SeriesRow(Base):
    """One series of one block: little-endian 32-bit floats, year by year."""

    __tablename__ = "series"
    cell_key: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    first: Mapped[int] = mapped_column(primary_key=True)
    years: Mapped[int]
    data: Mapped[bytes]


class BaselineRow(Base):
    __tablename__ = "baselines"
    scenario_key: Mapped[str] = mapped_column(primary_key=True)
    document: Mapped[dict[str, Any]]
