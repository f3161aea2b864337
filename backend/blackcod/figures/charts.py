"""Every figure, by the name that it has in addresses."""

from collections.abc import Callable

from blackcod.errors import NotFoundError
from blackcod.figures.projection import projection_chart
from blackcod.figures.radar import radar_chart
from blackcod.figures.selection import Selection
from blackcod.figures.settling import settling_chart
from blackcod.figures.style import Chart
from blackcod.figures.view import View

CHARTS: dict[str, Callable[[Selection, View], Chart]] = {
    "projection": projection_chart,
    "radar": radar_chart,
    "settling": settling_chart,
}


def chart(name: str, selection: Selection, view: View) -> Chart:
    if name not in CHARTS:
        raise NotFoundError(f"there is no figure {name!r}; choose from {', '.join(CHARTS)}")
    return CHARTS[name](selection, view)
