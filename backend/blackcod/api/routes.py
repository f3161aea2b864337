"""Every route under /api/v1."""

from fastapi import APIRouter

from blackcod.api import (
    accounts,
    events,
    health,
    inquiries,
    meeting,
    objectives,
    precision,
    preferences,
    results,
    runs,
    scenarios,
    stress,
    studies,
    takeaways,
    trials,
)
from blackcod.api.errors import Failure

PREFIX = "/api/v1"

router = APIRouter(
    prefix=PREFIX,
    responses={
        404: {"model": Failure, "description": "There is no such thing"},
        409: {"model": Failure, "description": "Its present state does not allow this"},
        422: {"model": Failure, "description": "The request is wrong, and nothing was changed"},
    },
)
for resource in (
    health,
    studies,
    objectives,
    runs,
    results,
    scenarios,
    precision,
    preferences,
    meeting,
    takeaways,
    trials,
    inquiries,
    stress,
    events,
    accounts,
):
    router.include_router(resource.router)
