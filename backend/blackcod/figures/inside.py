"""Inside a procedure: what it believed and did in one replicate, beside the truth (Cox et al. 2019, Figures 2 to 4)."""

from dataclasses import dataclass

import numpy as np

from blackcod.errors import refuse
from blackcod.figures.lettering import caption, least_width
from blackcod.figures.selection import Selection
from blackcod.figures.stack import Panel, stack_figure, yearly, years_shown
from blackcod.figures.style import FAIL, INK, MUTED, Chart, Plotly, faded
from blackcod.figures.view import View
from blackcod.language.catalog import N_
from blackcod.language.definitions import scenario_title
from blackcod.language.measures import QUANTITIES
from blackcod.performance.levels import levels_of
from blackcod.simulation.beliefs import beliefs_lacking
from blackcod.simulation.series import BELIEFS, SERIES, Values
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import Scenario

_HEADER = ("scenario", "procedure", "replicate", "year", "series", "value")
_ESTIMATES = {"mark-recapture": N_("Forecast exploited biomass"), "tag-returns": N_("Estimated vulnerable biomass")}


@dataclass(frozen=True)
class Future:
    """One replicate, counted from 1. `series` are over `years`, NaN where there is no value.

    Besides those that a simulation stores, they are the control points and the replicate's own B_MSY and U_MSY.
    A belief that the procedure does not hold is absent.
    """

    procedure: Procedure
    scenario: Scenario
    replicate: int
    years: range
    series: dict[str, Values]

    @property
    def failed_years(self) -> list[int]:
        return [year for year, failed in zip(self.years, self.series["assessment_failed"], strict=True) if failed == 1]


def future_of(selection: Selection, view: View) -> Future:
    """In the chosen scenario, or else in the one with the most weight."""
    study = selection.simulated
    if view.replicate > study.replicates:
        raise refuse(f"the run has {study.replicates:,} replicates; give 1 to {study.replicates:,}", "replicate")
    procedure = study.procedure(view.focus or selection.one(None).label, "focus")
    scenario = study.scenario(max(selection.mixture, key=selection.mixture.__getitem__))
    cell, years = selection.results.cell(scenario.name, procedure.label), years_shown(study, view)
    series = {name: cell.values(name, years[0], years[-1])[:, view.replicate - 1].copy() for name in SERIES}
    for name in (*BELIEFS, "tac"):
        # The procedure was not in force yet.
        series[name][: study.projected_years.start - years.start] = np.nan
    points = cell.baseline.of_replicate(view.replicate - 1).reference_points
    if procedure.assessment.method == "survey-index":
        series["relative_index"] = series["estimated_biomass"]
    if procedure.has_control_points:
        series["lower_control_point"] = np.float32(procedure.rule.lower) * series["estimated_b_msy"]
        series["upper_control_point"] = np.float32(procedure.rule.upper) * series["estimated_b_msy"]
    for name in beliefs_lacking(procedure):
        del series[name]
    series |= {
        "b_msy": np.full(len(years), points.b_msy, np.float32),
        "u_msy": np.full(len(years), points.u_msy, np.float32),
    }
    return Future(procedure, scenario, view.replicate, years, series)


def replicates_with_failures(selection: Selection, future: Future) -> list[int]:
    """Those in which an assessment failed, for the same procedure and scenario."""
    failed = selection.results.cell(future.scenario.name, future.procedure.label).read("assessment_failed")
    return [int(each) + 1 for each in np.flatnonzero(failed.any(axis=0))]


def inside_chart(selection: Selection, view: View) -> Chart:
    future, language, _ = future_of(selection, view), selection.language, selection.language.gettext
    named = {"replicate": language.number(future.replicate), "scenario": scenario_title(future.scenario, language)}
    which = (
        _("Replicate {replicate} in the scenario “{scenario}”, which has the most weight", **named)
        if len(selection.mixture) > 1
        else _("Replicate {replicate} in the scenario “{scenario}”", **named)
    )
    band: Plotly = {"type": "rect", "layer": "below", "line": {"width": 0}}
    past = {"x0": future.years[0] - 0.5, "x1": selection.study.projected_years.start - 0.5}
    bands = [band | past | {"fillcolor": faded(MUTED, 0.06)}]
    bands += [
        band | {"x0": year - 0.5, "x1": year + 0.5, "fillcolor": faded(FAIL, 0.12)} for year in future.failed_years
    ]
    heading = caption(future.procedure.label, which, least_width(view.columns))
    figure = stack_figure(
        _panels(selection, future), future.years, language, view.columns, heading=heading, bands=bands
    )
    rows = (
        (future.scenario.name, future.procedure.label, future.replicate, year, name, value)
        for name, values in future.series.items()
        for year, value in zip(future.years, values, strict=True)
        if np.isfinite(value)
    )
    return Chart(figure, _HEADER, rows)


def _panels(selection: Selection, future: Future) -> list[Panel]:
    _, years, colour = selection.language.gettext, future.years, selection.colour(future.procedure)
    failed = future.series["assessment_failed"] == 1

    def true(name: str, series: str, scale: int = 1, **line: object) -> Plotly:
        return yearly(name, years, future.series[series].tolist(), scale, line={"color": INK, "width": 2, **line})

    def believed(name: str, series: str, scale: int = 1, dash: str = "") -> list[Plotly]:
        """One trace, or none for a belief that is not held. A failed assessment's were not used, and may be wild."""
        if series not in future.series:
            return []
        values = np.where(failed, np.nan, future.series[series]).tolist()
        if dash:
            return [yearly(name, years, values, scale, line={"color": colour, "width": 1.5, "dash": dash})]
        return [yearly(name, years, values, scale, mode="lines+markers", line={"color": colour}, marker={"size": 5})]

    def level(name: str, value: float, over: range) -> Plotly:
        return yearly(name, over, [value] * len(over), line={"color": FAIL, "width": 1.5, "dash": "dot"})

    method = future.procedure.assessment.method
    by_index = method == "survey-index"
    beliefs = [
        *([] if by_index else [true(_("True legal-sized biomass"), "legal_biomass")]),
        *believed(_(_ESTIMATES.get(method, N_("Estimated biomass"))), "estimated_biomass"),
        *believed(_("Smoothed survey index"), "relative_index"),
        *believed(_("Estimated B_MSY"), "estimated_b_msy", dash="longdash"),
        *believed(_("Upper control point"), "upper_control_point", dash="dashdot"),
        *believed(_("Lower control point"), "lower_control_point", dash="dot"),
    ]
    if failures := future.failed_years:
        cross: Plotly = {"mode": "markers", "marker": {"symbol": "x", "size": 10, "color": FAIL}, "cliponaxis": False}
        name = _("Assessment failed")
        beliefs.append(
            yearly(name, failures, [0] * len(failures), **cross, hovertemplate=f"%{{x}} · {name}<extra></extra>")
        )
    rates = [
        true(_("Realised rate"), "harvest_rate", 100),
        *believed(_("Target rate"), "target_harvest_rate", 100),
        true(_("True best rate (U_MSY)"), "u_msy", 100, width=1, dash="dash"),
        *believed(_("Estimated U_MSY"), "estimated_u_msy", 100, dash="longdash"),
    ]
    tac: Plotly = {"mode": "lines+markers", "line": {"color": colour}, "marker": {"size": 5}}
    catches = [true(_("Catch"), "catch"), yearly(_("Catch limit (TAC)"), years, future.series["tac"].tolist(), **tac)]
    if floor := future.procedure.limits.floor:
        catches.append(level(_("Floor"), floor, selection.study.projected_years))
    levels = levels_of(selection.results, "spawning_biomass", {future.scenario.name: 1.0}, future.replicate - 1)
    spawners = [
        true(_("True spawning biomass"), "spawning_biomass"),
        true(_("Target (B_MSY)"), "b_msy", width=1, dash="dash"),
        *(level(_("Limit"), each.value, years) for each in levels if each.kind == "limit"),
    ]
    recruits = QUANTITIES["recruitment"]
    first_title = (
        _("What it believed") if by_index or future.procedure.has_harvest_rate else _("What there was to catch")
    )
    return [
        Panel(first_title, _("× reference level") if by_index else _("tonnes"), beliefs),
        Panel(_("How hard it fished"), _(QUANTITIES["harvest_rate"].axis), rates),
        Panel(_("What was caught"), _("tonnes"), catches),
        Panel(_("What became of the stock"), _("tonnes"), spawners),
        Panel(_(recruits.title), _(recruits.axis), [true(_("True recruitment"), "recruitment")]),
    ]
