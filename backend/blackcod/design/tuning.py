"""Tuning: the value of one setting at which a statistic just meets a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from blackcod.design.settings import round_step, tidy
from blackcod.performance.estimate import CLOSE, Estimate

Outcome = Literal["found", "never_met", "always_met"]

SCANNED = 5
# The answer is exact to a round step of at most this share of the range, which is finer than simulation error.
_RESOLUTION = 1 / 200
USUAL_TRIALS = SCANNED + 5


@dataclass(frozen=True)
class Tuning:
    """`value` is the answer or, where the target is never or always met, the value that comes nearest to it.

    `tried` is in order of value, all on the same draws. `confirmation` is at `value`, on fresh draws.
    """

    outcome: Outcome
    value: float
    step: float
    estimate: Estimate
    confirmation: Estimate
    confirmed: bool
    other_crossings: bool
    tried: dict[float, Estimate]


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
    scan = sorted({round(each * (len(values) - 1) / (SCANNED - 1)) for each in range(SCANNED)})
    brackets = [(left, right) for left, right in pairwise(scan) if (margin(left) >= 0) != (margin(right) >= 0)]
    outcome: Outcome = "found" if brackets else "always_met" if margin(scan[0]) >= 0 else "never_met"
    best = _narrow(margin, *brackets[0]) if brackets else min(reversed(scan), key=lambda each: abs(margin(each)))
    estimate, fresh = tried[best], estimate_at(values[best], True)
    # The first draws chose the value, so both estimates' errors count in the gap between them.
    allowed = CLOSE * math.hypot(estimate.std_error, fresh.std_error)
    return Tuning(
        outcome,
        values[best],
        step,
        estimate,
        confirmation=fresh,
        confirmed=outcome != "never_met" and sign * (fresh.value - target) >= -allowed,
        other_crossings=len(brackets) > 1,
        tried={values[position]: tried[position] for position in sorted(tried)},
    )


def _lattice(low: float, high: float, whole: bool) -> tuple[list[float], float]:
    """The values that may be tried: the ends, and round steps between them."""
    step = 1.0 if whole else round_step((high - low) * _RESOLUTION)
    inner = (tidy(each * step) for each in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [low, *(value for value in inner if low < value < high), high], step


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
