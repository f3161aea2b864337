"""The radar chart: a panel for each procedure, with its score on each objective along a spoke."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from blackcod.figures.ranges import StatedRange, stated_ranges
from blackcod.figures.selection import Selection
from blackcod.figures.style import FAIL, GRID, INK, MUTED, PAPER, Chart, Plotly, as_text, faded, figure, rounded
from blackcod.figures.view import View
from blackcod.language.measures import Measure
from blackcod.language.preferences import SCORE_DIGITS
from blackcod.performance.estimate import Estimate
from blackcod.performance.preferences import objective_scores
from blackcod.performance.ranking import Standing, standings

_MOST_COLUMNS = 3
_MOST_NAMED_SPOKES = 8  # more names would run into each other, so the spokes are numbered instead
_TITLE_HEIGHT, _LABEL_HEIGHT, _LINE_HEIGHT = 44, 52, 20  # pixels
_HEADER = ("procedure", "objective", "value", "std_error", "worst", "best", "score", "score_std_error")


@dataclass(frozen=True)
class _Shape:
    """`scores` are in the order of the standing's verdicts."""

    standing: Standing
    scores: list[Estimate]


def radar_chart(selection: Selection, view: View) -> Chart:
    ranges = stated_ranges(selection)
    shapes = _shapes(selection.standings, ranges)
    rival = [selection.one(view.rival)]
    (outline,) = _shapes(
        standings(selection.results, selection.mixture, worst=selection.worst, procedures=rival), ranges
    )
    measures = [selection.measure(each.objective) for each in ranges]
    traces = [
        {"type": "scatterpolar", "subplot": _subplot(panel), **trace, "showlegend": panel == 0 and "name" in trace}
        for panel, shape in enumerate(shapes)
        for trace in (*_guides(selection, outline, ranges), _trace(selection, shape, ranges, measures))
    ]
    layout = _layout(selection, shapes, ranges, view.columns)
    return Chart(figure(traces, selection.language, **layout), _HEADER, _rows(shapes, ranges))


def _shapes(shown: Sequence[Standing], ranges: Sequence[StatedRange]) -> list[_Shape]:
    scores = objective_scores(shown, {each.objective.id: each.span for each in ranges})
    return [_Shape(each, list(scores[each.procedure.label].values())) for each in shown]


def _subplot(panel: int) -> str:
    return f"polar{panel + 1 if panel else ''}"


def _angles(count: int) -> list[float]:
    return [round(360 * spoke / count, 3) for spoke in range(count)]


def _closed(shape: _Shape) -> Plotly:
    radii, angles = rounded(score.value for score in shape.scores), _angles(len(shape.scores))
    return {"r": [*radii, radii[0]], "theta": [*angles, angles[0]]}


def _guides(selection: Selection, outline: _Shape, ranges: Sequence[StatedRange]) -> Iterator[Plotly]:
    """What is the same in every panel: the procedure that all are compared with, and the required levels."""
    _ = selection.language.gettext
    yield _closed(outline) | {
        "mode": "lines",
        "line": {"color": MUTED, "width": 1.2, "dash": "dot"},
        "name": _("Compared with {label}", label=_label(outline.standing)),
        "hoverinfo": "skip",
    }
    levels = {
        angle: float(each.span.score(np.array(each.objective.required)))
        for angle, each in zip(_angles(len(ranges)), ranges, strict=True)
        if each.objective.required is not None
    }
    if levels:
        marker = {"symbol": "diamond-open", "size": 9, "color": INK}
        points = {"r": rounded(levels.values()), "theta": list(levels), "cliponaxis": False}
        yield points | {"mode": "markers", "marker": marker, "name": _("Required level"), "hoverinfo": "skip"}


def _trace(selection: Selection, shape: _Shape, ranges: Sequence[StatedRange], measures: Sequence[Measure]) -> Plotly:
    language, procedure, verdicts = selection.language, shape.standing.procedure, shape.standing.verdicts
    _, colour = language.gettext, selection.colour(procedure)
    hovers = []
    for verdict, score, stated, measure in zip(verdicts, shape.scores, ranges, measures, strict=True):
        outcome = "" if verdict.met is None else _("Met") if verdict.met else _("Not met")
        notes = [f"{measure.verdict(verdict)} {measure.error(verdict.estimate)}", outcome]
        notes += [_("too close to call")] if verdict.too_close else []
        number = language.number(score.value, SCORE_DIGITS)
        scored = _("Score {score}, from {worst} to {best}", score=number, worst=stated.worst, best=stated.best)
        hovers.append(f"<b>{as_text(stated.name, 40)}</b><br>{' · '.join(filter(None, notes))}<br>{scored}")
    failed = [verdict.met is False for verdict in (*verdicts, verdicts[0])]
    return _closed(shape) | {
        "mode": "lines+markers",
        "fill": "toself",
        "fillcolor": faded(colour, 0.2),
        "line": {"color": colour, "width": 2.2},
        "marker": {
            "symbol": ["x" if each else "circle" for each in failed],
            "color": [FAIL if each else colour for each in failed],
            "size": [10 if each else 6 for each in failed],
            "opacity": 1,
            "line": {"width": 0},
        },
        "cliponaxis": False,
        "hoveron": "points",
        "hoverinfo": "text",
        "hovertext": [*hovers, hovers[0]],
    }


def _layout(selection: Selection, shapes: Sequence[_Shape], ranges: Sequence[StatedRange], wanted: int) -> Plotly:
    narrow, named = wanted == 1, len(ranges) <= _MOST_NAMED_SPOKES
    # Named spokes need room on both sides, so there is a panel fewer in a row than other figures have.
    columns = max(1, min(wanted - named, _MOST_COLUMNS + (not named), len(shapes)))
    diameter = 140 if narrow else 170
    row_height = _TITLE_HEIGHT + diameter + 2 * _LABEL_HEIGHT
    height = math.ceil(len(shapes) / columns) * row_height
    labels = [as_text(each.name, 13 if narrow else 15, 3) if named else str(n) for n, each in enumerate(ranges, 1)]
    key = [] if named else [as_text(f"{n}. {each.name}", 44 if narrow else 120, 1) for n, each in enumerate(ranges, 1)]
    # A downloaded image travels without the page's caveat.
    caveat = selection.language.gettext("Outward is better; area means nothing. ✗ is not met.")
    caption = f"{as_text(selection.title, 44, 1)}{'<br>' if narrow else ' · '}{as_text(caveat, 44 if narrow else None)}"
    lines = [*caption.split("<br>"), *key]
    above = _LINE_HEIGHT * (len(lines) + (2 if narrow else 1)) + 12
    note = _note("<br>".join(lines), 0, 1, MUTED) | {"xanchor": "left", "align": "left", "yshift": above}
    layout: Plotly = {"annotations": [note]}
    for panel, shape in enumerate(shapes):
        row, column = divmod(panel, columns)
        top = row * row_height + _TITLE_HEIGHT + _LABEL_HEIGHT
        domain = {
            "x": [column / columns, (column + 1) / columns],
            "y": [1 - (top + diameter) / height, 1 - top / height],
        }
        layout[_subplot(panel)] = _web(labels) | {"domain": domain}
        title = _title(selection, shape.standing)
        layout["annotations"].append(_note(title, (column + 0.5) / columns, 1 - (row * row_height + 8) / height, INK))
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
    margin = {"l": 0, "r": 0, "t": above, "b": 0, "autoexpand": False}
    return layout | {
        "height": above + height,
        "margin": margin,
        "showlegend": True,
        "legend": legend,
        "dragmode": False,
    }


def _web(labels: Sequence[str]) -> Plotly:
    lines = {"gridcolor": GRID, "linecolor": faded(MUTED, 0.45), "ticks": ""}
    spokes: Plotly = {"tickvals": _angles(len(labels)), "ticktext": labels, "tickfont": {"size": 12, "color": MUTED}}
    spokes |= {"ticks": "outside", "ticklen": 6, "tickcolor": PAPER}  # unseen: they hold the names off the rim
    return {
        "bgcolor": PAPER,
        "radialaxis": lines | {"range": [0, 1], "dtick": 0.25, "showticklabels": False, "showline": False},
        "angularaxis": lines | spokes | {"rotation": 90, "direction": "clockwise", "layer": "below traces"},
    }


def _title(selection: Selection, standing: Standing) -> str:
    _ = selection.language.gettext
    if not standing.rank:
        status = _("For reference, not ranked")
    elif standing.meets_standards:
        status = _("Rank {rank}", rank=standing.rank)
    else:
        status = "✗ " + _("Below a minimum standard")
    if standing.rank and standing.standards_too_close:
        status += " · " + (_("may fail a standard") if standing.meets_standards else _("too close to call"))
    colour = FAIL if standing.rank and not standing.meets_standards else MUTED
    return f'<b>{_label(standing)}</b><br><span style="font-size:12px;color:{colour}">{status}</span>'


def _label(standing: Standing) -> str:
    """A long one loses its middle, since labels of a family differ at their ends."""
    label = standing.procedure.label
    return as_text(label if len(label) <= 30 else f"{label[:18]}…{label[-11:]}")


def _note(text: str, x: float, y: float, colour: str) -> Plotly:
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "center", "yanchor": "top"}
    return {"text": text, "showarrow": False, "font": {"color": colour}, **place}


def _rows(shapes: Sequence[_Shape], ranges: Sequence[StatedRange]) -> Iterator[tuple[object, ...]]:
    for shape in shapes:
        for verdict, score, stated in zip(shape.standing.verdicts, shape.scores, ranges, strict=True):
            label, estimate, span = shape.standing.procedure.label, verdict.estimate, stated.span
            values = estimate.value, estimate.std_error, span.worst, span.best, score.value, score.std_error
            yield label, stated.objective.id, *values
