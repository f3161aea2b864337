"""The simulated monitoring programme: it adds each year's landings and indices to a manager's data."""

import math

import numpy as np

from blackcod.compiled import Floats
from blackcod.management.monitoring import observations_of, observe
from blackcod.population.fleet import Fleet
from blackcod.population.operating_model import OperatingModel
from blackcod.population.state import Population
from blackcod.simulation.streams import standard_normal


class Sampling:
    """`data` starts as the real history, and `sample` fills in the simulated years."""

    def __init__(self, model: OperatingModel, seed: int, replicates: range) -> None:
        system = model.system
        self._model = model
        self._first_year = system.history.years.start
        years = range(self._first_year, model.years.stop)
        surveyed = system.projected_years[:: model.stress.survey_interval]
        self._errors = {
            (year - self._first_year, position): error
            for position, index in enumerate(system.indices)
            if index.simulate_from
            for year, error in enumerate(
                standard_normal(seed, f"index {index.name}", max(years.stop - index.simulate_from, 0), replicates),
                index.simulate_from,
            )
            if year < surveyed.start or year in surveyed
        }
        catch = np.pad(model.past.landings.sum(axis=1), (0, len(system.projected_years)))
        self.real_indices = [system.observations(index) for index in system.indices]
        self.data = observations_of(catch, self.real_indices, len(replicates), self._errors)
        self._gears = [system.gear_names.index(index.gear) for index in system.indices]
        self._biomass, self._log_catchability, self._sd = np.zeros((3, len(replicates)))

    def sample(self, population: Population, fleet: Fleet) -> None:
        """Record the year that has just been fished."""
        data, year = self.data, population.year - self._first_year
        data.catch[year] = population.harvest.landings
        for value in range(data.values_before[year], data.values_before[year + 1]):
            position = int(data.index_of[value])
            if (error := self._errors.get((year, position))) is not None:
                index = self._model.system.indices[position]
                population.selected_biomass(fleet, self._gears[position], index.timing, self._biomass)
                observe(self._biomass, *self._sampled_as(index.name, population.year), error, data.log_index[value])

    def _sampled_as(self, index: str, year: int) -> tuple[Floats, Floats]:
        """An index's log catchability and sd in a year, by replicate."""
        (catchability, sd), stress = self._model.index_errors[index], self._model.stress
        years_projected = year + 1 - self._model.system.projected_years.start
        np.log(catchability, out=self._log_catchability)
        if years_projected < 1:
            return self._log_catchability, sd
        self._log_catchability += years_projected * math.log1p(stress.catchability_drift)
        return self._log_catchability, np.multiply(sd, stress.survey_noise, out=self._sd)
