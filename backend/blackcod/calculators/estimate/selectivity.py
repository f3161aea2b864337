"""`estimate selectivity`."""

from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import made_up
from blackcod.calculators.estimate.common import (
    BinWidth,
    ErrorCell,
    Estimated,
    LengthUnit,
    LowerCell,
    ParameterCell,
    SampleFinding,
    SampleOptions,
    UpperCell,
    ValueCell,
    YearCell,
    flat,
    thin,
    whiskers,
)
from blackcod.calculators.finding import FindingForStudy, Plot, Row
from blackcod.calculators.options import InputFile, about
from blackcod.errors import refuse
from blackcod.estimation.samples.choices import Shape
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag, Name

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.estimation.samples.tag_selectivity import TagSelectivity


class SelectivityOptions(SampleOptions):
    file: Annotated[
        InputFile,
        about(
            N_("Tags"),
            N_("A row for each length class at release, with length, released, recovered, and perhaps year and gear."),
        ),
    ]
    gear: Annotated[
        Name | None, about(N_("Gear"), N_("Its name in the study. If the file has several gears, the one to fit."))
    ] = None
    curve: Annotated[Shape | None, about(N_("Curve"), N_("Try only this shape. If absent, all three."))] = None
    constant: Annotated[Flag, about(N_("Constant"), N_("Try only curves that are the same in every year."))] = False
    bin_width: Annotated[
        BinWidth | None, about(N_("Bin width"), N_("Gather the lengths into classes of so many cm."))
    ] = None
    length_unit: LengthUnit = None


class CurveTried(Row):
    curve: Annotated[str, about(N_("Curve"))]
    varying: Annotated[str | None, about(N_("Varies by year"))]
    converged: Annotated[bool, about(N_("Converged"))]
    parameter_count: Annotated[int | None, about(N_("Parameters"))]
    log_likelihood: Annotated[float | None, about(N_("Log-likelihood"))]
    aic: Annotated[float | None, about(N_("AIC"))]
    delta_aic: Annotated[float | None, about(N_("Above the best"))]
    dispersion: Annotated[float | None, about(N_("Dispersion"))]


class YearParameter(Estimated):
    parameter: ParameterCell
    year: YearCell
    value: ValueCell
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class SelectivityFinding(SampleFinding, FindingForStudy):
    """`models` is in order of AIC. The parameter `rate` is the share of fully selected tags that was recovered."""

    models: Annotated[list[CurveTried], about(N_("Curves compared"))]
    parameters: Annotated[list[YearParameter], about(N_("Parameters of the best curve"))]


def _calculate(options: SelectivityOptions, language: Language) -> SelectivityFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.tag_selectivity import tag_selectivity

    samples = Samples(options, columns("length recovered", "released year gear"), language)
    gear = _one_gear(samples, options.gear)
    with samples.estimating():
        found = tag_selectivity(
            samples.measured("length", options.length_unit),
            samples.numbers("recovered"),
            **samples.given("released", "year"),
            **options.model_dump(include={"bin_width", "curve", "constant"}),
        )
    best = found.models[0]
    parameters = [
        YearParameter(parameter=name, year=each.year if name == best.varying else None, **flat(each.parameters[name]))
        for name in best.years[0].parameters
        for each in (best.years if name == best.varying else best.years[:1])
    ]
    return SelectivityFinding(
        models=[CurveTried(**each.model_dump(exclude={"years"})) for each in found.models],
        parameters=[*parameters, *(YearParameter(parameter="rate", year=e.year, **flat(e.rate)) for e in best.years)],
        fragment=found.for_study(gear),
        plots=_plots(found, language),
        **samples.account(found),
    )


def _one_gear(samples: "Samples", chosen: str | None) -> str:
    """Keeps the rows of one gear, and gives its name for a study."""
    import numpy as np

    from blackcod.estimation.samples.rows import listed
    from blackcod.files.table_cells import column_name

    names = [column_name(each) for each in samples.given("gear").get("gear", ())]
    gears = sorted(set(names) - {""})
    if len(gears) > 1:
        if chosen is None or column_name(chosen) not in gears:
            raise refuse(f"the file has several gears; choose one of {listed(gears)}", "gear")
        if "released" not in samples:
            raise refuse(
                "has a row for each tag, so other gears' tags are not counted as released; add a column released"
            )
        samples.keep(np.array(names) == column_name(chosen), f"gear={chosen}")
    return chosen or next(iter(gears), "fishery")


def _plots(found: "TagSelectivity", language: Language) -> list[Plot]:
    _, classes, best = language.gettext, found.classes, found.models[0]
    at, spread = [each.at for each in classes], ([each.lower for each in classes], [each.upper for each in classes])
    traces = [
        thin(draw.points(at, [each.observed for each in classes], _("Recoveries"), 1, spread)),
        draw.line(at, [each.fitted for each in classes], _("Best curve")),
    ]
    traces[1]["line"]["shape"] = "spline"
    caption = _("Tags recovered in all years, over those expected of fully selected fish, with 95% intervals.")
    figure = draw.chart(traces, language, _("Length (cm)"), _("Selectivity"))
    plots = [Plot(name="fit", title=_("The fit"), caption=caption, figure=figure)]
    if best.varying:
        trace = whiskers(
            [e.year or 0 for e in best.years], [e.parameters[best.varying] for e in best.years], best.varying
        )
        figure = draw.chart([trace], language, _("Year"), best.varying, whole_x=True, from_zero=False)
        caption = _("The parameter of the best curve that varies, with its 95% intervals.")
        plots.append(Plot(name="years", title=_("Year by year"), caption=caption, figure=figure))
    return plots


CALCULATOR = Calculator(
    group="estimate",
    name="selectivity",
    title=N_("Selectivity from tags"),
    summary=N_("Fit logistic, normal and gamma selectivity to tag recoveries, and compare them by AIC."),
    options=SelectivityOptions,
    finding=SelectivityFinding,
    function=_calculate,
    example=lambda: made_up.tags_by_length() | {"gear": "trap"},
    main_table="parameters",
)
