"""Maps of a search: where objectives are met, with a statistic as contours."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from blackcod.design.answers import GridPoint, Searched
from blackcod.figures.contours import labelled_levels
from blackcod.figures.labels import Pair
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
    tick_room,
)
from blackcod.figures.scatter import hover_of
from blackcod.figures.search import contour_statistic, designer_link, mapped_objectives
from blackcod.figures.statistic_axis import estimate_text
from blackcod.figures.style import FAIL, INK, PAPER, PASS, Chart, Plotly, as_text, axis, faded, figure, rounded
from blackcod.figures.view import View
from blackcod.language.catalog import N_, Language
from blackcod.language.inquiries import SettingWords, search_measure
from blackcod.performance.ranking import verdict_on
from blackcod.study.objective import Objective, Statistic
from blackcod.study.study import Study

# By whether it is met, and whether that is too close to call: the name, the mark, its colour and the wash behind it.
_LOOKS = {
    (True, False): (N_("Met"), "circle", PASS, "#cfe5ec"),
    (True, True): (N_("Met, too close to call"), "circle-open", PASS, "#f1ecd9"),
    (False, True): (N_("Not met, too close to call"), "diamond-open", FAIL, "#f1ecd9"),
    (False, False): (N_("Not met"), "x-thin-open", FAIL, "#fdf3ec"),
}
_TICKS_HEIGHT, _GAP = 28, 0.12  # pixels; and of a panel's width
_CONTOUR = {"color": faded(INK, 0.75), "width": 1.2}


@dataclass(frozen=True)
class _Panel:
    """It is met where all its `objectives` are."""

    title: str
    detail: str
    objectives: Sequence[Objective]
    judge: Callable[[GridPoint], tuple[bool, bool]]


def standards_map(searched: Searched, study: Study, view: View) -> Chart:
    """Where every minimum standard is met."""
    standards = [each for each in mapped_objectives(study) if each.minimum_standard]
    panel = _Panel("", "", standards, lambda at: (at.standing.meets_standards, at.standing.standards_too_close))
    return _Map(searched, study, view).chart([panel], 1, 330)


def objectives_map(searched: Searched, study: Study, view: View) -> Chart:
    """A panel for each objective that has a required level."""
    language = Language.of(view.lang, study)

    def judge(objective: Objective, point: GridPoint) -> tuple[bool, bool]:
        return bool(point.verdict(objective).met), point.verdict(objective).too_close

    panels = [
        _Panel(
            language.own(each.name), search_measure(searched, each, language).aim(each), [each], partial(judge, each)
        )
        for each in mapped_objectives(study)
    ]
    if not panels:
        return standards_map(searched, study, view)
    return _Map(searched, study, view).chart(panels, 2 if view.columns > 2 and len(panels) > 1 else 1, 250)


class _Map:
    def __init__(self, searched: Searched, study: Study, view: View) -> None:
        self._searched, self._study, self._view = searched, study, view
        self._language = language = Language.of(view.lang, study)
        self._x, self._y = (
            SettingWords(searched.x_setting, language, searched.original),
            SettingWords(searched.y_setting, language, searched.original),
        )
        self._xs, self._ys = np.array(searched.xs) * self._x.scale, np.array(searched.ys) * self._y.scale
        self._statistic = contour_statistic(study, view)
        self._measures = {
            each.id: search_measure(searched, each, language) for each in (*study.objectives, self._statistic)
        }
        positions = {(point.x, point.y): position for position, point in enumerate(searched.points)}
        self._positions = [[positions.get((x, y)) for x in searched.xs] for y in searched.ys]
        self._heights = np.array(self._each(lambda point: point.estimates[self._statistic.id].value), dtype=float)

    def chart(self, panels: Sequence[_Panel], across: int, height: int) -> Chart:
        language, columns = self._language, self._view.columns
        whole_width, left = least_width(columns), tick_room(language, self._ys[-1])
        share = 1 / (across + (across - 1) * _GAP)
        area = ((whole_width - left - 14) * share, height)
        titles = [caption(each.title, each.detail, area[0]) if each.title else [] for each in panels]
        title_height = LINE * max(map(len, titles)) + 6
        row_height = title_height + height + _TICKS_HEIGHT + 6
        inner = math.ceil(len(panels) / across) * row_height
        measure = self._measures[self._statistic.id]
        levels = labelled_levels(self._xs, self._ys, self._heights, measure, area)

        over = caption(self._y.title, self._y.unit_name, whole_width)
        under = caption(self._x.title, self._x.unit_name, whole_width)
        notes = [note(over, 0, 1, xshift=-left), note(under, 1, 0, xanchor="right", yanchor="top", yshift=6)]
        traces, layout = [], {}
        for number, (panel, title) in enumerate(zip(panels, titles, strict=True)):
            row, column = divmod(number, across)
            start, top = column * share * (1 + _GAP), 1 - (row * row_height + title_height) / inner
            x, y = (f"{name}{number + 1 if number else ''}" for name in "xy")
            layout[f"xaxis{x[1:]}"] = _axis(self._xs, y, [start, min(start + share, 1)], 5 if area[0] < 400 else 9)
            layout[f"yaxis{y[1:]}"] = _axis(self._ys, x, [top - height / inner, top], 7)
            layout[f"yaxis{y[1:]}"]["showticklabels"] = column == 0
            drawn = [self._cells(panel), *map(self._contour, levels), *self._marks(panel, area)]
            traces += [trace | {"xaxis": x, "yaxis": y, "showlegend": False} for trace in drawn]
            notes += [note(title, start, top, yshift=2)] if title else []
            notes += [_label(measure.text(level, None), at) | {"xref": x, "yref": y} for level, at in levels.items()]

        key_columns = 1 if columns < 3 else 3
        entries = self._key(panels, whole_width / key_columns - KEY_MARK) if levels or panels[0].objectives else []
        above = LINE * len(over) + 4
        key, whole = key_below(entries, key_columns, above + inner + LINE * len(under))
        drawing = figure(
            [*traces, *entries],
            language,
            annotations=notes,
            height=whole,
            margin={"l": left, "r": 14, "t": above, "b": whole - above - inner, "autoexpand": False},
            meta={"links": [designer_link(point.procedure, self._view) for point in self._searched.points]},
            **layout,
            **key,
        )
        settings = (self._searched.x_setting, self._searched.y_setting)
        return Chart(drawing, (*settings, "statistic", "value", "std_error", "met", "too_close_to_call"), self._rows())

    def _each(self, of: Callable[[GridPoint], object]) -> list[list[object]]:
        """As (y, x), with None where there is no procedure."""
        return [[None if at is None else of(self._searched.points[at]) for at in row] for row in self._positions]

    def _cells(self, panel: _Panel) -> Plotly:
        """The washes, which also take the pointer: `customdata` is a position among the figure's links."""
        washes = [wash if panel.objectives else PAPER for *_, wash in _LOOKS.values()]
        return {
            "type": "heatmap",
            "x": self._xs.tolist(),
            "y": self._ys.tolist(),
            "z": self._each(lambda point: list(_LOOKS).index(panel.judge(point))),
            "zmin": 0,
            "zmax": len(washes) - 1,
            "colorscale": [[position / (len(washes) - 1), wash] for position, wash in enumerate(washes)],
            "showscale": False,
            "customdata": self._positions,
            "hovertext": self._each(partial(self._hover, panel)),
            "hoverinfo": "text",
            "hoverongaps": False,
        }

    def _hover(self, panel: _Panel, point: GridPoint) -> str:
        shown: dict[str, Statistic] = {each.id: each for each in (*panel.objectives, self._statistic)}
        lines = [
            self._language.gettext(
                "{name}: {value}",
                name=self._language.own(each.name),
                value=estimate_text(each, point.estimates[each.id], self._measures[each.id]),
            )
            for each in shown.values()
        ]
        return hover_of(f"{self._x.text(point.x)} · {self._y.text(point.y)}", lines)

    def _contour(self, level: float) -> Plotly:
        return {
            "type": "contour",
            "x": self._xs.tolist(),
            "y": self._ys.tolist(),
            "z": [rounded(row) for row in self._heights],
            "autocontour": False,
            "contours": {"coloring": "none", "start": level, "end": level, "size": abs(level) or 1},
            "line": _CONTOUR | {"smoothing": 0},
            "connectgaps": False,
            "hoverinfo": "skip",
        }

    def _marks(self, panel: _Panel, area: Pair) -> Iterator[Plotly]:
        size = min(8, 0.6 * area[0] / self._xs.size, 0.5 * area[1] / self._ys.size)
        for verdict in _LOOKS if panel.objectives else ():
            points = [point for point in self._searched.points if panel.judge(point) == verdict]
            yield {
                "type": "scatter",
                "mode": "markers",
                "x": [point.x * self._x.scale for point in points],
                "y": [point.y * self._y.scale for point in points],
                "marker": _marker(verdict, size),
                "hoverinfo": "skip",
            }

    def _key(self, panels: Sequence[_Panel], width: float) -> list[Plotly]:
        _ = self._language.gettext
        looks = sorted(_LOOKS.items(), key=lambda each: each[0][1]) if panels[0].objectives else []
        entries = [key_entry(_(name), marker=_marker(verdict, 9)) for verdict, (name, *_rest) in looks]
        name = fitted(self._language.own(self._statistic.name), width)
        return [*entries, key_entry(name, mode="lines", line=_CONTOUR)]

    def _rows(self) -> Iterator[tuple[object, ...]]:
        for point in self._searched.points:
            for statistic in (*self._study.objectives, *self._study.statistics):
                estimate = point.estimates[statistic.id]
                verdict = verdict_on(statistic, estimate)
                judged = (verdict.met, verdict.too_close) if verdict and verdict.met is not None else (None, None)
                yield point.x, point.y, statistic.id, estimate.value, estimate.std_error, *judged


def _marker(verdict: tuple[bool, bool], size: float) -> Plotly:
    _, symbol, colour, _ = _LOOKS[verdict]
    return {"symbol": symbol, "size": size, "color": colour, "line": {"width": 1.3 * ("open" in symbol)}}


def _label(text: str, place: Pair) -> Plotly:
    look = {"font": {"size": SMALL}, "bgcolor": faded(PAPER, 0.9), "borderpad": 0, "showarrow": False}
    return {"text": as_text(text), "x": place[0], "y": place[1], **look}


def _axis(values: Sequence[float] | np.ndarray, anchor: str, domain: list[float], ticks: int) -> Plotly:
    """It reaches half a cell beyond the values at each end. A short one has a tick at each value."""
    ends = [float(1.5 * values[0] - 0.5 * values[1]), float(1.5 * values[-1] - 0.5 * values[-2])]
    marked = {"tickvals": rounded(values)} if len(values) <= ticks else {"nticks": ticks}
    return axis(range=ends, anchor=anchor, domain=domain, showgrid=False, showline=True, ticks="outside", **marked)
