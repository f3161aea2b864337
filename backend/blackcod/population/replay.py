"""Replaying a scenario's history from its landings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import biology_of
from blackcod.population.fleet import fleets_over
from blackcod.population.state import Population
from blackcod.study.scenario import Scenario
from blackcod.study.system import FisherySystem


@dataclass(frozen=True)
class Replay:
    """The historical years, NaN before a scenario's start. Axes are (year, [gear or index,] replicate)."""

    spawning_biomass: Floats
    legal_biomass: Floats
    recruitment: Floats
    harvest_rate: Floats
    catch: Floats
    releases: Floats
    landings: Floats
    fishing_mortality: Floats
    releases_by_gear: Floats
    selected_biomass: Floats
    next_spawning_biomass: Floats  # by replicate, in the first projected year


class Past:
    """A scenario's historical years, ready to be replayed."""

    def __init__(self, system: FisherySystem, scenario: Scenario) -> None:
        self.system = system
        self.scenario = scenario
        self.biology = biology_of(system.stock, scenario)
        self.years = system.history.years
        self.first_year = scenario.start.year if scenario.start else self.years.start
        self.landings = system.landings()
        self.fleets = fleets_over(self.years, system.stock, system.gears)
        self.deviations = np.array([[scenario.recruitment_deviations.get(year, 0.0)] for year in self.years])

    def population_before(self, year: int) -> Population:
        """One replicate, fished up to the end of the year before `year`."""
        population = self._first_population()
        for _ in self._fish_until(year, population, self.deviations):
            pass
        return population

    def replay(self, deviations: Floats | None = None) -> Replay:
        """The history under the scenario's recruitment deviations, or under these (year, replicate)."""
        deviations = self.deviations if deviations is None else deviations
        years, replicates = deviations.shape
        population = self._first_population().replicated(replicates)
        harvest, indices = population.harvest, self.system.indices
        states = ("spawning_biomass", "legal_biomass", "recruitment", "harvest_rate")
        takings = ("catch", "releases", "landings", "fishing_mortality", "releases_by_gear")
        sources = dict.fromkeys(states, population) | dict.fromkeys(takings, harvest)
        series = {name: np.full((years, *getattr(of, name).shape), np.nan) for name, of in sources.items()}
        selected = np.full((years, len(indices), replicates), np.nan)
        gears = [self.system.gear_names.index(index.gear) for index in indices]
        for row in self._fish_until(self.years.stop, population, deviations):
            for name, source in sources.items():
                series[name][row] = getattr(source, name)
            for gear, index, out in zip(gears, indices, selected[row], strict=True):
                population.selected_biomass(self.fleets[population.year], gear, index.timing, out)
        population.begin_year(np.zeros(replicates))
        return Replay(**series, selected_biomass=selected, next_spawning_biomass=population.spawning_biomass)

    def _first_population(self) -> Population:
        start, biology = self.scenario.start, self.biology
        if start:
            numbers, earlier = self.system.stock.at_age(start.numbers).ravel(), start.earlier_spawning_biomass
        else:
            numbers, earlier = biology.r0 * biology.unfished_per_recruit, {}
        return Population(biology, len(self.system.gears), self.first_year, numbers, earlier)

    def _fish_until(self, stop: int, population: Population, deviations: Floats) -> Iterator[int]:
        whole = np.ones(deviations.shape[1])
        for year in range(self.first_year, stop):
            row = year - self.years.start
            population.begin_year(deviations[row])
            population.fish(self.fleets[year], self.landings[row], whole)
            yield row
