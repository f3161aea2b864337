"""`estimate movement`."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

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
    Words,
    flat,
    whiskers,
)
from blackcod.calculators.finding import Plot, Row
from blackcod.calculators.options import InputFile, about
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import NonNegative

if TYPE_CHECKING:
    from blackcod.estimation.samples.tag_movement import TagMovement


class MovementOptions(SampleOptions):
    file: Annotated[
        InputFile,
        about(
            N_("Recoveries"),
            N_("A row for each region, and perhaps year, with recovered, reporting_rate and exploitation_rate."),
        ),
    ]
    home: Annotated[Words, about(N_("Home region"), N_("Where the fish were tagged."))]
    rate_cv: Annotated[
        NonNegative,
        Field(le=2),
        about(N_("CV of the rates"), N_("How uncertain each region's two rates are. At 0 they are taken as known.")),
    ] = 0
    resamples: Resamples = 4000
    seed: Seed = 1


class Region(Row):
    region: Annotated[str, about(N_("Region"))]
    recovered: Annotated[int, about(N_("Recovered"))]
    standardized: Annotated[float, about(N_("Standardized"))]
    raw_share: Annotated[float, about(N_("Share as reported"))]
    share: Annotated[float, about(N_("Standardized share"))]
    std_error: ErrorCell
    lower: LowerCell
    upper: UpperCell


class MovementFinding(SampleFinding):
    """Standardized recoveries are those that a region would have reported at the home region's rates."""

    moved: Annotated[float, about(N_("Share that moved"))]
    moved_std_error: float | None
    moved_lower: float | None
    moved_upper: float | None
    raw_moved: Annotated[float, about(N_("Share as reported"))]
    regions: Annotated[list[Region], about(N_("By region"))]


def _calculate(options: MovementOptions, language: Language) -> MovementFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.tag_movement import tag_movement

    samples = Samples(options, columns("region recovered reporting_rate exploitation_rate", "year"), language)
    with samples.estimating():
        found = tag_movement(
            samples.labels("region"),
            samples.numbers("recovered"),
            samples.numbers("reporting_rate"),
            samples.numbers("exploitation_rate"),
            **samples.given("year"),
            **options.model_dump(include={"home", "rate_cv", "resamples", "seed"}),
        )
    return MovementFinding(
        **flat(found.moved, "moved", "moved_"),
        raw_moved=found.raw_moved,
        regions=[Region(**each.model_dump(exclude={"share"}), **flat(each.share, "share")) for each in found.regions],
        plots=[_plot(found, language)],
        **samples.account(found),
    )


def _plot(found: "TagMovement", language: Language) -> Plot:
    _, names = language.gettext, [each.region for each in found.regions]
    traces = [
        draw.points(names, [each.raw_share for each in found.regions], _("Share as reported"), 1),
        whiskers(names, [each.share for each in found.regions], _("Standardized share")),
    ]
    caption = _("A region that fishes or reports less than the home region gains. Whiskers are 95% intervals.")
    figure = draw.chart(traces, language, _("Region"), _("Share of recoveries"), scattermode="group", scattergap=0.8)
    figure["layout"]["xaxis"]["type"] = "category"
    return Plot(name="shares", title=_("By region"), caption=caption, figure=figure)


CALCULATOR = Calculator(
    group="estimate",
    name="movement",
    title=N_("Tag recoveries by region"),
    summary=N_("Find the share of tagged fish that moved, allowing for each region's reporting and exploitation."),
    options=MovementOptions,
    finding=MovementFinding,
    function=_calculate,
    example=lambda: made_up.tags_by_region() | {"home": "home"},
    main_table="regions",
)
