"""Handing blocks to Celery's workers.

A block that is sent gets a lease, which the worker that computes it keeps renewing. When a lease runs out the
message or the worker was lost, and the block is sent again. The server and every worker dispatch, so a run
goes on without the server. Only a few blocks are out at a time, so a small run is next when it arrives.
"""

import logging
import threading
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime, timedelta

from sqlalchemy import func, or_, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from blackcod.errors import UnavailableError
from blackcod.jobs.blocks import Hindrance, pending_blocks, unsettled_runs
from blackcod.jobs.broker import Broker
from blackcod.store.database import Database, cause_of
from blackcod.store.tables import ACTIVE, BlockRow, RunRow, WorkerRow

LEASE = timedelta(seconds=8)
BEAT_SECONDS = 1.5
_BLOCKS_PER_WORKER = 4

_log = logging.getLogger(__name__)


def workers_alive(session: Session, time: datetime) -> int:
    return session.scalars(select(func.count()).where(WorkerRow.seen_at > time - LEASE)).one()


def dispatch(database: Database, broker: Broker) -> None:
    """End the runs that are complete, and top up the blocks that are out."""
    with database.reading() as session:
        active = session.scalar(select(RunRow.id).where(RunRow.status.in_(ACTIVE)).limit(1))
        out, most = _load(session, database.clock(session))
    if not active or 0 < most < 2 * out:
        return
    with database.writing() as session:
        time = database.clock(session)
        out, most = _load(session, time)
        free = or_(BlockRow.leased_until.is_(None), BlockRow.leased_until <= time)
        messages: list[tuple[str, int, int]] = []
        for run in unsettled_runs(session):
            for cell, block in pending_blocks(session, run, most - out - len(messages), free):
                block.leased_until, block.claimed, run.status = time + LEASE, False, "running"
                messages.append((run.id, cell.position, block.first))
    for message in messages:
        broker.send(*message)


def dispatch_or_log(database: Database, broker: Broker) -> None:
    """The next beat tries again."""
    try:
        dispatch(database, broker)
    except DBAPIError as error:
        _log.warning("The database %s cannot be used (%s); trying again", database.name, cause_of(error))
    except UnavailableError as error:
        _log.warning("Trying again, as %s", error)


def _load(session: Session, time: datetime) -> tuple[int, int]:
    """How many blocks are out, and how many may be."""
    out = session.scalars(select(func.count()).where(BlockRow.leased_until > time)).one()
    return out, _BLOCKS_PER_WORKER * workers_alive(session, time)


class Dispatcher:
    """The server's side of Celery. It stands where `Threads` does by default."""

    def __init__(self, database: Database, broker: Broker) -> None:
        self._database, self.broker = database, broker
        self._thread = threading.Thread(target=self._work, name="blackcod-dispatch", daemon=True)
        self._woken, self._stopping = threading.Event(), threading.Event()

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def make_way(self) -> AbstractContextManager[None]:
        """The workers have cores of their own."""
        return nullcontext()

    def stop(self) -> None:
        self._stopping.set()
        self.wake()
        if self._thread.is_alive():
            self._thread.join(BEAT_SECONDS)

    def hindrance(self) -> Hindrance | None:
        """What keeps runs from being computed."""
        try:
            self.broker.check()
        except UnavailableError:
            return "broker"
        with self._database.reading() as session:
            return None if workers_alive(session, self._database.clock(session)) else "worker"

    def _work(self) -> None:
        while not self._stopping.is_set():
            self._woken.clear()
            try:
                dispatch_or_log(self._database, self.broker)
            except Exception:
                _log.exception("Dispatching failed; trying again")
            self._woken.wait(BEAT_SECONDS)
