"""Projections: each procedure's history, median, central band and a few single replicates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from blackcod.figures.panels import Panels
from blackcod.figures.selection import Selection
from blackcod.figures.stack import years_shown
from blackcod.figures.style import FAIL, INK, MUTED, Chart, Plotly, as_text, faded, rounded, year_axis
from blackcod.figures.view import View
from blackcod.language.measures import QUANTITIES, scale_of
from blackcod.performance.envelopes import Envelope, envelope
from blackcod.performance.levels import Level, levels_of
from blackcod.simulation.series import Values
from blackcod.study.kinds import AnyProcedure

SINGLE_REPLICATES = 3


@dataclass(frozen=True)
class Projection:
    """`singles` is (replicate, projected year)."""

    procedure: AnyProcedure
    envelope: Envelope
    singles: Values


def projections(selection: Selection, quantity: str) -> list[Projection]:
    """The single replicates are the same futures in every panel, from scenarios taken in proportion to weight."""
    results, mixture, years = selection.results, selection.mixture, selection.study.projected_years
    count = min(SINGLE_REPLICATES, selection.study.replicates)
    picks = np.searchsorted(np.cumsum(list(mixture.values())), (np.arange(count) + 0.5) / count)
    scenarios = [list(mixture)[pick] for pick in picks]
    return [
        Projection(
            procedure,
            envelope(results, procedure.label, quantity, mixture),
            np.array(
                [
                    results.cell(name, procedure.label).values(quantity, years[0], years[-1])[:, replicate]
                    for replicate, name in enumerate(scenarios)
                ]
            ),
        )
        for procedure in selection.procedures
    ]


def projection_chart(selection: Selection, view: View) -> Chart:
    quantity = selection.quantity(view.quantity)
    language, study, words = selection.language, selection.study, QUANTITIES[quantity]
    scale, first = scale_of(words.unit), study.projected_years.start
    # The choice of a fishery stays in the address while the reader looks at the stock, or moves to another run.
    fishery = view.fishery if selection.fisheries(quantity) else None
    series = study.series_of(quantity, fishery)
    shown = projections(selection, series)
    levels = levels_of(selection.results, series, selection.mixture)
    years = years_shown(study, view)
    span = [years[0], years[-1]]
    hidden = span[0] - study.past_years.start
    panels = Panels([each.procedure.label for each in shown], view.columns)
    for panel, each in enumerate(shown):
        traces = [*_traces(selection, each, scale), *(_line(selection, level, span, scale) for level in levels)]
        for trace in traces:
            panels.add(panel, trace | {"showlegend": panel == 0 and "name" in trace and bool(trace["y"])})
        past = {"type": "rect", "x0": span[0], "x1": first - 1, "y0": 0, "y1": 1e15, "fillcolor": faded(MUTED, 0.06)}
        panels.add_shape(panel, past | {"line": {"width": 0}})
    # A reference such as no fishing may run off the top, so as not to flatten the real candidates.
    candidates = [each for each in shown if not each.procedure.reference] or shown
    highs = [float(np.nanmax(each.envelope.quantiles[:, hidden:])) for each in candidates]
    highs += [level.value for level in levels]
    y_axis = {"range": [0, 1.05 * scale * (max(highs, default=0) or 1)], "nticks": 5}
    unit = f"{language.gettext(words.title)}, {language.gettext(words.axis)} · {selection.pooled_title}"
    if fishery:
        unit = f"{selection.fisheries(quantity)[fishery]} · {unit}"
    figure = panels.figure(language, year_axis(range=span, nticks=5), y_axis, unit)
    return Chart(figure, ("procedure", "quantity", "year", "p10", "median", "p90"), _rows(shown, series))


def _traces(selection: Selection, projection: Projection, scale: int) -> list[Plotly]:
    _, colour = selection.language.gettext, selection.colour(projection.procedure)
    years, past = list(projection.envelope.years), len(selection.study.past_years)
    split = max(past - 1, 0)
    low, median, high = (rounded(row.tolist(), scale) for row in projection.envelope.quantiles)
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    future = line | {"x": years[split:]}
    band = {"fill": "tonexty", "fillcolor": faded(colour, 0.22), "line": {"width": 0}}
    singles = [
        future
        | {
            "y": [*median[split:past], *rounded(each.tolist(), scale)],
            "line": {"color": faded(colour, 0.6), "width": 0.8},
        }
        for each in projection.singles
    ]
    label, number = f"<b>{as_text(projection.procedure.label)}</b><br>%{{x}} · ", ",.3~r"
    spread = _(
        "80% of futures: {low} to {high}", low=f"%{{customdata[0]:{number}}}", high=f"%{{customdata[1]:{number}}}"
    )
    hovered = {"type": "scatter", "mode": "lines", "hovertemplate": f"{label}%{{y:{number}}}<extra></extra>"}
    return [
        future | {"y": low[split:], "line": {"width": 0}},
        future | band | {"y": high[split:], "name": _("Central 80%")},
        singles[0] | {"name": _("Single futures")},
        *singles[1:],
        hovered
        | {
            "x": years[:past],
            "y": median[:past],
            "line": {"color": INK, "width": 1.5},
            "name": _("History"),
        },
        hovered
        | {
            "x": years[split:],
            "y": median[split:],
            "customdata": list(zip(low[split:], high[split:], strict=True)),
            "hovertemplate": f"{label}%{{y:{number}}}<br>{spread}<extra></extra>",
            "line": {"color": colour, "width": 2.6},
            "name": _("Median"),
        },
    ]


def _line(selection: Selection, level: Level, span: list[int], scale: int) -> Plotly:
    _ = selection.language.gettext
    names = {
        "limit": _("Limit"),
        "b_msy": _("Target (B_MSY)"),
        "u_msy": _("Best long-term rate (U_MSY)"),
        "f_msy": _("F_MSY"),
    }
    name = names.get(level.kind) or as_text(selection.language.own(level.name), 40, 1)
    style = (
        {"color": FAIL, "dash": "dot", "width": 1.5}
        if level.kind == "limit"
        else {"color": MUTED, "dash": "dash", "width": 1}
    )
    y = rounded([level.value] * 2, scale)
    return {"type": "scatter", "mode": "lines", "x": span, "y": y, "line": style, "name": name, "hoverinfo": "skip"}


def _rows(shown: Sequence[Projection], quantity: str) -> Iterator[tuple[object, ...]]:
    for each in shown:
        for year, quantiles in zip(each.envelope.years, each.envelope.quantiles.T, strict=True):
            yield each.procedure.label, quantity, year, *quantiles
