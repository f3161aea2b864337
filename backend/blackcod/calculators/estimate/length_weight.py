"""`estimate length-weight`."""

from typing import Annotated

from pydantic import Field

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import fish, made_up
from blackcod.calculators.options import InputFile, about
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Positive


class LengthWeightOptions(fish.FishOptions):
    file: Annotated[
        InputFile, about(N_("Fish"), N_("A row for each fish, with length, weight, and perhaps sex and year."))
    ]
    errors: fish.ErrorsOption = "constant"
    outlier_limit: Annotated[
        Annotated[Positive, Field(ge=2)] | None,
        about(N_("Outlier limit"), N_("Leave out fish whose studentized residual is beyond this, such as 5.")),
    ] = None
    weight_unit: fish.WeightUnit = None


def _calculate(options: LengthWeightOptions, language: Language) -> fish.CurveFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.length_weight import length_weight

    _, samples = language.gettext, Samples(options, columns("length weight", "sex year"), language)
    with samples.estimating():
        found = length_weight(
            samples.measured("length", options.length_unit),
            samples.measured("weight", options.weight_unit),
            **fish.sexes_in(samples, options),
            **samples.given("year"),
            errors=options.errors,
            outlier_limit=options.outlier_limit,
        )
    axes, anomaly = (_("Length (cm)"), _("Weight (kg)")), _("Anomaly of weight, as a share")
    results = fish.curve_results(found.curves, language, axes, fish.size_caption(language), anomaly)
    return fish.CurveFinding(**results, fragment=found.for_study(), **samples.account(found))


CALCULATOR = Calculator(
    group="estimate",
    name="length-weight",
    title=N_("Length and weight"),
    summary=N_("Fit weight as a power of length, by sex, with yearly anomalies."),
    options=LengthWeightOptions,
    finding=fish.CurveFinding,
    function=_calculate,
    example=made_up.fish,
    main_table="parameters",
)
