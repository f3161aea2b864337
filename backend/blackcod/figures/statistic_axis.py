"""A statistic along an axis: its range, and the part of it that misses a required level."""

from collections.abc import Iterable
from typing import Literal

from blackcod.figures.lettering import key_entry
from blackcod.figures.scatter import Ranged, Scale
from blackcod.figures.style import FAIL, Plotly, faded
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Verdict
from blackcod.study.objective import Objective, Statistic

_SHADE = faded(FAIL, 0.08)


def _required(statistic: Statistic) -> float | None:
    return statistic.required if isinstance(statistic, Objective) else None


def statistic_scale(statistic: Statistic, measure: Measure, values: Iterable[float], room: float) -> Scale:
    """An axis, in the unit that is shown, which holds these stored values and the required level.

    `room` is the share of their range that is added at each end.
    """
    required = _required(statistic)
    held = [each * measure.scale for each in (*values, *([] if required is None else [required]))] or [0.0]
    low, high = min(held), max(held)
    # Values that are all but equal would be spread over ticks that differ only in their last digits.
    margin = max(room * (high - low), 0.002 * abs(high)) or 1
    name = measure.language.own(statistic.name)
    aim = measure.aim(statistic)
    return Scale(name, aim if measure.unit_name in aim else f"{measure.unit_name} · {aim}", low - margin, high + margin)


def with_interval(estimate: Estimate, measure: Measure) -> Ranged:
    return Ranged(*(each * measure.scale for each in (estimate.value, *estimate.interval)))


def estimate_text(statistic: Statistic, estimate: Estimate, measure: Measure) -> str:
    """As the objective table writes it."""
    if not isinstance(statistic, Objective) or statistic.required is None:
        return f"{measure.text(estimate.value)} {measure.error(estimate)}"
    verdict = Verdict(statistic, estimate)
    text = f"{'✓' if verdict.met else '✗'} {measure.verdict(verdict)} {measure.error(estimate)}"
    return f"{text}, {measure.language.gettext('too close to call')}" if verdict.too_close else text


def failing_region(statistic: Statistic, measure: Measure, scale: Scale, along: Literal["x", "y"]) -> list[Plotly]:
    """The shading beyond the required level, and the line at it."""
    required = _required(statistic)
    if required is None:
        return []
    level, other = required * measure.scale, "y" if along == "x" else "x"
    common = {f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, f"{along}0": level, "layer": "below"}
    worst = scale.low if statistic.sign > 0 else scale.high
    return [
        common | {"type": "rect", f"{along}1": worst, "fillcolor": _SHADE, "line": {"width": 0}},
        common
        | {
            "type": "line",
            "layer": "between",
            f"{along}1": level,
            "line": {"color": FAIL, "width": 1.5, "dash": "dot"},
        },
    ]


def failing_key(measure: Measure) -> Plotly:
    marker = {"symbol": "square", "size": 14, "color": _SHADE, "line": {"color": FAIL, "width": 1}}
    return key_entry(measure.language.gettext("Misses a required level"), marker=marker)
