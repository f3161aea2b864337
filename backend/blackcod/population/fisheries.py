"""Each fishery's own catch, releases and revenue."""

import numpy as np

from blackcod.compiled import Floats
from blackcod.study.objective import series_name
from blackcod.study.system import FisherySystem


def prices_by_class(system: FisherySystem) -> Floats | None:
    """Of a round kg, as (gear, class). Each class sells at the price of its mean weight in the gear's catch."""
    if system.prices is None:
        return None
    weights = [system.stock.at_age(gear.catch_weight or system.stock.weight).ravel() for gear in system.gears]
    return system.prices.per_kg(np.array(weights))


def fishery_series(system: FisherySystem, landings: Floats, releases: Floats, revenue: Floats) -> dict[str, Floats]:
    """From (year, gear, replicate) to (year, replicate), by name. Without prices, revenue is left out."""
    by_gear = {"catch": landings, "releases": releases} | ({"revenue": revenue} if system.prices else {})
    positions = {gear.name: system.gear_names.index(gear.name) for gear in system.fisheries}
    series = {
        series_name(quantity, name): values[:, position]
        for quantity, values in by_gear.items()
        for name, position in positions.items()
    }
    if system.prices:
        series["revenue"] = sum((revenue[:, each] for each in positions.values()), np.zeros(()))
    return series
