"""Replaying a scenario's history from its landings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import Biology
from blackcod.population.fleet import Fleet, Handling, fleets_of
from blackcod.population.parameters import biology_by_draw, selectivity_by_period, start_by_draw
from blackcod.population.state import Population
from blackcod.study.scenario import Scenario
from blackcod.study.system import FisherySystem


@dataclass(frozen=True)
class Replay:
    """The historical years, NaN before a scenario's start. Axes are (year, [gear, index or class,] replicate)."""

    spawning_biomass: Floats
    legal_biomass: Floats
    recruitment: Floats
    harvest_rate: Floats
    catch: Floats
    releases: Floats
    landings: Floats
    fishing_mortality: Floats
    landings_by_gear: Floats
    releases_by_gear: Floats
    revenue_by_gear: Floats  # NaN unless given `prices`
    selected_biomass: Floats
    next_spawning_biomass: Floats  # by replicate, in the first projected year
    numbers: Floats  # at the start of the year; this and the next have no years unless asked for `by_age`
    total_mortality: Floats
    next_numbers: Floats  # (class, replicate) in the first projected year, with recruits on the curve


class Past:
    """A scenario's historical years, ready to be replayed."""

    def __init__(self, system: FisherySystem, scenario: Scenario, *, by_draw: bool = False) -> None:
        """With the scenario's own values, or with a replicate for each of its draws."""
        self.system = system
        self.scenario = scenario
        self.draws = scenario.by_draw() if by_draw else [scenario]
        self.biology = biology_by_draw(system.stock, self.draws)
        self.years = system.history.years
        self.first_year = scenario.start.year if scenario.start else self.years.start
        self.landings = system.landings()
        self.selectivity = selectivity_by_period(system, self.draws)
        self.fleets = self.fleets_in(self.years)
        self._numbers, self.earlier_spawning_biomass = start_by_draw(system.stock, self.draws)
        given = [each.recruitment_deviations for each in self.draws]
        self.deviations = np.array([[each.get(year, 0.0) for each in given] for year in self.years])

    def fleets_in(self, years: range) -> dict[int, Fleet]:
        """Under the stock's current size limit."""
        return fleets_of(years, self.selectivity, Handling(self.system.stock, self.system.gears).fleet)

    def population_before(self, year: int) -> Population:
        """A replicate for each of `draws`, fished up to the end of the year before `year`."""
        population = self._first_population(self.biology, None, len(self.draws))
        for _ in self._fish_until(year, population, self.deviations, self.fleets):
            pass
        return population

    def replay(
        self,
        deviations: Floats | None = None,
        *,
        biology: Biology | None = None,
        fleets: Mapping[int, Fleet] | None = None,
        numbers: Floats | None = None,
        by_age: bool = False,
        prices: Floats | None = None,
    ) -> Replay:
        """The scenario's history, or that with other parameters, which may differ from replicate to replicate.

        `deviations` are (year, replicate), and set the number of replicates. `fleets` are by year, and `numbers` are
        those at the start of `first_year`.
        """
        deviations = np.ascontiguousarray(self.deviations if deviations is None else deviations)
        fleets = fleets or self.fleets
        years, replicates = deviations.shape
        population = self._first_population(biology or self.biology, numbers, replicates)
        harvest, indices = population.harvest, self.system.indices
        states = ("spawning_biomass", "legal_biomass", "recruitment", "harvest_rate")
        takings = ("catch", "releases", "landings", "fishing_mortality", "landings_by_gear", "releases_by_gear")
        sources: dict[str, object] = dict.fromkeys(states, population) | dict.fromkeys(takings, harvest)
        at_age = {"numbers": population, "total_mortality": harvest}
        if by_age:
            sources |= at_age
        series = dict.fromkeys(at_age, np.empty((0, *population.numbers.shape)))
        series |= {name: np.full((years, *getattr(of, name).shape), np.nan) for name, of in sources.items()}
        selected = np.full((years, len(indices), replicates), np.nan)
        revenue = np.full_like(series["landings_by_gear"], np.nan)
        gears = [self.system.gear_names.index(index.gear) for index in indices]
        for row in self._fish_until(self.years.stop, population, deviations, fleets):
            for name, source in sources.items():
                series[name][row] = getattr(source, name)
            for gear, index, out in zip(gears, indices, selected[row], strict=True):
                population.selected_biomass(fleets[population.year], gear, index.timing, out)
            if prices is not None:
                revenue[row] = population.revenue(fleets[population.year], prices)
        population.begin_year(np.zeros(replicates))
        return Replay(
            **series,
            revenue_by_gear=revenue,
            selected_biomass=selected,
            next_spawning_biomass=population.spawning_biomass,
            next_numbers=population.numbers,
        )

    def _first_population(self, biology: Biology, numbers: Floats | None, replicates: int) -> Population:
        if numbers is None:
            numbers = biology.unfished_numbers if self._numbers is None else self._numbers
        earlier = self.earlier_spawning_biomass
        return Population(biology, len(self.system.gears), self.first_year, numbers, earlier, replicates)

    def _fish_until(
        self, stop: int, population: Population, deviations: Floats, fleets: Mapping[int, Fleet]
    ) -> Iterator[int]:
        whole = np.ones(deviations.shape[1])
        for year in range(self.first_year, stop):
            row = year - self.years.start
            population.begin_year(deviations[row])
            population.fish(fleets[year], self.landings[row], whole)
            yield row
