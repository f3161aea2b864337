"""A block of replicate populations: the one implementation of the dynamics, for past and future alike."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np

from blackcod.compiled import Floats
from blackcod.population import renewal
from blackcod.population.biology import Biology
from blackcod.population.fishing import Harvest, fish, fishing_workspace, no_harvest
from blackcod.population.fleet import Fleet

_TINY = 1e-280


class Population:
    """Each year is `begin_year`, then `fish`. The last axis of every array is the replicate."""

    def __init__(
        self, biology: Biology, gears: int, first_year: int, numbers: Floats, earlier: Mapping[int, float]
    ) -> None:
        """One replicate, with `numbers` at the start of `first_year` and `earlier` spawning biomass."""
        self.biology = biology
        self.natural_mortality = biology.natural_mortality
        self.year = first_year - 1
        self.numbers = numbers.reshape(-1, 1).copy()
        self.harvest = no_harvest(gears, numbers.size, 1)
        self.recruitment = np.array([numbers[:: biology.ages].sum()])
        self.legal_biomass = np.zeros(1)
        self.harvest_rate = np.zeros(1)
        self._first_year = first_year
        self._curve = (biology.steepness, biology.r0, biology.b0)
        self._work = fishing_workspace(gears, numbers.size)
        # Spawning biomass of this year and of those whose offspring are yet to recruit, in a ring.
        self._spawners = np.full((biology.lag + 1, 1), numbers @ biology.spawning_weight)
        for year in range(first_year - biology.lag, first_year):
            if year in earlier:
                self._spawners_in(year)[:] = earlier[year]

    def replicated(self, replicates: int) -> Self:
        """A block of copies of this single replicate."""
        block = copy.copy(self)
        for name in ("numbers", "recruitment", "legal_biomass", "harvest_rate", "_spawners"):
            setattr(block, name, np.repeat(getattr(self, name), replicates, axis=-1))
        block.harvest = Harvest(*(np.repeat(each, replicates, axis=-1) for each in self.harvest))
        block._work = fishing_workspace(len(self.harvest.fishing_mortality), len(self.numbers))
        return block

    @property
    def spawning_biomass(self) -> Floats:
        return self._spawners_in(self.year)

    def begin_year(self, deviation: Floats) -> None:
        """Age last year's survivors, and add recruits with these log deviations."""
        biology = self.biology
        self.year += 1
        if self.year > self._first_year:
            renewal.grow_older(self.harvest.survivors, biology.ages, self.numbers)
            if biology.lag == 0:
                renewal.weigh(self.numbers, biology.spawning_weight, self.spawning_biomass)
            parents = self._spawners_in(self.year - biology.lag)
            renewal.recruit(parents, deviation, self._curve, biology.ages, self.numbers, self.recruitment)
        renewal.weigh(self.numbers, biology.spawning_weight, self.spawning_biomass)
        renewal.weigh(self.numbers, biology.legal_weight, self.legal_biomass)

    def fish(self, fleet: Fleet, shares: Floats, quota: Floats) -> None:
        """Each gear lands its share of each replicate's quota, unless its F reaches the cap."""
        fish(self.numbers, self.natural_mortality, fleet, shares, quota, self.harvest, self._work)
        np.maximum(self.legal_biomass, _TINY, out=self.harvest_rate)
        np.divide(self.harvest.legal_landings, self.harvest_rate, out=self.harvest_rate)

    def selected_biomass(self, fleet: Fleet, gear: int, timing: float, out: Floats) -> None:
        """The biomass that a gear selects at the fraction `timing` of the year just fished."""
        renewal.weigh_during(self.numbers, self.harvest.total_mortality, timing, fleet.selected[gear], out)

    def _spawners_in(self, year: int) -> Floats:
        row: Floats = self._spawners[year % len(self._spawners)]
        return row
