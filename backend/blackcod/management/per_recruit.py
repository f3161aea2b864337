"""Spawners and yield per recruit, and the F that leaves a percentage of unfished spawners."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.population.biology import numbers_per_recruit

# ADF&G keeps the plus group for two years only. The geometric series keeps it until all have died.
PlusGroup = Literal["geometric", "two-term"]
HIGHEST_F = 5.0


@dataclass(frozen=True)
class Schedules:
    """What a manager takes as known of the fish. Arrays are (sex, age), and the last age is a plus group."""

    natural_mortality: Floats | float
    selectivity: Floats
    weight: Floats  # in the catch
    spawning_weight: Floats  # maturity × weight, and 0 for males
    plus_group: PlusGroup = "geometric"
    spawning_time: float = 0.0  # the share of the year that passes before spawning

    def fishing(self, f: Floats | float) -> Floats:
        """Fishing mortality by (sex, age), after the axes of `f`."""
        return np.asarray(np.multiply.outer(f, self.selectivity))

    def mortality(self, f: Floats | float) -> Floats:
        """Z, shaped as `fishing`."""
        return self.fishing(f) + self.natural_mortality

    def share_caught(self, f: Floats | float) -> Floats:
        """The Baranov equation for one fish, shaped as `fishing`."""
        mortality = self.mortality(f)
        return np.asarray(self.fishing(f) / mortality * -np.expm1(-mortality))


def survivors_per_recruit(schedules: Schedules, f: Floats | float) -> Floats:
    """Equilibrium numbers for one recruit of each sex, shaped as `Schedules.fishing`."""
    mortality = schedules.mortality(f)
    numbers = numbers_per_recruit(mortality.ravel(), mortality.shape[-1]).reshape(mortality.shape)
    if schedules.plus_group == "two-term":
        numbers[..., -1] *= -np.expm1(-2 * mortality[..., -1])
    return numbers


def spawners_per_recruit(schedules: Schedules, f: Floats | float) -> Floats:
    """Spawning biomass for one female recruit, shaped as `f`."""
    at_spawning = survivors_per_recruit(schedules, f) * np.exp(-schedules.spawning_time * schedules.mortality(f))
    return np.asarray((at_spawning * schedules.spawning_weight).sum(axis=(-2, -1)))


def yield_per_recruit(schedules: Schedules, f: Floats | float) -> Floats:
    """Catch for one recruit, the sexes recruiting in equal numbers, shaped as `f`."""
    caught = survivors_per_recruit(schedules, f) * schedules.share_caught(f) * schedules.weight
    return np.asarray(caught.sum(axis=-1).mean(axis=-1))


def percent_of_unfished(schedules: Schedules, f: Floats | float) -> Floats:
    """Spawners per recruit as a percentage of those with no fishing, shaped as `f`."""
    return 100 * spawners_per_recruit(schedules, f) / spawners_per_recruit(schedules, 0.0)


def f_at_percent(schedules: Schedules, percent: float, field: str = "percent") -> float:
    """The fully selected F that leaves `percent` of unfished spawners per recruit: 50 gives F50%."""
    if not spawners_per_recruit(schedules, 0.0) > 0:
        raise refuse("no fish is mature at any age, so there are no spawners to keep a percentage of", field)
    least = float(percent_of_unfished(schedules, HIGHEST_F))
    if not least < percent <= 100:
        raise refuse(
            f"no F leaves {percent:g}% of unfished spawners: no fishing leaves 100%, and even an F of {HIGHEST_F:g} "
            f"leaves {least:.3g}%, from fish that spawn before the fishery selects them",
            field,
        )
    from scipy.optimize import brentq  # slow to import, and most runs have no use for it

    return float(brentq(lambda f: float(percent_of_unfished(schedules, f)) - percent, 0.0, HIGHEST_F, xtol=1e-12))
