"""Counts of fish from the draws of the random streams, so that they too are keyed by replicate."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from blackcod.compiled import Floats, kernel

# Above this expected count the normal curve, corrected for skew, is within 0.003 of any binomial probability.
_MOST_EXACT = 40.0
# A normal deviate for each value of a byte.
_DEVIATES = ndtri((np.arange(256) + 0.5) / 256)
_DEVIATES /= _DEVIATES.std()


@kernel
def _binomial(trials: Floats, chance: Floats, normal: Floats, counts: Floats) -> None:
    for each in range(counts.size):
        flipped = chance[each] > 0.5
        n, p, z = (
            trials[each],
            1 - chance[each] if flipped else chance[each],
            -normal[each] if flipped else normal[each],
        )
        if n * p > _MOST_EXACT:
            count = np.rint(n * p + math.sqrt(n * p * (1 - p)) * z + (1 - 2 * p) * (z * z - 1) / 6)
        else:
            left, mass, count = 0.5 * math.erfc(-z / math.sqrt(2)), math.exp(n * math.log1p(-p)), 0.0
            while left > mass > 0:
                left, count = left - mass, count + 1
                mass *= (n + 1 - count) / count * p / (1 - p)
        count = min(max(count, 0.0), n)
        counts[each] = n - count if flipped else count


def binomial(trials: Floats, chance: Floats, normal: Floats) -> Floats:
    """Successes, at the quantile of each normal draw."""
    counts = np.empty(normal.size)
    _binomial(trials, np.clip(chance, 0, 1), normal, counts)
    return counts


@kernel
def _sample(fish: Floats, share: Floats, luck: NDArray[np.uint8], deviates: Floats) -> None:
    for each in range(fish.shape[0]):
        row, draws, taken = fish[each], luck[each], share[each]
        for kind in range(row.size):
            expected = row[kind] * taken
            row[kind] = max(np.rint(expected + math.sqrt(expected) * deviates[draws[kind]]), 0.0)


def sample_in_place(fish: Floats, share: Floats, luck: NDArray[np.uint8]) -> None:
    """Replace `fish` (replicate, class) by the counts in a sample of about `share` of them.

    Each has a Poisson's variance, so as shares of their sum they vary as a multinomial sample does.
    """
    _sample(fish, share, np.ascontiguousarray(luck), _DEVIATES)
