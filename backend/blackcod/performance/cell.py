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
    """What the series behind a quantity is divided by."""
    return max(getattr(baseline.reference_points, _RATIOS[quantity][1]), 1e-20) if quantity in _RATIOS else 1.0


@dataclass(frozen=True)
class Cell:
    """`read` gives a stored series, which ends in `last_year`."""

    baseline: Baseline
    last_year: int
    read: Callable[[str], Values]

    def first_simulated_year(self, quantity: str) -> int:
        return self.last_year + 1 - len(self.read(series_behind(quantity)))

    def history(self, quantity: str, first: int, last: int) -> Values:
        """A quantity over historical years in which replicates do not differ. NaN where it is unknown."""
        known = dict(enumerate(self.baseline.history.get(series_behind(quantity), ()), self.baseline.first_year))
        return self._scaled(quantity, np.array([known.get(year) for year in range(first, last + 1)], np.float32))

    def values(self, quantity: str, first: int, last: int) -> Values:
        """A quantity from year `first` to `last`, as (year, replicate)."""
        stored = self.read(series_behind(quantity))
        start = self.last_year + 1 - len(stored)
        values = self._scaled(quantity, stored[max(first - start, 0) : max(last + 1 - start, 0)])
        if first >= start:
            return values
        history = self.history(quantity, first, min(last, start - 1))
        return np.vstack([np.repeat(history[:, None], stored.shape[1], axis=1), values])

    def _scaled(self, quantity: str, values: Values) -> Values:
        return values / np.float32(reference_of(quantity, self.baseline)) if quantity in _RATIOS else values
