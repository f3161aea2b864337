"""Posterior draws of steepness and spawning biomass, and the scenarios chosen there (Cox et al. 2019, Figure 1)."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from blackcod.compiled import Floats
from blackcod.estimation.scenario_choice import Posterior, ScenarioChoice
from blackcod.figures.lettering import LINE, caption, key_below, least_width, note, tick_room
from blackcod.figures.style import INK, MUTED, PAPER, Chart, Plotly, axis, colour_at, faded, figure, rounded
from blackcod.figures.templating import render
from blackcod.language.catalog import Language

_HEIGHT, _TICKS_HEIGHT = 320, 28  # pixels
_ELLIPSE = 0.57  # the paper's, which passes close by the four outer centres
_MOST_POINTS = 4000
_SYMBOLS = ("circle", "triangle-right", "triangle-left", "triangle-up", "triangle-down")


def posterior_chart(
    choice: ScenarioChoice, year: int, language: Language, columns: int = 3, msy: Floats | None = None
) -> Chart:
    """`year` is that of the spawning biomass. With each draw's `msy`, steepness is plotted against that instead."""
    _, width = language.gettext, least_width(columns)
    heights = choice.spawning_biomass if msy is None else msy
    step = -(-heights.size // _MOST_POINTS)
    cloud = _points(choice.steepness[::step], heights[::step], {"size": 4, "color": faded(MUTED, 0.28)})
    keyed, plain = [cloud | {"name": _("Posterior draws")}], []
    if msy is None:
        outline = _points(*choice.ellipse(_ELLIPSE)) | {"mode": "lines", "line": {"color": INK, "width": 1.2}}
        keyed.append(outline | {"name": _("Central {share} of the posterior", share=language.percent(_ELLIPSE))})
    marks = []
    labels = (_("Expected"), _("High productivity"), _("Low productivity"), _("Larger stock"), _("Smaller stock"))
    for position, (centre, label) in enumerate(zip(choice.centres, labels, strict=True)):
        colour, rows = colour_at(position, reference=False), list(centre.draws)
        own = _points(choice.steepness[rows], heights[rows], {"size": 5, "color": faded(colour, 0.7)})
        plain.append(own | {"showlegend": False})
        height = centre.spawning_biomass if msy is None else float(msy[rows].mean())
        look = {"size": 15, "color": colour, "symbol": _SYMBOLS[position], "line": {"color": PAPER, "width": 1.5}}
        name = f"{label} · {language.percent(centre.weight)}"
        hover = f"{name}<br>{language.number(centre.steepness, 3)} · {language.tonnes(height)}"
        mark = _points(np.array([centre.steepness]), np.array([height]), look)
        marks.append(mark | {"name": name, "hovertext": [hover], "hoverinfo": "text"})

    title = _("Spawning biomass in {year}", year=year) if msy is None else _("Maximum sustainable yield")
    over = caption(title, _("tonnes"), width)
    under = caption(_("Steepness"), _("dashed lines are the 10th and 90th percentiles"), width)
    left, top = tick_room(language, float(heights.max())), LINE * len(over) + 12
    above = top + _HEIGHT + _TICKS_HEIGHT + LINE * len(under) + 4
    key, whole = key_below([*keyed, *marks], 1 if columns == 1 else 2, above)
    drawn = figure(
        [keyed[0], *plain, *keyed[1:], *marks],
        language,
        xaxis=axis(showline=True, ticks="outside", nticks=5 if columns == 1 else 9),
        yaxis=axis(showline=True, nticks=7),
        shapes=[*_percentiles(choice.steepness, "x", "y"), *_percentiles(heights, "y", "x")],
        annotations=[
            note(over, 0, 1, xshift=-left, yshift=4),
            note(under, 1, 0, xanchor="right", yanchor="top", align="right", yshift=-_TICKS_HEIGHT),
        ],
        height=whole,
        margin={"l": left, "r": 14, "t": top, "b": whole - top - _HEIGHT, "autoexpand": False},
        **key,
    )
    header = ("draw", "steepness", "spawning_biomass" if msy is None else "msy", "scenarios")
    rows_of = {centre.name: set(centre.draws) for centre in choice.centres}
    table = [
        (row + 1, x, y, " ".join(name for name, rows in rows_of.items() if row in rows))
        for row, (x, y) in enumerate(zip(choice.steepness.tolist(), heights.tolist(), strict=True))
    ]
    return Chart(drawn, header, table)


def posterior_charts(posterior: Posterior, language: Language, columns: int = 3) -> list[Chart]:
    """Panel (a) of the paper's figure, and panel (b) where the draws have MSY."""
    heights = [None] if posterior.msy is None else [None, posterior.msy]
    return [posterior_chart(posterior.choice, posterior.year, language, columns, msy) for msy in heights]


def posterior_page(posterior: Posterior) -> str:
    """A page that needs no other file."""
    from plotly.io import to_html

    plots = [
        to_html(
            chart.figure, {"displayModeBar": False}, include_plotlyjs=not at, full_html=False, validate=False,
            default_height=chart.figure["layout"]["height"], div_id=f"panel-{at}",
        )
        for at, chart in enumerate(posterior_charts(posterior, Language()))
    ]  # fmt: skip
    return render("figures/posterior_page.html", Language(), plots=[Markup(each) for each in plots])


def _points(x: Floats, y: Floats, marker: Plotly | None = None) -> Plotly:
    place = {"x": rounded(x), "y": rounded(y)}
    return {"type": "scatter", "mode": "markers", **place, "marker": marker or {}, "hoverinfo": "skip"}


def _percentiles(values: Floats, along: str, across: str) -> Iterator[Plotly]:
    line = {"type": "line", "layer": "between", "line": {"color": MUTED, "width": 1, "dash": "dash"}}
    for at in rounded(np.quantile(values, [0.1, 0.9])):
        yield line | {f"{along}0": at, f"{along}1": at, f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
