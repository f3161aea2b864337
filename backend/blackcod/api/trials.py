"""Trying a procedure on a run's scenarios and random draws, without storing anything."""

from typing import Annotated, Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.errors import Failure
from blackcod.api.precision import Difference
from blackcod.figures.selection import Selection
from blackcod.figures.trial import FIRST_REPLICATES, FirstAssessment, Side, Trial, run_trial
from blackcod.figures.view import Scope
from blackcod.jobs.service import Service
from blackcod.language.trial import trial_verdict
from blackcod.performance.ranking import verdict_on
from blackcod.performance.weights import Weights
from blackcod.population.baseline import Series, as_series
from blackcod.store.tables import RunRow
from blackcod.study.fields import Document, Label, LanguageCode, Name, Whole
from blackcod.study.limits import MAX_REPLICATES, MIN_REPLICATES
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import WEIGHTED

router = APIRouter(prefix="/runs/{run_id}", tags=["trials"])

Banded = Literal["depletion", "catch"]


class NewTrial(Document):
    procedure: Procedure
    replicates: Annotated[Whole, Field(ge=MIN_REPLICATES, le=MAX_REPLICATES)] | None = Field(
        None, description=f"Absent: {FIRST_REPLICATES}, or the run's if it has fewer."
    )
    rival: Label | None = Field(None, description="The label of one of the run's procedures, to compare with.")
    scenario: Name = Field(WEIGHTED, description=Scope.model_fields["scenario"].description)
    weights: str | None = Field(None, description=Scope.model_fields["weights"].description)
    channel: Name | None = Field(None, description="A newer trial on the same channel cancels this one, with 409.")
    envelopes: Annotated[list[Banded], Field(max_length=2)] = Field([], description="Quantities to give by year.")
    lang: LanguageCode = "en"

    def carried_out(self, service: Service, run: RunRow, *, or_more: bool = False) -> Trial:
        scope = Scope(scenario=self.scenario, weights=self.weights, lang=self.lang)
        return run_trial(
            service,
            run,
            Selection(service.runs.results(run), scope),
            self.procedure,
            rival=self.rival,
            replicates=self.replicates,
            channel=self.channel,
            or_more=or_more,
        )


class TrialStatistic(BaseModel):
    """`met` is null where no level is required."""

    statistic: str
    value: float
    std_error: float
    met: bool | None
    too_close_to_call: bool


class TrialEnvelope(BaseModel):
    """Quantiles by year, history included. A year that is not known is null."""

    quantity: Banded
    years: list[int]
    p10: Series
    median: Series
    p90: Series


class TrialResults(BaseModel):
    """All but `by_scenario` is of the scenarios asked for. In `differences`, the focus is the procedure on trial."""

    summary: str
    replicates: int
    weights: Weights
    meets_minimum_standards: bool
    statistics: list[TrialStatistic]
    by_scenario: dict[str, list[TrialStatistic]]
    differences: list[Difference]
    failed_assessments: int
    assessments: int
    first_assessment: FirstAssessment
    envelopes: list[TrialEnvelope]


@router.post("/trials", responses={429: {"model": Failure, "description": "Too many trials; try again in a moment"}})
def try_procedure(run: TheRun, wanted: NewTrial, service: TheService) -> TrialResults:
    """Simulate a procedure on the run's first replicates, and compare it with a rival's. Nothing is stored."""
    trial = wanted.carried_out(service, run)
    draft, selection = trial.draft, trial.draft.selection
    standing, pairs = draft.standing(), trial.pairs(draft.results.statistics)
    against = (trial.rival.procedure.label, pairs[len(standing.verdicts) - 1]) if trial.rival else None
    failed, assessments = draft.failed_assessments()
    return TrialResults(
        summary=trial_verdict(standing, against, selection.language),
        replicates=trial.replicates,
        weights=selection.mixture,
        meets_minimum_standards=standing.meets_standards,
        statistics=_statistics(draft),
        by_scenario={name: _statistics(draft, name) for name, _ in draft.results.cells},
        differences=[Difference.of(pair) for pair in pairs],
        failed_assessments=failed,
        assessments=assessments,
        first_assessment=draft.first_assessment(),
        envelopes=[_envelope(draft, quantity) for quantity in wanted.envelopes],
    )


def _statistics(side: Side, scenario: str | None = None) -> list[TrialStatistic]:
    return [
        TrialStatistic(
            statistic=statistic.id,
            value=estimate.value,
            std_error=estimate.std_error,
            met=verdict.met if verdict else None,
            too_close_to_call=bool(verdict and verdict.too_close),
        )
        for statistic in side.results.statistics
        for estimate in [side.estimate(statistic, scenario)]
        for verdict in [verdict_on(statistic, estimate)]
    ]


def _envelope(side: Side, quantity: Banded) -> TrialEnvelope:
    found = side.envelope(quantity)
    low, median, high = (as_series(row.astype(float)) for row in found.quantiles)
    return TrialEnvelope(quantity=quantity, years=list(found.years), p10=low, median=median, p90=high)
