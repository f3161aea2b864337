"""Simulations that answer a question now, and are not stored: a trial, a tuning and a search."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from blackcod.design.questions import MAX_SEARCH_SIZE, MAX_TRIAL_SIZE, Goal, Grid, check_size
from blackcod.design.settings import SETTINGS, with_settings
from blackcod.design.tuning import USUAL_TRIALS, Tuning, tune
from blackcod.errors import InputError
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.estimate import Estimate
from blackcod.performance.results import Results
from blackcod.performance.statistics import series_needed
from blackcod.performance.weights import Weights
from blackcod.study.limits import MAX_SEED
from blackcod.study.objective import Statistic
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
    inputs = study.model_copy(update={"procedures": tuple(procedures), "scenarios": chosen})
    results, failures = run_in_memory(inputs, threads, keep, lambda done, total: report(done / total))
    for error in failures.values():
        raise error
    return results


def _part_of(report: Report, before: float, size: float) -> Report:
    return lambda share: report(before + share * size)


@dataclass(frozen=True)
class Tuned:
    procedure: Procedure  # with the setting at the tuning's value
    statistic: Statistic
    target: float
    tuning: Tuning
    fresh_seed: int


class TuningJob:
    """It is checked when it is made, and computed by `compute`."""

    def __init__(self, study: Study, procedure: Procedure, goal: Goal, weights: Weights, *, worst: bool) -> None:
        self.study, self.goal = study, goal
        self._procedure, self._weights, self._worst = procedure, weights, worst
        self._statistic, self._target = goal.measured(study)
        self._ends = goal.ends(study, procedure)
        for end in self._ends:
            self._at(end)
        check_size(study, len(weights), study.replicates, MAX_TRIAL_SIZE)

    def compute(self, threads: int | None, report: Report) -> Tuned:
        study, statistic, trials = self.study, self._statistic, 0
        fresh_study = study.model_copy(update={"seed": (study.seed + 1) % (MAX_SEED + 1)})

        def estimate_at(value: float, fresh: bool) -> Estimate:
            nonlocal trials
            procedure = self._at(value)
            results = trial(
                fresh_study if fresh else study,
                [procedure],
                self._weights,
                series_needed([statistic]),
                threads,
                _part_of(report, min(trials, USUAL_TRIALS - 1) / USUAL_TRIALS, 0.9 / USUAL_TRIALS),
            )
            trials += 1
            return results.estimate(statistic, procedure.label, self._weights, worst=self._worst)

        whole = SETTINGS[self.goal.setting].is_whole
        tuning = tune(estimate_at, *self._ends, self._target, statistic.sign, whole=whole)
        return Tuned(self._at(tuning.value), statistic, self._target, tuning, fresh_study.seed)

    def _at(self, value: float) -> Procedure:
        return with_settings(self.study, self._procedure, {self.goal.setting: value})


@dataclass(frozen=True)
class GridPoint:
    """`estimates` is by statistic's id."""

    x: float
    y: float
    procedure: Procedure
    estimates: dict[str, Estimate]


@dataclass(frozen=True)
class Searched:
    """`points` lacks the combinations that make no procedure, such as a floor above the cap."""

    xs: list[float]
    ys: list[float]
    points: list[GridPoint]


class SearchJob:
    """It is checked when it is made, and computed by `compute`."""

    def __init__(self, study: Study, procedure: Procedure, grid: Grid, weights: Weights, *, worst: bool) -> None:
        self.study, self.grid = study, grid
        self._weights, self._worst = weights, worst
        with at_field("x"):
            self._xs = grid.x.values(study, procedure)
        with at_field("y"):
            self._ys = grid.y.values(study, procedure)
        check_size(study, len(self._xs) * len(self._ys) * len(weights), study.replicates, MAX_SEARCH_SIZE)
        self._points: list[GridPoint] = []
        for x, y in product(self._xs, self._ys):
            named = procedure.model_copy(update={"label": f"{grid.x.setting} {x:.10g}, {grid.y.setting} {y:.10g}"})
            with suppress(InputError):
                changed = with_settings(study, named, {grid.x.setting: x, grid.y.setting: y})
                self._points.append(GridPoint(x, y, changed.model_copy(update={"reference": False}), {}))
        if not self._points:
            with_settings(study, procedure, {grid.x.setting: self._xs[0], grid.y.setting: self._ys[0]})

    def compute(self, threads: int | None, report: Report) -> Searched:
        """A few points at a time, so that only their statistics stay in memory."""
        points: list[GridPoint] = []
        total = len(self._points)
        for first in range(0, total, _POINTS_AT_ONCE):
            some = self._points[first : first + _POINTS_AT_ONCE]
            points += self._estimated(some, threads, _part_of(report, first / total, len(some) / total))
        return Searched(self._xs, self._ys, points)

    def _estimated(self, points: Sequence[GridPoint], threads: int | None, report: Report) -> Iterable[GridPoint]:
        statistics = [*self.study.objectives, *self.study.statistics]
        procedures = [point.procedure for point in points]
        results = trial(self.study, procedures, self._weights, series_needed(statistics), threads, report)
        for point in points:
            label = point.procedure.label
            estimates = {
                each.id: results.estimate(each, label, self._weights, worst=self._worst) for each in statistics
            }
            yield replace(point, estimates=estimates)
