"""What a run assumed."""

from fastapi import APIRouter
from pydantic import BaseModel

from blackcod.api.dependencies import TheResults
from blackcod.performance.assumptions import Assumptions, assumptions_of

router = APIRouter(prefix="/runs/{run_id}", tags=["results"])


class RunScenarios(BaseModel):
    """Every series is over `years`. A scenario that has no results yet is left out."""

    years: list[int]
    scenarios: list[Assumptions]


@router.get("/scenarios")
def get_run_scenarios(results: TheResults) -> RunScenarios:
    """Each scenario's parameters, reference points, history, and fits to the indices and releases."""
    return RunScenarios(years=list(results.study.past_years), scenarios=assumptions_of(results))
