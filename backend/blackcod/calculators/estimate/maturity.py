"""`estimate maturity`."""

from dataclasses import replace
from typing import Annotated

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import fish, made_up
from blackcod.calculators.options import InputFile, about
from blackcod.estimation.samples.choices import MaturityBy
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Positive


class MaturityOptions(fish.FishOptions):
    file: Annotated[
        InputFile,
        about(N_("Fish"), N_("A row for each fish, with age or length, mature (1 or 0), and perhaps sex and year.")),
    ]
    by: Annotated[MaturityBy, about(N_("Maturity at"), N_("What the share mature is fitted to."))] = "age"
    mature_from: Annotated[
        Positive | None, about(N_("First mature stage"), N_("If the column mature holds numbered stages."))
    ] = None


def _calculate(options: MaturityOptions, language: Language) -> fish.CurveFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.maturity import maturity

    _, staged = language.gettext, options.mature_from is not None
    state, *others = columns(f"mature {options.by}", "sex year")
    samples = Samples(options, [replace(state, kind="number") if staged else state, *others], language)
    with samples.estimating():
        found = maturity(
            samples.numbers("age") if options.by == "age" else samples.measured("length", options.length_unit),
            samples.numbers("mature") if staged else samples.labels("mature"),
            **fish.sexes_in(samples, options),
            **samples.given("year"),
            by=options.by,
            mature_from=options.mature_from,
        )
    caption = _(
        "The lines are the fits. Points are the shares found mature, with 95% intervals where there are ten fish."
    )
    anomaly = _("Anomaly of A50 (years)") if options.by == "age" else _("Anomaly of L50 (cm)")
    results = fish.curve_results(
        found.curves, language, (_(fish.AXES[options.by]), _("Share mature")), caption, anomaly
    )
    return fish.CurveFinding(**results, fragment=found.for_study() or None, **samples.account(found))


CALCULATOR = Calculator(
    group="estimate",
    name="maturity",
    title=N_("Maturity"),
    summary=N_("Fit maturity at age or at length, by sex, with yearly anomalies."),
    options=MaturityOptions,
    finding=fish.CurveFinding,
    function=_calculate,
    example=made_up.fish,
    main_table="parameters",
)
