"""The scenarios: their accounts of the past, and their fits to the data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from blackcod.errors import ConflictError
from blackcod.figures.lettering import least_width, note, wrapped
from blackcod.figures.selection import Selection
from blackcod.figures.stack import Panel, stack_figure, yearly
from blackcod.figures.style import INK, Chart, Plotly, figure
from blackcod.figures.view import View
from blackcod.language.definitions import scenario_title
from blackcod.language.measures import QUANTITIES
from blackcod.performance.assumptions import Assumptions, assumptions_of
from blackcod.population.baseline import Series
from blackcod.study.objective import Quantity

# Okabe and Ito's colours, so that a scenario is not taken for a procedure. With the dashes they make 35 pairs.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#6B6B6B")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


@dataclass(frozen=True)
class Comparison:
    """One series of data, and what each scenario predicts for it, by historical year."""

    kind: Literal["index", "releases"]
    name: str
    label: str
    observed: Series
    predicted: dict[str, Series]


def comparisons_of(selection: Selection) -> list[Comparison]:
    """The indices that any scenario fits, and then the releases of each gear that recorded them."""
    study, found = selection.simulated, _computed(selection)
    comparisons = []
    for index in study.indices:
        if fits := {each.scenario: fit for each in found for fit in each.indices if fit.index == index.name}:
            observed, predicted = next(iter(fits.values())).observed, {name: fits[name].predicted for name in fits}
            comparisons.append(Comparison("index", index.name, index.label or index.name, observed, predicted))
    labels = {gear.name: gear.label or gear.name for gear in study.gears}
    for position, first in enumerate(found[0].releases):
        predicted = {each.scenario: each.releases[position].predicted for each in found}
        comparisons.append(Comparison("releases", first.gear, labels[first.gear], first.observed, predicted))
    return comparisons


def scenario_history_chart(selection: Selection, view: View) -> Chart:
    _, years, found = selection.language.gettext, selection.simulated.history.years, _computed(selection)
    histories: dict[Quantity, dict[str, Series]] = {
        "spawning_biomass": {each.scenario: each.spawning_biomass for each in found},
        "recruitment": {each.scenario: each.recruitment for each in found},
    }
    panels = [
        Panel(_(QUANTITIES[quantity].title), _(QUANTITIES[quantity].axis), _lines(selection, series, years))
        for quantity, series in histories.items()
    ]
    rows = (
        (scenario, quantity, year, value)
        for quantity, series in histories.items()
        for scenario, values in series.items()
        for year, value in zip(years, values, strict=True)
    )
    return Chart(_with_one_key(selection, view, panels, years, 1), ("scenario", "quantity", "year", "value"), rows)


def scenario_fits_chart(selection: Selection, view: View) -> Chart:
    language, _, past = selection.language, selection.language.gettext, selection.simulated.history.years
    comparisons, header = comparisons_of(selection), ("scenario", "kind", "name", "year", "observed", "predicted")
    if not comparisons:
        words = wrapped(_("This study has no indices or releases to compare."), least_width(view.columns) - 30)
        blank = {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "margin": dict.fromkeys("lrtb", 0)}
        return Chart(figure([], language, annotations=[note(words, 0, 0.3)], height=70, **blank), header, [])
    panels, firsts = [], []
    for each in comparisons:
        seen = {year: value for year, value in zip(past, each.observed, strict=True) if value is not None}
        # Far from any data, a prediction would only set the scale.
        years = range(min(seen, default=past[0]), max(seen, default=past[-1]) + 1)
        dots = yearly(_("Observed"), seen, seen.values(), mode="markers", marker={"size": 6, "color": INK})
        unit = _("index") if each.kind == "index" else _(QUANTITIES["releases"].axis)
        panels.append(Panel(language.own(each.label), unit, [*_lines(selection, each.predicted, years), dots]))
        firsts.append(years.start)
    drawn = _with_one_key(selection, view, panels, range(min(firsts), past.stop), 2)
    return Chart(drawn, header, _fit_rows(comparisons, past))


def _computed(selection: Selection) -> list[Assumptions]:
    """A stress test with its parent's past is left out, as its lines would only hide the parent's."""
    results = selection.results
    if found := assumptions_of(results):
        baselines = {each.scenario: results.baseline(each.scenario) for each in found}
        parents = {scenario.name: scenario.based_on or "" for scenario in selection.simulated.scenarios}
        return [each for each in found if baselines.get(parents[each.scenario]) != baselines[each.scenario]]
    raise ConflictError("no scenario has results yet")


def _lines(selection: Selection, series: Mapping[str, Series], years: range) -> list[Plotly]:
    study, lines = selection.simulated, []
    part = slice(years.start - study.history.years.start, years.stop - study.history.years.start)
    for position, scenario in enumerate(study.scenarios):
        if scenario.name in series:
            line = {"color": _COLOURS[position % len(_COLOURS)], "dash": _DASHES[position % len(_DASHES)], "width": 1.8}
            title = scenario_title(scenario, selection.language)
            lines.append(yearly(title, years, series[scenario.name][part], line=line, legendrank=position + 1))
    return lines


def _with_one_key(selection: Selection, view: View, panels: list[Panel], years: range, across: int) -> Plotly:
    """The first panel's key lists the lines of all, even those that it lacks."""
    every = {trace.get("legendrank"): trace for panel in panels for trace in panel.traces}
    entries = [trace | {"x": [None], "y": [None]} for trace in every.values()]
    unnamed = [[{k: v for k, v in trace.items() if k != "name"} for trace in panel.traces] for panel in panels]
    unnamed[0] += entries
    panels = [Panel(panel.title, panel.unit, traces) for panel, traces in zip(panels, unnamed, strict=True)]
    return stack_figure(panels, years, selection.language, view.columns, across=across)


def _fit_rows(comparisons: list[Comparison], years: range) -> Iterator[tuple[object, ...]]:
    for each in comparisons:
        for scenario, predicted in each.predicted.items():
            for values in zip(years, each.observed, predicted, strict=True):
                yield scenario, each.kind, each.name, *values
