"""Computing queued blocks on threads in the server's own process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from blackcod.jobs.blocks import Hindrance, Task, next_task
from blackcod.jobs.carrying_out import carry_out
from blackcod.jobs.runs import Runs
from blackcod.store.database import Database, cause_of

_IDLE_SECONDS = 2
_log = logging.getLogger(__name__)


class Threads:
    """Each thread takes a whole block at a time."""

    def __init__(self, database: Database, runs: Runs, count: int) -> None:
        self._database, self._runs = database, runs
        self._threads = [threading.Thread(target=self._work, name="blackcod-cells", daemon=True) for _ in range(count)]
        self._changed = threading.Condition()
        self._under_way: set[tuple[str, int]] = set()
        self._stopping = threading.Event()
        self._urgency = threading.Condition()
        self._urgent = 0
        self._stuck = False

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    @contextmanager
    def make_way(self) -> Iterator[None]:
        """Leave the cores to other work for a while. Runs slow to a block in a few seconds, but never stop."""
        with self._urgency:
            self._urgent += 1
        try:
            yield
        finally:
            with self._urgency:
                self._urgent -= 1
                self._urgency.notify_all()

    def stop(self) -> None:
        self._stopping.set()
        self.wake()
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join(_IDLE_SECONDS)

    def hindrance(self) -> Hindrance | None:
        """A database that cannot be written to cannot record that, either."""
        return "database" if self._stuck else None

    def _work(self) -> None:
        while not self._stopping.is_set():
            with self._urgency:
                self._urgency.wait_for(lambda: not self._urgent, _IDLE_SECONDS)
            try:
                if task := self._take():
                    try:
                        carry_out(self._database, self._runs, task)
                    finally:
                        with self._changed:
                            self._under_way.remove(task.block)
                self._stuck = False
            except Exception as error:
                self._stuck = True
                _log.warning("The database %s cannot be used (%s); trying again", self._database.name, cause_of(error))
                self._stopping.wait(_IDLE_SECONDS)

    def _take(self) -> Task | None:
        with self._changed:
            with self._database.writing() as session:
                task = next_task(session, self._under_way)
            if task:
                self._under_way.add(task.block)
            elif not self._stopping.is_set():
                self._changed.wait(_IDLE_SECONDS)
            return task
