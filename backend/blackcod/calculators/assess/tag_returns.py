"""`assess tag-returns`."""

from typing import Annotated, Any

from pydantic import Field

from blackcod.calculators.assess.common import Confidence, Level, missing_years, too_few
from blackcod.calculators.assess.records import Also, Rows, rows_in
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding, Plot, Row
from blackcod.calculators.options import InputFile, Options, Seldom, about
from blackcod.errors import refuse
from blackcod.figures import estimates as draw
from blackcod.files.units import MASS
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Document, NonNegative, Number, Positive, Proportion, Year

_Rate = Annotated[Proportion, Field(gt=0)]
_MOST_SORTED = 30  # times the landings by all gears
_Cv = Annotated[Proportion, Seldom]
Lost = Annotated[Proportion, Field(lt=1)]
LOST = about(N_("Share lost"), N_("Of the stock, the share that emigrates or dies between tagging and recovery."))
GAINED = about(N_("Share gained"), N_("Immigrants and recruits in that time, as a share of the stock at tagging."))


class TagReturnsOptions(Options):
    file: Annotated[
        InputFile,
        about(
            N_("Tags and catches"),
            N_(
                "A table with a row for each year of recovery: year, released (the year before), recovered, "
                "reporting_rate, sorted_catch or landings, and total_landings (by all gears)."
            ),
        ),
    ]
    reporting_rate: Annotated[
        _Rate | None,
        about(N_("Reporting rate"), N_("The share of tags seen that are returned, if the table has none.")),
    ] = None
    tag_survival: Annotated[
        _Rate, about(N_("Tag survival"), N_("The share of fish that survive tagging and keep the tag."))
    ] = 0.837
    lost: Annotated[Lost, LOST] = 0.0
    gained: Annotated[Proportion, GAINED] = 0.0
    reporting_rate_cv: Annotated[_Cv, about(N_("CV of the reporting rate"), N_("It widens the intervals."))] = 0.0
    tag_survival_cv: Annotated[_Cv, about(N_("CV of tag survival"), N_("It widens the intervals."))] = 0.02
    sorted_catch_cv: Annotated[_Cv, about(N_("CV of the sorted catch"), N_("It widens the intervals."))] = 0.0
    dispersion: Annotated[
        Number,
        Field(ge=1, le=100),
        Seldom,
        about(
            N_("Dispersion"), N_("The variance of recoveries over the binomial's. Above 1 where tags come in clumps.")
        ),
    ] = 1.0
    confidence: Confidence = 0.95


class _Record(Document):
    year: Annotated[Year, Also("recovery_year")]
    released: Annotated[NonNegative | None, Also("tags_released", "number_released")] = None
    recovered: Annotated[NonNegative | None, Also("tags_recovered", "recoveries")] = None
    reporting_rate: Annotated[_Rate | None, Also("return_rate")] = None
    sorted_catch: Annotated[NonNegative | None, Also("catch_sorted")] = None
    landings: Annotated[NonNegative | None, Also("trap_landings")] = None
    sorted_ratio: Positive = 1
    weight_ratio: Positive = 1
    total_landings: Annotated[NonNegative | None, Also("all_gear_landings")] = None


class TagYear(Row):
    year: Annotated[int, about(N_("Year"))]
    biomass: Annotated[float, about(N_("Biomass"))]
    biomass_std_error: Annotated[float, about(N_("Standard error"))]
    biomass_lower: Annotated[float, about(N_("Lower limit"))]
    biomass_upper: Annotated[float, about(N_("Upper limit"))]
    harvest_rate: Annotated[float | None, about(N_("Harvest rate"))] = None
    harvest_rate_std_error: Annotated[float | None, about(N_("Standard error"))] = None
    harvest_rate_lower: Annotated[float | None, about(N_("Lower limit"))] = None
    harvest_rate_upper: Annotated[float | None, about(N_("Upper limit"))] = None
    biomass_at_tagging: Annotated[float | None, about(N_("Corrected biomass at tagging"))] = None
    biomass_at_recovery: Annotated[float | None, about(N_("Corrected biomass at recovery"))] = None


class TagReturnsFinding(Finding, TagYear):
    """The values are the latest year's. Biomass is that vulnerable to tagging, in the unit of the catch."""

    confidence: Level
    years: Annotated[list[TagYear], about(N_("Year by year"))]


def _calculate(options: TagReturnsOptions, language: Language) -> TagReturnsFinding:
    _, table = language.gettext, _read(options)
    years, notes, warnings = [], table.notes, []
    for row in sorted(table.rows, key=lambda row: row.year):
        which, rate = _("{year}: ", year=row.year), row.reporting_rate or options.reporting_rate
        catch = row.sorted_catch if table.has("sorted_catch") else row.landings
        if row.released is None or row.recovered is None or rate is None or catch is None:
            warnings.append(which + _("A value is missing, so there is no estimate."))
        elif not row.recovered:
            warnings.append(which + _("No tags were recovered, so there is no estimate."))
        else:
            if not table.has("sorted_catch"):
                table.check_filled("sorted_ratio", "weight_ratio", rows=[row])
                catch *= row.sorted_ratio * row.weight_ratio
            years.append(_estimate(table, row, (row.released, row.recovered, catch, rate), options))
            warnings += too_few(row.recovered, which, language)
            if (years[-1].harvest_rate or 0) > 1:
                warnings.append(which + _("The landings exceed the biomass. Check that all masses are in one unit."))
            elif row.total_landings and catch > _MOST_SORTED * row.total_landings:
                doubt = _("The sorted catch is far above the landings. Check that all masses are in one unit.")
                warnings.append(which + doubt)
    if not years:
        raise table.refuse(
            "no year has recoveries and all else that it needs, so there is no estimate", column="recovered"
        )
    notes += missing_years((row.year for row in table.rows), language)
    if not any(map(table.has, ("sorted_catch", "sorted_ratio", "weight_ratio"))):
        notes.append(_("The table has no sorted catch, so only the landed fish are taken to be looked at for tags."))
    if not table.has("total_landings"):
        notes.append(_("The table has no total_landings, so there are no harvest rates."))
    if not options.reporting_rate_cv:
        notes.append(_("The intervals take the reporting rate as exact. If it is not, give `reporting_rate_cv`."))
    plots = _plots(years, language)
    return TagReturnsFinding(
        **years[-1].model_dump(),
        confidence=options.confidence,
        years=years,
        notes=notes,
        warnings=warnings,
        plots=plots,
    )


def _read(options: TagReturnsOptions) -> Rows[_Record]:
    table = rows_in(options.file, _Record, ["released", "recovered"])
    if not (table.has("sorted_catch") or table.has("landings")):
        raise table.refuse("has no column sorted_catch or landings; add the weight of fish looked at for tags")
    if table.has("reporting_rate") == (options.reporting_rate is not None):
        raise refuse("give it either here or as a column reporting_rate, and not both", "reporting_rate")
    masses = list(filter(table.has, ("sorted_catch" if table.has("sorted_catch") else "landings", "total_landings")))
    if len({table.factor(column, MASS) for column in masses}) > 1:
        raise table.refuse(f"is not in the unit of {masses[0]}; give all masses in one", column=masses[1])
    seen: dict[int, _Record] = {}
    for row in table.rows:
        if seen.setdefault(row.year, row) is not row:
            raise table.refuse(f"{row.year} is given twice; keep one row for each year", row, "year")
    return table


def _estimate(
    table: Rows[_Record], row: _Record, counts: tuple[float, float, float, float], options: TagReturnsOptions
) -> TagYear:
    from blackcod.estimation.tag_returns import precision, turnover_bias
    from blackcod.management.tagging import tag_return_biomass

    released, recovered, catch, rate = counts
    if recovered > (most := released * options.tag_survival * rate):
        raise table.refuse(
            f"{recovered:,.10g} is more than the {most:,.0f} tags that would come back if every fish were caught "
            f"({released:,.10g} released × survival × reporting rate); check the counts",
            row,
            "recovered",
        )
    if not catch:
        column = "sorted_catch" if table.has("sorted_catch") else "landings"
        raise table.refuse("is 0, yet tags were recovered; give the catch in which they were found", row, column)
    biomass = float(tag_return_biomass(released, recovered, catch, rate, options.tag_survival))
    cvs = options.reporting_rate_cv, options.tag_survival_cv, options.sorted_catch_cv
    spread = precision(released, recovered, cvs, options.dispersion, options.confidence)
    values = {
        "biomass_std_error": spread.cv,
        "biomass_lower": spread.lower,
        "biomass_upper": spread.upper,
        "biomass": 1,
    }
    if options.lost or options.gained:
        at_tagging, at_recovery = turnover_bias(options.lost, options.gained)
        values |= {"biomass_at_tagging": 1 / at_tagging, "biomass_at_recovery": 1 / at_recovery}
    values = {name: biomass * multiple for name, multiple in values.items()}
    if row.total_landings is not None:
        harvest = row.total_landings / biomass
        values |= {"harvest_rate": harvest, "harvest_rate_std_error": harvest * spread.cv}
        values |= {"harvest_rate_lower": harvest / spread.upper, "harvest_rate_upper": harvest / spread.lower}
    return TagYear(year=row.year, **values)


def _plots(years: list[TagYear], language: Language) -> list[Plot]:
    _, plots = language.gettext, []
    words = {
        "biomass": (_("Biomass"), _("The biomass that is vulnerable to tagging. Whiskers are intervals.")),
        "harvest_rate": (
            _("Harvest rate"),
            _("Landings by all gears as a share of that biomass. Whiskers are intervals."),
        ),
    }
    for name, (title, caption) in words.items():
        if not (rows := [row for row in years if getattr(row, name) is not None]):
            continue
        x, y, lower, upper = (
            [getattr(row, key) for row in rows] for key in ("year", name, f"{name}_lower", f"{name}_upper")
        )
        traces = [draw.points(x, y, title, interval=(lower, upper))]
        if name == "biomass" and rows[0].biomass_at_recovery is not None:
            corrected = [row.biomass_at_recovery or 0 for row in rows]
            traces.append(draw.points(x, corrected, _("Corrected biomass at recovery"), 1))
        figure = draw.chart(traces, language, _("Year"), title, whole_x=True)
        plots.append(Plot(name=name.replace("_", "-"), title=title, caption=caption, figure=figure))
    return plots


def _example() -> dict[str, Any]:
    rows = (
        "year,released,recovered,reporting_rate,sorted_catch,total_landings",
        "2019,3000,120,0.6,3600,3500",
        "2020,5000,240,0.65,3700,3600",
        "2021,8000,470,0.7,3500,3400",
        "2022,8000,450,0.75,3000,3000",
        "2023,9000,430,0.75,2600,2700",
        "2024,9000,395,0.75,2600,2700",
    )
    return {"file": {"name": "tags.csv", "text": "\n".join(rows) + "\n"}}


CALCULATOR = Calculator(
    group="assess",
    name="tag-returns",
    title=N_("Tag returns"),
    summary=N_("Estimate biomass and harvest rate from the tags returned in the year after their release."),
    options=TagReturnsOptions,
    finding=TagReturnsFinding,
    function=_calculate,
    example=_example,
    main_table="years",
)
