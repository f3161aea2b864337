"""A draft's median and central band, drawn over its rival's."""

import numpy as np

from blackcod.design.settings import round_up
from blackcod.figures.style import FAIL, FONT_SIZE, INK, MUTED, Plotly, as_text, axis, faded, figure, rounded, year_axis
from blackcod.figures.trial import Side
from blackcod.language.measures import QUANTITIES, scale_of
from blackcod.performance.levels import Level, levels_of
from blackcod.study.objective import Quantity

_PAST_YEARS = 10
_HEIGHT = 310  # pixels
_LINE = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}


def overlay_figure(draft: Side, rival: Side, quantity: Quantity) -> Plotly:
    selection, words = draft.selection, QUANTITIES[quantity]
    language, study, scale = selection.language, selection.study, scale_of(words.unit)
    past = min(_PAST_YEARS, len(study.past_years))
    years = list(range(study.projected_years.start - past, study.projected_years.stop))
    theirs, ours = (side.envelope(quantity).quantiles[:, -len(years) :] for side in (rival, draft))
    colour, levels = selection.colour(rival.procedure), levels_of(draft.results, quantity, selection.mixture)

    def band(quantiles: list[list[float]], name: str, fill: str, edge: Plotly, middle: Plotly) -> list[Plotly]:
        low, median, high = (rounded(row[past - 1 :], scale) for row in quantiles)
        line = _LINE | {"x": years[past - 1 :]}
        hover = f"<b>{as_text(name)}</b><br>%{{x}} · %{{y:,.3~r}}<extra></extra>"
        return [
            line | {"y": low, "line": edge},
            line | {"y": high, "line": edge, "fill": "tonexty", "fillcolor": fill},
            line | {"y": median, "line": middle, "hoverinfo": None, "hovertemplate": hover},
        ]

    rival_line, edge = {"color": colour, "width": 3, "dash": "6px,3px"}, {"color": INK, "width": 0.8}
    traces = [
        *band(theirs.tolist(), rival.procedure.label, faded(colour, 0.25), {"width": 0}, rival_line),
        *band(ours.tolist(), language.gettext("Draft"), faded(INK, 0.06), edge, {"color": INK, "width": 2.6}),
        _LINE | {"x": years[:past], "y": rounded(ours[1, :past].tolist(), scale), "line": {"color": INK, "width": 1.5}},
    ]
    # A round top, so that the axis holds still while a slider moves a little.
    top = round_up(1.03 * scale * max([float(np.nanmax([theirs, ours])), *(each.value for each in levels)]) or 1)
    unit = {"text": language.gettext(words.axis), "font": {"color": MUTED, "size": FONT_SIZE}}
    grey = {"type": "rect", "yref": "paper", "x0": years[0], "x1": years[past - 1], "y0": 0, "y1": 1, "layer": "below"}
    return figure(
        traces,
        language,
        height=_HEIGHT,
        margin={"l": 66, "r": 14, "t": 10, "b": 32},
        xaxis=year_axis(range=[years[0], years[-1]], nticks=6),
        yaxis=axis(range=[0, top], nticks=6, title=unit),
        shapes=[
            grey | {"fillcolor": faded(MUTED, 0.06), "line": {"width": 0}},
            *(_level(draft, level, scale) for level in levels),
        ],
    )


def _level(draft: Side, level: Level, scale: int) -> Plotly:
    language, limit = draft.selection.language, level.kind == "limit"
    names = {"limit": language.gettext("Limit"), "b_msy": language.gettext("Target (B_MSY)")}
    # An objective's name may be long, and is left to the page's key.
    text = names.get(level.kind, "")
    colour, height = FAIL if limit else MUTED, level.value * scale
    place = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height}
    return {
        **place,
        "line": {"color": colour, "dash": "dot" if limit else "dash", "width": 1.5 if limit else 1},
        "label": {"text": text, "textposition": "start", "yanchor": "top", "font": {"color": colour, "size": 12}},
    }
