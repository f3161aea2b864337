"""The queue of blocks. The database is the only record of it, so a restart loses nothing."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import ColumnElement, and_, select, tuple_
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from blackcod.population.baseline import Baseline
from blackcod.simulation.series import ENGINE_VERSION, Values
from blackcod.store.series import write_series
from blackcod.store.tables import ACTIVE, BaselineRow, BlockRow, RunCellRow, RunRow, now

# Joins a run to its cells, and those to the blocks that hold the run's replicates.
NEEDED = and_(
    RunCellRow.run_id == RunRow.id, BlockRow.cell_key == RunCellRow.cell_key, BlockRow.first < RunRow.replicates
)

# What runs may be waiting for.
Hindrance = Literal["broker", "worker", "database"]


@dataclass(frozen=True)
class Task:
    """A block to compute, and a run whose inputs describe it."""

    run_id: str
    scenario: str
    procedure: str
    scenario_key: str
    cell_key: str
    replicates: range

    @property
    def block(self) -> tuple[str, int]:
        return self.cell_key, self.replicates.start


def unsettled_runs(session: Session) -> list[RunRow]:
    """End the runs that can be, and list the rest smallest first: a quick question does not wait behind a long run."""
    # A run of a later engine is left to the processes that have it.
    query = select(RunRow).where(RunRow.status.in_(ACTIVE), RunRow.engine_version <= ENGINE_VERSION)
    runs = session.scalars(query.order_by(RunRow.cells * RunRow.replicates, RunRow.created_at)).all()
    for run in runs:
        settle(session, run)
    return [run for run in runs if run.status in ACTIVE]


def pending_blocks(
    session: Session, run: RunRow, most: int, *conditions: ColumnElement[bool]
) -> list[tuple[RunCellRow, BlockRow]]:
    """The first of the blocks that a run still needs, each once."""
    if most < 1:
        return []
    query = select(RunCellRow, BlockRow).where(NEEDED, RunRow.id == run.id, BlockRow.status == "pending", *conditions)
    found = session.execute(query.order_by(RunCellRow.position, BlockRow.first).limit(most))
    return list({block: (cell, block) for cell, block in found}.values())


def task_of(cell: RunCellRow, block: BlockRow) -> Task:
    replicates = range(block.first, block.stop)
    return Task(cell.run_id, cell.scenario, cell.procedure, cell.scenario_key, cell.cell_key, replicates)


def next_task(session: Session, under_way: Collection[tuple[str, int]]) -> Task | None:
    others = [tuple_(BlockRow.cell_key, BlockRow.first).not_in(list(under_way))] if under_way else []
    for run in unsettled_runs(session):
        for cell, block in pending_blocks(session, run, 1, *others):
            run.status = "running"
            return task_of(cell, block)
    return None


def save_block(session: Session, task: Task, baseline: Baseline, series: dict[str, Values]) -> None:
    """A block that is computed twice is stored once."""
    block = session.get(BlockRow, task.block, with_for_update=True)
    # After a deletion, the same key and start may belong to a block of another length.
    if block is None or block.status == "done" or block.stop != task.replicates.stop:
        return
    block.status, block.error, block.leased_until = "done", None, None
    write_series(session, task.cell_key, block.first, series)
    if not session.scalar(select(BaselineRow.scenario_key).filter_by(scenario_key=task.scenario_key)):
        # Another worker may be storing the same.
        with suppress(IntegrityError), session.begin_nested():
            session.add(BaselineRow(scenario_key=task.scenario_key, document=baseline.model_dump(mode="json")))


def fail_block(session: Session, task: Task, error: str) -> None:
    block = session.get(BlockRow, task.block, with_for_update=True)
    if block is not None and block.status == "pending":
        block.status, block.error, block.leased_until = "failed", error, None


def fail_run(session: Session, run_id: str, error: str) -> None:
    run = session.get(RunRow, run_id)
    if run is not None and run.status in ACTIVE:
        run.status, run.error, run.finished_at = "failed", error, now()


def settle(session: Session, run: RunRow) -> None:
    """End a run that has nothing left to compute, or that this engine cannot continue."""

    def any_block(status: str) -> bool:
        query = select(BlockRow.first).where(NEEDED, RunRow.id == run.id, BlockRow.status == status)
        return session.scalar(query.limit(1)) is not None

    if not any_block("pending"):
        run.error = "Some cells could not be computed. The others are kept." if any_block("failed") else None
    elif run.engine_version != ENGINE_VERSION:
        run.error = "Another version of the engine began this run, and results must not be mixed. Start a new run."
    else:
        return
    run.status, run.finished_at = "failed" if run.error else "done", now()
