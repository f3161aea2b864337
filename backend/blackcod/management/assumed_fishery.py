"""What a manager who marks fish takes as known of them, and the harvest rate that follows from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError, refuse
from blackcod.management.allowable_catch import allowable_catch
from blackcod.management.per_recruit import Schedules, f_at_percent, survivors_per_recruit
from blackcod.population.fleet import Fleet, fleet_in
from blackcod.study.methods import Tagging
from blackcod.study.procedure import Procedure
from blackcod.study.system import FisherySystem

# Younger ages are too rare in the catch to be raised to a year class.
_LEAST_SELECTIVITY = 0.05


@dataclass(frozen=True)
class AssumedFishery:
    """One fishery in one period. Selectivity is of the fish that are landed, over its highest value, `scale`."""

    schedules: Schedules
    scale: float
    vulnerable_weight: Floats  # selectivity × weight of all fish that are caught, kept or not
    spr: float | None  # None where the rule names a rate, and the method needs none of its own

    @cached_property
    def first_age(self) -> int:
        """The position of the age that stands for recruitment, as age 4 does for ADF&G."""
        by_age = self.schedules.selectivity.max(axis=0)
        return int(min(np.argmax(by_age >= _LEAST_SELECTIVITY), by_age.size - 2))

    @cached_property
    def target_f(self) -> float:
        try:
            return 0.0 if self.spr is None else f_at_percent(self.schedules, 100 * self.spr)
        except InputError as error:
            raise refuse(f"{error.problems[0].message}; raise it, or name a harvest rate", "assessment.spr") from None

    @cached_property
    def target_harvest_rate(self) -> float:
        """Landings over vulnerable biomass, in the equilibrium at the target F (Haist et al. 2001, section 8)."""
        numbers = survivors_per_recruit(self.schedules, self.target_f)
        return float(allowable_catch(self.schedules, numbers, self.target_f) / (numbers * self.vulnerable_weight).sum())


class Assumptions:
    """The fishery year by year: under the stock's size limit in the past, and the procedure's from then on."""

    def __init__(self, system: FisherySystem, method: Tagging, procedure: Procedure) -> None:
        if method.natural_mortality is None:
            raise refuse("is not filled in; give the rate that the manager assumes", "assessment.natural_mortality")
        self.gear = method.gear_in(system)
        self._system, self._size_limit = system, procedure.size_limit
        self._mortality = method.natural_mortality
        self._spr = method.spr if procedure.rule.max_harvest_rate == "estimated" else None
        self._gear = system.gears[self.gear]
        self.weight = system.stock.at_age(self._gear.catch_weight or system.stock.weight)
        self._periods: dict[tuple[int, float | None], AssumedFishery] = {}

    def in_year(self, year: int) -> AssumedFishery:
        size_limit = self._size_limit if year in self._system.projected_years else None
        period = (sum(start <= year for start in self._gear.selectivity_from), size_limit)
        if period not in self._periods:
            self._periods[period] = self._assumed(fleet_in(year, self._system.stock, [self._gear], size_limit))
        return self._periods[period]

    def _assumed(self, fleet: Fleet) -> AssumedFishery:
        weight = self.weight
        landed = np.divide(fleet.landed.reshape(weight.shape), weight, out=np.zeros(weight.shape), where=weight > 0)
        if not landed.max() > 0:
            raise refuse(f"{self._gear.name} lands no fish of any age; choose another", "assessment.gear")
        schedules = Schedules(self._mortality, landed / landed.max(), weight, self._system.stock.spawning_weight())
        return AssumedFishery(schedules, float(landed.max()), fleet.selected.reshape(weight.shape), self._spr)
