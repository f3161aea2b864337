"""`assess mark-recapture`."""

from typing import Annotated, Any, Literal

from pydantic import Field

from blackcod.calculators.assess.common import SEX_TITLES, Confidence, Level, missing_years, too_few
from blackcod.calculators.assess.marks import (
    Abundance,
    Period,
    SexAbundance,
    YearAbundance,
    estimate_year,
    periods_by_year,
    selected_marks,
)
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding, Plot
from blackcod.calculators.options import InputFile, Options, Seldom, about
from blackcod.errors import refuse
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import NonNegative, Proportion

_Count = Annotated[NonNegative, Field(le=1e9)] | None
_Share = Annotated[Proportion, Field(gt=0, lt=1)] | None
_COUNTS = ("marked", "examined", "recaptured")


class MarkRecaptureOptions(Options):
    """Give either the three counts or a file of periods."""

    marked: Annotated[_Count, about(N_("Marked"), N_("Marked fish at large."))] = None
    examined: Annotated[_Count, about(N_("Examined"), N_("Fish examined for marks."))] = None
    recaptured: Annotated[_Count, about(N_("Recaptured"), N_("Examined fish that bore a mark."))] = None
    file: Annotated[
        InputFile | None,
        about(
            N_("Or a table of periods"),
            N_(
                "In place of the three counts, a table with a row for each period: marks_released, examined, "
                "recaptured and, if you have them, year, sex, period, days, catch_numbers, marks_removed_before and "
                "marks_removed_other."
            ),
        ),
    ] = None
    marks_by_length: Annotated[
        InputFile | None,
        Seldom,
        about(
            N_("Marks by length"),
            N_(
                "Scales the marks to those that the recapture gear selects. A table with a row for each length: "
                "marked, selectivity and, if they differ, year and sex."
            ),
        ),
    ] = None
    natural_mortality: Annotated[
        NonNegative,
        Field(le=3),
        Seldom,
        about(N_("Natural mortality"), N_("A yearly rate, applied over the table's days.")),
    ] = 0.1
    female_share_marked: Annotated[
        _Share, Seldom, about(N_("Females among the marked"), N_("A share that splits a table without sexes."))
    ] = None
    female_share_examined: Annotated[
        _Share, Seldom, about(N_("Females among the examined"), N_("The same for the fish caught and recaptured."))
    ] = None
    confidence: Confidence = 0.95


class MarkRecaptureFinding(Finding, Abundance):
    """Abundance is in fish, at the time of marking. With several years, the values are the latest's."""

    confidence: Level
    method: Annotated[Literal["chapman", "stratified"], about(N_("Estimator"))]
    year: Annotated[int | None, about(N_("Year"))] = None
    marks: Annotated[float, about(N_("Marks available"))]
    years: Annotated[list[YearAbundance], about(N_("Year by year"))] = []
    sexes: Annotated[list[SexAbundance], about(N_("By sex"))] = []
    periods: Annotated[list[Period], about(N_("Period by period"))] = []


def _calculate(options: MarkRecaptureOptions, language: Language) -> MarkRecaptureFinding:
    given = [name for name in _COUNTS if getattr(options, name) is not None]
    if (options.female_share_marked is None) != (options.female_share_examined is None):
        raise refuse("give both `female_share_marked` and `female_share_examined`, or neither")
    if options.file is not None:
        if given:
            raise refuse("give either the three counts or a table of periods, and not both", given[0])
        return _stratified(options.file, options, language)
    if options.marked is None or options.examined is None or options.recaptured is None:
        absent = next(name for name in _COUNTS if name not in given)
        raise refuse("is needed; give `marked`, `examined` and `recaptured`, or a table of periods", absent)
    if options.female_share_marked is not None:
        raise refuse("splits a table of periods, and the three counts cannot be split", "female_share_marked")
    return _chapman(options.marked, options.examined, options.recaptured, options, language)


def _chapman(
    marked: float, examined: float, recaptured: float, options: MarkRecaptureOptions, language: Language
) -> MarkRecaptureFinding:
    import numpy as np

    from blackcod.estimation.mark_recapture import interval, single_sample
    from blackcod.management.tagging import chapman, chapman_variance

    _, selected = language.gettext, selected_marks(options.marks_by_length)
    marks = marked * selected.share(None, None)
    for name, count in (("marked", marks), ("examined", examined)):
        if count < 1:
            raise refuse(f"{count:g} is too few; an estimate needs fish that were {name}", name)
        if recaptured > count:
            more = f"{recaptured:,.10g} is more than the {count:,.10g} fish {name}"
            raise refuse(
                f"{more}{' and selected' * (name == 'marked' and marks < marked)}; check the counts", "recaptured"
            )
    if recaptured % 1:
        raise refuse(f"{recaptured:g} is not a whole number; give a count of fish", "recaptured")
    if not recaptured:
        # With more fish than this, to find no mark is no surprise.
        least = marks / -np.expm1(np.log(1 - options.confidence) / examined)
        raise refuse(
            f"with no recaptures there is no estimate: the counts say only that there are probably over {least:,.0f} "
            "fish. Mark or examine more",
            "recaptured",
        )
    abundance, likelihood = float(chapman(marks, examined, recaptured)), single_sample(marks, examined, recaptured)
    lower, upper = interval([likelihood], options.confidence)
    grid = np.geomspace(likelihood.lower(12), max(likelihood.upper(7), upper), 150)
    support = [float(np.exp(-likelihood.deviance(each) / 2)) for each in (*grid, lower, upper, abundance)]
    inside = [(each, height) for each, height in zip(grid, support, strict=False) if lower < each < upper]
    xs, heights = zip((lower, support[-3]), *inside, (upper, support[-2]), strict=True)
    traces = [
        draw.line(grid, support[:-3], _("Likelihood")),
        draw.band(xs, [0] * len(xs), heights, _("Interval")),
        draw.marks([abundance], support[-1:], [_("Estimate")]),
    ]
    plot = Plot(
        name="likelihood",
        title=_("What the counts support"),
        caption=_(
            "How likely the recaptures are at each abundance, relative to the likeliest. The interval is shaded."
        ),
        figure=draw.chart(traces, language, _("Abundance, in fish"), _("Relative likelihood")),
    )
    return MarkRecaptureFinding(
        abundance=abundance,
        std_error=float(np.sqrt(chapman_variance(marks, examined, recaptured))),
        lower=min(lower, abundance),
        upper=upper,
        confidence=options.confidence,
        method="chapman",
        marks=marks,
        notes=selected.notes,
        warnings=too_few(recaptured, "", language),
        plots=[plot],
    )


def _stratified(file: InputFile, options: MarkRecaptureOptions, language: Language) -> MarkRecaptureFinding:
    _, selected = language.gettext, selected_marks(options.marks_by_length)
    shares = options.female_share_marked, options.female_share_examined
    table, by_year = periods_by_year(file, shares)
    results, warnings, notes = [], [], [*table.notes, *selected.notes]
    for year, by_sex in by_year.items():
        which = "" if year is None else _("{year}: ", year=year)
        fewest = min(sum(row.recaptured for row in rows) for rows in by_sex.values())
        if fewest < 1:
            why = _("No marks were recaptured, so there is no estimate.")
            if len(by_sex) > 1:
                why = _("One sex or both had no recaptures, so there is no estimate. Pool the sexes if one had some.")
            warnings.append(which + why)
            continue
        result = estimate_year(table, by_sex, selected, options.natural_mortality, options.confidence, shares)
        results.append(result)
        warnings += too_few(fewest, which, language)
        if result.agreement < 0.01:
            doubt = _(
                "The periods disagree by more than chance allows, as when marks have not mixed. "
                "The interval is too narrow."
            )
            warnings.append(which + doubt)
    if not results:
        raise table.refuse(
            "with no recaptures there is no estimate; mark or examine more"
            + ", or pool the sexes if only one has none" * table.has("sex"),
            column="recaptured",
        )
    if not table.has("days"):
        notes.append(_("The table has no days, so no fish are taken to die between marking and recapture."))
    notes += missing_years([year for year in by_year if year is not None], language) if table.has("year") else []
    years, latest = [each.year for each in results], results[-1]
    sexes, periods = [row for each in results for row in each.sexes], [row for each in results for row in each.periods]
    return MarkRecaptureFinding(
        **latest.year.model_dump(include={*Abundance.model_fields, "year"}),
        confidence=options.confidence,
        method="stratified",
        marks=latest.marks,
        years=years,
        sexes=sexes,
        periods=periods,
        notes=notes,
        warnings=warnings,
        plots=[_abundance_plot(years, sexes, language), _fit_plot(periods, language)],
    )


def _abundance_plot(years: list[YearAbundance], sexes: list[SexAbundance], language: Language) -> Plot:
    _, traces = language.gettext, []
    series: dict[str, list[YearAbundance] | list[SexAbundance]] = {_("All fish"): years}
    series |= {_(title): [row for row in sexes if row.sex == sex] for sex, title in SEX_TITLES.items()}
    for position, (name, rows) in enumerate((name, rows) for name, rows in series.items() if rows):
        # Side by side, so that the whiskers do not hide each other.
        x = [name if len(years) == 1 else (row.year or 0) + 0.1 * (0, -1, 1)[position] for row in rows]
        ends = [row.lower for row in rows], [row.upper for row in rows]
        traces.append(draw.points(x, [row.abundance for row in rows], name, position, ends))
    several = len(years) > 1
    return Plot(
        name="abundance",
        title=_("Abundance"),
        caption=_("The fish at the time of marking. Whiskers are intervals."),
        figure=draw.chart(traces, language, _("Year") if several else "", _("Abundance, in fish"), whole_x=several),
    )


def _fit_plot(periods: list[Period], language: Language) -> Plot:
    _, most = language.gettext, max(max(row.expected, row.recaptured) for row in periods)
    traces = [draw.line([0, most], [0, most], _("Perfect fit"), dash="dash")]
    for position, sex in enumerate(dict.fromkeys(row.sex for row in periods), 1):
        expected, found = zip(*((row.expected, row.recaptured) for row in periods if row.sex == sex), strict=True)
        traces.append(draw.points(expected, found, _(SEX_TITLES[sex]) if sex else _("Periods"), position))
    return Plot(
        name="recaptures",
        title=_("Recaptures, found and expected"),
        caption=_("Each point is a period. Points far from the line suggest that the marks had not mixed."),
        figure=draw.chart(traces, language, _("Expected"), _("Recaptured")),
    )


def _example() -> dict[str, Any]:
    rows = (
        "year,sex,period,marks_released,days,catch_numbers,examined,recaptured",
        "2023,female,1,3600,80,30000,26000,104",
        "2023,female,2,3600,45,24000,20000,71",
        "2023,male,1,2900,80,17000,15000,69",
        "2023,male,2,2900,45,14000,12000,60",
        "2024,female,1,3900,75,28000,25000,117",
        "2024,female,2,3900,50,22000,19000,92",
        "2024,male,1,2700,75,16000,14000,66",
        "2024,male,2,2700,50,13000,11000,47",
    )
    return {"file": {"name": "periods.csv", "text": "\n".join(rows) + "\n"}}


CALCULATOR = Calculator(
    group="assess",
    name="mark-recapture",
    title=N_("Mark-recapture"),
    summary=N_("Estimate abundance from marked fish: from three counts, or stratified by period and sex."),
    options=MarkRecaptureOptions,
    finding=MarkRecaptureFinding,
    function=_calculate,
    example=_example,
    main_table="years",
)
