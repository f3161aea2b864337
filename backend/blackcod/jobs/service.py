"""The running product: its studies, its runs, and the threads that compute them."""

from collections.abc import Collection, Sequence

from blackcod.files.studies import DEFAULT_STUDY, bundled_studies, load_study
from blackcod.jobs.cells import available_cores
from blackcod.jobs.live import Live
from blackcod.jobs.runs import Runs
from blackcod.jobs.threads import Threads
from blackcod.settings import Settings
from blackcod.store.database import Database
from blackcod.store.studies import Kind, Studies
from blackcod.store.tables import RunRow
from blackcod.study.study import Study
from blackcod.study.validation import validate


class Service:
    """What the API and the pages share. The first of `studies` is the one on the front page."""

    def __init__(self, settings: Settings, studies: Sequence[Study] = ()) -> None:
        self.database = Database(settings.home)
        self.studies = Studies(self.database)
        self.runs = Runs(self.database)
        self.cores = settings.threads or available_cores()
        self.front_study = studies[0].name if studies else DEFAULT_STUDY
        self._threads = Threads(self.database, self.runs, self.cores)
        self.live = Live(self.cores, self._threads.make_way)
        # A user's copy of a bundled study takes its place.
        loaded = {study.name: study for study in (*map(load_study, bundled_studies().values()), *studies)}
        for study in loaded.values():
            self.studies.load(study)

    def open(self) -> None:
        """Begin computing, which resumes any run that was under way when the last process ended."""
        self._threads.start()

    def close(self) -> None:
        self.live.close()
        self._threads.stop()
        self.database.close()

    def start_run(self, inputs: Study) -> RunRow:
        return self._attended(self.runs.start(inputs))

    def derive_run(self, run: RunRow, replicates: int | None, from_study: Collection[Kind]) -> RunRow:
        """A run like another, with other replicates or with some parts as its study now has them."""
        current = self.studies.get(run.study).written()
        inputs = validate(Study, self.runs.inputs(run.id).written() | {kind: current[kind] for kind in from_study})
        return self._attended(self.runs.find_or_start(inputs.for_run(replicates=replicates), exactly=True))

    def resume_run(self, run_id: str) -> RunRow:
        return self._attended(self.runs.resume(run_id))

    def current_run(self, study: str) -> RunRow:
        """The run of a study as it now stands, which is started if there is none."""
        return self._attended(self.runs.find_or_start(self.studies.get(study).for_run()))

    def _attended(self, run: RunRow) -> RunRow:
        self._threads.wake()
        return run
