"""How far biomass from tag returns can be trusted: its interval, and its biases (Haist et al. 2001)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtri

from blackcod.compiled import Floats


@dataclass(frozen=True)
class Precision:
    """A biomass estimate's CV, and the ends of its interval as multiples of it."""

    cv: float
    lower: float
    upper: float


def precision(
    released: float, recovered: float, cvs: Sequence[float], dispersion: float, confidence: float
) -> Precision:
    """Recoveries are binomial, their variance raised `dispersion` times. Each of `cvs` is a log-normal factor's.

    The recovered share has Jeffreys's interval, and each of its arms is joined to the factors' on the log scale.
    """
    found, missed, tail = recovered / dispersion, (released - recovered) / dispersion, (1 - confidence) / 2
    factors = float(np.sum(np.log1p(np.square(cvs))))
    arms = np.log(betaincinv(found + 0.5, missed + 0.5, [1 - tail, tail]) * released / recovered)
    down, up = np.sqrt(arms**2 + ndtri(tail) ** 2 * factors)
    cv = np.sqrt(missed / (found + missed) / found + np.expm1(factors))
    return Precision(float(cv), float(np.exp(-down)), float(np.exp(up)))


def turnover_bias(lost: float, gained: float) -> tuple[float, float]:
    """The estimate over the stock at tagging, and over the stock at recovery (section 7).

    In between, the share `lost` emigrates or dies, tags and all, and the share `gained` arrives without tags.
    """
    return (1 - lost + gained) / (1 - lost), 1 / (1 - lost)


def release_bias(stock_share: float, movement: float, release_share: float, effort_share: float) -> float:
    """The estimate over the stock, where one of two areas has these shares of the stock, the tags and the effort.

    Before the fishery, each fish changes area with the probability `movement`. The paper speaks of a share of the
    catch, but its table follows only from a share of the effort: harvest rates in that ratio.
    """

    def harvested(share: float) -> float:
        moved = share * (1 - movement) + (1 - share) * movement
        return effort_share * moved + (1 - effort_share) * (1 - moved)

    return harvested(stock_share) / harvested(release_share)


@dataclass(frozen=True)
class UnmixedTags:
    """Arrays are by year at large, summed over the groups."""

    at_large: Floats
    recovered: Floats
    true_z: Floats
    estimated_z: Floats


def unmixed_tags(
    fishing_mortality: Sequence[float], natural_mortality: float, released: float, years: int
) -> UnmixedTags:
    """Groups of `released` tags that never mix, each under its own F (section 6.2 and Table B2)."""
    f = np.array(fishing_mortality)[:, None]
    z = f + natural_mortality
    by_group = released * np.exp(-z * np.arange(years + 1))
    at_large, recovered = by_group.sum(axis=0), (by_group * f / z * -np.expm1(-z)).sum(axis=0)
    return UnmixedTags(at_large[:-1], recovered[:-1], -np.diff(np.log(at_large)), -np.diff(np.log(recovered)))
