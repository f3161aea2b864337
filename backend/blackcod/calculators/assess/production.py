"""`assess production`."""

from typing import TYPE_CHECKING, Annotated, Any

from blackcod.calculators.calculator import Calculator, NotConvergedError
from blackcod.calculators.finding import Finding, Plot, Row
from blackcod.calculators.options import InputFile, Options, Parts, about, table_in
from blackcod.errors import refuse
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag, Number
from blackcod.study.validation import validate

if TYPE_CHECKING:
    from blackcod.estimation.surplus_production import CatchAndIndices
    from blackcod.management.production import ProductionFit

_Prior = Annotated[tuple[Number, Number] | None, Parts(N_("Mean"), N_("SD"))]


class ProductionOptions(Options):
    file: Annotated[
        InputFile, about(N_("Catch and indices"), N_("A table of year, catch and one or more index columns."))
    ]
    observation_share: Annotated[
        Number,
        about(
            N_("Observation share"), N_("The share of variance that is observation error; 1 means no process error.")
        ),
    ] = 0.95
    u_msy_prior: Annotated[_Prior, about(N_("Prior on U_MSY"), N_("A normal prior on U_MSY."))] = None
    msy_prior: Annotated[_Prior, about(N_("Prior on MSY"), N_("A normal prior on MSY."))] = None
    no_priors: Annotated[Flag, about(N_("No priors"), N_("Fit by the likelihood alone."))] = False


class ProductionYear(Row):
    year: Annotated[int, about(N_("Year"))]
    catch: Annotated[float, about(N_("Catch"))]
    biomass: Annotated[float, about(N_("Biomass"))]
    harvest_rate: Annotated[float, about(N_("Harvest rate"))]


class ProductionFinding(Finding):
    """Masses are in the unit of the catch."""

    u_msy: Annotated[float, about(N_("Harvest rate at MSY"))]
    msy: Annotated[float, about(N_("MSY"))]
    b_msy: Annotated[float, about(N_("Biomass at MSY"))]
    forecast_biomass: Annotated[float, about(N_("Biomass forecast for the next year"))]
    objective: Annotated[float, about(N_("Objective (E2.11)"))]
    years: Annotated[list[ProductionYear], about(N_("Year by year"))]


def _calculate(options: ProductionOptions, language: Language) -> ProductionFinding:
    from blackcod.estimation.surplus_production import CatchAndIndices, assess, production_method

    method = production_method(options.observation_share, options.u_msy_prior, options.msy_prior)
    table, file = table_in(options.file), options.file.name
    data = validate(CatchAndIndices, {"years": table.keys, "columns": table.columns}, file)
    if options.no_priors == bool(options.u_msy_prior or options.msy_prior):
        raise refuse("give either priors (`u_msy_prior`, `msy_prior`) or `no_priors`", "priors")
    indices = language.gettext("the indices are {names}", names=", ".join(data.index_names))
    notes = [f"{file}: {note}" for note in (*table.notes, indices)]
    fit, warnings = assess(data, method)
    if not fit.converged:
        raise NotConvergedError(*warnings, notes=tuple(notes))
    years = [
        ProductionYear(year=year, catch=catch or 0, biomass=biomass, harvest_rate=(catch or 0) / biomass)
        for year, catch, biomass in zip(data.years, data.columns["catch"], fit.biomass, strict=True)
    ]
    values = {name: getattr(fit, name) for name in ProductionFinding.value_names()}
    plots = [_biomass_plot(data, fit, language), _harvest_plot(years, fit, language)]
    return ProductionFinding(**values, years=years, notes=notes, warnings=warnings, plots=plots)


def _biomass_plot(data: "CatchAndIndices", fit: "ProductionFit", language: Language) -> Plot:
    import numpy as np

    _, years = language.gettext, range(data.years[0], data.years[-1] + 2)
    traces = [draw.line(years, [*fit.biomass, fit.forecast_biomass], _("Biomass"))]
    for position, name in enumerate(data.index_names, 1):
        index = data.column(name, years[:-1])
        catchability = np.exp(np.nanmean(np.log(index / fit.biomass)))
        traces.append(draw.points(years[:-1], index / catchability, name, position))
    traces.append(draw.level(years, fit.b_msy, _("Biomass at MSY")))
    caption = _(
        "The line is the fitted biomass, and ends with next year's forecast. The points are the indices, each divided "
        "by its catchability. A run of points on one side of the line is a sign of a poor fit."
    )
    figure = draw.chart(traces, language, _("Year"), _("Biomass"), whole_x=True)
    return Plot(name="biomass", title=_("Biomass and the indices"), caption=caption, figure=figure)


def _harvest_plot(rows: list[ProductionYear], fit: "ProductionFit", language: Language) -> Plot:
    _, years = language.gettext, [row.year for row in rows]
    traces = [
        draw.line(years, [row.harvest_rate for row in rows], _("Harvest rate")),
        draw.level(years, fit.u_msy, _("Harvest rate at MSY")),
    ]
    caption = _("Each year's catch as a share of the fitted biomass.")
    figure = draw.chart(traces, language, _("Year"), _("Harvest rate"), whole_x=True)
    return Plot(name="harvest-rate", title=_("Harvest rate"), caption=caption, figure=figure)


def _example() -> dict[str, Any]:
    catch = (200, 400, 700, 900, 1000, 1000, 900, 700, 500, 400, 300, 300, 300, 350, 400)
    index = (10.3, 9.5, 9.7, 8.6, 8.3, 7.2, 6.9, 6.1, 6.2, 5.9, 6.4, 6.3, 6.9, 6.8, 7.2)
    rows = "".join(f"{2010 + n},{catch[n]},{index[n]}\n" for n in range(len(catch)))
    return {"file": {"name": "catch.csv", "text": f"year,catch,survey\n{rows}"}, "u_msy_prior": [0.1, 0.03]}


CALCULATOR = Calculator(
    group="assess",
    name="production",
    title=N_("Production model"),
    summary=N_("Fit the Schaefer production model. Masses are in the unit of the catch."),
    options=ProductionOptions,
    finding=ProductionFinding,
    function=_calculate,
    example=_example,
    printed=frozenset({*ProductionFinding.value_names(), "warnings"}),
)
