"""`estimate tag-types`."""

from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import made_up
from blackcod.calculators.estimate.common import (
    ErrorCell,
    LowerCell,
    Resamples,
    SampleFinding,
    SampleOptions,
    Seed,
    UpperCell,
    flat,
)
from blackcod.calculators.finding import Plot, Row
from blackcod.calculators.options import InputFile, about
from blackcod.figures import estimates as draw
from blackcod.figures.style import as_text
from blackcod.language.catalog import N_, Language

if TYPE_CHECKING:
    from blackcod.estimation.samples.tag_types import TagTypes


class TagTypeOptions(SampleOptions):
    file: Annotated[
        InputFile, about(N_("Tags"), N_("A row for each type of tag in each set: set, type, released and recovered."))
    ]
    resamples: Resamples = 10_000
    seed: Seed = 1


class TagType(Row):
    name: Annotated[str, about(N_("Type"))]
    released: Annotated[int, about(N_("Released"))]
    recovered: Annotated[int, about(N_("Recovered"))]
    rate: Annotated[float, about(N_("Share recovered"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class TagTypesFinding(SampleFinding):
    """`p_value` is the share of resampled sets in which the type that came back more often does not."""

    difference: Annotated[float, about(N_("First type's share less the second's"))]
    difference_std_error: float | None
    difference_lower: float | None
    difference_upper: float | None
    p_value: Annotated[float, about(N_("p-value, one-sided"))]
    p_value_two_sided: Annotated[float, about(N_("p-value, two-sided"))]
    sets: Annotated[int, about(N_("Sets"))]
    types: Annotated[list[TagType], about(N_("By type"))]


def _calculate(options: TagTypeOptions, language: Language) -> TagTypesFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.tag_types import tag_types

    samples = Samples(options, columns("set type recovered", "released"), language)
    with samples.estimating():
        found = tag_types(
            samples.labels("set"),
            samples.labels("type"),
            samples.numbers("recovered"),
            **samples.given("released"),
            resamples=options.resamples,
            seed=options.seed,
        )
    return TagTypesFinding(
        **flat(found.difference, "difference", "difference_"),
        p_value=found.p_value,
        p_value_two_sided=found.p_value_two_sided,
        sets=len(found.sets),
        types=[TagType(**each.model_dump(exclude={"rate"}), **flat(each.rate, "rate")) for each in found.types],
        plots=[_plot(found, language)],
        **samples.account(found),
    )


def _plot(found: "TagTypes", language: Language) -> Plot:
    _, (first, second) = language.gettext, zip(*(each.rates for each in found.sets), strict=True)
    diagonal = [0, max(*first, *second)]
    traces = [
        draw.points(first, second, _("Sets")) | {"hovertext": [as_text(each.name) for each in found.sets]},
        draw.line(diagonal, diagonal, _("No difference"), 1, "dash"),
    ]
    caption = _("If the two types come back equally, the sets fall on both sides of the line.")
    across, up = (_("Share recovered of {type}", type=each.name) for each in found.types)
    return Plot(name="sets", title=_("Set by set"), caption=caption, figure=draw.chart(traces, language, across, up))


CALCULATOR = Calculator(
    group="estimate",
    name="tag-types",
    title=N_("Two types of tag"),
    summary=N_("Test whether two types of tag come back at the same rate, by a bootstrap across sets."),
    options=TagTypeOptions,
    finding=TagTypesFinding,
    function=_calculate,
    example=made_up.tags_by_type,
)
