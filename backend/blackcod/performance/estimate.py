"""A statistic with its simulation error, in a form that can be weighted and compared."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats, kernel

RESAMPLES = 400
# A difference of fewer standard errors than this is too close to call.
CLOSE = 2


@dataclass(frozen=True)
class Estimate:
    """The standard error is the length of `errors`.

    Its entries stand for replicates (of a mean) or for resamples of them (of a median), in the same order
    in every cell of a run. Sums and differences of them therefore keep the correlation that comes from
    shared random draws, just as resampling replicates jointly would. They are NaN where the error is unknown.
    """

    value: float
    errors: Floats
    worst_of: tuple["Estimate", ...] = ()

    def unpaired(self) -> "Estimate":
        """With only the size of its error, which takes little memory but cannot be paired with another's."""
        return Estimate(self.value, np.array([self.std_error]))

    @property
    def std_error(self) -> float:
        return float(np.sqrt(np.einsum("i,i", self.errors, self.errors)))

    @property
    def known_error(self) -> float | None:
        """The standard error, which statistics that were imported with no replicates lack."""
        return None if np.isnan(self.errors[0]) else self.std_error

    @property
    def interval(self) -> tuple[float, float]:
        """About 95%."""
        half = CLOSE * (self.known_error or 0)
        return self.value - half, self.value + half

    def is_close_to(self, level: float) -> bool:
        return abs(self.value - level) < CLOSE * self.std_error

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.errors - other.errors)


def weighted_sum(parts: Iterable[tuple[float, Estimate]]) -> Estimate:
    """The weighted mean of estimates, for weights that sum to 1."""
    weights, estimates = zip(*parts, strict=True)
    # Measured from one of them, so that equal values stay exactly equal whatever the weights' rounding.
    origin = estimates[0].value
    value = origin + sum(weight * (each.value - origin) for weight, each in zip(weights, estimates, strict=True))
    return Estimate(value, np.einsum("i,ij", weights, [each.errors for each in estimates]))


def mean_of(values: Floats) -> Estimate:
    # Rounded, so that 684 years of 720 is 0.95 and not a hair below it.
    mean = float(f"{values.mean():.13g}")
    return Estimate(mean, (values - values.mean()) / np.sqrt(values.size * (values.size - 1)))


def median_of(values: Floats) -> Estimate:
    order = np.argsort(values, kind="stable")
    medians = np.zeros(RESAMPLES)
    _resampled_medians(values, order, times_drawn(values.size), medians)
    middle = values[order[[(values.size - 1) // 2, values.size // 2]]]
    medians -= medians[0]
    return Estimate(float(middle.mean()), (medians - medians.mean()) / np.sqrt(RESAMPLES - 1))


@lru_cache(maxsize=32)
def times_drawn(replicates: int) -> NDArray[np.uint8]:
    """How often each bootstrap resample draws each replicate, as (resample, replicate)."""
    generator = np.random.Generator(np.random.PCG64(replicates))
    draws = (generator.integers(replicates, size=replicates) for _ in range(RESAMPLES))
    return np.array([np.bincount(each, minlength=replicates) for each in draws], dtype=np.uint8)


@kernel
def _resampled_medians(values: Floats, order: NDArray[np.intp], times: NDArray[np.uint8], medians: Floats) -> None:
    for resample in range(medians.size):
        position, seen = -1, 0
        for rank in ((values.size + 1) // 2, values.size // 2 + 1):
            while seen < rank:
                position += 1
                seen += times[resample, order[position]]
            medians[resample] += 0.5 * values[order[position]]
