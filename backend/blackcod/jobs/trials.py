"""Simulations that answer a question now, and are not stored: a trial, a tuning and a search."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import product

from blackcod.design.answers import GridPoint, Searched, Tuned
from blackcod.design.questions import MAX_SEARCH_SIZE, MAX_TRIAL_SIZE, Axis, Goal, Grid, check_size
from blackcod.design.settings import ORDERED, SETTINGS, SettingName, with_settings
from blackcod.design.tuning import USUAL_TRIALS, tune
from blackcod.errors import refuse
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Standing, Verdict
from blackcod.performance.results import Results
from blackcod.performance.statistics import series_needed
from blackcod.performance.weights import Weights
from blackcod.study.limits import MAX_SEED
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import at_field

# Told the share that is done after each cell. It cancels the work by raising.
Report = Callable[[float], None]

_POINTS_AT_ONCE = 25


def trial(
    study: Study,
    procedures: Sequence[Procedure],
    scenarios: Collection[str],
    keep: Collection[str],
    threads: int | None,
    report: Report,
) -> Results:
    """These procedures on the study's own draws, so that they pair with those of a stored run of it."""
    chosen = tuple(scenario for scenario in study.scenarios if scenario.name in scenarios)
    inputs = study.model_copy(update={"procedures": tuple(map(study.completed, procedures)), "scenarios": chosen})
    results, failures = run_in_memory(inputs, threads, keep, lambda done, total: report(done / total))
    for error in failures.values():
        raise error
    return results


def part_of(report: Report, before: float, size: float) -> Report:
    return lambda share: report(before + share * size)


class TuningJob:
    """It is checked when it is made, and computed by `compute`. `question` is plain data, with no defaults left."""

    def __init__(self, study: Study, procedure: Procedure, goal: Goal, weights: Weights, *, worst: bool) -> None:
        self.study, self._setting = study, goal.setting
        self._procedure, self.weights, self.worst = procedure, weights, worst
        self._aim, self._ends = goal.aim(study), goal.ends(study, procedure)
        for end in self._ends:
            self._at(end)
        check_size(study, len(weights), study.replicates, MAX_TRIAL_SIZE)
        asked = (procedure.written(), goal.setting, self._ends, self._aim.written())
        self.question = (*asked, study.replicates, weights, worst)

    def compute(self, threads: int | None, report: Report) -> Tuned:
        study, aim, trials = self.study, self._aim, 0
        fresh_study = study.model_copy(update={"seed": (study.seed + 1) % (MAX_SEED + 1)})

        def estimate_at(value: float, fresh: bool) -> Estimate:
            nonlocal trials
            procedure = self._at(value)
            before, trials = trials, trials + 1

            def part(share: float) -> None:
                # The number of trials is not known beforehand, so any beyond the usual leave the share where it is.
                last = USUAL_TRIALS - 1
                report((last + share if fresh else min(before + share, last)) / USUAL_TRIALS)

            inputs = fresh_study if fresh else study
            results = trial(inputs, [procedure], self.weights, series_needed([aim]), threads, part)
            return results.estimate(aim, procedure.label, self.weights, worst=self.worst)

        assert aim.required is not None
        tuning = tune(estimate_at, *self._ends, aim.required, aim.sign, whole=SETTINGS[self._setting].is_whole)
        return Tuned(self._procedure, self._at(tuning.value), self._setting, aim, tuning, study.seed, fresh_study.seed)

    def _at(self, value: float) -> Procedure:
        return with_settings(self.study, self._procedure, {self._setting: value})


class SearchJob:
    """It is checked when it is made, and computed by `compute`. `question` is plain data, with no defaults left."""

    def __init__(self, study: Study, procedure: Procedure, grid: Grid, weights: Weights, *, worst: bool) -> None:
        self.study, self._procedure, self.weights, self.worst = study, procedure, weights, worst
        self._settings = (grid.x.setting, grid.y.setting)
        self._ordered = next((pair for pair in ORDERED if set(pair) == set(self._settings)), None)
        with at_field("x"):
            self._xs = self._values(grid.x)
        with at_field("y"):
            self._ys = self._values(grid.y)
        self._places = [place for place in product(self._xs, self._ys) if self._is_possible(place)]
        if self._ordered and not self._places:
            raise refuse("{} is above {} all over the grid; move one of the ranges".format(*self._ordered), "y.range")
        check_size(study, len(self._places) * len(weights), study.replicates, MAX_SEARCH_SIZE)
        self.question = (procedure.written(), self._settings, self._xs, self._ys, study.replicates, weights, worst)

    def compute(self, threads: int | None, report: Report) -> Searched:
        """A few points at a time, so that only their statistics stay in memory."""
        points: list[GridPoint] = []
        total = len(self._places)
        for first in range(0, total, _POINTS_AT_ONCE):
            some = self._places[first : first + _POINTS_AT_ONCE]
            points += self._estimated(some, threads, part_of(report, first / total, len(some) / total))
        return Searched(self._procedure, *self._settings, self._xs, self._ys, points)

    def _values(self, axis: Axis) -> list[float]:
        values = axis.values(self.study, self._procedure)
        # Where the other axis is this one's bound, the procedure's own bound does not count.
        for end in (values[0], values[-1]):
            with_settings(self.study, self._procedure, dict.fromkeys(self._ordered or [axis.setting], end))
        return values

    def _at(self, place: tuple[float, float]) -> dict[SettingName, float]:
        return dict(zip(self._settings, place, strict=True))

    def _is_possible(self, place: tuple[float, float]) -> bool:
        values = self._at(place)
        return self._ordered is None or values[self._ordered[0]] <= values[self._ordered[1]]

    def _estimated(
        self, places: Sequence[tuple[float, float]], threads: int | None, report: Report
    ) -> Iterator[GridPoint]:
        procedures = [with_settings(self.study, self._procedure, self._at(place)) for place in places]
        keep = series_needed([*self.study.objectives, *self.study.statistics])
        results = trial(self.study, procedures, self.weights, keep, threads, report)
        for place, procedure in zip(places, procedures, strict=True):
            estimates = {}
            for statistic in results.statistics:
                whole = results.estimate(statistic, procedure.label, self.weights, worst=self.worst)
                estimates[statistic.id] = whole.unpaired()
            verdicts = tuple(Verdict(each, estimates[each.id]) for each in results.objectives)
            yield GridPoint(*place, Standing(procedure, verdicts), estimates)
