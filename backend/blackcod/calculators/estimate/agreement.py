"""`estimate agreement`."""

from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import made_up
from blackcod.calculators.estimate.common import AgeCell, ErrorCell, LowerCell, SampleFinding, UpperCell, flat, whiskers
from blackcod.calculators.estimate.readers import ReaderOptions, read_ages
from blackcod.calculators.finding import Plot, Row
from blackcod.calculators.options import about
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language

if TYPE_CHECKING:
    from blackcod.estimation.samples.agreement import Agreement

_Pairs = Annotated[int, about(N_("Pairs"))]
_Equal = Annotated[int, about(N_("Equal pairs"))]
_Percent = Annotated[float, about(N_("Agreement (%)"))]
_Cv = Annotated[float, about(N_("CV (%)"))]
_Ape = Annotated[float, about(N_("APE (%)"))]
_Df = Annotated[int, about(N_("Degrees of freedom"))]
_P = Annotated[float, about(N_("p-value"))]


class SymmetryTest(Row):
    test: Annotated[str, about(N_("Test"))]
    statistic: Annotated[float, about(N_("Chi-squared"))]
    df: _Df
    p_value: _P


class ReaderPair(Row):
    """With Bowker's test."""

    first: Annotated[str, about(N_("First reader"))]
    second: Annotated[str, about(N_("Second reader"))]
    pairs: _Pairs
    equal: _Equal
    agreement_percent: _Percent
    cv: _Cv
    ape: _Ape
    statistic: Annotated[float, about(N_("Bowker's chi-squared"))]
    df: _Df
    p_value: _P


class DifferenceAtAge(Row):
    age: AgeCell
    pairs: _Pairs
    difference: Annotated[float, about(N_("Second reading less first"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class AgreementFinding(SampleFinding):
    """Means over all pairs of readings of one fish. The first test of `symmetry` is Bowker's."""

    pairs: _Pairs
    equal: _Equal
    agreement_percent: _Percent
    agreement_percent_std_error: float | None
    agreement_percent_lower: float | None
    agreement_percent_upper: float | None
    cv: _Cv
    cv_std_error: float | None
    cv_lower: float | None
    cv_upper: float | None
    ape: _Ape
    ape_std_error: float | None
    ape_lower: float | None
    ape_upper: float | None
    symmetry: Annotated[list[SymmetryTest], about(N_("Tests of symmetry"))]
    readers: Annotated[list[ReaderPair], about(N_("Each two readers"))]
    ages: Annotated[list[DifferenceAtAge], about(N_("By the mean age of a pair"))]


def _calculate(options: ReaderOptions, language: Language) -> AgreementFinding:
    from blackcod.estimation.samples.agreement import agreement

    samples, readers = read_ages(options, language)
    with samples.estimating():
        found = agreement(readers, **samples.given("count"))
    measures = {key: v for name, each in found.uncertainty.items() for key, v in flat(each, name, f"{name}_").items()}
    return AgreementFinding(
        pairs=found.pairs,
        equal=found.equal,
        **measures,
        symmetry=[SymmetryTest(**each.model_dump()) for each in (found.symmetry, *found.pooled_symmetry)],
        readers=[
            ReaderPair(
                first=samples.records.headers[each.readers[0]],
                second=samples.records.headers[each.readers[1]],
                **each.model_dump(include=set(ReaderPair.model_fields)),
                **each.symmetry.model_dump(exclude={"test"}),
            )
            for each in found.by_readers
        ],
        ages=[DifferenceAtAge(age=e.age, pairs=e.pairs, **flat(e.difference, "difference")) for e in found.by_age],
        plots=[_plot(found, language)],
        **samples.account(found),
    )


def _plot(found: "Agreement", language: Language) -> Plot:
    _, ages = language.gettext, [each.age for each in found.by_age]
    traces = [
        whiskers(ages, [each.difference for each in found.by_age], _("Mean difference")),
        draw.level(ages, 0, _("No bias")),
    ]
    caption = _(
        "The mean difference in years at each age, with its 95% interval where five pairs or more vary. A run of "
        "points on one side of the line means that one reader tends to read older."
    )
    figure = draw.chart(traces, language, _("Mean age of the pair"), _("Second reading less first"), whole_x=True)
    return Plot(name="bias", title=_("Bias between readers"), caption=caption, figure=figure)


CALCULATOR = Calculator(
    group="estimate",
    name="agreement",
    title=N_("Agreement between age readers"),
    summary=N_("Measure how well readers agree on ages, and test whether one reads older."),
    options=ReaderOptions,
    finding=AgreementFinding,
    function=_calculate,
    example=made_up.double_reads,
)
