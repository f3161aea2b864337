"""From an estimate of exploited abundance to next year's allowable biological catch (ADF&G 2016, Eqs. 7 to 9).

Numbers are (sex, age) or (sex, age, replicate). An abundance or an F is one number, or one for each replicate.
Biomass is in the unit of numbers × weight: thousands of fish and kg give tonnes.
"""

import numpy as np

from blackcod.compiled import Floats
from blackcod.management.per_recruit import Schedules


def numbers_at_age(schedules: Schedules, abundance: Floats | float, composition: Floats, first: int = 0) -> Floats:
    """All the fish that stand behind an exploited abundance.

    `composition` is each sex and age's share of the catch in numbers. Ages before the position `first`, and ages
    that the fishery never selects, are left at 0: the catch says too little of them.
    """
    seen = schedules.selectivity > 0
    seen[:, :first] = False
    raising = np.divide(1.0, schedules.selectivity, out=np.zeros(seen.shape), where=seen)
    return _replicates_last(_replicates_first(composition) * raising * np.asarray(abundance)[..., None, None])


def forecast(schedules: Schedules, numbers: Floats, f: Floats | float, first: int = 0) -> Floats:
    """The numbers a year later, after fishing at `f`. The age at position `first` recruits as it did before."""
    # In place, since the closed loop does this for every replicate and year.
    survival = np.einsum("...,sa->...sa", f, -schedules.selectivity)
    survival -= schedules.natural_mortality
    now, survival = np.broadcast_arrays(_replicates_first(numbers), np.exp(survival, out=survival))
    later = np.empty(now.shape)
    np.multiply(now.ravel()[:-1], survival.ravel()[:-1], out=later.ravel()[1:])
    later[..., 0] = 0
    later[..., first] = now[..., first]
    # ADF&G rebuilds the plus group from the age before it, as if the year classes were equal.
    oldest = later if schedules.plus_group == "two-term" else now
    later[..., -1] += oldest[..., -1] * survival[..., -1]
    return _replicates_last(later)


def exploited_abundance(schedules: Schedules, numbers: Floats) -> Floats:
    return _total(numbers, schedules.selectivity)


def exploited_biomass(schedules: Schedules, numbers: Floats) -> Floats:
    return _total(numbers, schedules.selectivity * schedules.weight)


def allowable_catch(schedules: Schedules, numbers: Floats, f: Floats | float) -> Floats:
    """The weight that fishing at `f` takes from `numbers` in a year."""
    return _total(numbers, schedules.share_caught(f) * schedules.weight)


def _total(numbers: Floats, per_fish: Floats) -> Floats:
    # A contiguous copy sums each replicate in one order, whatever the size of its block.
    return np.asarray(np.einsum("...sa,...sa->...", np.ascontiguousarray(_replicates_first(numbers)), per_fish))


def _replicates_first(numbers: Floats) -> Floats:
    return numbers if numbers.ndim == 2 else numbers.transpose(2, 0, 1)


def _replicates_last(numbers: Floats) -> Floats:
    return numbers if numbers.ndim == 2 else numbers.transpose(1, 2, 0)
