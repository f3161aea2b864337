"""What the estimates from sampled fish share: their sexes, and curves with yearly anomalies."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Protocol

from blackcod.calculators.estimate.common import (
    ErrorCell,
    Estimated,
    FishCell,
    LengthUnit,
    LowerCell,
    ParameterCell,
    SampleFinding,
    SampleOptions,
    SexCell,
    UpperCell,
    ValueCell,
    Words,
    YearCell,
    flat,
    thin,
    unlisted,
    whiskers,
)
from blackcod.calculators.finding import FindingForStudy, Plot, Row
from blackcod.calculators.options import Seldom, about
from blackcod.errors import refuse
from blackcod.estimation.samples.choices import Errors
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.estimation.samples.by_sex import Anomaly, Sex, SizeClass
    from blackcod.estimation.samples.uncertainty import Parameter

SEXES = {"female": N_("Females"), "male": N_("Males"), "combined": N_("Both sexes")}
COLOURS = {"female": 1, "male": 0, "combined": 0}
AXES = {"age": N_("Age"), "length": N_("Length (cm)"), "weight": N_("Weight (kg)")}

WeightUnit = Annotated[
    Literal["kg", "g", "lb"] | None,
    about(N_("Unit of weight"), N_("Of the file's weights: kg, unless their header says g or lb. Results are in kg.")),
    Seldom,
]
ErrorsOption = Annotated[
    Errors,
    about(N_("Scatter"), N_("About the curve: a constant SD (least squares), proportional to size, or lognormal.")),
]


class FishOptions(SampleOptions):
    pool_sexes: Annotated[Flag, about(N_("Pool the sexes"), N_("Ignore the column sex."))] = False
    female: Annotated[Words | None, about(N_("Code for females"), N_("If it is not F or female.")), Seldom] = None
    male: Annotated[Words | None, about(N_("Code for males"), N_("With both codes, any other is unsexed.")), Seldom] = (
        None
    )
    length_unit: LengthUnit = None


class SexParameter(Estimated):
    sex: SexCell
    parameter: ParameterCell
    fish: FishCell
    value: ValueCell
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class YearAnomaly(Row):
    sex: SexCell
    year: YearCell
    fish: FishCell
    anomaly: Annotated[float, about(N_("Anomaly"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class CurveFinding(SampleFinding, FindingForStudy):
    """A curve for each sex, in years, cm and kg. An anomaly is one year's departure from the curve of all years."""

    parameters: Annotated[list[SexParameter], about(N_("Parameters"))]
    anomalies: Annotated[list[YearAnomaly], about(N_("Yearly anomalies"))]


class _Curve(Protocol):
    @property
    def fish(self) -> int: ...
    @property
    def anomalies(self) -> tuple["Anomaly", ...]: ...
    @property
    def classes(self) -> tuple["SizeClass", ...]: ...
    def parameters(self) -> dict[str, "Parameter"]: ...


def sexes_in(samples: "Samples", options: FishOptions) -> dict[str, Any]:
    """The estimator's keyword `sex`, if the sexes are to be kept apart."""
    given = {} if options.pool_sexes else samples.given("sex")
    if (options.female is None) != (options.male is None) or (options.female and options.female == options.male):
        raise refuse("give one code for `female` and another for `male`", "male")
    if given and options.female and options.male:
        codes = {options.female.casefold(): "female", options.male.casefold(): "male"}
        return {"sex": [codes.get(each.casefold(), "") for each in given["sex"]]}
    return given


def curve_results(
    curves: Mapping["Sex", _Curve], language: Language, axes: tuple[str, str], caption: str, anomaly: str
) -> dict[str, Any]:
    """The tables and plots of a `CurveFinding`. The texts come translated."""
    _, fits, years = language.gettext, [], []
    for sex, curve in curves.items():
        name, colour, classes = _(SEXES[sex]), COLOURS[sex], curve.classes
        at, spread = [each.at for each in classes], ([each.lower for each in classes], [each.upper for each in classes])
        fits += [
            unlisted(thin(draw.points(at, [each.observed for each in classes], name, colour, spread)))
            | {"opacity": 0.55},
            draw.line(at, [each.fitted for each in classes], name, colour),
        ]
        if curve.anomalies:
            years.append(
                whiskers([e.year for e in curve.anomalies], [e.anomaly for e in curve.anomalies], name, colour)
            )
    plots = [Plot(name="fit", title=_("The fit"), caption=caption, figure=draw.chart(fits, language, *axes))]
    if years:
        years.append(draw.level([year for trace in years for year in trace["x"]], 0, _("All years")))
        explanation = _(
            "Each year's departure from the curve of all years, whose shape is held, with its 95% interval."
        )
        figure = draw.chart(years, language, _("Year"), anomaly, whole_x=True, scattermode="group", scattergap=0.6)
        plots.append(Plot(name="anomalies", title=_("Yearly anomalies"), caption=explanation, figure=figure))
    return {
        "parameters": [
            SexParameter(sex=sex, parameter=name, fish=curve.fish, **flat(parameter))
            for sex, curve in curves.items()
            for name, parameter in curve.parameters().items()
        ],
        "anomalies": [
            YearAnomaly(sex=sex, year=each.year, fish=each.fish, **flat(each.anomaly, "anomaly"))
            for sex, curve in curves.items()
            for each in curve.anomalies
        ],
        "plots": plots,
    }


def size_caption(language: Language) -> str:
    return language.gettext(
        "The lines are the fits. Points are mean sizes, and whiskers hold 95% of the fish. A run of points on one "
        "side of a line is a sign of a poor fit."
    )
