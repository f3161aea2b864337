"""A search's efficient procedures: beside the run's own on the trade-off plot, and as a table."""

from dataclasses import dataclass

from blackcod.design.answers import GridPoint, Searched
from blackcod.figures.scatter import hover_of
from blackcod.figures.selection import Selection
from blackcod.figures.style import PASS, Chart
from blackcod.figures.table import Column, Entry, table_of
from blackcod.figures.tradeoff import ExtraPoint, tradeoff_chart, tradeoff_of
from blackcod.figures.view import View
from blackcod.language.inquiries import SettingWords, search_measure
from blackcod.language.measures import Measure
from blackcod.performance.ranking import verdict_on
from blackcod.study.objective import Objective, Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study


def designer_link(procedure: Procedure, view: View) -> str:
    """The designer with this procedure and the reader's scope, relative to any page of the run."""
    return f"designer{view.scope().changed(question=procedure.model_dump_json(exclude_none=True)).query()}"


def mapped_objectives(study: Study) -> list[Objective]:
    return sorted((each for each in study.objectives if each.required is not None), key=lambda each: each.priority)


def contour_statistic(study: Study, view: View) -> Statistic:
    last = sorted(study.objectives, key=lambda each: each.priority)[-1]
    return study.statistic(view.statistic or last.id)


def search_tradeoff_chart(searched: Searched, selection: Selection, view: View) -> Chart:
    """A mark's `customdata` is a position among the figure's links."""
    shown, _ = tradeoff_of(selection, view), selection.language.gettext
    efficient = searched.efficient(shown.x, shown.y)
    extras = [
        ExtraPoint(each.procedure.label, each.estimates[shown.x.id].value, each.estimates[shown.y.id].value)
        for each in efficient
    ]
    chart = tradeoff_chart(selection, view, extras)
    procedures = [
        *(each.procedure for each in efficient),
        *(selection.simulated.procedure(each.label) for each in selection.procedures),
    ]
    # A mark is known by the label that heads its hover text.
    positions = {hover_of(each.label, []): position for position, each in enumerate(procedures)}
    for trace in chart.figure["data"]:
        if "hovertext" in trace:
            trace["customdata"] = [positions["".join(text.partition("</b>")[:2])] for text in trace["hovertext"]]
        if trace.get("name") == _("Other candidates"):
            trace |= {"name": _("Efficient in the search"), "marker": {"size": 7, "color": PASS, "symbol": "diamond"}}
    chart.figure["layout"]["meta"] = {"links": [designer_link(each, view) for each in procedures]}
    return chart


@dataclass(frozen=True)
class EfficientLine:
    failing: bool
    x: str
    y: str
    link: str
    entries: list[Entry]


@dataclass(frozen=True)
class EfficientTable:
    """`across` and `up` are the statistics on which its lines are efficient."""

    across: Statistic
    up: Statistic
    columns: list[Column]
    lines: list[EfficientLine]


def efficient_table(searched: Searched, selection: Selection, view: View) -> EfficientTable:
    """Those that meet the minimum standards come first, and in each group the nearest to the other."""
    shown, language = tradeoff_of(selection, view), selection.language
    statistics = {each.id: each for each in (*selection.results.objectives, shown.x, shown.y)}
    columns = table_of(selection, list(statistics.values())).columns
    measures = [search_measure(searched, column.statistic, language) for column in columns]
    x, y = (
        SettingWords(searched.x_setting, language, searched.original),
        SettingWords(searched.y_setting, language, searched.original),
    )

    def order(point: GridPoint) -> tuple[bool, float]:
        passes, merit = point.standing.meets_standards, shown.y.sign * point.estimates[shown.y.id].value
        return not passes, -merit if passes else merit

    lines = [
        EfficientLine(
            not point.standing.meets_standards,
            x.text(point.x),
            y.text(point.y),
            designer_link(point.procedure, view),
            [_entry(point, column.statistic, measure) for column, measure in zip(columns, measures, strict=True)],
        )
        for point in sorted(searched.efficient(shown.x, shown.y), key=order)
    ]
    return EfficientTable(shown.x, shown.y, columns, lines)


def _entry(point: GridPoint, statistic: Statistic, measure: Measure) -> Entry:
    estimate = point.estimates[statistic.id]
    if verdict := verdict_on(statistic, estimate):
        return Entry(estimate, measure.verdict(verdict), measure.error(estimate), verdict.met, verdict.too_close, 0)
    return Entry(estimate, measure.text(estimate.value), measure.error(estimate), None, False, 0)
