"""A scenario's parameters as arrays. Where its draws differ, the last axis is the draw."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import Biology, biology_of, in_columns
from blackcod.study.curves import AtAge, Curve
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
    periods = {}
    for year in sorted({system.history.years.start, *changes}):
        by_gear = [
            _selectivity(stock, [gear.selectivity_in(year) for gear in own]) for own in zip(*by_draw, strict=True)
        ]
        values = np.stack(np.broadcast_arrays(*by_gear))
        periods[year] = values[..., 0] if values.shape[-1] == 1 else values
    return periods


def _selectivity(stock: Stock, given: Sequence[AtAge]) -> Floats:
    """One gear's, as (class, 1 or draw)."""
    first = given[0]
    if (
        isinstance(first, Curve)
        and all(type(each) is type(first) for each in given)
        and given.count(first) < len(given)
    ):
        # One curve with a column of values for each parameter is far quicker than a curve for each draw.
        columns = {key: np.array([[getattr(each, key)] for each in given]) for key, _ in first if key != "curve"}
        curves, ages = first.model_copy(update=columns), np.array(stock.ages, dtype=float)
        along = stock.at_age(stock.length or 0.0) if first.of_length else [ages] * stock.sexes
        with np.errstate(all="ignore"):
            by_sex = [values / values.max(axis=1, keepdims=True) for values in map(curves.at, along)]
        if np.isfinite(by_sex).all():
            return np.hstack(by_sex).T
    return in_columns(stacked(given, lambda each: stock.at_age(each, scale_curves=True).ravel()))
