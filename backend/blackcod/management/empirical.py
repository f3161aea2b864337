"""The rules that estimate no biomass. Their stock is 1 at its reference level, so their rate is in tonnes."""

import numpy as np

from blackcod.management.assessment import Belief, no_belief
from blackcod.management.monitoring import Observations
from blackcod.study.methods import SurveyIndex
from blackcod.study.system import FisherySystem


class IndexAssessment:
    """The mean of the index's latest values. A year without a survey is passed over."""

    def __init__(self, system: FisherySystem, method: SurveyIndex, data: Observations) -> None:
        self._data, self._smoothing = data.delayed(method.data_lag), method.smoothing
        self._values = np.flatnonzero(data.index_of == system.indices.index(method.index_in(system)))
        self._level, landings = method.reference_in(system)
        self._belief = no_belief(data.catch.shape[1])
        self._belief.b_msy[:] = 1
        self._belief.u_msy[:] = method.multiplier * landings

    def latest(self, years: int) -> list[int]:
        """The positions in the data of the values that are averaged."""
        return [int(each) for each in self._values[self._values < self._data.values_before[years]][-self._smoothing :]]

    def assess(self, years: int) -> Belief:
        latest = self.latest(years)
        self._belief.biomass[:] = sum(np.exp(self._data.log_index[each]) for each in latest)
        self._belief.biomass[:] /= len(latest) * self._level
        return self._belief


class Constant:
    def __init__(self, catch: float, replicates: int) -> None:
        self._belief = no_belief(replicates)
        self._belief.biomass[:], self._belief.u_msy[:] = 1, catch

    def assess(self, years: int) -> Belief:
        return self._belief
