"""A run's results: statistics computed on request from the series of its cells."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from blackcod.errors import ConflictError
from blackcod.performance.estimate import Estimate, weighted_sum
from blackcod.performance.imported import AnyCell
from blackcod.performance.statistics import by_replicate, estimate_of
from blackcod.performance.weights import Weights
from blackcod.population.baseline import Baseline
from blackcod.study.imported import ImportedProcedure
from blackcod.study.kinds import AnyProcedure, AnyStudy
from blackcod.study.objective import Objective, Statistic
from blackcod.study.scenario import WEIGHTED

_MOST_REMEMBERED = 16  # definitions of a statistic, beyond the study's own


@dataclass(frozen=True)
class Row:
    """One line of the performance table."""

    scenario: str
    procedure: str
    statistic: str
    value: float
    std_error: float | None


def combined(statistic: Statistic, estimates: Mapping[str, Estimate], weights: Weights, *, worst: bool) -> Estimate:
    """The weighted mean of the scenarios' statistics, or the worst of them."""
    if worst:
        lowest = min(estimates.values(), key=lambda each: statistic.sign * each.value)
        return replace(lowest, worst_of=tuple(estimates.values()))
    return weighted_sum((weights[name], each) for name, each in estimates.items())


class Results:
    """`cells` is by (scenario, procedure), and lacks any that failed or are not yet computed."""

    def __init__(self, study: AnyStudy, cells: Mapping[tuple[str, str], AnyCell]) -> None:
        self.study = study
        self.cells = cells
        self._estimates: dict[str, dict[tuple[str, str], Estimate]] = {}
        self._failures: dict[tuple[str, str], int] = {}

    @property
    def objectives(self) -> list[Objective]:
        return sorted(self.study.objectives, key=lambda objective: objective.priority)

    @property
    def statistics(self) -> list[Statistic]:
        return [*self.objectives, *self.study.statistics]

    def complete(self, weights: Weights) -> list[AnyProcedure]:
        """The procedures that have results in every one of these scenarios."""
        return [p for p in self.study.procedures if all((name, p.label) in self.cells for name in weights)]

    def cell(self, scenario: str, procedure: str) -> AnyCell:
        self.study.scenario(scenario)
        self.study.procedure(procedure)
        if (scenario, procedure) not in self.cells:
            raise ConflictError(f"{procedure} has no results in the scenario {scenario} yet")
        return self.cells[scenario, procedure]

    def check_replicated(self) -> None:
        if self.study.replicates == 1:
            raise ConflictError(
                "these statistics were imported with no replicates, so their spread and error are unknown"
            )

    def baseline(self, scenario: str) -> Baseline:
        for (name, _), cell in self.cells.items():
            if name == scenario:
                return cell.baseline
        raise ConflictError(f"the scenario {scenario} has no results yet")

    def by_scenario(self, statistic: Statistic, procedure: str, scenarios: Weights) -> dict[str, Estimate]:
        if len(self._estimates) > len(self.study.objectives) + len(self.study.statistics) + _MOST_REMEMBERED:
            self._estimates = {}
        known = self._estimates.setdefault(statistic.definition(), {})
        for name in scenarios:
            if (name, procedure) not in known:
                known[name, procedure] = estimate_of(statistic, by_replicate(statistic, self.cell(name, procedure)))
        return {name: known[name, procedure] for name in scenarios}

    def estimate(self, statistic: Statistic, procedure: str, weights: Weights, *, worst: bool = False) -> Estimate:
        return combined(statistic, self.by_scenario(statistic, procedure, weights), weights, worst=worst)

    def rows(self, weights: Weights, statistics: list[Statistic] | None = None) -> list[Row]:
        """Every statistic of every procedure: in each scenario, then weighted."""
        tables = [(scenario.name, {scenario.name: 1.0}) for scenario in self.study.scenarios]
        return [
            Row(name, procedure.label, statistic.id, estimate.value, estimate.known_error)
            for name, each in [*tables, (WEIGHTED, weights)]
            for procedure in self.complete(each)
            for statistic in statistics or self.statistics
            for estimate in [self.estimate(statistic, procedure.label, each)]
        ]

    def failed_assessments(self, procedure: AnyProcedure, scenarios: Weights) -> tuple[int, int]:
        """How many assessments did not converge in these scenarios, and of how many."""
        if isinstance(procedure, ImportedProcedure):
            return 0, 0
        for key in ((name, procedure.label) for name in scenarios):
            if key not in self._failures:
                self._failures[key] = int(np.count_nonzero(self.cell(*key).read("assessment_failed")))
        failed = sum(self._failures[name, procedure.label] for name in scenarios)
        return failed, len(scenarios) * self.study.replicates * len(
            self.study.projected_years[:: procedure.assessment.interval]
        )
