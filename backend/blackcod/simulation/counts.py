"""Counts of fish from the standard normal draws of the random streams, so that they too are keyed by replicate."""

import math

import numpy as np

from blackcod.compiled import Floats, kernel

# Above this expected count the normal curve, corrected for skew, is within 0.003 of any binomial probability.
_MOST_EXACT = 40.0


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


def about(expected: Floats, normal: Floats) -> Floats:
    """Whole counts with a Poisson's variance. As shares of their sum, they vary as a multinomial sample does."""
    counts: Floats = np.sqrt(expected)
    counts *= normal
    counts += expected
    return np.maximum(np.rint(counts, out=counts), 0, out=counts)
