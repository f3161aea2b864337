"""Computing a cross-test."""

from blackcod.design.answers import Tuned
from blackcod.design.cross_test import MAX_CROSS_TEST_SIZE, Crossing, CrossTest, CrossTested
from blackcod.design.questions import check_size, with_draws
from blackcod.design.tuning import USUAL_TRIALS
from blackcod.jobs.trials import Report, TuningJob, part_of, trial
from blackcod.performance.ranking import Verdict
from blackcod.performance.statistics import series_needed
from blackcod.study.study import Study

_TUNING_SHARE = 0.85  # of the work on one procedure and set


class CrossTestJob:
    """It is checked when it is made, and computed by `compute`. `question` is plain data, with no defaults left."""

    def __init__(self, study: Study, wanted: CrossTest) -> None:
        self.study = study = with_draws(study, wanted.replicates)
        self._setting, self._aim, self._sets = wanted.setting, wanted.aim(study), wanted.weights(study)
        procedures, scenarios = wanted.chosen(study), sum(map(len, self._sets.values()))
        cells = len(procedures) * scenarios * (USUAL_TRIALS + len(self._sets))
        check_size(study, cells, study.replicates, MAX_CROSS_TEST_SIZE)
        self._tunings = [
            (name, TuningJob(study, procedure, wanted, weights, worst=False))
            for procedure in procedures
            for name, weights in self._sets.items()
        ]
        self.question = [(name, job.question) for name, job in self._tunings]

    def compute(self, threads: int | None, report: Report) -> CrossTested:
        crossings, size = [], 1 / len(self._tunings)
        for done, (name, job) in enumerate(self._tunings):
            part = part_of(report, done * size, size)
            tuned = job.compute(threads, part_of(part, 0, _TUNING_SHARE))
            crossings += self._crossed(tuned, name, threads, part_of(part, _TUNING_SHARE, 1 - _TUNING_SHARE))
        statistics = [*sorted(self.study.objectives, key=lambda each: each.priority), *self.study.statistics]
        return CrossTested(self._setting, self._aim, self._sets, statistics, crossings)

    def _crossed(self, tuned: Tuned, tuned_on: str, threads: int | None, report: Report) -> list[Crossing]:
        """On the draws that it was tuned on, so that the sets differ by their scenarios alone."""
        study, label = self.study, tuned.procedure.label
        scenarios = {name for weights in self._sets.values() for name in weights}
        keep = series_needed([*study.objectives, *study.statistics])
        results = trial(study, [tuned.procedure], scenarios, keep, threads, report)
        return [
            Crossing(
                tuned,
                tuned_on,
                run_on,
                Verdict(self._aim, results.estimate(self._aim, label, weights)),
                {each.id: results.estimate(each, label, weights).unpaired() for each in results.statistics},
            )
            for run_on, weights in self._sets.items()
        ]
