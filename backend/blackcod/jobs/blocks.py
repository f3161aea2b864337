"""The queue of blocks. The database is the only record of it, so a restart loses nothing."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import and_, select
from sqlalchemy.orm import Session

from blackcod.population.baseline import Baseline
from blackcod.simulation.series import ENGINE_VERSION, Values
from blackcod.store.series import write_series
from blackcod.store.tables import ACTIVE, BaselineRow, BlockRow, RunCellRow, RunRow, now

# Joins a run to its cells, and those to the blocks that hold the run's replicates.
NEEDED = and_(
    RunCellRow.run_id == RunRow.id, BlockRow.cell_key == RunCellRow.cell_key, BlockRow.first < RunRow.replicates
)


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


def active_runs(session: Session) -> list[RunRow]:
    """Smallest first, so that a quick question does not wait behind a long run."""
    query = select(RunRow).where(RunRow.status.in_(ACTIVE))
    return list(session.scalars(query.order_by(RunRow.cells * RunRow.replicates, RunRow.created_at)))


def next_task(session: Session, under_way: Collection[tuple[str, int]]) -> Task | None:
    for run in active_runs(session):
        settle(session, run)
        if run.status not in ACTIVE:
            continue
        pending = select(RunCellRow, BlockRow).where(NEEDED, RunRow.id == run.id, BlockRow.status == "pending")
        for cell, block in session.execute(pending.order_by(RunCellRow.position).limit(2 * len(under_way) + 1)):
            if (block.cell_key, block.first) not in under_way:
                run.status = "running"
                replicates = range(block.first, block.stop)
                return Task(run.id, cell.scenario, cell.procedure, cell.scenario_key, cell.cell_key, replicates)
    return None


def save_block(session: Session, task: Task, baseline: Baseline, series: dict[str, Values]) -> None:
    """A block that is computed twice is stored once."""
    block = session.get(BlockRow, task.block)
    if block is None or block.status == "done":
        return
    block.status, block.error = "done", None
    write_series(session, task.cell_key, block.first, series)
    if not session.scalar(select(BaselineRow.scenario_key).filter_by(scenario_key=task.scenario_key)):
        session.add(BaselineRow(scenario_key=task.scenario_key, document=baseline.model_dump(mode="json")))


def fail_block(session: Session, task: Task, error: str) -> None:
    block = session.get(BlockRow, task.block)
    if block is not None and block.status == "pending":
        block.status, block.error = "failed", error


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
