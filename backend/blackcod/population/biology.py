"""A scenario's life history as arrays. A class is one age of one sex, females first."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from blackcod.compiled import Floats
from blackcod.study.scenario import Scenario
from blackcod.study.stock import Stock


@dataclass(frozen=True)
class Biology:
    """Arrays are by class. Numbers are thousands and weights are kg, so biomass is in tonnes."""

    ages: int
    natural_mortality: Floats
    spawning_weight: Floats
    legal_weight: Floats
    steepness: float
    b0: float
    lag: int

    @property
    def unfished_per_recruit(self) -> Floats:
        return numbers_per_recruit(self.natural_mortality, self.ages)

    @property
    def r0(self) -> float:
        """Unfished recruits of each sex (OM.7)."""
        return self.b0 / float(self.unfished_per_recruit @ self.spawning_weight)


def biology_of(stock: Stock, scenario: Scenario) -> Biology:
    return Biology(
        ages=len(stock.ages),
        natural_mortality=stock.at_age(scenario.natural_mortality).ravel(),
        spawning_weight=stock.spawning_weight().ravel(),
        legal_weight=stock.at_age(stock.weight).ravel() * share_above(stock, stock.size_limit),
        steepness=scenario.steepness,
        b0=scenario.b0,
        lag=stock.lag,
    )


def share_above(stock: Stock, size_limit: float) -> Floats:
    """The share of each class that is longer than the limit, lengths being normal (OM.5)."""
    if size_limit == 0 or stock.length is None or stock.length_cv is None:
        return np.ones(stock.sexes * len(stock.ages))
    length = stock.at_age(stock.length).ravel()
    return np.asarray(ndtr((length - size_limit) / (stock.length_cv * length)))


def numbers_per_recruit(mortality: Floats, ages: int) -> Floats:
    """Equilibrium numbers by class for one recruit of each sex; the plus group is a geometric sum (OM.8)."""
    by_sex = mortality.reshape(-1, ages)
    numbers = np.exp(by_sex - np.cumsum(by_sex, axis=1))
    numbers[:, -1] /= -np.expm1(-by_sex[:, -1])
    return np.asarray(numbers.ravel())
