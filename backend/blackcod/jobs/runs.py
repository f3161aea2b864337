"""Stored runs: starting, cancelling and resuming them, and reading their progress and results."""

from dataclasses import dataclass
from functools import lru_cache, partial

from sqlalchemy import Select, case, func, select, update
from sqlalchemy.orm import Session

from blackcod.errors import BusyError, ConflictError, NotFoundError, refuse
from blackcod.jobs.blocks import NEEDED, settle
from blackcod.jobs.cells import blocks_of, cells_of
from blackcod.performance.cell import Cell
from blackcod.performance.imported import imported_cells
from blackcod.performance.results import Results
from blackcod.population.baseline import Baseline
from blackcod.simulation.series import ENGINE_VERSION
from blackcod.store.database import Database
from blackcod.store.imported import read_values
from blackcod.store.series import SeriesReader
from blackcod.store.tables import ACTIVE, BaselineRow, BlockRow, RunCellRow, RunRow, now
from blackcod.study.fields import fingerprint
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy, study_from
from blackcod.version import __version__

MAX_ACTIVE_RUNS = 100
MAX_ACTIVE_RUNS_PER_USER = 5


@dataclass(frozen=True)
class Origin:
    """Who asks for a run and, where a program may repeat its request, the key and a hash of that request."""

    user: str | None = None
    idempotency_key: str | None = None
    request_hash: str | None = None


UNKNOWN = Origin()


@dataclass(frozen=True)
class FailedCell:
    scenario: str
    procedure: str
    error: str


@dataclass(frozen=True)
class Progress:
    cells_done: int
    share_done: float
    failed_cells: list[FailedCell]


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._series = SeriesReader(database)
        self.inputs = lru_cache(maxsize=32)(self._inputs)
        self._results = lru_cache(maxsize=4)(self._results_of)

    def start(self, study: AnyStudy, origin: Origin = UNKNOWN) -> RunRow:
        """A new run of these inputs, which queues only the blocks that no run has asked for before."""
        with self._database.writing() as session:
            return _repeated(session, origin) or _create(session, study, origin)

    def find_or_start(self, study: AnyStudy, origin: Origin = UNKNOWN, *, exactly: bool = False) -> RunRow:
        """A run of these inputs with the most replicates, or with `exactly` theirs; or else a new one."""
        enough = RunRow.replicates == study.replicates if exactly else RunRow.replicates >= study.replicates
        query = (
            select(RunRow)
            .where(RunRow.fingerprint == _fingerprint(study), enough)
            .order_by(RunRow.status != "done", RunRow.status.not_in(ACTIVE), RunRow.replicates.desc())
        )
        with self._database.reading() as session:
            if found := session.scalars(query.limit(1)).first():
                return found
        with self._database.writing() as session:
            return session.scalars(query.limit(1)).first() or _create(session, study, origin)

    def get(self, run_id: str) -> RunRow:
        with self._database.reading() as session:
            return _row(session, run_id)

    def recent(self, study: str | None, limit: int, offset: int = 0) -> list[RunRow]:
        query = select(RunRow).order_by(RunRow.created_at.desc()).limit(limit).offset(offset)
        with self._database.reading() as session:
            return list(session.scalars(query if study is None else query.filter_by(study=study)))

    def cancel(self, run_id: str) -> RunRow:
        """Blocks that are under way still finish, and are kept."""
        with self._database.writing() as session:
            run = _row(session, run_id)
            if run.status in ACTIVE:
                run.status, run.finished_at = "cancelled", now()
            elif run.status != "cancelled":
                raise ConflictError(f"the run has already ended as {run.status}, so it cannot be cancelled")
            return run

    def resume(self, run_id: str, origin: Origin = UNKNOWN) -> RunRow:
        """Queue again what a cancelled or failed run still lacks."""
        with self._database.writing() as session:
            run = _row(session, run_id)
            if run.status in ("cancelled", "failed"):
                _check_room(session, origin.user)
                run.started_by = origin.user or run.started_by
                run.status, run.error, run.finished_at = "queued", None, None
                _retry_failed_blocks(session, run)
                settle(session, run)
            return run

    def progress(self, run: RunRow) -> Progress:
        if run.status == "done":
            return Progress(run.cells, 1.0, [])
        with self._database.reading() as session:
            states = _cell_states(session, run)
        failed = [FailedCell(cell.scenario, cell.procedure, error) for cell, _, error in states if error]
        cells_done = sum(done == run.replicates for _, done, _ in states)
        return Progress(cells_done, sum(done for _, done, _ in states) / (run.cells * run.replicates), failed)

    def results(self, run: RunRow) -> Results:
        """The results of a run that has ended. One that failed or was cancelled gives the cells it has."""
        if run.status in ACTIVE:
            raise ConflictError(f"the run is still {run.status}; ask again when its status is done")
        return self._results(run.id, self.progress(run).cells_done)

    def _inputs(self, run_id: str) -> AnyStudy:
        with self._database.reading() as session:
            return study_from(_row(session, run_id).inputs)

    def _results_of(self, run_id: str, cells_done: int) -> Results:
        study = self.inputs(run_id)
        with self._database.reading() as session:
            if isinstance(study, ImportedStudy):
                return Results(study, imported_cells(study, read_values(session, study)))
            complete = [
                cell for cell, done, _ in _cell_states(session, _row(session, run_id)) if done == study.replicates
            ]
            query = select(BaselineRow).where(BaselineRow.scenario_key.in_({cell.scenario_key for cell in complete}))
            baselines = {row.scenario_key: Baseline.model_validate(row.document) for row in session.scalars(query)}
        cells = {
            (cell.scenario, cell.procedure): Cell(
                baselines[cell.scenario_key],
                study.projection.last_year,
                partial(self._series.read, cell.cell_key, study.replicates),
            )
            for cell in complete
        }
        return Results(study, cells)


def _fingerprint(study: AnyStudy) -> str:
    return fingerprint(ENGINE_VERSION, study.written(without={"replicates"}))


def _row(session: Session, run_id: str) -> RunRow:
    if row := session.get(RunRow, run_id):
        return row
    raise NotFoundError(f"there is no run {run_id!r}; it may have been deleted, or belong to another server")


def _repeated(session: Session, origin: Origin) -> RunRow | None:
    if origin.idempotency_key is None:
        return None
    run = session.scalar(select(RunRow).filter_by(idempotency_key=origin.idempotency_key, started_by=origin.user))
    if run and run.request_hash != origin.request_hash:
        raise refuse("was used for a different request; give each request its own", "Idempotency-Key")
    return run


def _check_room(session: Session, user: str | None) -> None:
    starters = session.scalars(select(RunRow.started_by).where(RunRow.status.in_(ACTIVE))).all()
    if len(starters) >= MAX_ACTIVE_RUNS:
        raise BusyError(f"{MAX_ACTIVE_RUNS} runs are under way, which is the limit; wait, or cancel some")
    if user is not None and list(starters).count(user) >= MAX_ACTIVE_RUNS_PER_USER:
        raise BusyError(f"you have {MAX_ACTIVE_RUNS_PER_USER} runs under way, which is the limit; wait, or cancel one")


def _create(session: Session, study: AnyStudy, origin: Origin) -> RunRow:
    _check_room(session, origin.user)
    # Imported results have nothing to compute, so their run is done as soon as it is settled.
    cells = [] if isinstance(study, ImportedStudy) else cells_of(study)
    run = RunRow(
        study=study.name,
        inputs=study.written(),
        fingerprint=_fingerprint(study),
        replicates=study.replicates,
        cells=len(study.scenarios) * len(study.procedures),
        version=__version__,
        engine_version=ENGINE_VERSION,
        status="queued",
        started_by=origin.user,
        idempotency_key=origin.idempotency_key,
        request_hash=origin.request_hash,
    )
    session.add(run)
    session.flush()
    session.add_all(
        RunCellRow(
            run_id=run.id,
            position=position,
            scenario=cell.scenario.name,
            procedure=cell.procedure.label,
            scenario_key=cell.scenario_key,
            cell_key=cell.key,
        )
        for position, cell in enumerate(cells)
    )
    ends = select(BlockRow.cell_key, func.max(BlockRow.stop)).where(BlockRow.cell_key.in_(_keys_of(run)))
    planned = dict(session.execute(ends.group_by(BlockRow.cell_key)).all())
    session.add_all(
        BlockRow(cell_key=key, first=block.start, stop=block.stop)
        for key in dict.fromkeys(cell.key for cell in cells)
        for block in blocks_of(range(planned.get(key, 0), study.replicates))
    )
    _retry_failed_blocks(session, run)
    settle(session, run)
    return run


def _keys_of(run: RunRow) -> Select[str]:
    return select(RunCellRow.cell_key).where(RunCellRow.run_id == run.id)


def _retry_failed_blocks(session: Session, run: RunRow) -> None:
    failed = update(BlockRow).where(BlockRow.cell_key.in_(_keys_of(run)), BlockRow.status == "failed")
    session.execute(failed.where(BlockRow.first < run.replicates).values(status="pending", error=None, attempts=0))


def _cell_states(session: Session, run: RunRow) -> list[tuple[RunCellRow, int, str | None]]:
    """Each cell, how many of the run's replicates it has, and any error."""
    stop = case((BlockRow.stop > run.replicates, run.replicates), else_=BlockRow.stop)
    done = func.sum(case((BlockRow.status == "done", stop - BlockRow.first), else_=0))
    query = (
        select(RunCellRow, done, func.max(BlockRow.error))
        .where(NEEDED, RunRow.id == run.id)
        .group_by(RunCellRow.run_id, RunCellRow.position)
        .order_by(RunCellRow.position)
    )
    return [(cell, replicates, error) for cell, replicates, error in session.execute(query)]
