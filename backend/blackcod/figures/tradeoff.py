"""The trade-off plot: one statistic against another, with the efficient frontier."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from blackcod.figures.lettering import key_entry
from blackcod.figures.scatter import Backdrop, Mark, hover_of, scatter_figure
from blackcod.figures.selection import Selection
from blackcod.figures.statistic_axis import estimate_text, failing_key, failing_region, statistic_scale, with_interval
from blackcod.figures.style import INK, MUTED, PAPER, PASS, Chart, Plotly, faded, rounded
from blackcod.figures.view import View
from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.frontier import dominators, frontier
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Statistic

_FEWEST_TO_CROWD = 4
_ROOM, _NARROW_ROOM = 0.14, 0.19  # for labels, at each end of an axis
_HEADER = (
    "procedure", "x_statistic", "x", "x_std_error", "y_statistic", "y", "y_std_error",
    "efficient", "dominated_by", "too_close_to_call",
)  # fmt: skip


class ExtraPoint(NamedTuple):
    """A candidate from outside the run, such as one of a search. Its values are as stored: 0.95, not 95."""

    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Point:
    """`too_close` says that simulation error could account for its being dominated."""

    procedure: AnyProcedure
    x: Estimate
    y: Estimate
    dominated_by: AnyProcedure | None = None
    too_close: bool = False


@dataclass(frozen=True)
class Tradeoff:
    """`points` are in order of rank, and `frontier` runs from left to right. References are never on it."""

    x: Statistic
    y: Statistic
    points: list[Point]
    frontier: list[Point]


def tradeoff_of(selection: Selection, view: View) -> Tradeoff:
    x, y = _statistics(selection, view)
    points = [Point(each, selection.estimate(x, each), selection.estimate(y, each)) for each in selection.procedures]
    ranked = [point for point in points if not point.procedure.reference]
    values, signs = [(point.x.value, point.y.value) for point in ranked], (x.sign, y.sign)
    efficient, judged = frontier(values, signs), []
    for point, better in zip(ranked, dominators(values, signs), strict=True):
        # Name a rival that is clearly better, if there is one; then an efficient one; then the best in rank.
        rivals = [(_too_close(point, ranked[rival]), rival not in efficient, rival) for rival in better]
        if rivals:
            too_close, _, rival = min(rivals)
            point = replace(point, dominated_by=ranked[rival].procedure, too_close=too_close)
        judged.append(point)
    references = [point for point in points if point.procedure.reference]
    return Tradeoff(x, y, judged + references, [judged[position] for position in efficient])


def frontier_sentence(tradeoff: Tradeoff, language: Language) -> str:
    if not tradeoff.frontier:
        return language.gettext("Only references are shown, so there is no frontier.")
    return language.ngettext(
        "On these two statistics, no procedure shown outdoes {procedures}.",
        "On these two statistics, {count} procedures are on the frontier: {procedures}.",
        len(tradeoff.frontier),
        procedures=language.listed(point.procedure.label for point in tradeoff.frontier),
    )


def dominated_sentences(tradeoff: Tradeoff, language: Language) -> list[str]:
    """One for each procedure that outdoes others."""
    _ = language.gettext
    outdone: dict[tuple[str, bool], list[str]] = {}
    for point in tradeoff.points:
        if point.dominated_by:
            outdone.setdefault((point.dominated_by.label, point.too_close), []).append(point.procedure.label)
    return [
        _(
            "{better} seems to outdo {worse}, but that is too close to call.",
            better=better,
            worse=language.listed(worse),
        )
        if too_close
        else _("{better} outdoes {worse}.", better=better, worse=language.listed(worse))
        for (better, too_close), worse in outdone.items()
    ]


def tradeoff_chart(selection: Selection, view: View, extras: Sequence[ExtraPoint] = ()) -> Chart:
    """`extras` are drawn small and unlabelled, with a frontier of their own. They dominate no procedure."""
    shown, _ = tradeoff_of(selection, view), selection.language.gettext
    across, up = selection.measure(shown.x), selection.measure(shown.y)
    held, room = _in_view(shown.points), _NARROW_ROOM if view.columns == 1 else _ROOM
    x = statistic_scale(shown.x, across, [*(end for p in held for end in p.x.interval), *(e.x for e in extras)], room)
    y = statistic_scale(shown.y, up, [*(end for p in held for end in p.y.interval), *(e.y for e in extras)], _ROOM)
    y = replace(y, detail=f"{y.detail} · {selection.title}")
    line = [(point.x.value * across.scale, point.y.value * up.scale) for point in shown.frontier]
    shapes = [*failing_region(shown.x, across, x, "x"), *failing_region(shown.y, up, y, "y")]
    extra_frontier = frontier([(each.x, each.y) for each in extras], (shown.x.sign, shown.y.sign))
    traces = _extra_traces(extras, extra_frontier, across, up) if extras else []
    if len(line) > 1:
        traces.append(_line(line, _("Efficient frontier"), {"color": faded(INK, 0.55), "width": 2}))
    if any(point.dominated_by for point in shown.points):
        hollow = {"size": 11, "color": PAPER, "line": {"color": MUTED, "width": 2}}
        traces.append(key_entry(_("Outdone by another"), marker=hollow))
    if shapes:
        traces.append(failing_key(across))
    marks = [_mark(shown, point, across, up) for point in shown.points]
    figure = scatter_figure(selection, marks, x, y, Backdrop(traces, shapes, line), view.columns)
    return Chart(figure, _HEADER, _rows(shown, extras, set(extra_frontier)))


def _statistics(selection: Selection, view: View) -> tuple[Statistic, Statistic]:
    study, objectives = selection.study, selection.results.objectives
    x = next((each for each in objectives if each.minimum_standard), objectives[0])
    y = next((each for each in (*reversed(objectives), *study.statistics) if each is not x), x)
    return study.statistic(view.x or x.id, "x"), study.statistic(view.y or y.id, "y")


def _in_view(points: Sequence[Point]) -> Sequence[Point]:
    """A reference such as no fishing would squeeze the real choices together, so a distant one is left off."""
    ranked = np.array([(each.x.value, each.y.value) for each in points if not each.procedure.reference])
    if len(ranked) < _FEWEST_TO_CROWD:
        return points
    lows, highs = ranked.min(axis=0), ranked.max(axis=0)
    reach = np.where(highs > lows, 1.5 * (highs - lows), np.inf)
    return [each for each in points if (abs((each.x.value, each.y.value) - (lows + highs) / 2) <= reach).all()]


def _too_close(point: Point, rival: Point) -> bool:
    return (rival.x - point.x).is_close_to(0) or (rival.y - point.y).is_close_to(0)


def _mark(shown: Tradeoff, point: Point, across: Measure, up: Measure) -> Mark:
    _, own = across.language.gettext, across.language.own
    hover = [
        _("{name}: {value}", name=own(statistic.name), value=estimate_text(statistic, estimate, measure))
        for statistic, estimate, measure in ((shown.x, point.x, across), (shown.y, point.y, up))
    ]
    if rival := point.dominated_by:
        hover.append(
            _("Outdone by {better}, but too close to call", better=rival.label)
            if point.too_close
            else _("Outdone by {better}", better=rival.label)
        )
    return Mark(point.procedure, with_interval(point.x, across), with_interval(point.y, up), hover, bool(rival))


def _line(points: Sequence[tuple[float, float]], name: str, style: Plotly) -> Plotly:
    x, y = zip(*points, strict=True)
    return {
        "type": "scatter",
        "mode": "lines",
        "x": list(x),
        "y": list(y),
        "line": style,
        "name": name,
        "hoverinfo": "skip",
    }


def _extra_traces(extras: Sequence[ExtraPoint], efficient: Sequence[int], across: Measure, up: Measure) -> list[Plotly]:
    _ = across.language.gettext
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": rounded((each.x for each in extras), across.scale),
        "y": rounded((each.y for each in extras), up.scale),
        "marker": {"size": 5, "color": faded(PASS, 0.5)},
        "hovertext": [hover_of(each.label, [f"{across.text(each.x)} · {up.text(each.y)}"]) for each in extras],
        "hoverinfo": "text",
        "name": _("Other candidates"),
    }
    line = [(extras[position].x * across.scale, extras[position].y * up.scale) for position in efficient]
    return [dots, _line(line, _("Frontier of the candidates"), {"color": PASS, "width": 1.2, "dash": "dash"})]


def _rows(shown: Tradeoff, extras: Sequence[ExtraPoint], efficient: set[int]) -> Iterator[tuple[object, ...]]:
    for point in shown.points:
        x, y, rival = point.x, point.y, point.dominated_by
        values = (shown.x.id, x.value, x.std_error, shown.y.id, y.value, y.std_error)
        verdict = (False, rival.label, point.too_close) if rival else (True, None, None)
        yield point.procedure.label, *values, *((None,) * 3 if point.procedure.reference else verdict)
    for position, each in enumerate(extras):
        yield each.label, shown.x.id, each.x, None, shown.y.id, each.y, None, position in efficient, None, None
