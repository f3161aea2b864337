"""`assess equilibrium`."""

from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from blackcod.calculators.assess.common import AgeRow, BySexAndAge, Mortality, Percent, Several, made_up_ages
from blackcod.calculators.assess.records import Also, rows_in
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding, Plot, Row
from blackcod.calculators.options import InputFile, Options, Seldom, about
from blackcod.figures import estimates as draw
from blackcod.files.delimited import csv_text
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag, Positive, Proportion

if TYPE_CHECKING:
    from blackcod.estimation.harvest_rates import SteadyStock


class EquilibriumOptions(Options):
    file: Annotated[
        InputFile,
        about(
            N_("Table by sex and age"),
            N_(
                "A table of sex, age, weight, maturity, vulnerability and, if they apply, escape_ring_selectivity and "
                "grading_selectivity."
            ),
        ),
    ]
    percent: Annotated[
        list[Percent], Several, about(N_("Targets, in %"), N_("The percentage of unfished spawning biomass to keep."))
    ] = [35, 30]
    natural_mortality: Annotated[list[Mortality], Several, about(N_("Natural mortality"), N_("A yearly rate."))] = [
        0.08,
        0.1,
    ]
    steepness: Annotated[
        list[Annotated[Proportion, Field(ge=0.21)]],
        Several,
        about(N_("Steepness"), N_("Of Beverton-Holt recruitment. With 1, recruitment never falls.")),
    ] = [0.6, 0.8]
    all_spawners: Annotated[
        Flag, Seldom, about(N_("Count all spawners"), N_("Count mature females whether or not they are vulnerable."))
    ] = False


class _Record(AgeRow):
    weight: Annotated[Positive, Also("weight_kg", "wt")]
    maturity: Proportion = 0.0
    vulnerability: Proportion
    escape_ring_selectivity: Annotated[Proportion, Also("escape_ring")] = 1.0
    grading_selectivity: Annotated[Proportion, Also("grading", "retention")] = 1.0


class HarvestRate(Row):
    natural_mortality: Annotated[float, about(N_("Natural mortality"))]
    steepness: Annotated[float, about(N_("Steepness"))]
    percent: Annotated[float, about(N_("Spawners kept, in %"))]
    harvest_rate: Annotated[float, about(N_("Harvest rate"))]
    fishing_mortality: Annotated[float, about(N_("Fully selected F"))]
    relative_catch: Annotated[float, about(N_("Catch over unfished biomass"))]


class EquilibriumFinding(Finding):
    """A harvest rate is landings over the vulnerable biomass, as tag returns measure it."""

    lowest_harvest_rate: Annotated[float, about(N_("Lowest harvest rate"))]
    highest_harvest_rate: Annotated[float, about(N_("Highest harvest rate"))]
    harvest_rates: Annotated[list[HarvestRate], about(N_("Target by target"))]


def _calculate(options: EquilibriumOptions, language: Language) -> EquilibriumFinding:
    from blackcod.estimation.harvest_rates import SteadyStock
    from blackcod.management.per_recruit import Schedules

    grid = BySexAndAge(rows_in(options.file, _Record, ["maturity"]))
    vulnerability, weight = grid["vulnerability"], grid["weight"]
    selectivity = vulnerability * grid["escape_ring_selectivity"] * grid["grading_selectivity"]
    spawning_weight = grid.mature() * weight * (1 if options.all_spawners else vulnerability)
    if not (selectivity.any() and spawning_weight.any()):
        raise grid.table.refuse("leaves no fish to catch, or no spawners; mend it", column="vulnerability")
    stocks, rows = {}, []
    for mortality, steepness in product(options.natural_mortality, options.steepness):
        stock = SteadyStock(Schedules(mortality, selectivity, weight, spawning_weight), vulnerability, steepness)
        stocks[f"M {language.number(mortality, None)}, h {language.number(steepness, None)}"] = stock
        for percent in options.percent:
            f = stock.f_at(percent)
            rates = {"harvest_rate": float(stock.harvest_rate(f)), "relative_catch": float(stock.relative_catch(f))}
            rows.append(
                HarvestRate(
                    natural_mortality=mortality, steepness=steepness, percent=percent, fishing_mortality=f, **rates
                )
            )
    return EquilibriumFinding(
        lowest_harvest_rate=min(row.harvest_rate for row in rows),
        highest_harvest_rate=max(row.harvest_rate for row in rows),
        harvest_rates=rows,
        notes=grid.table.notes,
        plots=_plots(stocks, language),
    )


def _plots(stocks: dict[str, "SteadyStock"], language: Language) -> list[Plot]:
    import numpy as np

    from blackcod.management.per_recruit import HIGHEST_F

    _, rates, catches = language.gettext, [], []
    grid = np.concatenate([[0], np.geomspace(0.002, HIGHEST_F, 150)])
    for position, (name, stock) in enumerate(stocks.items(), 1):
        # Towards collapse the curves say nothing of use, and would squash the rest.
        fs = grid[stock.depletion(grid) >= 0.08]
        rates.append(draw.line(100 * stock.depletion(fs), stock.harvest_rate(fs), name, position))
        catches.append(draw.line(100 * stock.depletion(fs), stock.relative_catch(fs), name, position))
    across = _("Spawners kept, in %")
    return [
        Plot(
            name="harvest-rate",
            title=_("Harvest rate"),
            caption=_(
                "The rate that holds the spawning biomass at each level. M is natural mortality, and h steepness."
            ),
            figure=draw.chart(rates, language, across, _("Harvest rate")),
        ),
        Plot(
            name="catch",
            title=_("Catch in the long run"),
            caption=_("To the left of a curve's peak, harder fishing gives less catch."),
            figure=draw.chart(catches, language, across, _("Catch over unfished biomass")),
        ),
    ]


def _example() -> dict[str, Any]:
    header = ["sex", "age", "weight", "maturity", "vulnerability"]
    return {"file": {"name": "ages.csv", "text": csv_text(header, (list(row.values()) for row in made_up_ages()))}}


CALCULATOR = Calculator(
    group="assess",
    name="equilibrium",
    title=N_("Equilibrium harvest rates"),
    summary=N_("Find the harvest rates that hold spawning biomass at a percentage of unfished, in the long run."),
    options=EquilibriumOptions,
    finding=EquilibriumFinding,
    function=_calculate,
    example=_example,
    main_table="harvest_rates",
)
