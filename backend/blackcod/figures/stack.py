"""Panels that share their years, each with a scale and a key of its own."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from blackcod.figures.lettering import (
    KEY_LINE,
    KEY_MARK,
    LINE,
    caption,
    fitted,
    key_of,
    least_width,
    note,
    text_width,
    tick_room,
)
from blackcod.figures.style import Plotly, as_text, axis, figure, rounded, year_axis
from blackcod.figures.view import View
from blackcod.language.catalog import Language
from blackcod.study.kinds import AnyStudy

_PLOT_HEIGHT, _TICKS_HEIGHT, _KEY_WIDTH = 160, 38, 290  # pixels
_FEWEST_PAST_YEARS = 5


@dataclass(frozen=True)
class Panel:
    """Its words are plain text. Traces that have a `name`, also plain, are listed in its key."""

    title: str
    unit: str
    traces: Sequence[Plotly]


def years_shown(study: AnyStudy, view: View) -> range:
    """Recent history is a third as long as the projection."""
    future = study.projected_years
    recent = future.start - max(len(future) // 3, _FEWEST_PAST_YEARS)
    return range(max(study.past_years.start, recent if view.history == "recent" else 0), future.stop)


def yearly(name: str, years: Iterable[int], values: Iterable[float | None], scale: int = 1, **look: object) -> Plotly:
    """A line by year, with gaps where it is not known."""
    y = rounded((math.nan if each is None else each for each in values), scale)
    hover = f"<b>{as_text(name, 44, 4)}</b><br>%{{x}} · %{{y:,.4~r}}<extra></extra>"
    return {"type": "scatter", "mode": "lines", "x": list(years), "y": y, "name": name, "hovertemplate": hover, **look}


def stack_figure(
    panels: Sequence[Panel],
    years: range,
    language: Language,
    columns: int,
    *,
    across: int = 1,
    heading: Sequence[str] = (),
    bands: Sequence[Plotly] = (),
) -> Plotly:
    """Keys go beside the panels on a wide screen, and under them on a narrow one.

    With more than one panel `across`, only the first may have a key. `bands` are shapes over some years in all.
    """
    width, wide = least_width(columns), columns > 2
    across = min(across, len(panels)) if columns > 3 else 1
    highs = [max((y for trace in panel.traces for y in trace["y"] if y), default=1) for panel in panels]
    names = [trace["name"] for panel in panels for trace in panel.traces if "name" in trace]
    key_width = min(max(map(text_width, names), default=0) + KEY_MARK + 1, _KEY_WIDTH if wide else width)
    left, right = tick_room(language, max(highs)), math.ceil(key_width) if wide else 16
    gap = (left + 20) / (width - left - right)
    share = (1 - gap * (across - 1)) / across
    captions = [caption(each.title, each.unit, share * (width - left - right) + left) for each in panels]
    keys = [sum("name" in trace for trace in panel.traces) for panel in panels]

    tops, height = [], LINE * len(heading) + (8 if heading else 0)
    for first in range(0, len(panels), across):
        height += LINE * max(map(len, captions[first : first + across])) + 12
        tops.append(height)
        height += _PLOT_HEIGHT + _TICKS_HEIGHT + (KEY_LINE * keys[first] + 8 if keys[first] and not wide else 0)
    height = max(height, tops[0] + KEY_LINE * keys[0] + 16)

    data: list[Plotly] = []
    layout: Plotly = {
        "shapes": [],
        "annotations": [note(heading, 0, 1, yanchor="top", xshift=-left)] if heading else [],
    }
    for position, panel in enumerate(panels):
        number, (row, column) = position + 1 if position else "", divmod(position, across)
        x, y, start, top = f"x{number}", f"y{number}", column * (share + gap), 1 - tops[row] / height
        layout[f"xaxis{number}"] = year_axis(
            range=[years[0] - 0.5, years[-1] + 0.5],
            domain=[start, min(start + share, 1)],
            anchor=y,
            **({"dtick": 1} if len(years) < 6 else {"nticks": 10 if wide and across == 1 else 5}),
        )
        domain = [top - _PLOT_HEIGHT / height, top]
        layout[f"yaxis{number}"] = axis(range=[0, 1.08 * highs[position]], domain=domain, anchor=x, nticks=5)
        layout["annotations"].append(note(captions[position], start, top, xshift=-left, yshift=6))
        layout["shapes"] += [{"xref": x, "yref": f"{y} domain", "y0": 0, "y1": 1, **band} for band in bands]
        traces = [{**trace, "xaxis": x, "yaxis": y, "showlegend": False} for trace in panel.traces]
        if named := [trace for trace in traces if "name" in trace]:
            for trace in named:
                trace["name"] = fitted(trace["name"], key_width - KEY_MARK)
            under = {"xref": "container", "x": 0, "y": domain[0] - (_TICKS_HEIGHT - 10) / height}
            layout |= key_of(named, position, **({"x": 1.005, "y": top} if wide else under))
        data += traces
    margin = {"l": left, "r": right, "t": 0, "b": 0, "autoexpand": False}
    return figure(data, language, **layout, height=height, margin=margin, showlegend=True)
