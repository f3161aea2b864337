"""The assessments that rest on marked fish. Neither estimates B_MSY, so neither has control points."""

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.management.allowable_catch import allowable_catch, exploited_biomass, forecast, numbers_at_age
from blackcod.management.assessment import Belief, no_belief
from blackcod.management.assumed_fishery import AssumedFishery, Assumptions
from blackcod.management.experiments import Recaptures, Records
from blackcod.management.tagging import chapman, tag_return_biomass
from blackcod.population.fishing import F_CAP

_TINY = 1e-280
_USUAL_F = (0.05, 0.4)


def last_f(fishery: AssumedFishery, numbers: Floats, landings: Floats) -> Floats:
    """The F that took `landings` from `numbers`.

    F over the Baranov catch is almost linear in F, so two points of it stand in for a search in each replicate.
    """
    low, high = _USUAL_F
    at_low, at_high = (f / np.maximum(allowable_catch(fishery.schedules, numbers, f), 1e-100) for f in (low, high))
    slope = (at_high - at_low) / (high - low)
    effort, room = (at_low - slope * low) * landings, 1 - slope * landings
    return np.asarray(np.divide(effort, room, out=np.full(room.shape, F_CAP), where=effort < F_CAP * room))


class MarkRecaptureAssessment:
    """ADF&G's forecast, carried on through years without an experiment. Numbers are thousands."""

    def __init__(self, assumptions: Assumptions, records: Records, history: range) -> None:
        self.assumptions, self._records, self._first_year = assumptions, records, history.start
        self._year = history[-1]
        self._first_age = 0
        # Replicates are first in memory, which is how the forecast works on them.
        self.numbers = np.moveaxis(np.zeros((records.replicates, *assumptions.weight.shape)), 0, -1)
        self.last_f = np.zeros(records.replicates)
        self.experiment_year = np.zeros(records.replicates, dtype=int)  # of the estimate in use, and 0 before any
        self._belief = no_belief(records.replicates)

    def assess(self, years: int) -> Belief:
        """It fails where no experiment has yet given an estimate, or where the newest gave none."""
        year, sound = self._first_year + years, self.experiment_year > 0
        for past in range(self._year, year):
            fishery = self.assumptions.in_year(past)
            if experiment := self._records.recaptures.get(past):
                sound = self._take_in(past, experiment, fishery)
            self.last_f = last_f(fishery, self.numbers, self._records.observations.catch[past - self._first_year])
            self.numbers = forecast(fishery.schedules, self.numbers, self.last_f, self._first_age)
        self._year, fishery, belief = year, self.assumptions.in_year(year), self._belief
        belief.biomass[:] = exploited_biomass(fishery.schedules, self.numbers)
        allowable = allowable_catch(fishery.schedules, self.numbers, fishery.target_f)
        belief.u_msy[:] = allowable / np.maximum(belief.biomass, _TINY)
        belief.failed[:] = ~sound
        return belief

    def _take_in(self, year: int, experiment: Recaptures, fishery: AssumedFishery) -> NDArray[np.bool_]:
        aged = np.einsum("rsa->r", experiment.aged)
        old_enough = np.einsum("rsa->r", experiment.aged[..., fishery.first_age :])
        sound: NDArray[np.bool_] = (experiment.recaptured > 0) & (old_enough > 0)
        self.experiment_year[sound] = year
        thousands = chapman(experiment.marked, experiment.examined, experiment.recaptured) / 1000
        per_fish_aged = np.divide(thousands, aged, out=np.zeros(aged.shape), where=sound)
        self._first_age = fishery.first_age
        numbers = numbers_at_age(fishery.schedules, per_fish_aged, experiment.aged.transpose(1, 2, 0), self._first_age)
        numbers[..., ~sound] = self.numbers[..., ~sound]
        self.numbers = numbers
        return sound


class TagReturnAssessment:
    """Last year's vulnerable biomass stands for this year's. It fails where no tag came back last year."""

    def __init__(self, assumptions: Assumptions, reporting_rate: float, records: Records, history: range) -> None:
        self._assumptions, self._reporting_rate = assumptions, reporting_rate
        self._records, self._first_year = records, history.start
        self._belief = no_belief(records.replicates)

    def assess(self, years: int) -> Belief:
        year, belief = self._first_year + years, self._belief
        belief.failed[:] = 1
        if returns := self._records.returns.get(year - 1):
            found = returns.returned > 0
            released, returned, sorted_catch = (each[found] for each in returns)
            belief.biomass[found] = tag_return_biomass(released, returned, sorted_catch, self._reporting_rate)
            belief.failed[found] = 0
        belief.u_msy[:] = self._assumptions.in_year(year).target_harvest_rate
        return belief
