"""Captions and keys whose size is known on the server, so that a figure can leave room for them."""

import math
from collections.abc import Sequence

from blackcod.figures.style import MUTED, Plotly, as_text
from blackcod.language.catalog import Language

SMALL = 13  # the font of labels and keys, in pixels
LINE = 19  # the height of a line of a caption
KEY_LINE = 20
KEY_MARK = 50  # the width of a key, less its text

_PANEL_WIDTH, _NARROWEST = 250, 288


def least_width(columns: int) -> int:
    """The narrowest that a figure is drawn when a page asks for this many panels in a row."""
    return max(_NARROWEST, _PANEL_WIDTH * min(columns, 4))


def text_width(text: str, size: int = SMALL) -> float:
    """Generous, since the reader's fonts are not known."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if character in " .,:;'ijlI":
        return 0.34
    if character in "_frt()-/":
        return 0.5
    if character in "mwMW%@&#=+<>^~" or character > "ÿ":
        return 1.05
    return 0.79 if character.isupper() else 0.64


def fitted(text: str, width: float, size: int = SMALL) -> str:
    """For Plotly, on one line. The middle is dropped, since long labels often differ only at the end."""
    kept, short = len(text), text
    while kept > 2 and text_width(short, size) > width:
        kept -= 1
        short = f"{text[: kept - kept // 2]}…{text[-(kept // 2) :]}"
    return as_text(short)


def wrapped(text: str, width: float, size: int = SMALL) -> list[str]:
    """For Plotly, as lines that are broken at spaces."""
    lines: list[str] = []
    for word in text.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [fitted(line, width, size) for line in lines]


def caption(title: str, detail: str, width: float) -> list[str]:
    """Lines of a bold title and a quiet detail, which share a line where they can."""
    bold, quiet = "<b>{}</b>".format, f'<span style="color:{MUTED}">{{}}</span>'.format
    if text_width(title, SMALL + 2) + text_width(f"  {detail}", SMALL + 1) <= width:
        return [f"{bold(as_text(title))}  {quiet(as_text(detail))}"]
    return [*map(bold, wrapped(title, width, SMALL + 2)), *map(quiet, wrapped(detail, width, SMALL + 1))]


def note(lines: Sequence[str], x: float, y: float, **settings: object) -> Plotly:
    """Text at a place on the paper, by default with its lower left corner there."""
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "left", "yanchor": "bottom"}
    return {"text": "<br>".join(lines), "showarrow": False, "align": "left", **place, **settings}


def tick_room(language: Language, largest: float) -> int:
    """The margin that the numbers of an upright axis need."""
    return max(44, math.ceil(text_width(language.number(largest), SMALL + 1)) + 12)


def key_entry(name: str, **look: object) -> Plotly:
    """A trace that draws nothing but its entry in a key."""
    return {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "name": name, **look}


def key_of(traces: Sequence[Plotly], number: int, **place: object) -> Plotly:
    """List these traces in the figure's key of this number, counted from 0, and give the layout of that key."""
    name = f"legend{number + 1 if number else ''}"
    for trace in traces:
        trace.update(showlegend=True, legend=name)
    fixed = {"itemclick": False, "itemdoubleclick": False, "traceorder": "normal", "bgcolor": "rgba(0,0,0,0)"}
    # Without a height, a long key would scroll.
    place = {"maxheight": KEY_LINE * (len(traces) + 2), **place}
    return {name: {"font": {"size": SMALL}, "xanchor": "left", "yanchor": "top", **fixed, **place}}


def key_below(traces: Sequence[Plotly], columns: int, above: int) -> tuple[Plotly, int]:
    """The layout of a key in columns that starts `above` pixels down a figure, and the figure's whole height."""
    rows = max(1, math.ceil(len(traces) / columns))
    height = above + KEY_LINE * rows + 16
    layout: Plotly = {"showlegend": True}
    for column, first in enumerate(range(0, len(traces), rows)):
        place = {"xref": "container", "yref": "container", "x": column / columns, "y": 1 - above / height}
        layout |= key_of(traces[first : first + rows], column, **place)
    return layout, height
