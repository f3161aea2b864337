"""What results are judged and shown by, which a simulated study and imported results share."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, ClassVar, Generic, TypeVar

from pydantic import Field

from blackcod.errors import refuse
from blackcod.study import limits
from blackcod.study.fields import FORMAT_VERSION, Document, Label, LanguageCode, Name, Prose, Version, composed
from blackcod.study.objective import (
    BY_FISHERY,
    FISHING_RATIOS,
    Objective,
    Quantity,
    Statistic,
    check_by_fishery,
    series_name,
)
from blackcod.study.procedure import ProcedureBase
from blackcod.study.scenario import ScenarioBase
from blackcod.study.system import check_known, check_unique
from blackcod.study.validation import at_field

_Scenario = TypeVar("_Scenario", bound=ScenarioBase)
_Procedure = TypeVar("_Procedure", bound=ProcedureBase)


class StudyBase(Document, Generic[_Scenario, _Procedure]):
    imported: ClassVar[bool] = False

    version: Version = FORMAT_VERSION
    name: Name
    title: Label
    description: Prose | None = None
    notice: Prose | None = None
    source: Prose | None = None
    scenarios: Annotated[tuple[_Scenario, ...], Field(min_length=1, max_length=limits.MAX_SCENARIOS)]
    procedures: Annotated[tuple[_Procedure, ...], Field(min_length=1, max_length=limits.MAX_PROCEDURES)]
    objectives: Annotated[tuple[Objective, ...], Field(min_length=1, max_length=limits.MAX_STATISTICS)]
    statistics: Annotated[tuple[Statistic, ...], Field(max_length=limits.MAX_STATISTICS)] = ()
    translations: dict[LanguageCode, dict[Prose, Prose]] = {}

    @property
    @abstractmethod
    def past_years(self) -> range: ...

    @property
    @abstractmethod
    def projected_years(self) -> range: ...

    @property
    @abstractmethod
    def quantities(self) -> tuple[Quantity, ...]:
        """Those that its results have."""

    @property
    def fishery_labels(self) -> dict[str, str]:
        """By name, the fisheries whose own series a statistic may ask for."""
        return {}

    @property
    def by_fishery(self) -> bool:
        """Whether its results hold each fishery's series. They add half to a run's size, so only if they are used."""
        return "revenue" in self.quantities or any(each.fishery for each in (*self.objectives, *self.statistics))

    @property
    def kobe_axes(self) -> tuple[Quantity, ...]:
        """The quantities across and up a Kobe plot. Empty where it lacks one."""
        fishing = [each for each in FISHING_RATIOS if each in self.quantities]
        return ("stock_status", fishing[0]) if fishing and "stock_status" in self.quantities else ()

    def scenario(self, name: str, field: str = "scenario") -> _Scenario:
        scenarios = {scenario.name: scenario for scenario in self.scenarios}
        check_known(composed(name), scenarios, "scenarios", field)
        return scenarios[composed(name)]

    def procedure(self, label: str, field: str = "procedure") -> _Procedure:
        procedures = {procedure.label: procedure for procedure in self.procedures}
        check_known(composed(label), procedures, "procedures", field)
        return procedures[composed(label)]

    def statistic(self, identifier: str, field: str = "statistic") -> Statistic:
        statistics = {each.id: each for each in (*self.objectives, *self.statistics)}
        check_known(identifier, statistics, "statistics", field)
        return statistics[identifier]

    def check_quantity(self, quantity: str, field: str = "quantity") -> None:
        if quantity == "revenue" and quantity not in self.quantities and not self.imported:
            raise refuse("revenue needs prices; add them to the study", field)
        check_known(quantity, self.quantities, "quantities", field)

    def check_fishery(self, fishery: str) -> None:
        if not self.fishery_labels:
            raise refuse("these results are not by fishery; remove it", "fishery")
        check_known(fishery, self.fishery_labels, "fisheries", "fishery")

    def series_of(self, quantity: str, fishery: str | None) -> str:
        """The name of a series that its results hold."""
        self.check_quantity(quantity)
        if fishery:
            self.check_fishery(fishery := composed(fishery))
            check_by_fishery(quantity)
            if not self.by_fishery:
                raise refuse("this run kept only totals; add an objective or statistic for a fishery", "fishery")
        return series_name(quantity, fishery)

    def series_with_parts(self, quantity: str) -> list[str]:
        """A quantity, and then each fishery's part of it where the results hold those."""
        fisheries = self.fishery_labels if self.by_fishery and quantity in BY_FISHERY else ()
        return [quantity, *(series_name(quantity, name) for name in fisheries)]

    def check_statistic(self, statistic: Statistic) -> None:
        if statistic.quantity is None:
            raise refuse("`given` is for statistics that were imported as they are; choose another", "summary")
        self.check_quantity(statistic.quantity)
        if statistic.fishery:
            self.check_fishery(statistic.fishery)
        if lacking := [each for each in statistic.quantities if each not in self.quantities]:
            raise refuse(f"{statistic.summary} needs {lacking[0]}, which the study lacks; choose another", "summary")
        years = self.projected_years
        if not all(year in years for year in statistic.span):
            first, last = statistic.span
            raise refuse(
                f"{first} to {last} is outside the projected years; keep within {years[0]} to {years[-1]}",
                "years",
            )

    def _chosen(self, labels: Sequence[str] | None) -> tuple[_Procedure, ...]:
        if labels is None:
            return self.procedures
        if not labels:
            raise refuse("is empty; name at least one procedure, or leave it out for all", "procedures")
        return tuple(self.procedure(label, "procedures") for label in dict.fromkeys(map(composed, labels)))

    def _check_names_and_weights(self) -> None:
        check_unique((scenario.name for scenario in self.scenarios), "scenarios")
        check_unique((procedure.label for procedure in self.procedures), "procedures")
        check_unique((each.id for each in (*self.objectives, *self.statistics)), "objectives")
        if not any(scenario.weight > 0 and scenario.set == "reference" for scenario in self.scenarios):
            raise refuse(
                "the reference set's weights are all zero; give at least one a weight above 0",
                "scenarios[].weight",
            )

    def _check_statistics(self) -> None:
        for field, statistics in (("objectives", self.objectives), ("statistics", self.statistics)):
            for position, statistic in enumerate(statistics):
                with at_field(f"{field}[{position}]"):
                    self.check_statistic(statistic)
