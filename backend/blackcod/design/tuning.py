"""Tuning: the value of one setting at which a statistic just meets a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from blackcod.design.settings import round_step, tidy
from blackcod.performance.estimate import Estimate

Outcome = Literal["highest", "lowest", "never_met", "always_met"]

_SCANNED, _PROBED = 5, 6
# The answer is exact to a round step of at most this share of the range.
_RESOLUTION = 1 / 200
USUAL_TRIALS = _SCANNED + _PROBED + 1


@dataclass(frozen=True)
class Tuning:
    """`value` is the highest or lowest that meets the target or, where it is never or always met, the nearest to it.

    `tried` is in order of value, all on the same draws. `confirmation` is at `value`, on fresh draws.
    """

    outcome: Outcome
    value: float
    step: float
    confirmation: Estimate
    other_crossings: bool
    tried: dict[float, Estimate]

    @property
    def estimate(self) -> Estimate:
        return self.tried[self.value]


def tune(
    estimate_at: Callable[[float, bool], Estimate], low: float, high: float, target: float, sign: int, *, whole: bool
) -> Tuning:
    """`estimate_at(value, fresh)` simulates. The target is met where `sign` × (statistic − target) ≥ 0."""
    values, step = _lattice(low, high, whole)
    tried: dict[int, Estimate] = {}

    def margin(position: int) -> float:
        if position not in tried:
            tried[position] = estimate_at(values[position], False)
        return sign * (tried[position].value - target)

    # A scan first, since a statistic such as catch rises and then falls.
    scan = sorted({round(each * (len(values) - 1) / (_SCANNED - 1)) for each in range(_SCANNED)})
    scan = _probed(margin, scan)
    outcome: Outcome
    if brackets := _brackets(margin, scan):
        best = _narrow(margin, *brackets[0])
        outcome = "highest" if margin(scan[0]) >= 0 else "lowest"
    else:
        best = _nearest(margin, scan)
        outcome = "always_met" if margin(best) >= 0 else "never_met"
    return Tuning(
        outcome,
        values[best],
        step,
        confirmation=estimate_at(values[best], True),
        other_crossings=len(brackets) > 1,
        tried={values[position]: tried[position] for position in sorted(tried)},
    )


def _lattice(low: float, high: float, whole: bool) -> tuple[list[float], float]:
    """The values that may be tried: the ends, and round steps between them."""
    step = 1.0 if whole else round_step((high - low) * _RESOLUTION)
    inner = (tidy(each * step) for each in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [low, *(value for value in inner if low < value < high), high], tidy(step)


def _brackets(margin: Callable[[int], float], scan: list[int]) -> list[tuple[int, int]]:
    return [(left, right) for left, right in pairwise(scan) if (margin(left) >= 0) != (margin(right) >= 0)]


def _nearest(margin: Callable[[int], float], scan: list[int]) -> int:
    """Of equals, an end of the range, or else the highest."""
    return min((scan[-1], scan[0], *reversed(scan)), key=lambda each: abs(margin(each)))


def _probed(margin: Callable[[int], float], scan: list[int]) -> list[int]:
    """A scan can step over a peak, so one that finds no crossing looks closer beside its nearest value."""
    for _ in range(_PROBED):
        least = abs(margin(_nearest(margin, scan)))
        beside = (pair for pair in pairwise(scan) if least in (abs(margin(each)) for each in pair))
        left, right = max(beside, key=lambda pair: pair[1] - pair[0])
        if right - left == 1 or _brackets(margin, scan):
            break
        scan = sorted([*scan, (left + right) // 2])
    return scan


def _narrow(margin: Callable[[int], float], left: int, right: int) -> int:
    """Close a bracket to two neighbours, and return the one that meets the target."""
    interpolate = True
    while (width := right - left) > 1:
        share = margin(left) / (margin(left) - margin(right)) if interpolate else 0.5
        middle = min(max(left + round(share * width), left + 1), right - 1)
        left, right = (middle, right) if (margin(middle) >= 0) == (margin(left) >= 0) else (left, middle)
        # Interpolation creeps along a curved statistic, so a poor step is followed by a halving.
        interpolate = right - left <= width / 2 or not interpolate
    return left if margin(left) >= 0 else right
