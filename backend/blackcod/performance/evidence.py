"""How one procedure stood at one moment, in a form that can be kept for good."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

from pydantic import BaseModel, Field

from blackcod.performance.ranking import Standing
from blackcod.performance.weights import Weights
from blackcod.study.kinds import AnyProcedure, AnyStudy
from blackcod.study.objective import Objective
from blackcod.study.scenario import WEIGHTED, WORST


class ScenarioChoice(BaseModel, frozen=True):
    """The scenarios that some results are of."""

    scenario: str = Field(description="`weighted`, `worst`, or a scenario's name.")
    set: str = Field(description="`reference` or `robustness`.")
    weights: Weights = Field(description="They sum to 1. For `worst`, they only say which scenarios count.")
    labels: dict[str, str] = Field(description="Each of those scenarios in plain words.")

    @classmethod
    def of(cls, study: AnyStudy, scenario: str, weights: Weights) -> Self:
        mixture = weights if scenario in (WEIGHTED, WORST) else {scenario: 1.0}
        used = [study.scenario(name) for name in mixture]
        labels = {each.name: each.label or each.name for each in used}
        return cls(scenario=scenario, set=used[0].set, weights=mixture, labels=labels)


class RecordedVerdict(BaseModel, frozen=True):
    """`met` is null for an objective with no required level."""

    objective: Objective
    value: float
    std_error: float | None
    met: bool | None
    too_close_to_call: bool


class Evidence(BaseModel, frozen=True):
    """What was known of a procedure when it was chosen, and what reproduces that."""

    procedure: AnyProcedure
    scenarios: ScenarioChoice
    verdicts: list[RecordedVerdict] = Field(description="One for each objective, in order of priority.")
    meets_minimum_standards: bool
    rank: int | None = Field(description="Its place in `ranking`. A reference procedure has none.")
    ranking: list[str] = Field(description="The procedures that were compared, best first, without references.")
    too_close_to: list[str] = Field(description="Its neighbours in the ranking that lie within simulation error.")
    replicates: int
    seed: int | None = Field(description="Imported results have none.")
    version: str
    engine_version: int


def evidence_for(
    label: str, standings: Sequence[Standing], scenarios: ScenarioChoice, study: AnyStudy, version: str, engine: int
) -> Evidence:
    """The evidence for one of the procedures in `standings`. `study` is the inputs of their run."""
    standing = next(each for each in standings if each.procedure.label == label)
    ranked = [each for each in standings if each.rank]
    ties = [(one.procedure.label, other.procedure.label) for one, other in pairwise(ranked) if one.too_close_to_next]
    verdicts = [
        RecordedVerdict(
            objective=each.objective,
            value=each.estimate.value,
            std_error=each.estimate.known_error,
            met=each.met,
            too_close_to_call=each.too_close,
        )
        for each in standing.verdicts
    ]
    return Evidence(
        procedure=standing.procedure,
        scenarios=scenarios,
        verdicts=verdicts,
        meets_minimum_standards=standing.meets_standards,
        rank=standing.rank,
        ranking=[each.procedure.label for each in ranked],
        too_close_to=[rival for tie in ties if label in tie for rival in tie if rival != label],
        replicates=study.replicates,
        seed=study.seed,
        version=version,
        engine_version=engine,
    )
