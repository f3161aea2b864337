"""`estimate survey`."""

from typing import TYPE_CHECKING, Annotated, Any

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import effort, made_up
from blackcod.calculators.estimate.common import (
    ErrorCell,
    LowerCell,
    Resamples,
    SampleFinding,
    Seed,
    UpperCell,
    YearCell,
    flat,
    thin,
    whiskers,
)
from blackcod.calculators.finding import FindingForStudy, Plot, Row
from blackcod.calculators.options import InputFile, about, records_in
from blackcod.errors import refuse
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.estimation.samples.survey_index import SurveyIndex

_SIZES = ("area", "possible_sets")
_METHODS = ("bootstrap", "bootstrap_percentile", "empirical_likelihood")


class SurveyOptions(effort.IndexOptions):
    file: Annotated[
        InputFile,
        about(
            N_("Sets"), N_("A row for each set, with year, catch, and perhaps effort, stratum and the stratum's area.")
        ),
    ]
    strata: Annotated[
        InputFile | None,
        about(N_("Strata"), N_("A row for each stratum, with its area or possible_sets, if the sets lack them.")),
    ] = None
    resamples: Resamples = 1000
    seed: Seed = 1


class SurveyYear(Row):
    """With the t interval."""

    year: YearCell
    sets: Annotated[int, about(N_("Sets"))]
    mean: Annotated[float, about(N_("Mean"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell
    variance: Annotated[float | None, about(N_("Variance"))]
    cv: Annotated[float | None, about(N_("CV"))]
    df: Annotated[float | None, about(N_("Degrees of freedom"))]
    design_effect: Annotated[float | None, about(N_("Design effect"))]
    sd: Annotated[float, about(N_("SD among sets"))]


class SurveyIntervals(Row):
    year: YearCell
    bootstrap_lower: Annotated[float | None, about(N_("Studentized bootstrap, from"))] = None
    bootstrap_upper: Annotated[float | None, about(N_("to"))] = None
    bootstrap_percentile_lower: Annotated[float | None, about(N_("Percentile bootstrap, from"))] = None
    bootstrap_percentile_upper: Annotated[float | None, about(N_("to"))] = None
    empirical_likelihood_lower: Annotated[float | None, about(N_("Empirical likelihood, from"))] = None
    empirical_likelihood_upper: Annotated[float | None, about(N_("to"))] = None


class SurveyFinding(SampleFinding, FindingForStudy):
    """In the file's unit of catch per unit of effort."""

    strata: Annotated[int, about(N_("Strata"))]
    years: Annotated[list[SurveyYear], about(N_("Year by year"))]
    intervals: Annotated[list[SurveyIntervals], about(N_("95% intervals that allow for skew"))]


def _calculate(options: SurveyOptions, language: Language) -> SurveyFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.survey_index import survey_index

    design = "stratum" if options.strata else "stratum area possible_sets"
    samples = Samples(options, columns(effort.NEEDED, f"{effort.OPTIONAL} {design}"), language)
    with samples.estimating():
        found = survey_index(
            **effort.catch_and_effort(samples, options, language),
            **samples.given("stratum"),
            **(_sizes(samples, options.strata) if options.strata else samples.given(*_SIZES)),
            resamples=options.resamples,
            seed=options.seed,
        )
    return SurveyFinding(
        strata=found.strata,
        years=[
            SurveyYear(**each.model_dump(exclude={"mean", *_METHODS}), **flat(each.mean, "mean"))
            for each in found.years
        ],
        intervals=[
            SurveyIntervals(year=each.year, **{f"{m}_{end}": v for m in _METHODS for end, v in getattr(each, m) or ()})
            for each in found.years
        ],
        fragment=effort.with_gear(found.for_study(options.index), options),
        plots=[_plot(found, language)],
        **samples.account(found),
    )


def _sizes(samples: "Samples", file: InputFile) -> dict[str, Any]:
    """Each set's stratum's size, from the file of strata."""
    from blackcod.calculators.estimate.reading import columns

    strata = records_in(file, columns("stratum", " ".join(_SIZES)))
    column = next((name for name in reversed(_SIZES) if name in strata.numbers), None)
    if column is None:
        raise refuse("has no column area, nor possible_sets; add one", file=strata.file)
    if "stratum" not in samples:
        raise refuse("needs the sets to have a column stratum; add one", "strata")
    samples.notes += [f"{strata.file}: {note}" for note in strata.notes]
    labels, sizes = samples.labels("stratum"), dict[str, float]()
    sampled = {name.casefold() for name in labels}
    for at, (name, size) in enumerate(zip(strata.texts["stratum"], strata.numbers[column], strict=True)):
        if name.casefold() in sizes or not size > 0:
            raise strata.refuse("give each stratum once, with a size above 0", at, column)
        if name.casefold() not in sampled:
            raise strata.refuse(f"{name!r} has no set in any year; remove it, or add its sets", at, "stratum")
        sizes[name.casefold()] = size
    for at, name in enumerate(labels):
        if name and name.casefold() not in sizes:
            raise samples.place(f"{name!r} is not in {strata.file}; add it there", at, "stratum")
    return {column: [sizes.get(name.casefold()) for name in labels]}


def _plot(found: "SurveyIndex", language: Language) -> Plot:
    _ = language.gettext
    traces = [whiskers([each.year for each in found.years], [each.mean for each in found.years], _("t interval"))]
    for position, (method, name) in enumerate(
        (("bootstrap", _("Bootstrap")), (_METHODS[2], _("Empirical likelihood"))), 1
    ):
        own = [(each, getattr(each, method)) for each in found.years if getattr(each, method)]
        spread = [interval.lower for _each, interval in own], [interval.upper for _each, interval in own]
        traces.append(
            thin(draw.points([e.year for e, _i in own], [e.mean.value for e, _i in own], name, position, spread))
        )
    caption = _("Each year's mean with three 95% intervals. Where they differ, a few large catches sway the mean.")
    figure = draw.chart(traces, language, _("Year"), _("Catch rate"), whole_x=True, scattermode="group", scattergap=0.4)
    return Plot(name="index", title=_("Index"), caption=caption, figure=figure)


CALCULATOR = Calculator(
    group="estimate",
    name="survey",
    title=N_("Survey index"),
    summary=N_("Find a survey's stratified mean catch rate in each year, with its variance and intervals."),
    options=SurveyOptions,
    finding=SurveyFinding,
    function=_calculate,
    example=lambda: made_up.sets() | {"index": "stratified_survey"},
    main_table="years",
)
