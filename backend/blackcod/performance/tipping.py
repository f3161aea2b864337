"""How far a scenario's weight must move before another procedure leads."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from blackcod.compiled import Floats
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Standing, Verdict
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Objective

_NO_ERRORS = np.zeros(0)


@dataclass(frozen=True)
class TippingPoint:
    """Past `tips_at`, with the other scenarios in proportion, `leader` is first.

    It may be the same procedure as before, if it then passes or fails the minimum standards anew.
    """

    scenario: str
    weight: float
    tips_at: float
    leader: str
    meets_minimum_standards: bool


def tipping_points(results: Results, weights: Weights, procedures: Sequence[AnyProcedure]) -> list[TippingPoint]:
    """For each scenario of the set, the nearest change of leader upwards and downwards. The nearest come first."""
    study, objectives = results.study, results.objectives
    ranked = [procedure for procedure in procedures if not procedure.reference]
    own_set = study.scenario(next(iter(weights))).set
    everywhere = {
        scenario.name: weights.get(scenario.name, 0.0)
        for scenario in study.scenarios
        if scenario.set == own_set and all((scenario.name, each.label) in results.cells for each in ranked)
    }
    if not ranked or not weights.keys() <= everywhere.keys():
        return []
    values = np.array(
        [
            [
                [each.value for each in results.by_scenario(objective, p.label, everywhere).values()]
                for objective in objectives
            ]
            for p in ranked
        ]
    )
    return tipping_points_of(ranked, objectives, values, everywhere)


def tipping_points_of(
    procedures: Sequence[AnyProcedure], objectives: Sequence[Objective], values: Floats, weights: dict[str, float]
) -> list[TippingPoint]:
    """`values` is (procedure, objective, scenario), and `weights` sum to 1 but may hold zeros."""

    def leader_at(table: Floats) -> tuple[int, bool]:
        everyone = [
            Standing(
                procedure, tuple(Verdict(o, Estimate(v, _NO_ERRORS)) for o, v in zip(objectives, row, strict=True))
            )
            for procedure, row in zip(procedures, table.round(12).tolist(), strict=True)
        ]
        best = min(range(len(everyone)), key=lambda each: everyone[each].order)
        return best, everyone[best].meets_standards

    shares = np.array(list(weights.values()))
    leader = leader_at(values @ shares)
    required = np.array([np.nan if each.required is None else each.required for each in objectives])
    points = []
    for position, (scenario, weight) in enumerate(weights.items()):
        others = np.where(np.arange(shares.size) == position, 0, shares)
        if not others.any():
            continue
        # Every value is a straight line in this weight, so the order can change only where two lines cross.
        without = values @ (others / others.sum())
        slope = values[..., position] - without
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = np.append(
                (required - without) / slope, (without[leader[0]] - without) / (slope - slope[leader[0]])
            )
        for end in (0.0, 1.0):
            on_the_way = crossings[(crossings > min(weight, end)) & (crossings < max(weight, end))]
            for near, far in pairwise(sorted({weight, end, *on_the_way.tolist()}, reverse=end < weight)):
                best, passes = leader_at(without + slope * (near + far) / 2)
                if (best, passes) != leader:
                    points.append(TippingPoint(scenario, weight, near, procedures[best].label, passes))
                    break
    return sorted(points, key=lambda point: abs(point.tips_at - point.weight))
