"""Weights over scenarios."""

import math
from collections.abc import Mapping

from blackcod.errors import refuse
from blackcod.study.kinds import AnyStudy

# By scenario name, in the study's order. All are above 0, and they sum to 1.
Weights = dict[str, float]


def default_weights(study: AnyStudy, scenario_set: str = "reference") -> Weights:
    given = {scenario.name: scenario.weight for scenario in study.scenarios if scenario.set == scenario_set}
    if not given:
        raise refuse(f"the study has no {scenario_set} scenarios", "set")
    return weights_from(study, given if any(given.values()) else dict.fromkeys(given, 1.0))


def weights_from(study: AnyStudy, given: Mapping[str, float] | None) -> Weights:
    """Relative weights, normalised. A scenario that is not named has none."""
    if given is None:
        return default_weights(study)
    for name, weight in given.items():
        study.scenario(name, "weights")
        if not (math.isfinite(weight) and 0 <= weight <= 1e12):
            raise refuse(f"{name} has the weight {weight:g}; give a number from 0 to 1e12", "weights")
    used = [scenario for scenario in study.scenarios if given.get(scenario.name, 0) > 0]
    if not used:
        raise refuse("all are zero; give at least one scenario a weight above 0", "weights")
    if len({scenario.set for scenario in used}) > 1:
        raise refuse("mix reference and robustness scenarios; weight one set at a time", "weights")
    total = math.fsum(given[scenario.name] for scenario in used)
    return {scenario.name: given[scenario.name] / total for scenario in used}


def parse_weights(text: str, field: str = "weights") -> dict[str, float]:
    """Weights written as `name:weight,name:weight`."""
    given: dict[str, float] = {}
    for pair in text.split(","):
        name, _, number = (part.strip() for part in pair.partition(":"))
        try:
            weight = float(number)
        except ValueError:
            raise refuse(f"{pair!r} is not a name and a weight; write a:0.6,b:0.4", field) from None
        if name in given:
            raise refuse(f"{name} is given twice; give it once", field)
        given[name] = weight
    return given


def written_weights(weights: Mapping[str, float]) -> str:
    return ",".join(f"{name}:{weight:.12g}" for name, weight in weights.items())


def weights_in(study: AnyStudy, text: str | None) -> Weights:
    """The weights that an address gives, or else the study's."""
    return weights_from(study, parse_weights(text) if text else None)
