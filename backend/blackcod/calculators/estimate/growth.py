"""`estimate growth`."""

from typing import Annotated

from pydantic import Field

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import fish, made_up
from blackcod.calculators.options import InputFile, Seldom, about
from blackcod.estimation.samples.choices import Size
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Positive, Proportion


class GrowthOptions(fish.FishOptions):
    file: Annotated[
        InputFile, about(N_("Fish"), N_("A row for each fish, with age, length or weight, and perhaps sex and year."))
    ]
    of: Annotated[Size, about(N_("Growth in"), N_("The size that is fitted."))] = "length"
    errors: fish.ErrorsOption = "constant"
    l1: Annotated[
        Positive | None, about(N_("Length at age 1"), N_("In cm. It is fixed, as when few young fish were sampled."))
    ] = None
    exponent: Annotated[
        Positive, Field(ge=1, le=5), about(N_("Exponent"), N_("Of the curve in weight, as b of length-weight.")), Seldom
    ] = 3
    age_offset: Annotated[
        Proportion, about(N_("Time of capture"), N_("The part of the year gone by, which is added to ages.")), Seldom
    ] = 0
    weight_unit: fish.WeightUnit = None


def _calculate(options: GrowthOptions, language: Language) -> fish.CurveFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.growth import growth

    _, samples = language.gettext, Samples(options, columns(f"age {options.of}", "sex year"), language)
    with samples.estimating():
        found = growth(
            samples.numbers("age"),
            samples.measured(options.of, options.length_unit if options.of == "length" else options.weight_unit),
            **fish.sexes_in(samples, options),
            **samples.given("year"),
            **options.model_dump(include={"of", "errors", "l1", "exponent", "age_offset"}),
        )
    anomaly = _("Anomaly of L∞ (cm)") if options.of == "length" else _("Anomaly of W∞ (kg)")
    axes = _("Age"), _(fish.AXES[options.of])
    results = fish.curve_results(found.curves, language, axes, fish.size_caption(language), anomaly)
    return fish.CurveFinding(**results, fragment=found.for_study(), **samples.account(found))


CALCULATOR = Calculator(
    group="estimate",
    name="growth",
    title=N_("Growth"),
    summary=N_("Fit von Bertalanffy growth in length or in weight, by sex, with yearly anomalies."),
    options=GrowthOptions,
    finding=fish.CurveFinding,
    function=_calculate,
    example=made_up.fish,
    main_table="parameters",
)
