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
_HEIGHT = 350  # pixels


@dataclass(frozen=True)
class RuleCurve:
    """By `status`, which is estimated biomass / B_MSY. `target_rate` is the ramp's, before the floor and cap."""

    status: Floats
    target_rate: Floats
    rate: Floats
    tac: Floats


def rule_curve(procedure: Procedure, believed: FirstAssessment, status: Floats) -> RuleCurve:
    """The engine's own rule once any phase-in is over, less the limits that depend on last year's TAC."""
    limits = Limits(floor=procedure.limits.floor, cap=procedure.limits.cap)
    rule, ones = ControlRule(procedure.model_copy(update={"limits": limits}), 0.0, status.size), np.ones(status.size)
    biomass = status * believed.b_msy
    rule.set_tac(Belief(biomass, believed.b_msy * ones, believed.u_msy * ones, 0 * ones), MAX_PROJECTION_YEARS)
    return RuleCurve(status, rule.target_harvest_rate, rule.tac / np.maximum(biomass, 1e-20), rule.tac)


def rule_figure(draft: Side, rival: Side) -> Plotly:
    selection, _ = draft.selection, draft.selection.language.gettext
    sides = [(side.procedure, side.first_assessment()) for side in (rival, draft)]
    todays = [believed.biomass / max(believed.b_msy, 1e-20) for _procedure, believed in sides]
    corners = [point for procedure, _believed in sides for point in (procedure.rule.lower, procedure.rule.upper)]
    right = max(1.5, round_up(1.1 * max(*corners, *todays, 1)))
    # Both sides of each control point, so that a step is drawn upright.
    status = np.unique(
        np.clip([*np.linspace(0, right, _POINTS + 1), *corners, *np.subtract(corners, 1e-6)], 1e-6, None)
    )
    theirs, ours = (rule_curve(*side, status) for side in sides)
    today = rule_curve(*sides[1], np.array([todays[1]]))
    rival_line = {"color": selection.colour(rival.procedure), "width": 3, "dash": "6px,3px"}
    traces = [
        *_traces(theirs, {"mode": "lines", "line": rival_line}),
        _trace(status, 100 * ours.target_rate, "y")
        | {"mode": "lines", "line": {"color": INK, "width": 1, "dash": "dot"}},
        *_traces(ours, {"mode": "lines", "line": {"color": INK, "width": 2.2}}),
        *_traces(today, {"mode": "markers", "marker": {"color": PAPER, "size": 9, "line": {"color": INK, "width": 2}}}),
    ]
    # A floor's rate grows without bound as the stock falls, so it is left to run off the top.
    top_rate = max(max(each.target_rate.max(), each.rate[-1]) for each in (theirs, ours))
    top_tac = max(each.tac.max() for each in (theirs, ours))
    across = {"text": _("Estimated stock, times the target"), "standoff": 6, "font": {"color": MUTED, "size": 13}}
    return figure(
        traces,
        selection.language,
        height=_HEIGHT,
        margin={"l": 50, "r": 8, "t": 22, "b": 44},
        xaxis=axis(range=[0, right], anchor="y2", title=across),
        yaxis=axis(range=[0, round_up(170 * top_rate or 10)], domain=[0.57, 1], nticks=5),
        yaxis2=axis(range=[0, round_up(1.05 * top_tac or 1)], domain=[0, 0.43], nticks=5),
        annotations=[_title(_("Harvest rate, %"), 1), _title(_("Catch limit (TAC), tonnes"), 0.43)],
    )


def _traces(curve: RuleCurve, style: Plotly) -> list[Plotly]:
    rate = 100 * np.minimum(curve.rate, 2)
    return [_trace(curve.status, rate, "y") | style, _trace(curve.status, curve.tac, "y2") | style]


def _trace(status: Floats, values: Floats, y_axis: str) -> Plotly:
    hover = "%{x:.2f}: %{y:,.3~r}<extra></extra>"
    x, y = rounded(status.tolist()), rounded(values.tolist())
    return {"type": "scatter", "x": x, "y": y, "yaxis": y_axis, "hovertemplate": hover}


def _title(text: str, y: float) -> Plotly:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": y, "xanchor": "left", "yanchor": "bottom"}
    return {"text": text, "showarrow": False, "font": {"color": MUTED}, **place}
