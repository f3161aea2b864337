"""What the sliders for the scenario weights show."""

from dataclasses import dataclass
from functools import cached_property

from blackcod.figures.recent import Recent
from blackcod.language.catalog import Language
from blackcod.language.tipping import tipping_sentences
from blackcod.performance.results import Results
from blackcod.performance.tipping import TippingPoint, tipping_points
from blackcod.performance.weights import Weights, default_weights, written_weights
from blackcod.study.kinds import AnyProcedure
from blackcod.study.scenario import ScenarioBase

_points = Recent[list[TippingPoint]](64)


@dataclass(frozen=True)
class Weighting:
    results: Results
    weights: Weights
    procedures: list[AnyProcedure]
    language: Language

    @property
    def scenario_set(self) -> str:
        return self.results.study.scenario(next(iter(self.weights))).set

    @property
    def sliders(self) -> list[tuple[ScenarioBase, float]]:
        """Every scenario of the set, with its weight."""
        scenarios = self.results.study.scenarios
        return [(each, self.weights.get(each.name, 0.0)) for each in scenarios if each.set == self.scenario_set]

    @property
    def defaults(self) -> dict[str, str]:
        """For each set that the study has, the address's `weights` that gives the study's own."""
        study = self.results.study
        if all(scenario.set == "reference" for scenario in study.scenarios):
            return {"reference": ""}
        return {"reference": "", "robustness": written_weights(default_weights(study, "robustness"))}

    @cached_property
    def tipping(self) -> list[str]:
        """How far a weight must move before the leader changes. Empty where there is no weight to move."""
        if len(self.sliders) < 2 or all(procedure.reference for procedure in self.procedures):
            return []
        key = tuple(self.weights.items()), tuple(each.label for each in self.procedures)
        points = _points.get(self.results, key, lambda: tipping_points(self.results, self.weights, self.procedures))
        return tipping_sentences(points, self.results.study, self.language)
