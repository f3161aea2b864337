"""Abundance from a mark-recapture experiment, with likelihood intervals (ADF&G 2016, Eqs. 1 to 6)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import betaln, chdtrc, chdtri, xlog1py, xlogy

from blackcod.compiled import Floats
from blackcod.errors import refuse

_DAYS_IN_A_YEAR = 365


def selected_share(marked: Floats, selectivity: Floats) -> float:
    """The share of marks that the recapture gear can take, from both by length."""
    return float(marked @ selectivity / marked.sum())


@dataclass(frozen=True)
class Likelihood:
    """A log-likelihood of abundance that peaks at `best`, and is defined from `least` up."""

    log_likelihood: Callable[[float], float]
    best: float
    least: float

    def deviance(self, abundance: float) -> float:
        return 2 * (self._peak - self.log_likelihood(abundance))

    def lower(self, deviance: float) -> float:
        return self.least if self.deviance(self.least) <= deviance else self._crossing(self.least, deviance)

    def upper(self, deviance: float) -> float:
        far = 2 * self.best
        while self.deviance(far) < deviance:
            far *= 4
        return self._crossing(far, deviance)

    @cached_property
    def _peak(self) -> float:
        return self.log_likelihood(self.best)

    def _crossing(self, end: float, deviance: float) -> float:
        """Against the log of abundance the deviance's root is nearly straight, so few steps find it."""

        def excess(step: float) -> float:
            return math.sqrt(max(0.0, self.deviance(self.best * (end / self.best) ** step))) - math.sqrt(deviance)

        return float(self.best * (end / self.best) ** brentq(excess, 0, 1, xtol=1e-9))


def interval(strata: Sequence[Likelihood], confidence: float) -> tuple[float, float]:
    """The profile-likelihood interval of the abundance of one stratum, or of the sum of two."""
    allowed = float(chdtri(1, 1 - confidence))
    if len(strata) == 1:
        return strata[0].lower(allowed), strata[0].upper(allowed)
    one, other = strata

    def least(total: Callable[[float, float], float]) -> float:
        """Over the ways in which the two can share the deviance."""
        search = {"bounds": (0, allowed), "options": {"xatol": 1e-2}}
        return float(minimize_scalar(lambda part: total(part, allowed - part), **search).fun)

    return least(lambda a, b: one.lower(a) + other.lower(b)), -least(lambda a, b: -one.upper(a) - other.upper(b))


def single_sample(marked: float, examined: float, recaptured: float) -> Likelihood:
    """The hypergeometric likelihood, on which Chapman's estimator rests. It needs a recapture."""
    least = marked + examined - recaptured

    def log_choose(total: float, taken: float) -> float:
        return float(-np.log(total + 1) - betaln(total - taken + 1, taken + 1))

    def log_likelihood(abundance: float) -> float:
        return log_choose(abundance - marked, examined - recaptured) - log_choose(abundance, examined)

    # Petersen's estimate is the likeliest whole number, and within one fish of the peak.
    return Likelihood(log_likelihood, max(least, marked * examined / recaptured - 0.5), least)


@dataclass(frozen=True)
class Experiment:
    """One year's marks on one sex. Arrays are by period of recapture."""

    marks: float  # that the recapture gear can take, less those removed before the first period
    days: Floats  # since the period before, or since marking
    examined: Floats
    recaptured: Floats
    other_marks_removed: Floats
    catch: Floats  # in fish. The memo's Eq. 4 has none
    natural_mortality: float  # a year

    @cached_property
    def survival(self) -> Floats:
        """From marking to each period."""
        return np.exp(-self.natural_mortality / _DAYS_IN_A_YEAR * np.cumsum(self.days))

    @cached_property
    def marks_at_large(self) -> Floats:
        """Eq. 3."""
        return self.survival * (self.marks - self._gone(self.recaptured + self.other_marks_removed))

    def numbers(self, abundance: float) -> Floats:
        """The fish in each period, from those at marking (Eq. 4)."""
        return self.survival * (abundance - self._caught)

    def mean_numbers(self, abundance: float) -> float:
        """Over the periods, and the moment after the last one's catch."""
        numbers = self.numbers(abundance)
        return float(np.mean([*numbers, numbers[-1] - self.catch[-1]]))

    def marked_share(self, abundance: float) -> Floats:
        """Eq. 5."""
        return self.marks_at_large / self.numbers(abundance)

    def fit(self) -> Likelihood:
        """Eq. 6 over all periods. It needs a recapture, and no period with more of them than marks at large."""
        seen = np.max([self.marks_at_large, self.examined, self.catch], axis=0)
        least = float(np.max(seen / self.survival + self._caught)) * (1 + 1e-9)
        if not self._slope(least) > 0:
            raise refuse(
                "so many fish bore marks that the stock would be no larger than the fish marked, examined or caught; "
                "check those counts, and that the catch is in fish"
            )
        far = 2 * least
        while self._slope(far) > 0:
            far *= 4
        return Likelihood(self._log_likelihood, float(brentq(self._slope, least, far, rtol=1e-12)), least)

    def variance(self, abundance: float) -> float:
        """The inverse of the expected information."""
        share = self.marked_share(abundance)
        return float(1 / np.sum(self.examined * share / (1 - share) / (abundance - self._caught) ** 2))

    def agreement(self, abundance: float) -> float:
        """The p-value of Pearson's test that the periods tell of one abundance. It is 1 for a single period."""
        share = self.marked_share(abundance)
        expected = self.examined * share
        used = expected >= 1  # below that, the chi-square is no guide
        statistic = np.sum((self.recaptured - expected)[used] ** 2 / (expected * (1 - share))[used])
        return float(chdtrc(used.sum() - 1, statistic)) if used.sum() > 1 else 1.0

    @cached_property
    def _caught(self) -> Floats:
        return self._gone(self.catch)

    def _gone(self, removed: Floats) -> Floats:
        """What was removed before each period, as numbers at the time of marking."""
        return np.concatenate([[0], np.cumsum(removed / self.survival)[:-1]])

    def _log_likelihood(self, abundance: float) -> float:
        share = self.marked_share(abundance)
        return float(np.sum(xlogy(self.recaptured, share) + xlog1py(self.examined - self.recaptured, -share)))

    def _slope(self, abundance: float) -> float:
        share = self.marked_share(abundance)
        return float(np.sum((self.examined * share - self.recaptured) / (1 - share) / (abundance - self._caught)))
