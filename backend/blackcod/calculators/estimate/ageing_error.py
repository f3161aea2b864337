"""`estimate ageing-error`."""

from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import made_up
from blackcod.calculators.estimate.common import (
    Age,
    AgeCell,
    ErrorCell,
    Estimated,
    FishCell,
    LowerCell,
    ParameterCell,
    SampleFinding,
    UpperCell,
    ValueCell,
    ends,
    flat,
    unlisted,
)
from blackcod.calculators.estimate.readers import ReaderOptions, read_ages
from blackcod.calculators.finding import FindingForStudy, Plot, Row
from blackcod.calculators.options import Seldom, about
from blackcod.estimation.samples.choices import TrueAge
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language

if TYPE_CHECKING:
    from blackcod.estimation.samples.ageing_error import AgeingErrorFit

_TRUE_AGES = {"mean": N_("Mean of the readings"), "final": N_("Final age"), "latent": N_("Latent age")}
_TrueAgeCell = Annotated[str, about(N_("True age"))]
_FEWEST_DRAWN = 5


class AgeingErrorOptions(ReaderOptions):
    true_age: Annotated[
        TrueAge,
        about(
            N_("True age"),
            N_(
                "Which fit a study gets: with the true age as the readings' mean, as the column final, or latent "
                "(unknown, and summed over)."
            ),
        ),
    ] = "mean"
    oldest_age: Annotated[
        Age | None, about(N_("Oldest age"), N_("The age of sigma_a. If absent, the oldest reading.")), Seldom
    ] = None


class ErrorParameter(Estimated):
    true_age: _TrueAgeCell
    parameter: ParameterCell
    value: ValueCell
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class ErrorAtAge(Row):
    true_age: _TrueAgeCell
    age: AgeCell
    fish: FishCell
    observed: Annotated[float | None, about(N_("Observed"))]
    sd: Annotated[float, about(N_("SD of a reading"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class AgeingErrorFinding(SampleFinding, FindingForStudy):
    """A fit for each definition of true age that the data allow. SDs are in years."""

    youngest_age: Annotated[int, about(N_("Youngest age"))]
    oldest_age: Annotated[int, about(N_("Oldest age"))]
    parameters: Annotated[list[ErrorParameter], about(N_("Parameters"))]
    ages: Annotated[list[ErrorAtAge], about(N_("Error at age"))]


def _calculate(options: AgeingErrorOptions, language: Language) -> AgeingErrorFinding:
    from blackcod.estimation.samples.ageing_error import ageing_error

    samples, readers = read_ages(options, language)
    with samples.estimating():
        given = samples.given("count", "final")
        found = ageing_error(readers, **given, true_age=options.true_age, oldest_age=options.oldest_age)
    return AgeingErrorFinding(
        youngest_age=found.youngest_age,
        oldest_age=found.oldest_age,
        parameters=[
            ErrorParameter(true_age=definition, parameter=name, **flat(getattr(model, name)))
            for definition, model in found.models.items()
            for name in ("sigma_1", "sigma_a", "alpha")
        ],
        ages=[
            ErrorAtAge(true_age=definition, **each.model_dump(exclude={"sd"}), **flat(each.sd, "sd"))
            for definition, model in found.models.items()
            for each in model.by_age
        ],
        fragment=found.for_study(),
        plots=[_plot(found, language)],
        **samples.account(found),
    )


def _plot(found: "AgeingErrorFit", language: Language) -> Plot:
    _, traces = language.gettext, []
    for position, (definition, model) in enumerate(found.models.items()):
        name, ages, sds = _(_TRUE_AGES[definition]), [e.age for e in model.by_age], [e.sd for e in model.by_age]
        seen = [each for each in model.by_age if each.fish >= _FEWEST_DRAWN]
        traces += [
            unlisted(draw.band(ages, *ends(sds), name, position)),
            unlisted(draw.points([e.age for e in seen], [e.observed or 0 for e in seen], name, position)),
            draw.line(ages, [each.value for each in sds], name, position),
        ]
    caption = _(
        "The fitted error under each definition of true age, with its 95% band. Points are the scatter of the "
        "readings at ages with five fish or more, and should lie along their line."
    )
    figure = draw.chart(traces, language, _("True age"), _("SD of a reading"), whole_x=True)
    return Plot(name="error", title=_("Error at age"), caption=caption, figure=figure)


CALCULATOR = Calculator(
    group="estimate",
    name="ageing-error",
    title=N_("Ageing error"),
    summary=N_("Fit the error of an age reading, from fish that were read twice or more."),
    options=AgeingErrorOptions,
    finding=AgeingErrorFinding,
    function=_calculate,
    example=made_up.double_reads,
    main_table="parameters",
)
