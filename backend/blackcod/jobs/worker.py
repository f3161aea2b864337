"""One process of a worker: it computes the blocks that it is sent, and shows that it is alive."""

import logging
import os
import socket
import threading
from datetime import timedelta

from sqlalchemy import delete, select, update
from sqlalchemy.exc import DBAPIError

from blackcod.errors import UnavailableError
from blackcod.jobs.blocks import Task, fail_block, task_of
from blackcod.jobs.broker import Broker
from blackcod.jobs.carrying_out import carry_out
from blackcod.jobs.dispatch import BEAT_SECONDS, LEASE, dispatch_or_log
from blackcod.jobs.runs import Runs
from blackcod.simulation.series import ENGINE_VERSION
from blackcod.store.database import Database, cause_of
from blackcod.store.tables import ACTIVE, BlockRow, RunCellRow, RunRow, WorkerRow, new_id

# A block that has outlived this many processes is probably what kills them.
MOST_ATTEMPTS = 5
_FORGOTTEN_AFTER = timedelta(hours=1)

_log = logging.getLogger(__name__)


def check_alive_here(database: Database) -> None:
    here = WorkerRow.name.startswith(f"{socket.gethostname()} ", autoescape=True)
    with database.reading() as session:
        if not session.scalar(select(WorkerRow.name).where(here, WorkerRow.seen_at > database.clock(session) - LEASE)):
            raise UnavailableError("no worker on this machine is alive")


class Worker:
    """Make it after any fork: connections and threads do not survive one."""

    def __init__(self, database: Database, broker: Broker) -> None:
        self._database, self._broker, self._runs = database, broker, Runs(database)
        self.name = f"{socket.gethostname()} {os.getpid()} {new_id()}"
        self._task: Task | None = None
        self._stopping = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._keep_beating, name="blackcod-heartbeat", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        with self._database.writing(alone=False) as session:
            session.execute(delete(WorkerRow).filter_by(name=self.name))

    def compute(self, run_id: str, position: int, first: int) -> None:
        """If the database is away, the block's lease runs out and it is sent again."""
        try:
            self._task = self._claim(run_id, position, first)
            if self._task:
                carry_out(self._database, self._runs, self._task)
        except DBAPIError as error:
            _log.warning("Run %s, cell %d: the database cannot be used (%s)", run_id, position, cause_of(error))
        finally:
            self._task = None
        dispatch_or_log(self._database, self._broker)

    def _claim(self, run_id: str, position: int, first: int) -> Task | None:
        with self._database.writing(alone=False) as session:
            run, cell = session.get(RunRow, run_id), session.get(RunCellRow, (run_id, position))
            block = session.get(BlockRow, (cell.cell_key, first), with_for_update=True) if cell else None
            if run is None or cell is None or block is None or block.status != "pending":
                return None
            if run.status not in ACTIVE:
                block.leased_until = None
                return None
            if run.engine_version != ENGINE_VERSION:
                _log.warning("Run %s is of another version of the engine; upgrade all machines together", run_id)
                return None
            time = self._database.clock(session)
            if block.claimed and block.leased_until and block.leased_until > time:
                return None  # a repeated message, while the worker that got the first is still alive
            task = task_of(cell, block)
            if block.attempts >= MOST_ATTEMPTS:
                fail_block(session, task, f"{MOST_ATTEMPTS} workers were lost while computing it; check their memory")
                return None
            block.attempts, block.claimed, block.leased_until = block.attempts + 1, True, time + LEASE
            return task

    def _keep_beating(self) -> None:
        while not self._stopping.is_set():
            try:
                self._beat()
                dispatch_or_log(self._database, self._broker)
            except Exception as error:
                _log.warning("The heartbeat failed (%s); trying again", cause_of(error))
            self._stopping.wait(BEAT_SECONDS)

    def _beat(self) -> None:
        with self._database.writing(alone=False) as session:
            time = self._database.clock(session)
            session.execute(delete(WorkerRow).where(WorkerRow.seen_at < time - _FORGOTTEN_AFTER))
            session.merge(WorkerRow(name=self.name, seen_at=time))
            if task := self._task:
                block = update(BlockRow).filter_by(
                    cell_key=task.cell_key, first=task.replicates.start, status="pending"
                )
                session.execute(block.values(leased_until=time + LEASE))
