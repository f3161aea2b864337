"""A scenario's parameters as arrays. Where its draws differ, the last axis is the draw."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import Biology, biology_of
from blackcod.study.draws import with_settings
from blackcod.study.scenario import Scenario
from blackcod.study.stock import Stock
from blackcod.study.system import FisherySystem

_Given = TypeVar("_Given")


def stacked(given: Sequence[_Given], values_of: Callable[[_Given], Any] = lambda value: value) -> Any:
    """The values of each draw along a last axis; or, where all draws give the same, those values alone."""
    if all(each == given[0] for each in given):
        return values_of(given[0])
    return np.stack([values_of(each) for each in given], axis=-1)


def biology_by_draw(stock: Stock, draws: Sequence[Scenario]) -> Biology:
    return replace(
        biology_of(stock, draws[0]),
        natural_mortality=stacked([each.natural_mortality for each in draws], lambda m: stock.at_age(m).ravel()),
        steepness=stacked([each.steepness for each in draws]),
        b0=stacked([each.b0 for each in draws]),
    )


def start_by_draw(stock: Stock, draws: Sequence[Scenario]) -> tuple[Floats | None, dict[int, float | Floats]]:
    """Numbers by class, unless the stock starts unfished; and spawning biomass in earlier years."""
    starts = [each.start for each in draws if each.start]
    if not starts:
        return None, {}
    numbers = stacked([each.numbers for each in starts], lambda given: stock.at_age(given).ravel())
    earlier = [each.earlier_spawning_biomass for each in starts]
    return numbers, {year: stacked([each[year] for each in earlier]) for year in earlier[0]}


def selectivity_by_period(system: FisherySystem, draws: Sequence[Scenario]) -> dict[int, Floats]:
    """By the first year of each period: (gear, class), or (gear, class, draw)."""
    stock, alike = system.stock, all(each.gears == draws[0].gears for each in draws)
    by_draw = [with_settings(system.gears, each.gears) for each in (draws[:1] if alike else draws)]
    changes = {year for gears in by_draw for gear in gears for year in gear.selectivity_from}
    # A gear's selectivity usually outlasts another's period, and many draws share one.
    known: dict[int, Floats] = {}

    def by_class(given: Any) -> Floats:
        if id(given) not in known:
            known[id(given)] = stock.at_age(given, scale_curves=True).ravel()
        return known[id(given)]

    periods = {}
    for year in sorted({system.history.years.start, *changes}):
        values = np.array([[by_class(gear.selectivity_in(year)) for gear in gears] for gears in by_draw])
        periods[year] = values[0] if (values == values[0]).all() else np.moveaxis(values, 0, -1)
    return periods
