"""What one unit of each gear's fishing mortality does to each class."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import share_above
from blackcod.study.stock import Gear, Stock


class Fleet(NamedTuple):
    """Arrays are (gear, class) or (gear, class, replicate), and all but `killed` are in kg per fish."""

    killed: Floats  # S (P + (1 − P) d), as in OM.17
    selected: Floats
    landed: Floats
    legal_landed: Floats
    released: Floats
    is_fishery: Floats  # by gear: 1, or 0 for a survey


class Handling:
    """What the gears do with the fish that they catch, under a procedure's size limit or else the stock's."""

    def __init__(self, stock: Stock, gears: Sequence[Gear], size_limit: float | None = None) -> None:
        self._weight = np.array([stock.at_age(gear.catch_weight or stock.weight).ravel() for gear in gears])
        self._retained = np.array([_share_retained(stock, gear, size_limit) for gear in gears])
        self._dying = self._retained + (1 - self._retained) * [[gear.release_mortality] for gear in gears]
        self._legal = np.minimum(self._retained, share_above(stock, stock.size_limit))
        self._is_fishery = np.array([float(gear.kind == "fishery") for gear in gears])

    def fleet(self, selectivity: Floats) -> Fleet:
        """The fleet with this selectivity: (gear, class), or (gear, class, replicate)."""
        selectivity = np.ascontiguousarray(selectivity)
        weight, retained, dying, legal = (
            each[..., None] if selectivity.ndim == 3 else each
            for each in (self._weight, self._retained, self._dying, self._legal)
        )
        selected = selectivity * weight
        return Fleet(
            killed=selectivity * dying,
            selected=selected,
            landed=selected * retained,
            legal_landed=selected * legal,
            released=selected * (1 - retained),
            is_fishery=self._is_fishery,
        )


def selectivity_in(year: int, stock: Stock, gears: Sequence[Gear]) -> Floats:
    """(gear, class)."""
    return np.array([stock.at_age(gear.selectivity_in(year), scale_curves=True).ravel() for gear in gears])


def fleet_in(year: int, stock: Stock, gears: Sequence[Gear], size_limit: float | None = None) -> Fleet:
    """The gears in a year, under a procedure's size limit or else the stock's current rule."""
    return Handling(stock, gears, size_limit).fleet(selectivity_in(year, stock, gears))


def fleets_of(years: range, selectivity: Mapping[int, Floats], build: Callable[[Floats], Fleet]) -> dict[int, Fleet]:
    """The fleet of each year, from selectivity by the first year of each period. A period's years share one."""
    period_of = {year: max(first for first in selectivity if first <= year) for year in years}
    fleets = {first: build(selectivity[first]) for first in set(period_of.values())}
    return {year: fleets[first] for year, first in period_of.items()}


def _share_retained(stock: Stock, gear: Gear, size_limit: float | None) -> Floats:
    if gear.retention is not None and (size_limit is None or gear.kind == "survey"):
        return stock.at_age(gear.retention).ravel()
    if gear.kind == "survey":
        return share_above(stock, 0)
    return share_above(stock, stock.size_limit if size_limit is None else size_limit)
