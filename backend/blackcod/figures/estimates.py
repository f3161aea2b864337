"""The pieces of the calculators' figures. `position` picks a colour, and a name is taken as users' text."""

from collections.abc import Iterable, Sequence
from typing import Any

from blackcod.figures.style import INK, MUTED, PASS, Plotly, as_text, axis, colour_at, faded, figure, rounded, year_axis
from blackcod.language.catalog import Language

_Values = Iterable[float]


def line(x: _Values, y: _Values, name: str, position: int = 0, dash: str = "solid") -> Plotly:
    return _trace(x, y, name) | {"mode": "lines", "line": {"color": _colour(position), "width": 2.5, "dash": dash}}


def points(
    x: Iterable[float | str], y: _Values, name: str, position: int = 0, interval: tuple[_Values, _Values] | None = None
) -> Plotly:
    """With whiskers from the first to the second of `interval`."""
    middle = list(y)
    trace = _trace(x, middle, name) | {"mode": "markers", "marker": {"color": _colour(position), "size": 8}}
    if interval is not None:
        below, above = (rounded(abs(end - mid) for end, mid in zip(ends, middle, strict=True)) for ends in interval)
        trace["error_y"] = {"array": above, "arrayminus": below, "symmetric": False, "color": _colour(position)}
    return trace


def bars(x: Iterable[float | str], y: _Values, name: str, position: int = 0) -> Plotly:
    return _trace(x, y, name) | {"type": "bar", "marker": {"color": _colour(position)}}


def band(x: _Values, lower: _Values, upper: _Values, name: str, position: int = 0) -> Plotly:
    along = list(x)
    outline = _trace([*along, *reversed(along)], [*upper, *reversed(list(lower))], name)
    return outline | {"mode": "none", "fill": "toself", "fillcolor": faded(_colour(position), 0.2), "hoverinfo": "skip"}


def level(x: Sequence[float], y: float, name: str) -> Plotly:
    """A dashed reference line across the range of `x`."""
    across = _trace([min(x), max(x)], [y, y], name)
    return across | {"mode": "lines", "line": {"color": MUTED, "width": 1.5, "dash": "dash"}}


def marks(x: _Values, y: _Values, labels: Iterable[str]) -> Plotly:
    """Labelled points on a curve."""
    look = {"marker": {"color": INK, "size": 9}, "textposition": "top right", "showlegend": False, "cliponaxis": False}
    return _trace(x, y, "") | {"mode": "markers+text", "text": list(map(as_text, labels)), **look}


def chart(
    traces: Sequence[Plotly],
    language: Language,
    x_title: str,
    y_title: str,
    *,
    whole_x: bool = False,
    from_zero: bool = True,
    **layout: Any,
) -> Plotly:
    """One panel, with a key where there are several traces. `whole_x` is for years and ages."""
    across: Plotly = {"title": {"text": as_text(x_title)}, "automargin": True}
    if whole_x:
        xs = [x for trace in traces for x in trace["x"] if x is not None]
        across |= {"dtick": 1} if xs and max(xs) - min(xs) < 8 else {}
    up = {"title": {"text": as_text(y_title)}, "automargin": True, "rangemode": "tozero" if from_zero else "normal"}
    common = {
        "xaxis": year_axis(**across) if whole_x else axis(**across, showline=True),
        "yaxis": axis(**up),
        "showlegend": sum(trace.get("showlegend", True) for trace in traces) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "height": 400,
    }
    return figure(traces, language, **(common | layout))


def _trace(x: Iterable[float | str], y: _Values, name: str) -> Plotly:
    along = [as_text(each) if isinstance(each, str) else rounded([each])[0] for each in x]
    return {"type": "scatter", "x": along, "y": rounded(y), "name": as_text(name)}


def _colour(position: int) -> str:
    return colour_at(position - 1, reference=False) if position else PASS
