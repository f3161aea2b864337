"""A statistic of one cell (Cox et al. 2019, Table 1)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.performance.cell import series_behind
from blackcod.performance.estimate import Estimate, mean_of, median_of
from blackcod.performance.imported import AnyCell, ImportedCell
from blackcod.simulation.series import Values
from blackcod.study.objective import Multiple, Statistic, Tolerance

# Series hold seven digits, and their rounding must not make fishing at exactly U_MSY count as overfishing.
_ROUNDING = 1e-6


def series_needed(statistics: Iterable[Statistic]) -> set[str]:
    """The series that these statistics, and the count of failed assessments, are computed from."""
    return {
        "spawning_biomass",
        "assessment_failed",
        *(series_behind(each.series) for each in statistics),
    }


def estimate_of(statistic: Statistic, values: Floats) -> Estimate:
    """A statistic from its value in each replicate."""
    if values.size == 1:  # a statistic that was imported with no replicates
        return Estimate(float(values[0]), np.full(1, np.nan))
    return mean_of(values) if statistic.over_replicates == "mean" else median_of(values)


def by_replicate(statistic: Statistic, cell: AnyCell) -> Floats:
    """The statistic's summary of each replicate's years."""
    if statistic.quantity is None:
        assert isinstance(cell, ImportedCell)
        return cell.given(statistic)
    first, last = statistic.span
    stored = cell.values(statistic.series, first, last)
    values = stored.astype(float)
    match statistic.summary:
        case "share_above":
            summary = (stored > _threshold(statistic, cell, stored.shape[1])).mean(axis=0)
        case "share_below":
            summary = (stored < _threshold(statistic, cell, stored.shape[1])).mean(axis=0)
        case "kobe_green":
            summary = (quadrant_of(cell.values("stock_status", first, last), stored) == 0).mean(axis=0)
        case "mean":
            summary = values.mean(axis=0)
        case "minimum":
            summary = values.min(axis=0)
        case "maximum":
            summary = values.max(axis=0)
        case "aav":
            summary = average_variation(values, _year_before(statistic.series, first, cell))
        case "decline":
            summary = declines(values)
        case "decline_tolerance" | "decline_excess":
            assert statistic.tolerance is not None
            tolerance = decline_tolerance(_year_before("stock_status", first, cell), statistic.tolerance)
            summary = tolerance if statistic.summary == "decline_tolerance" else declines(values) - tolerance
    return np.asarray(summary, dtype=float)


def quadrant_of(status: Values, pressure: Values) -> NDArray[np.uint8]:
    """The Kobe quadrant of each value: 0 is green, with 1 more for overfishing and 2 more for an overfished stock."""
    return np.asarray(2 * (status < 1 - _ROUNDING).astype(np.uint8) + (pressure > 1 + _ROUNDING))


def average_variation(values: Floats, before: Floats) -> Floats:
    """AAV, in percent: Σ |C_t − C_t−1| / Σ C_t. With no catch at all it is 100 if a fishery closed, else 0."""
    change, total = np.abs(np.diff(values, axis=0, prepend=before[None])).sum(axis=0), values.sum(axis=0)
    return np.asarray(100 * np.divide(change, total, out=np.sign(change), where=total > 0))


def declines(values: Floats) -> Floats:
    """1 where the least-squares slope of the logarithm is negative, and 0 elsewhere."""
    logarithm = np.log(np.maximum(values, 1e-300))
    centred_years = np.arange(len(values)) - (len(values) - 1) / 2
    return np.asarray(np.einsum("y,yr", centred_years, logarithm - logarithm[0]) < 0, dtype=float)


def decline_tolerance(stock_status: Floats, tolerance: Tolerance) -> Floats:
    return np.asarray(np.interp(stock_status, tolerance.status, tolerance.probability))


def _threshold(statistic: Statistic, cell: AnyCell, replicates: int) -> Values:
    """At the precision of the series, so that a value at the threshold is on neither side of it."""
    threshold = statistic.threshold
    if isinstance(threshold, Multiple):
        return (threshold.times * cell.baseline.own_point(threshold.of, replicates)).astype(np.float32)
    return np.array(threshold, np.float32)


def _year_before(quantity: str, year: int, cell: AnyCell) -> Floats:
    """A scenario that starts in `year` may not know the year before, and then stands on its first."""
    before, first = cell.values(quantity, year - 1, year).astype(float)
    return np.asarray(np.where(np.isfinite(before), before, first))
