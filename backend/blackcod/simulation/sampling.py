"""The simulated monitoring programme: it adds each year's landings and indices to a manager's data."""

import math

import numpy as np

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
        self._errors = {
            (year - self._first_year, position): error
            for position, index in enumerate(system.indices)
            if index.simulate_from
            for year, error in enumerate(
                standard_normal(seed, f"index {index.name}", max(years.stop - index.simulate_from, 0), replicates),
                index.simulate_from,
            )
        }
        catch = np.pad(model.past.landings.sum(axis=1), (0, len(system.projected_years)))
        self.real_indices = [system.observations(index) for index in system.indices]
        self.data = observations_of(catch, self.real_indices, len(replicates), self._errors)
        self._gears = [system.gear_names.index(index.gear) for index in system.indices]
        self._biomass = np.zeros(len(replicates))

    def sample(self, population: Population, fleet: Fleet) -> None:
        """Record the year that has just been fished."""
        data, year = self.data, population.year - self._first_year
        data.catch[year] = population.harvest.landings
        for value in range(data.values_before[year], data.values_before[year + 1]):
            position = int(data.index_of[value])
            if (error := self._errors.get((year, position))) is not None:
                index = self._model.system.indices[position]
                fit = self._model.baseline.indices[index.name]
                population.selected_biomass(fleet, self._gears[position], index.timing, self._biomass)
                observe(self._biomass, math.log(fit.catchability), fit.sd, error, data.log_index[value])
