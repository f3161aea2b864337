"""Small multiples: a grid of panels on shared axes, each with a title."""

import math
from collections.abc import Sequence
from typing import Any

from blackcod.figures.lettering import fitted, note, wrapped
from blackcod.figures.style import MUTED, Plotly, as_text, axis, figure
from blackcod.language.catalog import Language

_PLOT_HEIGHT, _TITLE_HEIGHT, _TICKS_HEIGHT, _LEGEND_HEIGHT = 150, 40, 30, 24  # pixels
_GAP = 0.1  # of a panel's width
_TITLE_WIDTH = 215  # pixels, in the narrowest panel


class Panels:
    """Add traces and shapes panel by panel, then ask for the `figure`."""

    def __init__(self, titles: Sequence[str], columns: int) -> None:
        self._titles = titles
        self._columns = max(1, min(columns, len(titles)))
        self._narrow = columns <= 2
        self._plot_height = _PLOT_HEIGHT * (2 if len(titles) < columns else 1)
        self._traces: list[Plotly] = []
        self._shapes: list[Plotly] = []

    def add(self, panel: int, trace: Plotly) -> None:
        self._traces.append({"showlegend": False, **trace, "xaxis": f"x{panel + 1}", "yaxis": f"y{panel + 1}"})

    def add_shape(self, panel: int, shape: Plotly) -> None:
        number = panel + 1 if panel else ""
        self._shapes.append({"xref": f"x{number}", "yref": f"y{number}", "layer": "below", **shape})

    def figure(self, language: Language, x_axis: Plotly, y_axis: Plotly, unit: str) -> Plotly:
        """`unit` names what the panels' heights measure. Give both axes a `range`, so that all share it."""
        row_height = _TITLE_HEIGHT + self._plot_height + _TICKS_HEIGHT
        height = max(1, math.ceil(len(self._titles) / self._columns)) * row_height
        width = 1 / (self._columns + (self._columns - 1) * _GAP)
        layout: dict[str, Any] = {"annotations": [], "shapes": self._shapes}
        for panel, title in enumerate(self._titles):
            row, column = divmod(panel, self._columns)
            left, top = column * width * (1 + _GAP), 1 - (row * row_height + _TITLE_HEIGHT) / height
            number = panel + 1 if panel else ""
            layout[f"xaxis{number}"] = x_axis | {"domain": [left, min(left + width, 1)], "anchor": f"y{number}"}
            layout[f"yaxis{number}"] = axis(**y_axis) | {
                "domain": [top - self._plot_height / height, top],
                "anchor": f"x{number}",
                "showticklabels": column == 0,
            }
            layout["annotations"].append(note([f"<b>{self._title(title)}</b>"], left, top))
        caption = note([as_text(unit, 44 if self._narrow else 120)], 0, 1, xshift=-60, font={"color": MUTED})
        layout["annotations"].append(caption)
        above = 42 if self._narrow else 22
        keys = sum(trace["showlegend"] for trace in self._traces)
        below = _LEGEND_HEIGHT * (keys if self._narrow else 2) if keys else 0
        return figure(
            self._traces,
            language,
            **layout,
            height=above + height + below,
            margin={"l": 60, "r": 14, "t": above, "b": below, "autoexpand": False},
            showlegend=bool(keys),
            legend={
                "orientation": "h",
                "x": 0,
                "y": 0,
                "yanchor": "top",
                "traceorder": "normal",
                "itemclick": False,
                "itemdoubleclick": False,
            },
        )

    @staticmethod
    def _title(text: str) -> str:
        """In two lines at most, which keep its end: long labels often differ only there."""
        first, *rest = wrapped(text, _TITLE_WIDTH)
        if len(rest) > 1:
            words = text.split(" ")
            first, rest = fitted(words[0], _TITLE_WIDTH), [fitted(" ".join(words[1:]), _TITLE_WIDTH)]
        return "<br>".join([first, *rest])
