"""`assess tag-bias` and `assess unmixed-tags`: how wrong tag returns are when their assumptions fail."""

from typing import Annotated

from pydantic import Field

from blackcod.calculators.assess.common import Mortality, Several
from blackcod.calculators.assess.tag_returns import GAINED, LOST, Lost
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import Finding, Plot, Row
from blackcod.calculators.options import Options, about
from blackcod.errors import refuse
from blackcod.figures import estimates as draw
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import NonNegative, Positive, Proportion, Whole

_Share = Annotated[Proportion, Field(gt=0, lt=1)]


class TagBiasOptions(Options):
    lost: Annotated[list[Lost], Several, LOST] = [0.1, 0.15, 0.2]
    gained: Annotated[list[Proportion], Several, GAINED] = [0.1, 0.15, 0.2]
    release_share: Annotated[
        _Share, about(N_("Share of releases"), N_("The share of tags released in the main fishing area."))
    ] = 0.8
    effort_share: Annotated[
        _Share, about(N_("Share of effort"), N_("That area's harvest rate over the sum of its own and the rest's."))
    ] = 0.8
    stock_share: Annotated[
        list[_Share], Several, about(N_("Share of the stock"), N_("The share of the stock in that area at tagging."))
    ] = [0.3, 0.4, 0.5]
    movement: Annotated[
        list[Proportion],
        Several,
        about(N_("Movement"), N_("The probability that a fish changes area before the fishery.")),
    ] = [0.05, 0.15, 0.25, 0.35]


class TurnoverBias(Row):
    lost: Annotated[float, about(N_("Share lost"))]
    gained: Annotated[float, about(N_("Share gained"))]
    bias_at_tagging: Annotated[float, about(N_("Estimate over the stock at tagging"))]
    bias_at_recovery: Annotated[float, about(N_("Estimate over the stock at recovery"))]


class ReleaseBias(Row):
    stock_share: Annotated[float, about(N_("Share of the stock"))]
    movement: Annotated[float, about(N_("Movement"))]
    bias: Annotated[float, about(N_("Estimate over the stock"))]


class TagBiasFinding(Finding):
    """A bias is the estimate over the truth, so 1 is none."""

    turnover: Annotated[list[TurnoverBias], about(N_("Migration, death and recruitment"))]
    releases: Annotated[list[ReleaseBias], about(N_("Uneven releases"))]


def _bias(options: TagBiasOptions, language: Language) -> TagBiasFinding:
    from blackcod.estimation.tag_returns import release_bias, turnover_bias

    _, turnover, releases, by_gain, by_share = language.gettext, [], [], [], []
    losses, movements = sorted(options.lost), sorted(options.movement)
    for position, gained in enumerate(options.gained, 1):
        biases = [turnover_bias(lost, gained) for lost in losses]
        turnover += [
            TurnoverBias(lost=lost, gained=gained, bias_at_tagging=early, bias_at_recovery=late)
            for lost, (early, late) in zip(losses, biases, strict=True)
        ]
        name = _("{share} gained", share=language.percent(gained, None))
        by_gain.append(
            draw.line(losses, [early for early, _late in biases], name, position) | {"mode": "lines+markers"}
        )
    for position, share in enumerate(options.stock_share, 1):
        ratios = [release_bias(share, moved, options.release_share, options.effort_share) for moved in movements]
        releases += [
            ReleaseBias(stock_share=share, movement=moved, bias=ratio)
            for moved, ratio in zip(movements, ratios, strict=True)
        ]
        name = _("{share} of the stock", share=language.percent(share, None))
        by_share.append(draw.line(movements, ratios, name, position) | {"mode": "lines+markers"})
    by_gain.append(draw.level(losses, 1, _("No bias")))
    by_share.append(draw.level(movements, 1, _("No bias")))
    plots = [
        Plot(
            name="turnover",
            title=_("Bias from turnover"),
            caption=_(
                "Tagged fish leave or die and untagged ones arrive, so tags are scarcer and the stock seems larger."
            ),
            figure=draw.chart(
                by_gain, language, _("Share lost"), _("Estimate over the stock at tagging"), from_zero=False
            ),
        ),
        Plot(
            name="releases",
            title=_("Bias from uneven releases"),
            caption=_("Tags released where fishing is heaviest come back too often, so the stock seems smaller."),
            figure=draw.chart(by_share, language, _("Movement"), _("Estimate over the stock"), from_zero=False),
        ),
    ]
    return TagBiasFinding(turnover=turnover, releases=releases, plots=plots)


class UnmixedTagsOptions(Options):
    fishing_mortality: Annotated[
        list[Annotated[NonNegative, Field(le=3)]],
        Several,
        about(N_("F of each group"), N_("The fishing mortality of a group of tags.")),
    ] = [0.45, 0.05]
    natural_mortality: Annotated[Mortality, about(N_("Natural mortality"), N_("A yearly rate."))] = 0.1
    released: Annotated[Positive, about(N_("Tags released"), N_("The tags in each group."))] = 1000
    years: Annotated[Whole, Field(ge=1, le=100), about(N_("Years"), N_("How long the tags are followed."))] = 25


class TagsAtLarge(Row):
    year: Annotated[int, about(N_("Year at large"))]
    tags: Annotated[float, about(N_("Tags at large"))]
    recovered: Annotated[float, about(N_("Tags recovered"))]
    true_z: Annotated[float, about(N_("True Z"))]
    estimated_z: Annotated[float, about(N_("Z from the recoveries"))]


class UnmixedTagsFinding(Finding):
    """Z is the total mortality from one year to the next."""

    largest_bias: Annotated[float, about(N_("Largest ratio of estimated to true Z"))]
    years: Annotated[list[TagsAtLarge], about(N_("Year by year"))]


def _unmixed(options: UnmixedTagsOptions, language: Language) -> UnmixedTagsFinding:
    from blackcod.estimation.tag_returns import unmixed_tags

    if not any(options.fishing_mortality):
        raise refuse("with no fishing no tag is recovered; give a group an F above 0", "fishing_mortality")
    _, years = language.gettext, range(1, options.years + 1)
    tags = unmixed_tags(options.fishing_mortality, options.natural_mortality, options.released, options.years)
    columns = zip(years, tags.at_large, tags.recovered, tags.true_z, tags.estimated_z, strict=True)
    rows = [TagsAtLarge(**dict(zip(TagsAtLarge.model_fields, row, strict=True))) for row in columns]
    traces = [
        draw.line(years, tags.true_z, _("True Z")),
        draw.points(years, tags.estimated_z, _("Z from the recoveries"), 1),
    ]
    plot = Plot(
        name="mortality",
        title=_("Mortality, true and estimated"),
        caption=_("Early recoveries come mostly from the heavily fished group, so they fall faster than the tags do."),
        figure=draw.chart(traces, language, _("Year at large"), _("Total mortality, Z"), whole_x=True),
    )
    return UnmixedTagsFinding(largest_bias=float((tags.estimated_z / tags.true_z).max()), years=rows, plots=[plot])


BIAS = Calculator(
    group="assess",
    name="tag-bias",
    title=N_("Bias of tag returns"),
    summary=N_("Show how migration, recruitment and uneven releases bias the biomass from tag returns."),
    options=TagBiasOptions,
    finding=TagBiasFinding,
    function=_bias,
    example=lambda: {"lost": [0.05, 0.1, 0.2], "release_share": 0.7},
    main_table="turnover",
)
UNMIXED = Calculator(
    group="assess",
    name="unmixed-tags",
    title=N_("Unmixed tags"),
    summary=N_("Show how groups of tags that never mix bias the mortality estimated from their recoveries."),
    options=UnmixedTagsOptions,
    finding=UnmixedTagsFinding,
    function=_unmixed,
    example=lambda: {"fishing_mortality": [0.3, 0.05], "years": 20},
    main_table="years",
)
