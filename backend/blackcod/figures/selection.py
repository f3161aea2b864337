"""A run's results, seen through a scope."""

from collections.abc import Hashable
from functools import cached_property, partial

from blackcod.errors import ConflictError
from blackcod.figures.recent import Recent
from blackcod.figures.style import colour_at, symbol_at
from blackcod.figures.view import Scope
from blackcod.figures.weighting import Weighting
from blackcod.language.catalog import Language
from blackcod.language.definitions import scenario_title
from blackcod.language.measures import Measure, offered_quantities
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Standing, standings
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights, weights_in
from blackcod.study.kinds import AnyProcedure, simulated
from blackcod.study.objective import BY_FISHERY, Quantity, Statistic
from blackcod.study.scenario import WEIGHTED, WORST
from blackcod.study.study import Study

_OF_STOCK: tuple[Quantity, ...] = ("depletion", "stock_status", "spawning_biomass", "total_biomass")
_OF_CATCH: tuple[Quantity, ...] = ("catch", "tac", "removals")
_standings = Recent[list[Standing]](4)


class Selection:
    """`weights` are the reader's. `mixture` is what is shown: those weights, or a single scenario."""

    def __init__(self, results: Results, scope: Scope) -> None:
        self.results = results
        self.study = study = results.study
        self.scope = scope
        self.language = Language.of(scope.lang, study)
        self.weights = weights_in(study, scope.weights)
        self.worst = scope.scenario == WORST
        single = scope.scenario not in (WEIGHTED, WORST)
        self.mixture: Weights = {study.scenario(scope.scenario).name: 1.0} if single else self.weights
        chosen = {study.procedure(label).label for label in scope.procedure}
        self.shown = [each for each in results.complete(self.mixture) if not chosen or each.label in chosen]
        # Reference procedures are grey, so they come last and use up no colour.
        in_turn = sorted(study.procedures, key=lambda each: each.reference)
        self._positions = {procedure.label: position for position, procedure in enumerate(in_turn)}

    @property
    def key(self) -> Hashable:
        """Equal for selections of the same results that have the same statistics."""
        return tuple(self.mixture.items()), self.worst, tuple(each.label for each in self.shown)

    @cached_property
    def standings(self) -> list[Standing]:
        rank = partial(standings, self.results, self.mixture, worst=self.worst, procedures=self.shown)
        return _standings.get(self.results, self.key, rank)

    @property
    def procedures(self) -> list[AnyProcedure]:
        """Those shown, in order of rank."""
        return [standing.procedure for standing in self.standings]

    @cached_property
    def weighting(self) -> Weighting:
        return Weighting(self.results, self.weights, self.shown, self.language)

    @property
    def simulated(self) -> Study:
        """The study, for whatever needs its operating model. Imported results are refused."""
        return simulated(self.study)

    @property
    def quantities(self) -> list[tuple[Quantity, str]]:
        """Those that may be shown, with their titles."""
        return offered_quantities(self.study, self.language)

    @property
    def headline(self) -> list[Quantity]:
        """A quantity of the stock and one of the catch, as far as the study has them."""
        found = ([each for each in kind if each in self.study.quantities] for kind in (_OF_STOCK, _OF_CATCH))
        return [each[0] for each in found if each]

    def quantity(self, wanted: Quantity) -> Quantity:
        """Imported results may lack the quantity that is shown by default. The nearest then stands in for it."""
        if wanted == "depletion":
            wanted = next(iter([*self.headline, *self.study.quantities]), wanted)
        self.study.check_quantity(wanted)
        return wanted

    def fisheries(self, quantity: Quantity) -> dict[str, str]:
        """By name, the titles of those whose own part of this quantity may be shown."""
        labels = self.study.fishery_labels if self.study.by_fishery and quantity in BY_FISHERY else {}
        return {name: self.language.own(label) for name, label in labels.items()}

    @property
    def scenario_set(self) -> str:
        """The set that the reader's weights are over."""
        return self.weighting.scenario_set

    @property
    def title(self) -> str:
        """Which scenarios the statistics are of."""
        _ = self.language.gettext
        if not self.worst:
            return self.pooled_title
        return (
            _("Worst of the robustness scenarios") if self.scenario_set == "robustness" else _("Worst of the scenarios")
        )

    @property
    def pooled_title(self) -> str:
        """Which scenarios a figure of replicates is of. It has no worst case."""
        _ = self.language.gettext
        if self.scope.scenario not in (WEIGHTED, WORST):
            return scenario_title(self.study.scenario(self.scope.scenario), self.language)
        return _("Robustness scenarios, weighted") if self.scenario_set == "robustness" else _("Scenarios, weighted")

    def one(self, label: str | None, place: int = 0) -> AnyProcedure:
        """The procedure with this label or, for None, the one at this place among those shown."""
        if label is not None:
            return self.study.procedure(label)
        if not self.procedures:
            raise ConflictError("none of the chosen procedures has results in these scenarios yet")
        return self.procedures[min(place, len(self.procedures) - 1)]

    def estimate(self, statistic: Statistic, procedure: AnyProcedure) -> Estimate:
        return self.results.estimate(statistic, procedure.label, self.mixture, worst=self.worst)

    def measure(self, statistic: Statistic) -> Measure:
        largest = max((abs(self.estimate(statistic, each).value) for each in self.shown), default=0)
        return Measure.of(statistic, self.language, largest)

    def failed_assessments(self) -> dict[str, tuple[int, int]]:
        """For each procedure with assessments that did not converge: how many, and of how many."""
        counts = {each.label: self.results.failed_assessments(each, self.mixture) for each in self.procedures}
        return {label: count for label, count in counts.items() if count[0]}

    def colour(self, procedure: AnyProcedure) -> str:
        """It does not depend on which procedures are shown, or on their ranks."""
        return colour_at(self._positions[procedure.label], reference=procedure.reference)

    def symbol(self, procedure: AnyProcedure) -> str:
        return symbol_at(self._positions[procedure.label])
