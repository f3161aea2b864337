"""Verdicts on the objectives, and the order of the procedures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from blackcod.performance.estimate import CLOSE, Estimate
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Objective, Statistic

_STORED_PRECISION = 1.2e-7


@dataclass(frozen=True)
class Verdict:
    """`met` is None for an objective with no required level."""

    objective: Objective
    estimate: Estimate

    @property
    def margin(self) -> float:
        """How far the value is on the good side of the required level."""
        required = self.objective.required or 0
        gap = self.estimate.value - required
        # A TAC held at a floor of 700.1 t is stored as 700.09998.
        level = not self.objective.is_probability and abs(gap) <= _STORED_PRECISION * abs(required)
        return 0.0 if level else self.objective.sign * gap

    @property
    def met(self) -> bool | None:
        return None if self.objective.required is None else self.margin >= 0

    @property
    def too_close(self) -> bool:
        """A worst case passes only if every scenario does, so a doubt about any of them is a doubt about it."""
        required = self.objective.required
        candidates = (self.estimate, *(self.estimate.worst_of if self.met else ()))
        return required is not None and any(each.is_close_to(required) for each in candidates)


def verdict_on(statistic: Statistic, estimate: Estimate) -> Verdict | None:
    """None for a statistic that is not an objective."""
    return Verdict(statistic, estimate) if isinstance(statistic, Objective) else None


@dataclass(frozen=True)
class Standing:
    """Where a procedure stands. Verdicts are in order of priority, and a reference has no rank."""

    procedure: AnyProcedure
    verdicts: tuple[Verdict, ...]
    rank: int | None = None
    too_close_to_next: bool = False

    @property
    def failed_standard(self) -> Verdict | None:
        """The first minimum standard that is not met."""
        return next((v for v in self.verdicts if v.objective.minimum_standard and not v.met), None)

    @property
    def meets_standards(self) -> bool:
        return self.failed_standard is None

    @property
    def standards_too_close(self) -> bool:
        """Whether simulation error could change `meets_standards`."""
        standards = [verdict for verdict in self.verdicts if verdict.objective.minimum_standard]
        return any(v.too_close for v in standards) and all(v.met or v.too_close for v in standards)

    @property
    def deciding(self) -> Verdict:
        """What orders procedures that have met and failed the same objectives."""
        return self.failed_standard or self.verdicts[-1]

    @property
    def order(self) -> tuple[tuple[int, ...], float]:
        return self.pattern, -self.deciding.margin

    @property
    def pattern(self) -> tuple[int, ...]:
        """Lower is better: all who meet the standards, by what else they meet, and then the rest."""
        if self.failed_standard:
            return 1, -[id(verdict) for verdict in self.verdicts].index(id(self.failed_standard))
        return 0, *(verdict.met is False for verdict in self.verdicts)


def standings(
    results: Results, weights: Weights, *, worst: bool = False, procedures: Sequence[AnyProcedure] | None = None
) -> list[Standing]:
    """These procedures, or all that have results in these scenarios: best first, with the references last."""
    objectives = results.objectives
    procedures = results.complete(weights) if procedures is None else procedures
    estimates = {
        procedure.label: [results.estimate(each, procedure.label, weights, worst=worst) for each in objectives]
        for procedure in procedures
    }
    return rank(procedures, objectives, estimates)


def rank(
    procedures: Sequence[AnyProcedure],
    objectives: Sequence[Objective],
    estimates: Mapping[str, Sequence[Estimate]],
) -> list[Standing]:
    """`objectives` are in order of priority, and `estimates` gives each procedure's in that order."""
    everyone = [Standing(p, tuple(map(Verdict, objectives, estimates[p.label]))) for p in procedures]
    ordered = sorted(
        (standing for standing in everyone if not standing.procedure.reference),
        key=lambda standing: standing.order,
    )
    ranked = [
        replace(standing, rank=place, too_close_to_next=place < len(ordered) and _close(standing, ordered[place]))
        for place, standing in enumerate(ordered, 1)
    ]
    return ranked + [standing for standing in everyone if standing.procedure.reference]


def _close(better: Standing, worse: Standing) -> bool:
    """Whether simulation error could account for the order of two neighbours."""
    if better.pattern == worse.pattern:
        difference = better.deciding.estimate - worse.deciding.estimate
        return abs(difference.value) <= CLOSE * difference.std_error
    if better.meets_standards != worse.meets_standards:
        return better.standards_too_close or worse.standards_too_close
    pairs = sorted(zip(better.verdicts, worse.verdicts, strict=True), key=lambda p: not p[0].objective.minimum_standard)
    one, other = next(pair for pair in pairs if pair[0].met != pair[1].met)
    return one.too_close or other.too_close
