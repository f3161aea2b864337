"""The levels against which a quantity is judged: the limit, the target and the objectives' thresholds."""

from dataclasses import dataclass
from typing import Literal

from blackcod.performance.cell import reference_of, series_behind
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights
from blackcod.population.baseline import Baseline
from blackcod.study.objective import Multiple, Objective


@dataclass(frozen=True)
class Level:
    """`value` is in the quantity's own unit, and is a weighted mean where the scenarios differ."""

    kind: Literal["limit", "b_msy", "u_msy", "f_msy", "objective"]
    value: float
    name: str = ""


def levels_of(results: Results, quantity: str, weights: Weights, replicate: int | None = None) -> list[Level]:
    """The limit is the threshold of the first minimum standard on spawning biomass.

    Where a scenario has draws, levels are the central ones, or those of a `replicate` counted from 0.
    """
    if not results.complete(weights):
        return []
    if results.study.imported:
        return _imported_levels(results, quantity)
    series, baselines = series_behind(quantity), [(results.baseline(name), share) for name, share in weights.items()]
    if replicate is not None:
        baselines = [(each.of_replicate(replicate), share) for each, share in baselines]

    def in_unit(amount: Multiple | Objective) -> float:
        return sum(share * _amount(amount, each) / reference_of(quantity, each) for each, share in baselines)

    judged = [each for each in results.objectives if each.threshold and series_behind(each.series) == series]
    if series == "spawning_biomass":
        limits = [Level("limit", in_unit(each)) for each in judged if each.minimum_standard]
        return [*limits[:1], Level("b_msy", in_unit(Multiple(of="b_msy")))]
    levels = [Level("objective", in_unit(each), each.name) for each in judged]
    return [Level("u_msy", in_unit(Multiple(of="u_msy"))), *levels] if series == "harvest_rate" else levels


def _imported_levels(results: Results, quantity: str) -> list[Level]:
    """With no reference points, a level holds only for the very quantity that it was set on."""
    ones: dict[str, Level] = {
        "stock_status": Level("b_msy", 1),
        "fishing_pressure": Level("u_msy", 1),
        "fishing_mortality_ratio": Level("f_msy", 1),
    }
    levels = {1.0: ones[quantity]} if quantity in ones else {}
    for each in results.objectives:
        if each.quantity == quantity and isinstance(each.threshold, int | float):
            limit = each.minimum_standard and series_behind(quantity) == "spawning_biomass"
            levels.setdefault(each.threshold, Level("limit" if limit else "objective", each.threshold, each.name))
    return list(levels.values())


def _amount(level: Multiple | Objective, baseline: Baseline) -> float:
    """In the unit of the stored series."""
    if isinstance(level, Multiple):
        return level.times * float(getattr(baseline.reference_points, level.of))
    if isinstance(level.threshold, Multiple):
        return _amount(level.threshold, baseline)
    return (level.threshold or 0) * reference_of(level.quantities[0], baseline)
