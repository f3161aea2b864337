"""A study's objectives."""

from fastapi import APIRouter

from blackcod.api.dependencies import TheStudy
from blackcod.study.objective import Objective

router = APIRouter(prefix="/studies/{study}/objectives", tags=["objectives"])


@router.get("", response_model_exclude_none=True)
def list_objectives(current: TheStudy) -> list[Objective]:
    return list(current.objectives)
