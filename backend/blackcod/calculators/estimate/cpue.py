"""`estimate cpue`."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import effort, made_up
from blackcod.calculators.estimate.common import (
    ErrorCell,
    LowerCell,
    SampleFinding,
    Several,
    UpperCell,
    YearCell,
    ends,
    flat,
    unlisted,
    whiskers,
)
from blackcod.calculators.finding import FindingForStudy, Plot, Row
from blackcod.calculators.options import InputFile, Seldom, about
from blackcod.errors import refuse
from blackcod.estimation.samples.choices import Family
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Positive

if TYPE_CHECKING:
    from blackcod.estimation.samples.cpue_index import CpueIndex, ModelTerm

_Term = Annotated[str, about(N_("Term"))]


class CpueOptions(effort.IndexOptions):
    file: Annotated[
        InputFile, about(N_("Sets"), N_("A row for each set, with year, catch, perhaps effort, and any other columns."))
    ]
    factor: Annotated[
        Several, about(N_("Factors"), N_("A column with an effect for each of its values, such as vessel."))
    ] = []
    smooth: Annotated[Several, about(N_("Smooth terms"), N_("A column with a smooth effect, such as depth."))] = []
    family: Annotated[
        Family,
        about(N_("Family"), N_("Effects add under normal and square-root, and multiply under the others.")),
    ] = "normal"
    cluster: Annotated[
        Several,
        about(N_("Clusters"), N_("A column, such as trip, whose rows within a year are not independent.")),
    ] = []
    power: Annotated[Positive, Field(ge=1.01, le=1.99), about(N_("Tweedie power"), N_("Between 1 and 2.")), Seldom] = (
        1.5
    )


class CpueYear(Row):
    year: YearCell
    rows: Annotated[int, about(N_("Rows"))]
    index: Annotated[float, about(N_("Index"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell
    nominal: Annotated[float, about(N_("Plain mean"))]
    nominal_sd: Annotated[float, about(N_("SD among sets"))]


class CpueTerm(Row):
    name: _Term
    kind: Annotated[str, about(N_("Kind"))]
    explained_alone: Annotated[float | None, about(N_("Deviance explained alone"))]


class CpueEffect(Row):
    term: _Term
    at: Annotated[str, about(N_("At"))]
    effect: Annotated[float, about(N_("Effect"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class CpueFinding(SampleFinding, FindingForStudy):
    """The index is in the file's unit of catch per unit of effort. Effects are on the model's scale."""

    explained: Annotated[float, about(N_("Share of deviance explained"))]
    dispersion: Annotated[float, about(N_("Dispersion"))]
    model_df: Annotated[float, about(N_("Degrees of freedom of the model"))]
    years: Annotated[list[CpueYear], about(N_("Year by year"))]
    terms: Annotated[list[CpueTerm], about(N_("Terms"))]
    effects: Annotated[list[CpueEffect], about(N_("Effects"))]


def _calculate(options: CpueOptions, language: Language) -> CpueFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.cpue_index import cpue_index
    from blackcod.files.records import Column
    from blackcod.files.table_cells import column_name

    factors, smooths = ([column_name(each) for each in names] for names in (options.factor, options.smooth))
    wanted = columns(effort.NEEDED, effort.OPTIONAL)
    for name in (names := [*factors, *smooths]):
        if names.count(name) > 1 or name in {column.name for column in wanted}:
            raise refuse(f"{name} is in the model already; remove it", "factor" if name in factors else "smooth")
    clusters = [Column(f"cluster {each}", "text", header=each) for each in options.cluster]
    wanted += [*(Column(name, "text") for name in factors), *map(Column, smooths), *clusters]
    samples = Samples(options, wanted, language)
    parts = [samples.labels(each.name) for each in clusters]
    with samples.estimating():
        found = cpue_index(
            **effort.catch_and_effort(samples, options, language),
            factors={name: samples.labels(name) for name in factors},
            smooths={name: samples.numbers(name) for name in smooths},
            cluster=["\n".join(each) if all(each) else "" for each in zip(*parts, strict=True)] or None,
            family=options.family,
            power=options.power,
        )
    return CpueFinding(
        **found.model_dump(include={"explained", "dispersion", "model_df"}),
        years=[CpueYear(**each.model_dump(exclude={"index"}), **flat(each.index, "index")) for each in found.years],
        terms=[CpueTerm(**each.model_dump(exclude={"effects"})) for each in found.terms],
        effects=[
            CpueEffect(term=term.name, at=e.at if isinstance(e.at, str) else f"{e.at:.5g}", **flat(e.effect, "effect"))
            for term in found.terms[1:]
            for e in term.effects
        ],
        fragment=effort.with_gear(found.for_study(options.index), options),
        plots=[
            _index_plot(found, language),
            _residual_plot(found, language),
            *(_effect_plot(term, at, language) for at, term in enumerate(found.terms) if at and term.effects),
        ],
        **samples.account(found),
    )


def _index_plot(found: "CpueIndex", language: Language) -> Plot:
    _, years = language.gettext, [each.year for each in found.years]
    traces = [
        draw.line(years, [each.nominal for each in found.years], _("Plain mean"), 1, "dot"),
        whiskers(years, [each.index for each in found.years], _("Standardized")),
    ]
    caption = _("The index with its 95% intervals. It differs from the plain mean where fishing changed between years.")
    figure = draw.chart(traces, language, _("Year"), _("Catch rate"), whole_x=True)
    return Plot(name="index", title=_("Index"), caption=caption, figure=figure)


def _residual_plot(found: "CpueIndex", language: Language) -> Plot:
    _, (expected, observed) = language.gettext, zip(*found.residual_quantiles, strict=True)
    traces = [draw.points(expected, observed, _("Residuals")), draw.line(expected, expected, _("If normal"), 1, "dash")]
    caption = _("Standardized deviance residuals. If they bend far from the line, try another family.")
    figure = draw.chart(traces, language, _("Normal quantile"), _("Residual"))
    return Plot(name="residuals", title=_("Residuals"), caption=caption, figure=figure)


def _effect_plot(term: "ModelTerm", position: int, language: Language) -> Plot:
    _, effects = language.gettext, [each.effect for each in term.effects]
    if term.kind == "smooth":
        at = [float(each.at) for each in term.effects]
        traces = [unlisted(draw.band(at, *ends(effects), "")), draw.line(at, [e.value for e in effects], term.name)]
    else:
        ranked = sorted(term.effects, key=lambda each: each.effect.value)
        traces = [whiskers([each.at for each in ranked], [each.effect for each in ranked], term.name)]
    figure = draw.chart(traces, language, term.name, _("Effect"))
    figure["layout"]["xaxis"] |= (
        {"type": "category", "tickangle": -90 if effects[8:] else "auto"} if term.kind == "factor" else {}
    )
    caption = _("On the model's scale, from its mean over the rows, with 95% intervals.")
    return Plot(name=f"effect-{position}", title=_("Effect of {term}", term=term.name), caption=caption, figure=figure)


CALCULATOR = Calculator(
    group="estimate",
    name="cpue",
    title=N_("Standardized catch rates"),
    summary=N_("Standardize catch rates by a GLM or GAM, with year effects, factors and smooth terms."),
    options=CpueOptions,
    finding=CpueFinding,
    function=_calculate,
    example=lambda: made_up.sets() | {"index": "trap", "factor": ["stratum"], "smooth": ["depth"], "family": "gamma"},
    main_table="years",
)
