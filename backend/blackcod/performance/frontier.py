"""The efficient frontier: the choices that no other outdoes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats

Points = Sequence[Sequence[float]]


def dominators(points: Points, signs: Sequence[int]) -> list[list[int]]:
    """For each point, the positions of those that are at least as good on every statistic and better on one.

    A sign is 1 for a statistic of which more is better, and -1 for one of which less is.
    """
    merits = _merits(points, signs)
    return [np.flatnonzero(_outdo(merits, each)).tolist() for each in merits]


def frontier(points: Points, signs: Sequence[int]) -> list[int]:
    """The positions of the efficient points, by rising value of the first statistic. Equal points are all kept."""
    merits = _merits(points, signs)
    efficient = (position for position, each in enumerate(merits) if not _outdo(merits, each).any())
    return sorted(efficient, key=lambda position: points[position][0])


def _merits(points: Points, signs: Sequence[int]) -> Floats:
    return np.asarray(np.reshape(points, (len(points), len(signs))) * signs, dtype=float)


def _outdo(merits: Floats, one: Floats) -> NDArray[np.bool_]:
    return np.asarray((merits >= one).all(axis=1) & (merits > one).any(axis=1))
