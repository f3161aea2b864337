"""`assess abc`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from blackcod.calculators.assess import abc_plots
from blackcod.calculators.assess.abc_table import AgeRecord, catch_composition, first_position, weights_in_kg
from blackcod.calculators.assess.common import (
    BySexAndAge,
    Confidence,
    Level,
    Mortality,
    Percent,
    Several,
    made_up_ages,
)
from blackcod.calculators.assess.records import SexName, rows_in
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding, Row
from blackcod.calculators.options import InputFile, Options, Seldom, about, records_in
from blackcod.errors import refuse
from blackcod.files.delimited import csv_text
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Label, NonNegative, Positive, Proportion, Whole

if TYPE_CHECKING:
    from blackcod.compiled import Floats
    from blackcod.management.per_recruit import Schedules

_PER_KG = {"t": 0.001, "lb": 2.20462}
# Beyond these, a unit is probably wrong by 1,000.
_HEAVIEST_KG, _LEAST_STOCK_KG = 700, 10_000
_Header = Annotated[Label | None, Seldom]
_HEADER_HELP = N_("Its header, where that is not the usual one.")


class AbcOptions(Options):
    file: Annotated[
        InputFile,
        about(
            N_("Table by sex and age"),
            N_("A table of sex, age, weight (kg), maturity, selectivity and proportion (of the catch in numbers)."),
        ),
    ]
    abundance: Annotated[
        Positive | None,
        about(
            N_("Exploited abundance"), N_("This year's, in fish. Without it there is only the analysis per recruit.")
        ),
    ] = None
    abundance_std_error: Annotated[
        NonNegative | None, about(N_("Its standard error"), N_("The standard error of the abundance, for an interval."))
    ] = None
    female_share: Annotated[
        Proportion | None,
        about(
            N_("Female share"), N_("Of the catch in numbers. Needed where the proportions sum to 1 within each sex.")
        ),
    ] = None
    previous_f: Annotated[
        Annotated[NonNegative, Field(le=5)] | None,
        about(N_("This year's F"), N_("The fully selected F of this year's fishery. Absent: the target F.")),
    ] = None
    natural_mortality: Annotated[Mortality, about(N_("Natural mortality"), N_("A yearly rate."))] = 0.1
    percent: Annotated[
        list[Percent],
        Several,
        about(
            N_("Targets, in %"), N_("The percentage of unfished spawners per recruit to keep. The first sets the ABC.")
        ),
    ] = [50, 45, 40]
    unit: Annotated[Literal["t", "lb"], about(N_("Unit"), N_("Tonnes or pounds, for the ABC and the biomass."))] = "t"
    plus_group: Annotated[
        Literal["geometric", "two-term"],
        Seldom,
        about(N_("Plus group"), N_("The whole geometric series, or the two terms that ADF&G sums.")),
    ] = "geometric"
    first_age: Annotated[
        Whole | None,
        Seldom,
        about(N_("First age"), N_("The forecast's youngest age. Absent: the first that is 10% selected in each sex.")),
    ] = None
    spawning_time: Annotated[
        Proportion, Seldom, about(N_("Time of spawning"), N_("The share of the year that passes before spawning."))
    ] = 0.0
    confidence: Confidence = 0.95
    weight_column: Annotated[_Header, about(N_("Column of weights"), _HEADER_HELP)] = None
    spawning_weight_column: Annotated[_Header, about(N_("Column of spawners' weights"), _HEADER_HELP)] = None
    selectivity_column: Annotated[_Header, about(N_("Column of selectivity"), _HEADER_HELP)] = None
    proportion_column: Annotated[_Header, about(N_("Column of proportions"), _HEADER_HELP)] = None


class Target(Row):
    percent: Annotated[float, about(N_("Spawners kept, in %"))]
    fishing_mortality: Annotated[float, about(N_("Fully selected F"))]
    spawners_per_recruit: Annotated[float, about(N_("Spawners per recruit, in kg"))]
    yield_per_recruit: Annotated[float, about(N_("Yield per recruit, in kg"))]
    abc: Annotated[float | None, about(N_("ABC"))]


class Cohort(Row):
    sex: Annotated[SexName | None, about(N_("Sex"))]
    age: Annotated[int, about(N_("Age"))]
    numbers_now: Annotated[float, about(N_("Fish this year"))]
    numbers: Annotated[float, about(N_("Fish next year"))]
    exploited_abundance: Annotated[float, about(N_("Exploited next year"))]
    abc: Annotated[float, about(N_("ABC"))]


class AbcFinding(Finding):
    """The values are next year's, at the first target. Those that need an abundance are null without one."""

    abc: Annotated[float | None, about(N_("Allowable biological catch (ABC)"))] = None
    abc_std_error: float | None = None
    abc_lower: float | None = None
    abc_upper: float | None = None
    exploited_biomass: Annotated[float | None, about(N_("Exploited biomass next year"))] = None
    unit: Annotated[str | None, about(N_("Unit"))] = None
    exploited_abundance: Annotated[float | None, about(N_("Exploited abundance next year"))] = None
    harvest_rate: Annotated[float | None, about(N_("Harvest rate"))] = None
    percent: Annotated[float, about(N_("Spawners kept, in %"))]
    fishing_mortality: Annotated[float, about(N_("Fully selected F"))]
    confidence: Level = None
    targets: Annotated[list[Target], about(N_("Target by target"))]
    forecast: Annotated[list[Cohort], about(N_("The forecast by sex and age"))] = []


def _calculate(options: AbcOptions, language: Language) -> AbcFinding:
    import numpy as np

    from blackcod.management import allowable_catch as method
    from blackcod.management.per_recruit import f_at_percent, spawners_per_recruit, yield_per_recruit

    _, grid = language.gettext, _read(options)
    notes, warnings = grid.table.notes, []
    schedules, per_kg = _schedules(grid, options, notes), _PER_KG[options.unit]
    fs = [f_at_percent(schedules, percent) for percent in options.percent]
    if schedules.weight.max() > _HEAVIEST_KG:
        warnings.append(_("The weights are read as kg, and look 1,000 times too high. Check their unit."))
    if (highest := schedules.selectivity.max()) < 0.9:
        warnings.append(
            _("Selectivity is at most {highest}, so no age bears the whole F.", highest=language.number(highest, 2))
        )
    values: dict[str, Any] = {"percent": options.percent[0], "fishing_mortality": fs[0]}
    plots, abcs = abc_plots.per_recruit(schedules, options.percent, fs, language), [None] * len(fs)
    if options.abundance is not None:
        composition = catch_composition(grid, options.female_share)
        first = first_position(grid, composition, options.first_age, notes, language)
        if options.previous_f is None:
            notes.append(_("This year's F is taken to be the target's. If it was not, give `previous_f`."))
        now = method.numbers_at_age(schedules, options.abundance, composition, first)
        later = method.forecast(schedules, now, fs[0] if options.previous_f is None else options.previous_f, first)
        abcs = (method.allowable_catch(schedules, later, np.array(fs)) * per_kg).tolist()
        values |= _forecast_values(schedules, later, fs[0], options)
        if values["exploited_biomass"] / per_kg < _LEAST_STOCK_KG:
            warnings.append(_("The stock weighs under 10 t. Check that the abundance is in fish, and weights in kg."))
        values["forecast"] = _cohorts(grid, schedules, now, later, fs[0], per_kg, first)
        plots = [
            abc_plots.catch(schedules, later * per_kg, options.percent, fs, options.unit, language),
            abc_plots.forecast(grid.sexes, grid.ages[first:], (later * schedules.selectivity)[:, first:], language),
            *plots,
        ]
    targets = [
        Target(
            percent=percent,
            fishing_mortality=f,
            spawners_per_recruit=float(spawners_per_recruit(schedules, f)),
            yield_per_recruit=float(yield_per_recruit(schedules, f)),
            abc=abc,
        )
        for percent, f, abc in zip(options.percent, fs, abcs, strict=True)
    ]
    return AbcFinding(**values, targets=targets, notes=notes, warnings=warnings, plots=plots)


def _read(options: AbcOptions) -> BySexAndAge[AgeRecord]:
    headers = {
        name: getattr(options, f"{name}_column") for name in AgeRecord.model_fields.keys() - {"sex", "age", "maturity"}
    }
    if options.abundance is not None and not options.proportion_column:
        # Such as fishery_age_proportion_2015.
        found = [
            name
            for name in records_in(options.file, [], "text").headers
            if "proportion" in name and "matur" not in name
        ]
        if len(found) > 1 and "proportion" not in found:
            raise refuse(f"the table has {', '.join(found)}; say which to use", "proportion_column")
        headers["proportion"] = found[0] if len(found) == 1 else "proportion"
    return BySexAndAge(rows_in(options.file, AgeRecord, ["maturity"], headers))


def _schedules(grid: BySexAndAge[AgeRecord], options: AbcOptions, notes: list[str]) -> "Schedules":
    from blackcod.management.per_recruit import Schedules

    if not grid["selectivity"].any():
        raise grid.table.refuse("is 0 at every age, so no F takes any fish; mend it", column="selectivity")
    weight = weights_in_kg(grid, "weight", notes)
    spawners = weights_in_kg(grid, "spawning_weight", notes) if grid.table.has("spawning_weight") else weight
    timing = options.plus_group, options.spawning_time
    return Schedules(options.natural_mortality, grid["selectivity"], weight, grid.mature() * spawners, *timing)


def _forecast_values(schedules: "Schedules", numbers: "Floats", f: float, options: AbcOptions) -> dict[str, Any]:
    import numpy as np
    from scipy.special import ndtri

    from blackcod.management.allowable_catch import allowable_catch, exploited_abundance, exploited_biomass

    abc = float(allowable_catch(schedules, numbers, f)) * _PER_KG[options.unit]
    biomass = float(exploited_biomass(schedules, numbers)) * _PER_KG[options.unit]
    values = {"abc": abc, "exploited_biomass": biomass, "harvest_rate": abc / biomass, "unit": options.unit}
    values["exploited_abundance"] = float(exploited_abundance(schedules, numbers))
    if options.abundance and options.abundance_std_error is not None:
        # The ABC is proportional to the abundance, which is taken as log-normal.
        cv = options.abundance_std_error / options.abundance
        spread = float(np.exp(ndtri((1 + options.confidence) / 2) * np.sqrt(np.log1p(cv**2))))
        values |= {"abc_std_error": abc * cv, "abc_lower": abc / spread, "abc_upper": abc * spread}
        values["confidence"] = options.confidence
    return values


def _cohorts(
    grid: BySexAndAge[AgeRecord],
    schedules: "Schedules",
    now: "Floats",
    later: "Floats",
    f: float,
    per_kg: float,
    first: int,
) -> list[Cohort]:
    exploited, caught = later * schedules.selectivity, later * schedules.share_caught(f) * schedules.weight * per_kg
    return [
        Cohort(
            sex=sex if grid.table.has("sex") else None,
            age=age,
            numbers_now=now[s, a],
            numbers=later[s, a],
            exploited_abundance=exploited[s, a],
            abc=caught[s, a],
        )
        for s, sex in enumerate(grid.sexes)
        for a, age in enumerate(grid.ages)
        if a >= first
    ]


def _example() -> dict[str, Any]:
    rows = made_up_ages()
    caught = [
        float(row["selectivity"]) * 0.86 ** float(row["age"]) * {8: 1.6, 25: 7}.get(int(row["age"]), 1) for row in rows
    ]
    table = [[*row.values(), round(each / sum(caught), 4)] for row, each in zip(rows, caught, strict=True)]
    file = {"name": "ages.csv", "text": csv_text([*rows[0], "proportion"], table)}
    return {"file": file, "abundance": 1_500_000, "abundance_std_error": 90_000, "previous_f": 0.07}


CALCULATOR = Calculator(
    group="assess",
    name="abc",
    title=N_("Allowable biological catch"),
    summary=N_("Find the F that keeps a percentage of unfished spawners, and from an abundance, next year's catch."),
    options=AbcOptions,
    finding=AbcFinding,
    function=_calculate,
    example=_example,
)
