"""Kobe plots: the stock against B_MSY and fishing against U_MSY, at the end and year by year."""

import math
from dataclasses import dataclass

import numpy as np

from blackcod.figures.lettering import key_entry
from blackcod.figures.panels import Panels
from blackcod.figures.scatter import Backdrop, Mark, Ranged, Scale, scatter_figure
from blackcod.figures.selection import Selection
from blackcod.figures.stack import years_shown
from blackcod.figures.style import INK, MUTED, PAPER, Chart, Plotly, as_text, faded, rounded, year_axis
from blackcod.figures.view import View
from blackcod.language.catalog import N_, Language
from blackcod.language.measures import QUANTITIES
from blackcod.performance.envelopes import CENTRAL_80, envelope, mixture_quantiles
from blackcod.performance.estimate import CLOSE
from blackcod.performance.quadrants import QUADRANTS, kobe_axes_of, quadrant_shares
from blackcod.study.kinds import AnyProcedure

_RATIO_NAMES = {"fishing_pressure": N_("U / U_MSY"), "fishing_mortality_ratio": N_("F / F_MSY")}


@dataclass(frozen=True)
class _Look:
    name: str
    corner: str
    colour: str
    hatching: str


_LOOKS = {
    "neither": _Look(N_("Above target, no overfishing"), "↘", "#6FAEC4", ""),
    "overfishing": _Look(N_("Above target, overfishing"), "↗", "#EDB06B", "/"),
    "overfished": _Look(N_("Below target, no overfishing"), "↙", "#F3E9BC", "."),
    "both": _Look(N_("Below target, overfishing"), "↖", "#C9704F", "x"),
}


@dataclass(frozen=True)
class Position:
    """A procedure in the last year: the median and central 80% of each ratio."""

    procedure: AnyProcedure
    status: Ranged
    pressure: Ranged


@dataclass(frozen=True)
class Kobe:
    """`track` is the median status and pressure in each past year that all the scenarios know."""

    positions: list[Position]
    track: dict[int, tuple[float, float]]


def kobe_of(selection: Selection, view: View) -> Kobe:
    results, mixture, study = selection.results, selection.mixture, selection.study
    axes, last = kobe_axes_of(results), study.projected_years[-1]

    def at_end(procedure: AnyProcedure, quantity: str) -> Ranged:
        parts = [results.cell(name, procedure.label).values(quantity, last, last) for name in mixture]
        low, median, high = mixture_quantiles(parts, list(mixture.values()), CENTRAL_80)[:, 0].tolist()
        return Ranged(median, low, high)

    positions = [Position(each, *(at_end(each, name) for name in axes)) for each in selection.procedures]
    # The past is the same under every procedure.
    medians = [envelope(results, selection.one(None).label, name, mixture, [0.5]).quantiles[0] for name in axes]
    past, shown = zip(study.past_years, *(each.tolist() for each in medians), strict=False), years_shown(study, view)
    return Kobe(positions, {year: (x, y) for year, x, y in past if year in shown and math.isfinite(x + y)})


def kobe_chart(selection: Selection, view: View) -> Chart:
    shown, language, _ = kobe_of(selection, view), selection.language, selection.language.gettext
    status, pressure = [each.status for each in shown.positions], [each.pressure for each in shown.positions]
    line = list(shown.track.values())
    x = Scale(_(QUANTITIES["stock_status"].title), _("B / B_MSY"), *_limits(status, [each[0] for each in line]))
    axes = selection.study.kobe_axes
    ratio = _(_RATIO_NAMES[axes[1]])
    detail = f"{ratio} · {selection.pooled_title}"
    y = Scale(_(QUANTITIES[axes[1]].title), detail, *_limits(pressure, [each[1] for each in line]))
    corners = dict(zip(QUADRANTS, [(x.high, y.low), (x.high, y.high), (x.low, y.low), (x.low, y.high)], strict=True))
    shapes: list[Plotly] = []
    traces = []
    for name, (across, up) in corners.items():
        look, fill = _LOOKS[name], faded(_LOOKS[name].colour, 0.4 if name == "overfished" else 0.2)
        shapes.append(
            {"type": "rect", "x0": 1, "y0": 1, "x1": across, "y1": up, "fillcolor": fill, "line": {"width": 0}}
        )
        square = {"symbol": "square", "size": 14, "color": fill, "line": {"color": look.colour, "width": 1}}
        traces.append(key_entry(f"{look.corner} {_(look.name)}", marker=square))
    rule = {"type": "line", "layer": "between", "line": {"color": MUTED, "width": 1.2}}
    shapes += [
        rule | {"x0": 1, "x1": 1, "y0": y.low, "y1": y.high},
        rule | {"x0": x.low, "x1": x.high, "y0": 1, "y1": 1},
    ]
    marks = [
        Mark(each.procedure, each.status, each.pressure, _hover(each, ratio, language)) for each in shown.positions
    ]
    backdrop = Backdrop([*traces, *_track(shown, ratio, language)], shapes, line)
    rows: list[tuple[object, ...]] = [
        (None, year, None, b, None, None, u, None) for year, (b, u) in shown.track.items()
    ]
    for each in shown.positions:
        values = [value for part in (each.status, each.pressure) for value in (part.low, part.value, part.high)]
        rows.append((each.procedure.label, selection.study.projected_years[-1], *values))
    header = ("procedure", "year", *(f"{name}_{part}" for name in axes for part in ("p10", "median", "p90")))
    return Chart(scatter_figure(selection, marks, x, y, backdrop, view.columns), header, rows)


def kobe_shares_chart(selection: Selection, view: View) -> Chart:
    _, years = selection.language.gettext, list(selection.study.projected_years)
    panels = Panels([each.label for each in selection.procedures], view.columns)
    rows: list[tuple[object, ...]] = []
    for panel, procedure in enumerate(selection.procedures):
        found = quadrant_shares(selection.results, procedure.label, selection.mixture)
        floors = np.cumsum(found.shares, axis=0) - found.shares
        for name, shares, errors, floor in zip(QUADRANTS, found.shares, found.std_errors, floors, strict=True):
            look = _LOOKS[name]
            pattern = {"shape": look.hatching, "size": 7, "solidity": 0.1, "bgcolor": look.colour}
            share = _("{number}%", number="%{customdata[0]:.1f}")
            trace = {
                "type": "bar",
                "x": years,
                "y": rounded(shares, 100),
                "base": rounded(floor, 100),
                "offset": -0.5,
                "width": 1,
                "marker": {
                    "color": look.colour,
                    "line": {"width": 0},
                    "pattern": pattern
                    | {"fgcolor": PAPER if name == "both" else INK, "fgopacity": 0.9 if name == "both" else 0.5},
                },
                "customdata": list(zip(rounded(shares, 100), rounded(errors, 100 * CLOSE), strict=True)),
                "hovertemplate": f"<b>{as_text(procedure.label, 44, 4)}</b><br>%{{x}} · {_(look.name)}<br>"
                f"{share} ±%{{customdata[1]:.1f}}<extra></extra>",
                "name": _(look.name),
                "showlegend": panel == 0,
            }
            panels.add(panel, trace)
            each_year = zip(years, shares.tolist(), errors.tolist(), strict=True)
            rows += [(procedure.label, year, name, *values) for year, *values in each_year]
    x_axis = year_axis(range=[years[0] - 0.5, years[-1] + 0.5], nticks=5, **({"dtick": 1} if len(years) < 5 else {}))
    unit = f"{_('% of futures')} · {selection.pooled_title}"
    figure = panels.figure(selection.language, x_axis, {"range": [0, 100], "dtick": 50}, unit)
    figure["layout"] |= {"barmode": "overlay", "bargap": 0}
    return Chart(figure, ("procedure", "year", "quadrant", "share", "std_error"), rows)


def _limits(ranges: list[Ranged], track: list[float]) -> tuple[float, float]:
    """A collapsed stock's harvest rate would squeeze all else into a corner, so long bars are cut."""
    needed = max([1.4, *track, *(each.value for each in ranges)])
    high = max([needed, *(min(each.high, 1.2 * needed) for each in ranges)])
    return -0.04 * high, 1.06 * high


def _hover(position: Position, ratio: str, language: Language) -> list[str]:
    _, lines = language.gettext, []
    for name, part in ((_("B / B_MSY"), position.status), (ratio, position.pressure)):
        value, low, high = (language.number(each, 2) for each in (part.value, part.low, part.high))
        lines += [
            _("{name}: {value}", name=name, value=value),
            _("80% of futures: {low} to {high}", low=low, high=high),
        ]
    return lines


def _track(shown: Kobe, ratio: str, language: Language) -> list[Plotly]:
    if not shown.track:
        return []
    _, years = language.gettext, list(shown.track)
    x, y = (rounded(each) for each in zip(*shown.track.values(), strict=True))
    hover = f"<b>%{{customdata}}</b><br>{_('B / B_MSY')} %{{x:.2f}}<br>{ratio} %{{y:.2f}}<extra></extra>"
    track = {"type": "scatter", "mode": "lines+markers", "x": x, "y": y, "customdata": years, "hovertemplate": hover}
    look = {"line": {"color": faded(INK, 0.7), "width": 1.2}, "marker": {"size": 4, "color": INK}}
    end = {"mode": "markers", "x": x[-1:], "y": y[-1:], "customdata": years[-1:]}
    return [
        track | look | {"name": _("History, from {year}", year=years[0])},
        track
        | end
        | {"marker": {"symbol": "x", "size": 12, "color": INK}, "name": _("Position in {year}", year=years[-1])},
    ]
