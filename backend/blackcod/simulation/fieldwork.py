"""Simulated marking and tagging. Marks mix fully and stay in the stock, so the errors are those of sampling."""

from collections.abc import Mapping

import numpy as np

from blackcod.compiled import Floats
from blackcod.management.assumed_fishery import Assumptions
from blackcod.management.experiments import Recaptures, Records, Returns
from blackcod.management.monitoring import Observations
from blackcod.management.tagging import TAG_SURVIVAL
from blackcod.population.fleet import Fleet
from blackcod.population.operating_model import OperatingModel
from blackcod.population.state import Population
from blackcod.simulation.counts import binomial, sample_in_place
from blackcod.simulation.streams import random_bytes, standard_normal
from blackcod.study.methods import MarkRecapture, Tagging, TagReturns
from blackcod.study.procedure import Procedure

# Alaska examined about this share of the fish landed in 2015.
EXAMINED_SHARE = 0.6
_TINY = 1e-280


class Fieldwork:
    """The experiments that a procedure calls for, from the last historical year on. It adds them to `records`."""

    def __init__(
        self, model: OperatingModel, procedure: Procedure, data: Observations, seed: int, replicates: range
    ) -> None:
        self.records = Records(data)
        self._method = procedure.assessment
        # The last year's experiment would inform no TAC.
        self._years = range(model.system.history.years[-1], model.system.projected_years[-1])
        self._first_fished = model.past.first_year
        if isinstance(self._method, Tagging):
            self._assumptions = Assumptions(model.system, self._method, procedure)
            self._luck, self._reporting = (
                standard_normal(seed, f"{self._method.method} {purpose}", len(self._years), replicates)
                for purpose in ("count", "reporting")
            )
        if isinstance(self._method, MarkRecapture):
            self._ageing = random_bytes(seed, "ages", len(self._years), replicates, self._assumptions.weight.size)

    def sample(self, population: Population, fleets: Mapping[int, Fleet]) -> None:
        """Record the year that has just been fished."""
        method, year = self._method, population.year
        if year not in self._years or year < self._first_fished:
            return
        if isinstance(method, TagReturns):
            self.records.returns[year] = self._returns(method, population, fleets[year])
        elif isinstance(method, MarkRecapture) and year in self._years[:: method.experiment_interval]:
            self.records.recaptures[year] = self._recaptures(method, population, fleets[year])

    def _recaptures(self, method: MarkRecapture, population: Population, fleet: Fleet) -> Recaptures:
        """With marks scaled by selectivity, a landed fish is marked with the chance marks / exploited abundance."""
        year, gear, weight = population.year, self._assumptions.gear, self._assumptions.weight
        row = year - self._years.start
        by_class = self._fish(population, fleet.landed[gear] / self._assumptions.in_year(year).scale)
        fish = np.maximum(np.einsum("rc->r", by_class), _TINY)
        mean_weight = np.maximum(self._weighed(by_class) / fish, 1e-100)
        landed = 1000 * population.harvest.landings_by_gear[gear] / mean_weight
        examined = np.floor(np.minimum(landed, method.examined or EXAMINED_SHARE * landed))
        marked = np.floor(np.minimum(fish, method.marks))
        recaptured = np.minimum(binomial(examined, marked / fish, self._luck[row]), marked)
        sample_in_place(by_class, np.minimum(landed, method.aged) / fish, self._ageing[row])
        return Recaptures(marked, examined, recaptured, by_class.reshape(-1, *weight.shape))

    def _returns(self, method: TagReturns, population: Population, fleet: Fleet) -> Returns:
        """Haist et al. 2001, Eqs. 1 to 3, with a reporting rate that the manager does not know."""
        row, gear = population.year - self._years.start, self._assumptions.gear
        by_class = self._fish(population, fleet.selected[gear])
        vulnerable = np.maximum(self._weighed(by_class) / 1000, _TINY)
        sorted_catch = population.harvest.landings_by_gear[gear] + population.harvest.releases_by_gear[gear]
        sd, usual = method.reporting_sd, method.true_reporting_rate or method.reporting_rate
        reporting = np.minimum(usual * np.exp(sd * self._reporting[row] - sd * sd / 2), 1)
        released = np.floor(np.minimum(by_class.sum(axis=1), method.tags))
        returned = binomial(released, TAG_SURVIVAL * reporting * sorted_catch / vulnerable, self._luck[row])
        return Returns(released, returned, sorted_catch)

    def _weighed(self, fish: Floats) -> Floats:
        return np.asarray(np.einsum("rc,c->r", fish, self._assumptions.weight.ravel()))

    def _fish(self, population: Population, selected_weight: Floats) -> Floats:
        """The fish that a gear selects at the start of the year, as (replicate, class).

        In that order a replicate's sum is rounded alike in a block of any size.
        """
        weight = self._assumptions.weight.ravel()
        per_kg = np.divide(1000, weight, out=np.zeros(weight.size), where=weight > 0)
        return np.multiply(population.numbers.T, selected_weight.T * per_kg, order="C")
