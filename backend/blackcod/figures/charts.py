"""Every figure, by the name that it has in addresses."""

from collections.abc import Callable

from blackcod.errors import NotFoundError
from blackcod.figures.box import box_chart
from blackcod.figures.inside import inside_chart
from blackcod.figures.kobe import kobe_chart, kobe_shares_chart
from blackcod.figures.projection import projection_chart
from blackcod.figures.radar import radar_chart
from blackcod.figures.scenarios import scenario_fits_chart, scenario_history_chart
from blackcod.figures.selection import Selection
from blackcod.figures.settling import settling_chart
from blackcod.figures.style import Chart
from blackcod.figures.tradeoff import tradeoff_chart
from blackcod.figures.view import View
from blackcod.study.kinds import simulated

CHARTS: dict[str, Callable[[Selection, View], Chart]] = {
    "projection": projection_chart,
    "tradeoff": tradeoff_chart,
    "box": box_chart,
    "kobe": kobe_chart,
    "kobe-shares": kobe_shares_chart,
    "inside": inside_chart,
    "scenario-history": scenario_history_chart,
    "scenario-fits": scenario_fits_chart,
    "radar": radar_chart,
    "settling": settling_chart,
}
_OF_THE_MODEL = ("inside", "scenario-history", "scenario-fits")


def chart(name: str, selection: Selection, view: View) -> Chart:
    if name not in CHARTS:
        raise NotFoundError(f"there is no figure {name!r}; choose from {', '.join(CHARTS)}")
    if name in _OF_THE_MODEL:
        simulated(selection.study)
    return CHARTS[name](selection, view)
