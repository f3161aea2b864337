"""A draft's control rule over its rival's: the harvest rate and the TAC against the estimated stock."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.design.settings import round_up
from blackcod.figures.style import INK, MUTED, PAPER, Plotly, axis, figure, rounded
from blackcod.figures.trial import FirstAssessment, Side
from blackcod.management.assessment import Belief
from blackcod.management.control_rule import ControlRule
from blackcod.study.limits import MAX_PROJECTION_YEARS
from blackcod.study.procedure import Limits, Procedure

_POINTS = 60
_FARTHEST = 20  # along the axis, for a control point
_HEIGHT = 350  # pixels


@dataclass(frozen=True)
class RuleCurve:
    """By `status`, which is the estimated stock as a ratio. `target_rate` is the ramp's, before the floor and cap."""

    status: Floats
    target_rate: Floats
    rate: Floats
    tac: Floats


def rule_curve(procedure: Procedure, believed: FirstAssessment, status: Floats, unit: float | None = None) -> RuleCurve:
    """The engine's own rule once any phase-in is over, less the limits that depend on last year's TAC.

    `status` counts in `unit`, or else in the estimated B_MSY.
    """
    limits = Limits(floor=procedure.limits.floor, cap=procedure.limits.cap)
    rule, ones = ControlRule(procedure.model_copy(update={"limits": limits}), 0.0, status.size), np.ones(status.size)
    biomass = status * (believed.b_msy if unit is None else unit)
    if procedure.assessment.method == "constant-catch":
        biomass = ones
    rule.set_tac(Belief(biomass, believed.b_msy * ones, believed.u_msy * ones, 0 * ones), MAX_PROJECTION_YEARS)
    return RuleCurve(status, rule.target_harvest_rate, rule.tac / np.maximum(biomass, 1e-20), rule.tac)


@dataclass(frozen=True)
class _Rule:
    """A side's rule, on an axis whose 1 is the belief `unit`."""

    procedure: Procedure
    believed: FirstAssessment
    unit: float

    @classmethod
    def of(cls, side: Side, *, by_target: bool) -> "_Rule":
        believed = side.first_assessment()
        return cls(side.procedure, believed, max(believed.b_msy if by_target else believed.biomass, 1e-20))

    @property
    def today(self) -> float:
        return self.believed.biomass / self.unit

    @property
    def corners(self) -> list[float]:
        rule = self.procedure.rule
        return [point * self.believed.b_msy / self.unit for point in (rule.lower, rule.upper)]

    def curve(self, status: Floats) -> RuleCurve:
        """A plug-in's rule is not known, and without a first estimate there is no scale, so those have no points."""
        known = self.procedure.assessment.method != "plug-in" and self.unit > 1e-20
        return rule_curve(self.procedure, self.believed, status if known else status[:0], self.unit)

    def traces(self, status: Floats, style: Plotly) -> list[Plotly]:
        curve = self.curve(status)
        return [
            self.rate_trace(curve, np.minimum(curve.rate, 2)) | style,
            _trace(curve.status, curve.tac, "y2") | style,
        ]

    def rate_trace(self, curve: RuleCurve, rate: Floats) -> Plotly:
        shown = slice(None if self.procedure.has_harvest_rate else 0)
        return _trace(curve.status[shown], 100 * rate[shown], "y")


def rule_figure(draft: Side, rival: Side) -> Plotly:
    selection, _ = draft.selection, draft.selection.language.gettext
    by_target = draft.procedure.has_b_msy and rival.procedure.has_b_msy
    theirs, ours = rules = [_Rule.of(side, by_target=by_target) for side in (rival, draft)]
    corners = [point for rule in rules for point in rule.corners if point <= _FARTHEST]
    right = max(1.5, round_up(1.1 * max(*corners, theirs.today, ours.today, 1)))
    # Both sides of each control point, so that a step is drawn upright.
    status = np.unique(
        np.clip([*np.linspace(0, right, _POINTS + 1), *corners, *np.subtract(corners, 1e-6)], 1e-6, None)
    )
    curves = [rule.curve(status) for rule in rules]
    rival_line = {"color": selection.colour(rival.procedure), "width": 3, "dash": "6px,3px"}
    ring = {"color": PAPER, "size": 9, "line": {"color": INK, "width": 2}}
    traces = [
        *theirs.traces(status, {"mode": "lines", "line": rival_line}),
        ours.rate_trace(curves[1], curves[1].target_rate)
        | {"mode": "lines", "line": {"color": INK, "width": 1, "dash": "dot"}},
        *ours.traces(status, {"mode": "lines", "line": {"color": INK, "width": 2.2}}),
        *ours.traces(np.array([ours.today]), {"mode": "markers", "marker": ring}),
    ]
    # A floor's rate grows without bound as the stock falls, so it is left to run off the top.
    rated = [curve for rule, curve in zip(rules, curves, strict=True) if rule.procedure.has_harvest_rate]
    top_rate = max((rate for each in rated for rate in (*each.target_rate, *each.rate[-1:])), default=0)
    top_tac = max(each.tac.max(initial=0) for each in curves)
    title = _("Estimated stock, times the target") if by_target else _("Stock, times its first estimate")
    across = {"text": title, "standoff": 6, "font": {"color": MUTED, "size": 13}}
    split = 0.43 if rated else 1
    return figure(
        traces,
        selection.language,
        height=_HEIGHT,
        margin={"l": 50, "r": 8, "t": 22, "b": 44},
        xaxis=axis(range=[0, right], anchor="y2", title=across),
        yaxis=axis(range=[0, round_up(170 * top_rate or 10)], domain=[0.57, 1], nticks=5, visible=bool(rated)),
        yaxis2=axis(range=[0, round_up(1.05 * top_tac or 1)], domain=[0, split], nticks=5),
        annotations=[*[_title(_("Harvest rate, %"), 1)] * bool(rated), _title(_("Catch limit (TAC), tonnes"), split)],
    )


def _trace(status: Floats, values: Floats, y_axis: str) -> Plotly:
    hover = "%{x:.2f}: %{y:,.3~r}<extra></extra>"
    x, y = rounded(status.tolist()), rounded(values.tolist())
    return {"type": "scatter", "x": x, "y": y, "yaxis": y_axis, "hovertemplate": hover}


def _title(text: str, y: float) -> Plotly:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": y, "xanchor": "left", "yanchor": "bottom"}
    return {"text": text, "showarrow": False, "font": {"color": MUTED}, **place}
