"""The harvest rate that holds spawning biomass at a share of unfished (Haist et al. 2001, section 8)."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.management.per_recruit import (
    HIGHEST_F,
    Schedules,
    f_at_percent,
    percent_of_unfished,
    survivors_per_recruit,
    yield_per_recruit,
)


@dataclass(frozen=True)
class SteadyStock:
    """A stock with Beverton-Holt recruitment that has settled under a constant F. Results are shaped as `f`."""

    schedules: Schedules
    vulnerability: Floats  # to tagging, by (sex, age)
    steepness: float

    def depletion(self, f: Floats | float) -> Floats:
        """Spawning biomass as a share of unfished."""
        h, per_recruit = self.steepness, percent_of_unfished(self.schedules, f) / 100
        return np.maximum(0, (4 * h * per_recruit - (1 - h)) / (5 * h - 1))

    def harvest_rate(self, f: Floats | float) -> Floats:
        """Landings over the vulnerable biomass at the start of the year, which is what tag returns measure."""
        return yield_per_recruit(self.schedules, f) / self._vulnerable_per_recruit(f)

    def relative_catch(self, f: Floats | float) -> Floats:
        """Landings as a share of the unfished vulnerable biomass."""
        recruits = self.depletion(f) / (percent_of_unfished(self.schedules, f) / 100)
        return np.asarray(recruits * yield_per_recruit(self.schedules, f) / self._vulnerable_per_recruit(0.0))

    def f_at(self, percent: float) -> float:
        """The F that leaves `percent` of unfished spawning biomass."""
        h, least = self.steepness, 100 * float(self.depletion(HIGHEST_F))
        if percent <= least:
            raise refuse(
                f"no F leaves {percent:g}% of unfished spawning biomass: with a steepness of {h:g}, even an F of "
                f"{HIGHEST_F:g} leaves {least:.3g}%, from fish that spawn before the fishery selects them",
                "percent",
            )
        return f_at_percent(self.schedules, (percent * (5 * h - 1) + 100 * (1 - h)) / (4 * h))

    def _vulnerable_per_recruit(self, f: Floats | float) -> Floats:
        biomass = survivors_per_recruit(self.schedules, f) * self.vulnerability * self.schedules.weight
        return np.asarray(biomass.sum(axis=-1).mean(axis=-1))
