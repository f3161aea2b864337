"""One year's stratified sample: its mean, variance and intervals (Cox 2023, App. C)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from blackcod.estimation.samples.rows import Codes
from blackcod.estimation.samples.uncertainty import TAILS, Interval, critical
from blackcod.study.curves import Values

_DRAWS_AT_ONCE = 500_000


@dataclass(frozen=True)
class StratifiedSample:
    """`values` are in order of stratum. `weights` sum to 1, and `unsampled` is each stratum's 1 - n / N."""

    values: Values
    sets: Codes
    weights: Values
    unsampled: Values

    @cached_property
    def _starts(self) -> Codes:
        return np.cumsum(self.sets) - self.sets

    def _sums(self, values: Values) -> Values:
        return np.add.reduceat(values, self._starts, axis=-1)

    def _spread(self, by_stratum: Values) -> Values:
        return np.repeat(by_stratum, self.sets, axis=-1)

    def _moments(self, values: Values) -> tuple[Values, Values]:
        """The mean, and each stratum's part of its variance before the finite-population correction."""
        means = self._sums(values) / self.sets
        variances = self._sums((values - self._spread(means)) ** 2) / (self.sets - 1)
        return means @ self.weights, self.weights**2 * variances / self.sets

    @cached_property
    def mean(self) -> float:
        return float(self._moments(self.values)[0])

    @cached_property
    def _parts(self) -> Values:
        return self._moments(self.values)[1]

    @cached_property
    def variance(self) -> float:
        variance = float(self._parts @ self.unsampled)
        return variance if variance > 1e-24 * self.mean**2 else 0.0

    @property
    def degrees_of_freedom(self) -> float:
        """Satterthwaite's, since a few strata often hold most of the variance."""
        return float(1 / ((self._parts * self.unsampled / self.variance) ** 2 / (self.sets - 1)).sum())

    @property
    def design_effect(self) -> float:
        """The variance over that of a simple random sample of as many sets."""
        among_sets = self.weights @ (self._sums((self.values - self.mean) ** 2) / self.sets) + self.variance
        # Sets over possible sets, which the weights are in proportion to.
        fraction = self.sets.sum() * self.weights[0] * (1 - self.unsampled[0]) / self.sets[0]
        return float(self.variance * self.sets.sum() / (among_sets * (1 - fraction)))

    def bootstrap(self, resamples: int, random: np.random.Generator) -> tuple[Interval | None, Interval]:
        """The studentized interval, if resamples vary enough to give one, and the percentile interval."""
        sets, starts = np.repeat(self.sets, self.sets), np.repeat(self._starts, self.sets)
        means, errors = [], []
        at_once = max(_DRAWS_AT_ONCE // sets.size, 1)
        for done in range(0, resamples, at_once):
            drawn = starts + (random.random((min(at_once, resamples - done), sets.size)) * sets).astype(np.intp)
            mean, parts = self._moments(self.values[drawn])
            means.append(mean - self.mean)
            errors.append(np.sqrt(parts.sum(axis=1)))
        shifts, std_error = np.concatenate(means), np.sqrt(self.variance)
        pivots = shifts / np.maximum(np.concatenate(errors), 1e-9 * std_error)
        upper, lower = self.mean - std_error * np.quantile(pivots, TAILS)
        studentized = Interval(lower=max(lower, 0), upper=upper) if upper - lower < 1e6 * std_error else None
        lower, upper = self.mean + np.quantile(shifts, TAILS) * np.sqrt(self.variance / self._plug_in_variance)
        return studentized, Interval(lower=max(lower, 0), upper=upper)

    @property
    def _plug_in_variance(self) -> float:
        """What resampling and empirical likelihood take the variance to be: too small where strata have few sets."""
        return float(self._parts @ (1 - 1 / self.sets))

    def empirical_likelihood(self, cutoff: float | None = None) -> Interval:
        """The means whose -2 log likelihood ratio is within the cutoff (Owen 2001).

        The usual cutoff of 3.84 suits large samples. By default it is that of the t interval, scaled for the
        difference between the variance and its plug-in value.
        """
        limit = cutoff or critical(self.degrees_of_freedom) ** 2 * self.variance / self._plug_in_variance
        scaled = self.values * self._spread(self.weights) / np.sqrt(self._plug_in_variance)
        ends = []
        for side in (1, -1):
            reach = 4.0
            while self._tilted(side * reach * scaled)[0] < limit and reach < 1e100:
                reach *= reach
            root = np.log(reach)
            if self._tilted(side * reach * scaled)[0] > limit:
                root = brentq(lambda x, by: self._tilted(np.exp(x) * by)[0] - limit, -30, root, (side * scaled,))
            ends.append(self._tilted(side * np.exp(root) * scaled)[1])
        return Interval(lower=ends[0], upper=ends[1])

    def _tilted(self, tilt: Values) -> tuple[float, float]:
        """The ratio and the mean when each set has the chance 1 / (level + tilt), which sum to 1 in a stratum."""
        above = tilt - self._spread(np.minimum.reduceat(tilt, self._starts))
        level = np.ones(self.sets.size)
        for _ in range(100):
            chances = 1 / (self._spread(level) + above)
            total = self._sums(chances)
            if total.max() < 1 + 1e-12:
                break
            level += total * (total - 1) / self._sums(chances**2)  # Newton's step on 1 / total, which is concave
        ratio = -2 * np.log(chances * np.repeat(self.sets, self.sets)).sum()
        return float(ratio), float(self.weights @ self._sums(chances * self.values))
