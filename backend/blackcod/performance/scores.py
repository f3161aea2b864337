"""Statistics as scores from 0 to 1, on ranges that do not depend on the procedures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blackcod.compiled import Floats
from blackcod.performance.estimate import RESAMPLES, Estimate, times_drawn
from blackcod.performance.imported import ImportedCell
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights, default_weights
from blackcod.population.biology import biology_of
from blackcod.study.kinds import simulated
from blackcod.study.objective import Statistic

_MOST_AAV = 50  # percent
_IMPORTED_TOPS = {"depletion": 1, "fishing_pressure": 2, "fishing_mortality_ratio": 2}
_SPREAD = math.sqrt(RESAMPLES - 1)


@dataclass(frozen=True)
class ScoreRange:
    """The values of a statistic that score 0 and 1."""

    worst: float
    best: float

    def score(self, values: Floats) -> Floats:
        """A value beyond an end scores as that end."""
        return np.clip((values - self.worst) / (self.best - self.worst), 0, 1) + 0.0  # never −0

    def holds(self, value: float) -> bool:
        return min(self.worst, self.best) <= value <= max(self.worst, self.best)


def range_of(statistic: Statistic, results: Results) -> ScoreRange:
    """The statistic's own `scale`, or else the default for its kind."""
    low, high = statistic.scale or _default_scale(statistic, results)
    return ScoreRange(low, high) if statistic.direction == "higher" else ScoreRange(high, low)


def scores_of(statistic: Statistic, span: ScoreRange, estimates: Sequence[Estimate]) -> list[Estimate]:
    """The scores of some procedures' estimates of one statistic.

    Their errors stand for the run's bootstrap resamples, for a mean as for a median, so that scores of
    any statistics can be added and subtracted with their correlation kept.
    """
    if not estimates:
        return []
    values, errors = np.array([each.value for each in estimates]), np.array([each.errors for each in estimates])
    # A mean's errors are its replicates' deviations; a resample moves it by their sum over those drawn.
    shifts = errors @ times_drawn(errors.shape[1]).T if statistic.over_replicates == "mean" else errors * _SPREAD
    scores, resampled = span.score(values), span.score(values[:, None] + shifts)
    return [from_resamples(float(score), each) for score, each in zip(scores, resampled, strict=True)]


def resamples_of(score: Estimate) -> Floats:
    """A score's value in each resample."""
    return score.value + score.errors * _SPREAD


def from_resamples(value: float, resampled: Floats) -> Estimate:
    shifts = resampled - resampled[0]  # so that what never varies has an error of exactly 0
    return Estimate(value, (shifts - shifts.mean()) / _SPREAD)


def _default_scale(statistic: Statistic, results: Results) -> tuple[float, float]:
    if statistic.is_probability:
        return 0, 1
    if statistic.summary == "aav":
        return 0, _MOST_AAV
    if tolerance := statistic.tolerance:  # a chance less the acceptable chance: all that it can be
        return 0 - max(tolerance.probability), 1 - min(tolerance.probability)
    top = sum(share * _top(statistic, results, name) for name, share in _anchors(results).items())
    if statistic.fishery and statistic.quantity != "releases":  # which do not go by the shares of the TAC
        top *= next(gear.share for gear in simulated(results.study).gears if gear.name == statistic.fishery) or 1
    return 0, float(f"{top:.2g}") or 1


def _anchors(results: Results) -> Weights:
    """The study's own weights, never the reader's. A run that did not finish may lack some of the scenarios."""
    computed = {scenario for scenario, _ in results.cells}
    weights = {name: share for name, share in default_weights(results.study).items() if name in computed}
    weights = weights or dict.fromkeys(sorted(computed), 1.0)
    return {name: share / sum(weights.values()) for name, share in weights.items()}


def _top(statistic: Statistic, results: Results, scenario: str) -> float:
    """The unfished level of a biomass, and twice the reference level of what may well lie above it."""
    cell = next(cell for (name, _), cell in results.cells.items() if name == scenario)
    if isinstance(cell, ImportedCell):  # with no reference points, the level is the mean of what was imported
        return _IMPORTED_TOPS.get(statistic.quantity or "") or 2 * cell.scenario_mean(statistic)
    study, points = simulated(results.study), results.baseline(scenario).reference_points
    unfished_status = points.b0 / points.b_msy if points.b_msy else 1
    match statistic.quantity:
        case "depletion":
            return 1
        case "spawning_biomass":
            return points.b0
        case "stock_status":
            return unfished_status
        case "legal_biomass":
            return points.legal_b_msy * unfished_status
        case "catch" | "tac" | "releases":
            return 2 * points.msy
        case "revenue":
            assert study.prices is not None
            return 2 * points.msy * float(study.prices.per_kg(study.stock.at_age(study.stock.weight)).max())
        case "harvest_rate":
            return 2 * points.u_msy
        case "fishing_pressure":
            return 2
        case "recruitment":
            biology = replace(biology_of(study.stock, study.scenario(scenario)), b0=points.b0)
            return 2 * study.stock.sexes * float(biology.r0)
    raise ValueError(f"{statistic.quantity} is not simulated")
