"""How firm a run's results are: against simulation error, and against other weights."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from blackcod.api.dependencies import TheResults
from blackcod.figures.selection import Selection
from blackcod.figures.view import Scope
from blackcod.performance.paired import Outcome, Paired, paired
from blackcod.performance.settling import close_calls
from blackcod.performance.tipping import TippingPoint, tipping_points

router = APIRouter(prefix="/runs/{run_id}", tags=["results"])


class ComparisonQuery(Scope, frozen=True):
    focus: str = Field(description="A procedure's label.")
    rival: str = Field(description="The label of the procedure that it is compared with.")


class Difference(BaseModel):
    """`difference` is focus less rival, and `outcome` is the focus's. The shares are of simulated futures."""

    statistic: str
    focus: float
    rival: float
    difference: float
    std_error: float
    outcome: Outcome
    share_better: float
    share_worse: float

    @classmethod
    def of(cls, pair: Paired) -> "Difference":
        return cls(
            statistic=pair.statistic.id,
            focus=pair.focus.value,
            rival=pair.rival.value,
            difference=pair.difference.value,
            std_error=pair.difference.std_error,
            outcome=pair.outcome,
            share_better=pair.share_better,
            share_worse=pair.share_worse,
        )


class Call(BaseModel):
    """A verdict or, with a `rival`, an order that is too close to call. `replicates_needed` is a rough guide."""

    procedure: str
    objective: str
    rival: str | None
    replicates_needed: int | None


@router.get("/comparison")
def get_comparison(results: TheResults, query: Annotated[ComparisonQuery, Query()]) -> list[Difference]:
    """Two procedures, compared replicate by replicate on every statistic."""
    selection = Selection(results, query)
    sides = [(results, results.study.procedure(getattr(query, side), side).label) for side in ("focus", "rival")]
    return [
        Difference.of(paired(sides[0], sides[1], statistic, selection.mixture, worst=selection.worst))
        for statistic in results.statistics
    ]


@router.get("/close-calls")
def get_close_calls(results: TheResults, scope: Annotated[Scope, Query()]) -> list[Call]:
    """The verdicts and ranks that lie within two standard errors."""
    results.check_replicated()
    return [
        Call(
            procedure=each.procedure.label,
            objective=each.objective.id,
            rival=each.rival.label if each.rival else None,
            replicates_needed=each.replicates_needed,
        )
        for each in close_calls(Selection(results, scope).standings, results.study.replicates)
    ]


@router.get("/tipping-points")
def get_tipping_points(results: TheResults, scope: Annotated[Scope, Query()]) -> list[TippingPoint]:
    """How far each scenario's weight must move before the leader of the weighted table changes. Nearest first."""
    selection = Selection(results, scope)
    return tipping_points(results, selection.weights, selection.shown)
