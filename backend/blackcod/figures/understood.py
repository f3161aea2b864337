"""What was understood of a study, to be looked over before it is saved."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, Field

from blackcod.errors import InputError
from blackcod.figures.estimates import bars, chart, line, points
from blackcod.figures.style import Plotly
from blackcod.language.catalog import Language
from blackcod.language.definitions import scenario_title
from blackcod.language.measures import QUANTITIES
from blackcod.population.baseline import Baseline, Series
from blackcod.population.operating_model import OperatingModel
from blackcod.study.history import History
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy
from blackcod.study.study import Study

_MOST_LINES = 12


class TableRead(BaseModel):
    """One column of the history, in the study's own units. `count` leaves out blanks."""

    table: str
    column: str
    first_year: int | None
    last_year: int | None
    count: int
    least: float | None
    greatest: float | None


class ScenarioRead(BaseModel):
    """`weight` is a share of its set. Imported results have no reference points."""

    name: str
    set: str
    weight: float
    b0: float | None = None
    b_msy: float | None = None
    msy: float | None = None
    u_msy: float | None = None
    spawning_biomass: Series = Field((), description="In each historical year.")


class Understood(BaseModel):
    past_years: list[int]
    tables: list[TableRead]
    scenarios: list[ScenarioRead]
    warnings: list[str]

    @classmethod
    def of(cls, study: AnyStudy) -> Self:
        """It replays the history of each scenario."""
        baselines = {}
        if isinstance(study, Study):
            baselines = {each.name: OperatingModel(study, each).baseline for each in study.scenarios}
        warnings = [warning for name, each in baselines.items() for warning in each.warnings(name)]
        try:
            study.for_run()
        except InputError as error:
            warnings.append(f"the study is too large for one run: {error}")
        return cls(
            past_years=list(study.past_years),
            tables=list(_tables(study.history)) if isinstance(study, Study) else [],
            scenarios=list(_scenarios(study, baselines)),
            warnings=warnings,
        )


def _tables(history: History) -> Iterator[TableRead]:
    years, tables = (
        history.years,
        {"landings": history.landings, "releases": history.releases, "indices": history.indices},
    )
    columns = [
        (title, name, each.column(name, years)) for title, each in tables.items() if each for name in each.columns
    ]
    for sample in history.ages:
        fish = sample.by_age(years).sum(axis=1)
        columns.append(("ages", f"{sample.gear}, {sample.sex}", np.where(fish > 0, fish, np.nan)))
    columns += [("abundance", each.name, each.estimates.column("estimate", years)) for each in history.abundance]
    for title, name, values in columns:
        given = {year: value for year, value in zip(years, values.tolist(), strict=True) if np.isfinite(value)}
        span = {"first_year": min(given, default=None), "last_year": max(given, default=None)}
        sizes = {"least": min(given.values(), default=None), "greatest": max(given.values(), default=None)}
        yield TableRead(table=title, column=name, count=len(given), **span, **sizes)


def _scenarios(study: AnyStudy, baselines: Mapping[str, Baseline]) -> Iterator[ScenarioRead]:
    for scenario in study.scenarios:
        total, found = sum(each.weight for each in study.scenarios if each.set == scenario.set), {}
        if baseline := baselines.get(scenario.name):
            found = baseline.reference_points.model_dump(include={"b0", "b_msy", "msy", "u_msy"})
            found["spawning_biomass"] = baseline.history["spawning_biomass"]
        yield ScenarioRead(name=scenario.name, set=scenario.set, weight=scenario.weight / (total or 1), **found)


def history_plots(study: Study, understood: Understood, language: Language) -> dict[str, Plotly]:
    """By title: the landings, each scenario's biomass, the indices and the life history."""
    _, years, stock = language.gettext, understood.past_years, study.stock

    def by_year(traces: list[Plotly], unit: str, **layout: Any) -> Plotly:
        return chart(traces[:_MOST_LINES], language, _("Year"), unit, whole_x=True, height=340, **layout)

    landed = [(gear, column) for gear, column in zip(study.gears, study.landings().T, strict=True) if column.any()]
    catches = [
        bars(years, column, language.own(gear.label or gear.name), at) for at, (gear, column) in enumerate(landed)
    ]
    biomass = [
        line(years, np.array(each.spawning_biomass, dtype=float), scenario_title(scenario, language), at)
        for at, (scenario, each) in enumerate(zip(study.scenarios, understood.scenarios, strict=True))
    ]
    plots = {
        _("Landings"): chart(catches, language, _("Year"), _("tonnes"), whole_x=True, height=340, barmode="stack"),
        _(QUANTITIES["spawning_biomass"].title): by_year(biomass, _(QUANTITIES["spawning_biomass"].axis)),
    }
    observed = [(index, study.observations(index)) for index in study.indices]
    indices = [
        points(years, values / values[values > 0].mean(), language.own(index.label or index.name), at)
        for at, (index, values) in enumerate(observed)
        if (values > 0).any()
    ]
    if indices:
        plots[_("Indices")] = by_year(indices, _("relative to its mean"))
    sexes = (_("Females"), _("Males")) if stock.sexes == 2 else (_("All fish"),)
    weights = [
        line(stock.ages, *each, at) for at, each in enumerate(zip(stock.at_age(stock.weight), sexes, strict=True))
    ]
    plots[_("Weight at age")] = chart(weights, language, _("Age"), "kg", whole_x=True, height=340)
    return plots


def result_plots(study: ImportedStudy, language: Language) -> dict[str, Plotly]:
    """By title: the median of each yearly quantity in the first scenario, for each procedure."""
    _, contents, scenario, plots = language.gettext, study.results, study.scenarios[0], {}
    future, past = (
        each[:, contents.scenarios.index(scenario.name)] for each in contents.arrays(study.values or b"")[:2]
    )
    for at, quantity in enumerate(contents.quantities):
        medians = dict(zip(contents.procedures, np.median(future[at], axis=-1), strict=True))
        traces = [
            line(study.projected_years, medians[each.label], each.label, place)
            for place, each in enumerate(study.procedures[:_MOST_LINES], 1)
        ]
        if np.isfinite(past[at]).any():
            traces.insert(0, line(study.past_years, np.median(past[at], axis=-1), _("History")))
        title = f"{_(QUANTITIES[quantity].title)} · {scenario_title(scenario, language)}"
        plots[title] = chart(traces, language, _("Year"), _("Median"), whole_x=True, height=340)
    return plots
