"""A block of replicate populations: the one implementation of the dynamics, for past and future alike."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np

from blackcod.compiled import Floats
from blackcod.population import renewal
from blackcod.population.biology import Biology, Positions, in_columns
from blackcod.population.fishing import (
    Fishing,
    Harvest,
    arrange_fleets,
    fish,
    fish_with_own_fleets,
    fishing_workspace,
    fleet_workspace,
    no_harvest,
)
from blackcod.population.fleet import Fleet

_TINY = 1e-280


class Population:
    """Each year is `begin_year`, then `fish`. The last axis of every array is the replicate."""

    def __init__(
        self,
        biology: Biology,
        gears: int,
        first_year: int,
        numbers: Floats,
        earlier: Mapping[int, float | Floats],
        replicates: int = 1,
    ) -> None:
        """With `numbers` at the start of `first_year` and `earlier` spawning biomass, shared or by replicate."""
        classes = len(numbers)
        self.biology = biology
        self.natural_mortality = biology.natural_mortality
        self.year = first_year - 1
        self.numbers = np.array(np.broadcast_to(in_columns(numbers), (classes, replicates)), order="C")
        self.harvest = no_harvest(gears, classes, replicates)
        self.recruitment = self.numbers[:: biology.ages].sum(axis=0)
        self.legal_biomass = np.zeros(replicates)
        self.harvest_rate = np.zeros(replicates)
        self._first_year = first_year
        self._curve = np.array([np.full(replicates, x, float) for x in (biology.steepness, biology.r0, biology.b0)])
        self._make_room()
        # Spawning biomass of this year and of those whose offspring are yet to recruit, in a ring.
        self._spawners = np.full((biology.lag + 1, replicates), numbers.T @ biology.spawning_weight)
        for year in range(first_year - biology.lag, first_year):
            if year in earlier:
                self._spawners_in(year)[:] = earlier[year]

    def replicated(self, replicates: int) -> Self:
        """A block of copies of the first replicate."""
        return self.taken(np.zeros(replicates, dtype=np.intp))

    def taken(self, chosen: Positions) -> Self:
        """A block of copies of the replicates at these positions."""
        block = copy.copy(self)
        for name in ("numbers", "recruitment", "legal_biomass", "harvest_rate", "_spawners", "_curve"):
            setattr(block, name, np.take(getattr(self, name), chosen, axis=-1))
        block.harvest = Harvest(*(np.take(each, chosen, axis=-1) for each in self.harvest))
        block.biology = self.biology.taken(chosen)
        block.natural_mortality = block.biology.natural_mortality
        block._make_room()
        return block

    def _make_room(self) -> None:
        gears, classes = len(self.harvest.fishing_mortality), len(self.numbers)
        self._work = fishing_workspace(gears, classes)
        self._arranged = np.empty(0)
        self._arranged_from: Fleet | None = None

    def _arrange(self, fleets: Fleet) -> Floats:
        """Once for all the years of a period."""
        if self._arranged_from is None:
            self._arranged = fleet_workspace(len(fleets.killed), *self.numbers.shape)
        if fleets is not self._arranged_from:
            arrange_fleets(fleets, self._arranged)
            self._arranged_from = fleets
        return self._arranged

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
        """Each gear lands its share of the quota, by replicate or (gear, replicate), unless its F reaches the cap."""
        year = Fishing(self.numbers, in_columns(self.natural_mortality), shares, np.atleast_2d(quota))
        if fleet.killed.ndim == 2:
            fish(year, fleet, self.harvest, self._work)
        else:
            fish_with_own_fleets(year, fleet, self.harvest, self._work, self._arrange(fleet))
        np.maximum(self.legal_biomass, _TINY, out=self.harvest_rate)
        np.divide(self.harvest.legal_landings, self.harvest_rate, out=self.harvest_rate)

    def selected_biomass(self, fleet: Fleet, gear: int, timing: float, out: Floats) -> None:
        """The biomass that a gear selects at the fraction `timing` of the year just fished."""
        weight = in_columns(fleet.selected[gear])
        renewal.weigh_during(self.numbers, self.harvest.total_mortality, timing, weight, out)

    def revenue(self, fleet: Fleet, prices: Floats) -> Floats:
        """Of the year just fished, in thousands, as (gear, replicate). `prices` are of a kg, as (gear, class)."""
        harvest = self.harvest
        value = np.empty_like(harvest.fishing_mortality)
        for landed, price, out in zip(fleet.landed, prices, value, strict=True):
            renewal.value_landings(
                self.numbers, harvest.survivors, harvest.total_mortality, in_columns(landed), price, out
            )
        return value * harvest.fishing_mortality

    def _spawners_in(self, year: int) -> Floats:
        row: Floats = self._spawners[year % len(self._spawners)]
        return row
