"""A scenario's life history as arrays. A class is one age of one sex, females first."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from blackcod.compiled import Floats
from blackcod.study.scenario import Scenario
from blackcod.study.stock import Stock

Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Biology:
    """Arrays are by class. Numbers are thousands and weights are kg, so biomass is in tonnes.

    Where replicates differ, `natural_mortality` is (class, replicate), and `steepness` and `b0` are by replicate.
    """

    ages: int
    natural_mortality: Floats
    spawning_weight: Floats
    legal_weight: Floats
    steepness: float | Floats
    b0: float | Floats
    lag: int

    @property
    def unfished_per_recruit(self) -> Floats:
        return numbers_per_recruit(self.natural_mortality, self.ages)

    @property
    def r0(self) -> float | Floats:
        """Unfished recruits of each sex (OM.7)."""
        r0: float | Floats = self.b0 / (self.unfished_per_recruit.T @ self.spawning_weight)
        return r0

    @property
    def unfished_numbers(self) -> Floats:
        """(class, replicate)."""
        return self.r0 * in_columns(self.unfished_per_recruit)

    def taken(self, chosen: Positions) -> Self:
        """That of the replicates at these positions."""
        return replace(
            self,
            natural_mortality=columns_at(chosen, self.natural_mortality, 1),
            steepness=columns_at(chosen, self.steepness, 0),
            b0=columns_at(chosen, self.b0, 0),
        )


def columns_at(chosen: Positions, values: Any, axis: int) -> Any:
    """The chosen replicates along `axis`. Values that lack that axis are shared, and stay as they are."""
    return np.take(values, chosen, axis=axis) if np.ndim(values) > axis else values


def in_columns(by_class: Floats) -> Floats:
    """As (class, replicate). A single column stands for every replicate."""
    return np.ascontiguousarray(by_class.reshape(len(by_class), -1), dtype=float)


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
    by_sex = mortality.reshape(-1, ages, *mortality.shape[1:])
    numbers = np.exp(by_sex - np.cumsum(by_sex, axis=1))
    numbers[:, -1] /= -np.expm1(-by_sex[:, -1])
    return np.asarray(numbers.reshape(mortality.shape))
