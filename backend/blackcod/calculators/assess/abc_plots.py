"""The plots of `assess abc`."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from blackcod.calculators.assess.common import SEX_TITLES
from blackcod.calculators.finding import Plot
from blackcod.figures import estimates as draw
from blackcod.figures.style import Plotly
from blackcod.language.catalog import Language

if TYPE_CHECKING:
    from blackcod.compiled import Floats
    from blackcod.management.per_recruit import Schedules


def per_recruit(
    schedules: "Schedules", percents: Sequence[float], fs: Sequence[float], language: Language
) -> list[Plot]:
    from blackcod.management.per_recruit import percent_of_unfished, yield_per_recruit

    _ = language.gettext
    kept = _against_f(lambda f: percent_of_unfished(schedules, f), percents, fs, _("Spawners kept, in %"), language)
    taken = _against_f(lambda f: yield_per_recruit(schedules, f), percents, fs, _("Yield per recruit, in kg"), language)
    return [
        Plot(
            name="spawners-per-recruit",
            title=_("Spawners per recruit"),
            caption=_("A female recruit's spawning over her life, as a percentage of that with no fishing."),
            figure=kept,
        ),
        Plot(
            name="yield-per-recruit",
            title=_("Yield per recruit"),
            caption=_(
                "The catch from one recruit over its life. It takes no account of fewer spawners giving fewer recruits."
            ),
            figure=taken,
        ),
    ]


def catch(
    schedules: "Schedules",
    numbers: "Floats",
    percents: Sequence[float],
    fs: Sequence[float],
    unit: str,
    language: Language,
) -> Plot:
    from blackcod.management.allowable_catch import allowable_catch

    _ = language.gettext
    figure = _against_f(
        lambda f: allowable_catch(schedules, numbers, f), percents, fs, f"{_('ABC')} ({unit})", language
    )
    caption = _(
        "Next year's catch at each F. The points are the targets, by the percentage of spawners that they keep."
    )
    return Plot(name="abc", title=_("Allowable biological catch"), caption=caption, figure=figure)


def forecast(sexes: Sequence[str], ages: range, exploited: "Floats", language: Language) -> Plot:
    _ = language.gettext
    traces = [draw.bars(ages, exploited[at], _(SEX_TITLES[sex]), at + 1) for at, sex in enumerate(sexes)]
    return Plot(
        name="forecast",
        title=_("Exploited abundance next year"),
        caption=_("The last age holds all older fish. The first is taken to recruit as it did this year."),
        figure=draw.chart(traces, language, _("Age"), _("Abundance, in fish"), whole_x=True, barmode="stack"),
    )


def _against_f(
    curve: Callable[["Floats"], "Floats"],
    percents: Sequence[float],
    fs: Sequence[float],
    title: str,
    language: Language,
) -> Plotly:
    import numpy as np

    grid = np.linspace(0, 1.6 * max(fs) or 0.2, 80)
    heights = curve(grid)
    targets = draw.marks(fs, curve(np.array(fs)), [language.percent(each / 100, None) for each in percents])
    targets["textposition"] = "bottom right" if heights[-1] > heights[0] else "top right"
    return draw.chart([draw.line(grid, heights, title), targets], language, language.gettext("Fully selected F"), title)
