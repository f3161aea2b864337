"""The look that all figures share. They are plain Plotly dictionaries, which build in a millisecond."""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from blackcod.language.catalog import Language

Plotly = dict[str, Any]

INK, MUTED, GRID, PAPER = "#1f2a30", "#55626a", "#e6e4de", "#ffffff"
FAIL, PASS = "#a4400f", "#14607a"
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"
FONT_SIZE = 14

# Paul Tol's colour-blind-safe "muted" scheme, its sand darkened, three of his "vibrant" one, and five unlike those.
_COLOURS = (
    "#CC6677", "#332288", "#B8A038", "#117733", "#5BB0DC", "#882255",
    "#44AA99", "#77771F", "#AA4499", "#0077BB", "#EE7733", "#CC3311",
    "#663300", "#9988EE", "#66BB22", "#225555", "#FF2288",
)  # fmt: skip
_REFERENCE_COLOUR = "#7d868b"
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down")


@dataclass(frozen=True)
class Chart:
    """A figure, and its data as a tidy table."""

    figure: Plotly
    header: Sequence[str]
    rows: Iterable[Sequence[object]]


def colour_at(position: int, *, reference: bool) -> str:
    return _REFERENCE_COLOUR if reference else _COLOURS[position % len(_COLOURS)]


def symbol_at(position: int) -> str:
    """It changes each time that the colours begin again."""
    return _SYMBOLS[position // len(_COLOURS) % len(_SYMBOLS)]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def as_text(text: str, width: int | None = None, lines: int = 2) -> str:
    """Users' text for Plotly, which would read tags and `%{...}` in it. It is wrapped where `width` is given."""
    parts = textwrap.wrap(text, width, max_lines=lines, placeholder="…") if width else [text]
    return "<br>".join(html.escape(part, quote=False).replace("%{", "&#37;{") for part in parts)


def rounded(values: Iterable[float], scale: float = 1) -> list[float | None]:
    """Five digits are more than a screen shows, and keep a figure small. NaN becomes a gap."""
    return [float(f"{value * scale:.5g}") if math.isfinite(value) else None for value in values]


def axis(**settings: Any) -> Plotly:
    common = {"gridcolor": GRID, "zeroline": False, "linecolor": MUTED, "fixedrange": True, "separatethousands": True}
    return {**common, "tickfont": {"color": MUTED}, "exponentformat": "none", **settings}


def year_axis(**settings: Any) -> Plotly:
    return axis(**{"showgrid": False, "ticks": "outside", "showline": True, "tickformat": "d", **settings})


def figure(traces: Sequence[Plotly], language: Language, **layout: Any) -> Plotly:
    common = {
        "font": {"family": FONT, "size": FONT_SIZE, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "separators": language.separators,
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "font": {"family": FONT, "color": INK}, "namelength": -1},
        "margin": {"l": 70, "r": 20, "t": 20, "b": 50},
        "height": 480,
    }
    return {"data": list(traces), "layout": common | layout}
