"""The running product: its studies, its runs, and the threads that compute them."""

import math
import time
from collections.abc import Collection, Sequence
from functools import cache
from typing import TYPE_CHECKING

from blackcod.errors import ConflictError, UnavailableError
from blackcod.files.studies import DEFAULT_STUDY, bundled_studies, load_study
from blackcod.jobs.blocks import Hindrance
from blackcod.jobs.cells import available_cores
from blackcod.jobs.conditionings import Conditionings
from blackcod.jobs.live import Live
from blackcod.jobs.runs import UNKNOWN, Origin, Runs
from blackcod.jobs.threads import Threads
from blackcod.settings import Settings
from blackcod.store.database import Database
from blackcod.store.studies import Kind, Studies
from blackcod.store.tables import RunRow
from blackcod.study.kinds import AnyStudy, study_from
from blackcod.study.study import Study

if TYPE_CHECKING:
    from blackcod.jobs.dispatch import Dispatcher


@cache
def _bundled() -> tuple[Study, ...]:
    return tuple(map(load_study, bundled_studies().values()))


class Service:
    """What the API and the pages share. The first of `studies` is the one on the front page."""

    def __init__(self, settings: Settings, studies: Sequence[AnyStudy] = ()) -> None:
        self.database = Database(settings.home, settings.database_url)
        self.studies = Studies(self.database)
        self.runs = Runs(self.database)
        self.cores = settings.threads or available_cores()
        self.front_study = studies[0].name if studies else DEFAULT_STUDY
        self._computers = self._choose_computers(settings)
        self._hindrance: tuple[float, Hindrance | None] = (-math.inf, None)
        self.live = Live(self.cores, self._computers.make_way)
        self.conditionings = Conditionings()
        # A user's copy of a bundled study takes its place.
        loaded = {study.name: study for study in (*_bundled(), *studies)}
        for study in loaded.values():
            self.studies.load(study)

    def _choose_computers(self, settings: Settings) -> "Threads | Dispatcher":
        if settings.broker_url is None:
            return Threads(self.database, self.runs, self.cores)
        # Celery is slow to import, and a laptop has no use for it.
        from blackcod.jobs.broker import Broker
        from blackcod.jobs.dispatch import Dispatcher

        broker = Broker(settings.broker_url)
        broker.check()
        return Dispatcher(self.database, broker)

    def hindrance(self) -> Hindrance | None:
        """What keeps runs from being computed, as of at most a second ago."""
        checked, found = self._hindrance
        if time.monotonic() - checked > 1:
            self._hindrance = time.monotonic(), found
            self._hindrance = time.monotonic(), (found := self._computers.hindrance())
        return found

    def check_ready(self) -> None:
        self.studies.names()
        if not isinstance(self._computers, Threads):
            self._computers.broker.check()
            if self._computers.hindrance():
                raise UnavailableError("no worker is alive; start one with `blackcod worker`")

    def open(self) -> None:
        """Begin computing, which resumes any run that was under way when the last process ended."""
        self._computers.start()

    def close(self) -> None:
        self.live.close()
        self.conditionings.close()
        self._computers.stop()
        self.database.close()

    def start_run(self, inputs: AnyStudy, origin: Origin = UNKNOWN) -> RunRow:
        return self._attended(self.runs.start(inputs, origin))

    def derive_run(
        self,
        run: RunRow,
        replicates: int | None,
        from_study: Collection[Kind],
        origin: Origin = UNKNOWN,
        further: Sequence[str] = (),
    ) -> RunRow:
        """A run like another: with other replicates, `further` procedures, or some parts as its study now has them."""
        earlier, current = self.runs.inputs(run.id), self.studies.get(run.study)
        if "scenarios" in from_study and earlier.facts() != current.facts():
            raise ConflictError(
                "the study's stock or history has changed since this run, so its present scenarios do not "
                "belong with it; open the study's latest run"
            )
        taken = {kind: parts for kind, parts in current.written().items() if kind in from_study}
        if "procedures" in from_study and isinstance(current, Study):
            # Those that were switched on stay on.
            ran = {each.label for each in earlier.procedures}
            further = [*(each.label for each in current.further_procedures if each.label in ran), *further]
            taken["further_procedures"] = [each.written() for each in current.further_procedures]
        whole = study_from(earlier.written() | taken)
        inputs = whole.for_run([*(each.label for each in whole.procedures), *further], replicates)
        # The same run may have been asked for before, and then cancelled.
        return self.resume_run(self.runs.find_or_start(inputs, origin, exactly=True).id, origin)

    def resume_run(self, run_id: str, origin: Origin = UNKNOWN) -> RunRow:
        return self._attended(self.runs.resume(run_id, origin))

    def current_run(self, study: str) -> RunRow:
        """The run of a study as it now stands, which is started if there is none."""
        return self._attended(self.runs.find_or_start(self.studies.get(study).for_run()))

    def _attended(self, run: RunRow) -> RunRow:
        self._computers.wake()
        return run
