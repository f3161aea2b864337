"""`estimate age-length-key`."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import fish, made_up
from blackcod.calculators.estimate.common import (
    Age,
    BinWidth,
    Resamples,
    SampleFinding,
    Seed,
    SexCell,
    YearCell,
    unlisted,
)
from blackcod.calculators.finding import Cell, FindingForStudy, Plot, Row
from blackcod.calculators.options import InputFile, Seldom, about
from blackcod.errors import refuse
from blackcod.estimation.samples.choices import EmptyBins, Unsexed
from blackcod.figures import estimates as draw
from blackcod.figures.style import Plotly
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag, Name, Whole

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.estimation.samples.age_length_key import AgeLengthKey

_SETTINGS = {"bin_width", "plus_age", "unsexed", "min_trips", "empty_bins", "by_year", "resamples", "seed"}
_LARGEST_BUBBLE = 12  # pixels


class KeyOptions(fish.FishOptions):
    file: Annotated[
        InputFile,
        about(
            N_("Fish"),
            N_("A row for each fish, with length, age (blank if not aged), and perhaps sex, year, trip and count."),
        ),
    ]
    lengths: Annotated[
        InputFile | None,
        about(N_("Lengths"), N_("Other fish to apply the key to, with the same columns but no age.")),
    ] = None
    gear: Annotated[Name, about(N_("Gear"), N_("Its name in the study."))] = "fishery"
    bin_width: Annotated[BinWidth, about(N_("Bin width"), N_("Of the length classes, in cm."))] = 3
    plus_age: Annotated[Age | None, about(N_("Plus age"), N_("It holds all older fish."))] = None
    unsexed: Annotated[
        Unsexed,
        about(N_("Unsexed fish"), N_("Omit them, count them as one sex, or split them by the sex ratio at length.")),
    ] = "omit"
    min_trips: Annotated[
        Annotated[Whole, Field(ge=1)] | None,
        about(N_("Fewest trips"), N_("That a year needs for a composition. If absent, 5 where trips are given.")),
    ] = None
    empty_bins: Annotated[
        EmptyBins,
        about(N_("Bins with no aged fish"), N_("Take the ages of the nearest bin, or omit their fish.")),
        Seldom,
    ] = "nearest"
    by_year: Annotated[
        Flag, about(N_("A key for each year"), N_("One key for all years blurs strong and weak year classes."))
    ] = False
    resamples: Resamples = 200
    seed: Seed = 1


class EmptyBin(Row):
    sex: SexCell
    year: YearCell
    length: Annotated[float, about(N_("From length (cm)"))]
    fish: Annotated[float, about(N_("Fish"))]
    borrowed_from: Annotated[float | None, about(N_("Took the ages of the bin from"))]


class KeyFinding(SampleFinding, FindingForStudy):
    """The three wide tables have a column for each age, as `age_3`. The last holds all older fish."""

    empty_bins: Annotated[list[EmptyBin], about(N_("Bins with no aged fish"))]
    compositions: Annotated[list[dict[str, Cell]], about(N_("Proportions at age"))]
    std_errors: Annotated[list[dict[str, Cell]], about(N_("Standard errors of the proportions"))]
    key: Annotated[list[dict[str, Cell]], about(N_("The key"))]


def _calculate(options: KeyOptions, language: Language) -> KeyFinding:
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.estimation.samples.age_length_key import age_length_key

    wanted = columns("length age", "sex year trip count")
    files = [Samples(options, wanted, language)]
    if options.lengths:
        files.append(Samples(options, wanted, language, file=options.lengths, without="age"))
    with files[0].estimating(*files[1:]):
        found = age_length_key(**_joined(files, options), **options.model_dump(include=_SETTINGS))

    def wide(values: tuple[float, ...]) -> dict[str, Cell]:
        return {f"age_{age}": value for age, value in zip(found.ages, values, strict=True)}

    return KeyFinding(
        empty_bins=[EmptyBin(**each.model_dump()) for each in found.empty_bins],
        compositions=[
            e.model_dump(exclude={"proportions", "std_errors"}) | wide(e.proportions) for e in found.compositions
        ],
        std_errors=[each.model_dump(include={"sex", "year"}) | wide(each.std_errors) for each in found.compositions],
        key=[each.model_dump(exclude={"proportions"}) | wide(each.proportions) for each in found.key],
        fragment=found.for_study(options.gear) or None,
        plots=_plots(found, options.bin_width, language),
        **files[0].account(found, *files[1:]),
    )


def _joined(files: list["Samples"], options: KeyOptions) -> dict[str, Any]:
    """The estimator's columns. With a file of lengths, the aged fish only make the key."""
    import numpy as np

    aged, *measured = (
        {"length": each.measured("length", options.length_unit)}
        | each.given("year", "trip", "count")
        | fish.sexes_in(each, options)
        for each in files
    )
    aged["age"] = files[0].numbers("age")
    if not measured:
        return aged
    lengths, (few, many) = measured[0], (each.kept.size for each in files)
    if ("sex" in lengths and "sex" not in aged) or (options.by_year and "year" not in aged):
        lacking, mend = ("year", "`by_year`") if options.by_year and "year" not in aged else ("sex", "its column")
        raise refuse(f"has no column {lacking}; add one, or do without {mend}", file=files[0].records.file)
    aged |= {"key_only": np.ones(few)}
    lengths |= {"key_only": np.zeros(many), "age": np.full(many, np.nan)}
    if "year" in lengths:
        aged.setdefault("year", np.full(few, np.nanmin(lengths["year"])))  # One key serves every year.
    blanks = {"sex": "", "trip": "", "count": 1}
    names = [name for name in aged | lengths if name in lengths or name not in ("year", "trip")]
    return {
        name: np.concatenate([own.get(name, [blanks.get(name)] * size) for own, size in ((aged, few), (lengths, many))])
        for name in names
    }


def _bubbles(cells: list[tuple[float, int, float]], sex: str, language: Language, largest: float) -> Plotly:
    x, y, shares = zip(*(cell for cell in cells if cell[2] >= 0.002), strict=True)
    trace = draw.points(x, y, language.gettext(fish.SEXES[sex]), fish.COLOURS[sex])
    sizes = [round(_LARGEST_BUBBLE * (share / largest) ** 0.5, 1) for share in shares]
    marker = trace["marker"] | {"size": sizes, "opacity": 0.6, "line": {"width": 0}}
    return trace | {"marker": marker, "hovertext": [language.percent(share, 1) for share in shares]}


def _plots(found: "AgeLengthKey", width: float, language: Language) -> list[Plot]:
    import numpy as np

    _, keys, catches = language.gettext, [], []
    largest = max(max(each.proportions) for each in found.compositions)
    for sex in dict.fromkeys(each.sex for each in found.compositions):
        aged: dict[float, Any] = {}
        for row in (row for row in found.key if row.sex == sex):
            aged[row.length] = aged.get(row.length, 0) + row.aged * np.array(row.proportions)
        side = {"female": -0.2, "male": 0.2, "combined": 0}[sex]
        cells = [
            (length + width * (0.5 + side), age, share)
            for length, fish_at_age in aged.items()
            for age, share in zip(found.ages, fish_at_age / fish_at_age.sum(), strict=True)
        ]
        keys.append(_bubbles(cells, sex, language, 1))
        own = [each for each in found.compositions if each.sex == sex]
        if own[0].year is None:
            name, shares, errors = _(fish.SEXES[sex]), np.array(own[0].proportions), 2 * np.array(own[0].std_errors)
            catches += [
                unlisted(draw.band(found.ages, (shares - errors).clip(0), shares + errors, name, fish.COLOURS[sex])),
                draw.line(found.ages, shares, name, fish.COLOURS[sex]),
            ]
        else:
            cells = [((e.year or 0) + side, *pair) for e in own for pair in zip(found.ages, e.proportions, strict=True)]
            catches.append(_bubbles(cells, sex, language, largest))
    if found.compositions[0].year is None:
        axes, caption = (_("Age"), _("Proportion")), _("The band reaches two standard errors to each side.")
    else:
        axes = _("Year"), _("Age")
        caption = _("A circle's area is that age's share of the year's fish. Strong year classes show as diagonals.")
    return [
        Plot(
            name="key",
            title=_("The key"),
            caption=_("A circle's area is that age's share of the aged fish in its length bin, over all years."),
            figure=draw.chart(keys, language, _("Length (cm)"), _("Age")),
        ),
        Plot(
            name="compositions",
            title=_("Proportions at age"),
            caption=caption,
            figure=draw.chart(catches, language, *axes, whole_x=True),
        ),
    ]


CALCULATOR = Calculator(
    group="estimate",
    name="age-length-key",
    title=N_("Age-length key"),
    summary=N_("Turn lengths into proportions at age, by sex and year, through the fish that were aged."),
    options=KeyOptions,
    finding=KeyFinding,
    function=_calculate,
    example=lambda: made_up.fish() | {"gear": "trap"},
    main_table="compositions",
)
