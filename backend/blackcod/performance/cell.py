"""The results of one procedure in one scenario."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from blackcod.population.baseline import Baseline
from blackcod.simulation.series import Values

# Quantities that are a stored series over a reference point.
_RATIOS = {
    "depletion": ("spawning_biomass", "b0"),
    "stock_status": ("spawning_biomass", "b_msy"),
    "fishing_pressure": ("harvest_rate", "u_msy"),
}


def series_behind(quantity: str) -> str:
    return _RATIOS[quantity][0] if quantity in _RATIOS else quantity


def reference_of(quantity: str, baseline: Baseline) -> float:
    """What the series behind a quantity is divided by: the central value, where the draws differ."""
    return max(getattr(baseline.reference_points, _RATIOS[quantity][1]), 1e-20) if quantity in _RATIOS else 1.0


@dataclass(frozen=True)
class Cell:
    """`read` gives a stored series, which ends in `last_year`."""

    baseline: Baseline
    last_year: int
    read: Callable[[str], Values]

    def first_simulated_year(self, quantity: str) -> int:
        """The first in which replicates may differ."""
        if self.baseline.draws:
            return self.baseline.first_year
        return self.last_year + 1 - len(self.read(series_behind(quantity)))

    def history(self, quantity: str, first: int, last: int) -> Values:
        """A quantity over historical years in which replicates do not differ. NaN where it is unknown."""
        return self._past(quantity, first, last)[:, 0]

    def values(self, quantity: str, first: int, last: int) -> Values:
        """A quantity from year `first` to `last`, as (year, replicate)."""
        stored = self.read(series_behind(quantity))
        start = self.last_year + 1 - len(stored)
        values = self._scaled(quantity, stored[max(first - start, 0) : max(last + 1 - start, 0)])
        if first >= start:
            return values
        history = self._past(quantity, first, min(last, start - 1))
        return np.vstack([np.broadcast_to(history, (len(history), stored.shape[1])), values])

    def _past(self, quantity: str, first: int, last: int) -> Values:
        """(year, replicate), or one column for all."""
        series = series_behind(quantity)
        values = self.baseline.own_history(series, range(first, last + 1), self.read(series).shape[1])
        return self._scaled(quantity, values.astype(np.float32))

    def _scaled(self, quantity: str, values: Values) -> Values:
        if quantity not in _RATIOS:
            return values
        series, point = _RATIOS[quantity]
        own = self.baseline.own_point(point, self.read(series).shape[1])
        return np.asarray(values / np.maximum(own, 1e-20).astype(np.float32), np.float32)
