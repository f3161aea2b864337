"""A plot of procedures as labelled marks with bars, which the trade-off and Kobe plots share."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from blackcod.figures.labels import Pair, place_labels
from blackcod.figures.lettering import (
    KEY_MARK,
    LINE,
    SMALL,
    caption,
    fitted,
    key_below,
    key_entry,
    least_width,
    note,
    text_width,
    tick_room,
)
from blackcod.figures.selection import Selection
from blackcod.figures.style import PAPER, Plotly, as_text, axis, faded, figure
from blackcod.study.kinds import AnyProcedure

_LEAST_HEIGHT, _TICKS_HEIGHT, _RIGHT, _LABEL_HEIGHT = 330, 28, 12, 20  # pixels
_WIDEST_NAME = 220
_NAMES_PER_COLUMN = 4  # beyond which numbers are easier to follow than names
_ROOM_PER_NUMBER = 2800  # square pixels


@dataclass(frozen=True)
class Ranged:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Mark:
    """In the units of the axes. `hover` is lines of plain text."""

    procedure: AnyProcedure
    x: Ranged
    y: Ranged
    hover: Sequence[str]
    hollow: bool = False


@dataclass(frozen=True)
class Scale:
    """An axis. Its words are plain text."""

    title: str
    detail: str
    low: float
    high: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def clipped(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def at(self, share: float) -> float:
        return float(self.low + share * (self.high - self.low))


@dataclass(frozen=True)
class Backdrop:
    """What lies behind the marks. Traces with a name are listed in the key, and labels keep off `line`."""

    traces: Sequence[Plotly]
    shapes: Sequence[Plotly]
    line: Sequence[Pair]


def scatter_figure(
    selection: Selection, marks: Sequence[Mark], x: Scale, y: Scale, backdrop: Backdrop, columns: int
) -> Plotly:
    """Marks carry their names where there is room, and otherwise their ranks, with a key.

    Those beyond the axes are named in the key.
    """
    language, width = selection.language, least_width(columns)
    left = tick_room(language, max(abs(y.low), abs(y.high)))
    inner = width - left - _RIGHT
    beyond = [mark for mark in marks if not (x.holds(mark.x.value) and y.holds(mark.y.value))]
    marks = [mark for mark in marks if mark not in beyond]
    names = [mark.procedure.label for mark in marks]
    tags, height, labels = names, _LEAST_HEIGHT, None
    if (
        columns > 1
        and len(marks) <= _NAMES_PER_COLUMN * columns
        and max(map(text_width, names), default=0) <= _WIDEST_NAME
    ):
        labels = _labels(marks, tags, x, y, backdrop.line, (inner, height))
    if labels is None:
        tags, height = _numbers(selection, marks), max(height, _ROOM_PER_NUMBER * len(marks) // inner)
        while (labels := _labels(marks, tags, x, y, backdrop.line, (inner, height))) is None:
            height += height // 2

    for label, mark in zip(labels, marks, strict=True):
        label["arrowcolor"] = selection.colour(mark.procedure)

    key_columns = max(1, min(columns - 1, 3))
    drawn = [_trace(selection, mark) for mark in marks]
    entries = (
        []
        if tags is names
        else [
            key_entry(fitted(f"{tag}  {name}", width / key_columns - KEY_MARK), marker=trace["marker"])
            for tag, name, trace in zip(tags, names, drawn, strict=True)
        ]
    )
    for mark in beyond:
        words = language.gettext("Off the plot: {procedure}", procedure=mark.procedure.label)
        entries.append(
            key_entry(fitted(words, width / key_columns - KEY_MARK), marker=_trace(selection, mark)["marker"])
        )
    behind = [dict(trace, showlegend=False) for trace in backdrop.traces]
    over, under = caption(y.title, y.detail, width), caption(x.title, x.detail, width)
    top = LINE * len(over) + 12
    keyed = [trace for trace in behind if "name" in trace] + entries
    key, whole = key_below(keyed, key_columns, top + height + _TICKS_HEIGHT + LINE * len(under) + 8)
    captions = [
        note(over, 0, 1, xshift=-left, yshift=4),
        note(under, 1, 0, xanchor="right", yanchor="top", align="right", yshift=-_TICKS_HEIGHT),
    ]
    return figure(
        # The best in rank is drawn last, and so on top.
        [*behind, *reversed(drawn), *entries],
        language,
        xaxis=axis(range=[x.low, x.high], showline=True, ticks="outside", nticks=5 if columns == 1 else 8),
        yaxis=axis(range=[y.low, y.high], showline=True, nticks=7),
        shapes=[{"layer": "below", **shape} for shape in backdrop.shapes],
        annotations=[*labels, *captions],
        height=whole,
        margin={"l": left, "r": _RIGHT, "t": top, "b": whole - top - height, "autoexpand": False},
        **key,
    )


def bars(spread: Ranged, colour: str, thickness: float = 1.3) -> Plotly:
    lengths = {"array": [spread.high - spread.value], "arrayminus": [spread.value - spread.low]}
    return {"type": "data", "symmetric": False, "color": colour, "thickness": thickness, "width": 0, **lengths}


def hover_of(title: str, lines: Sequence[str]) -> str:
    return "<br>".join([f"<b>{as_text(title, 44, 4)}</b>", *(as_text(line, 44, 6) for line in lines)])


def _trace(selection: Selection, mark: Mark) -> Plotly:
    procedure, colour = mark.procedure, selection.colour(mark.procedure)
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [mark.x.value],
        "y": [mark.y.value],
        "error_x": bars(mark.x, faded(colour, 0.55)),
        "error_y": bars(mark.y, faded(colour, 0.55)),
        "marker": {
            "symbol": "star" if procedure.reference else selection.symbol(procedure),
            "size": 11,
            "color": PAPER if mark.hollow else colour,
            "line": {"color": colour, "width": 2},
        },
        "hovertext": [hover_of(procedure.label, mark.hover)],
        "hoverinfo": "text",
        "showlegend": False,
    }


def _numbers(selection: Selection, marks: Sequence[Mark]) -> list[str]:
    ranks, references = {each.procedure.label: each.rank for each in selection.standings}, count(1)
    _ = selection.language.gettext
    return [str(ranks[mark.procedure.label] or _("R{number}", number=next(references))) for mark in marks]


def _labels(
    marks: Sequence[Mark], tags: Sequence[str], x: Scale, y: Scale, line: Sequence[Pair], area: Pair
) -> list[Plotly] | None:
    """They are centred on values of the axes, so a wider figure only moves them further apart."""

    def in_pixels(across: float, up: float) -> Pair:
        return x.share(x.clipped(across)) * area[0], y.share(y.clipped(up)) * area[1]

    points = [in_pixels(mark.x.value, mark.y.value) for mark in marks]
    sizes = [(text_width(tag) + 6, _LABEL_HEIGHT) for tag in tags]
    lines = [line, *([(mark.x.low, mark.y.value), (mark.x.high, mark.y.value)] for mark in marks)]
    centres = place_labels(points, sizes, area, [[in_pixels(*point) for point in each] for each in lines])
    if centres is None:
        return None
    look = {"font": {"size": SMALL}, "borderpad": 0, "borderwidth": 0, "bgcolor": faded(PAPER, 0.75)}
    leader = {"arrowhead": 0, "arrowwidth": 1, "standoff": 6, "axref": "x", "ayref": "y"}
    return [
        {"text": as_text(tag), "x": mark.x.value, "y": mark.y.value, "xanchor": "center", "yanchor": "middle"}
        | {"ax": x.at(across / area[0]), "ay": y.at(up / area[1]), **look, **leader}
        for mark, tag, (across, up) in zip(marks, tags, centres, strict=True)
    ]
