"""Every route under /api/v1."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI

from blackcod.api import (
    accounts,
    advice,
    calculators,
    conditionings,
    cross_tests,
    events,
    fragments,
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
    study_files,
    takeaways,
    trials,
)
from blackcod.api.errors import Failure
from blackcod.api.openapi import describe

PREFIX = "/api/v1"


@asynccontextmanager
async def _described(app: FastAPI) -> AsyncIterator[None]:
    describe(app)
    yield


router = APIRouter(prefix=PREFIX, lifespan=_described, responses={422: {"model": Failure}})
for resource in (
    health,
    studies,
    study_files,
    fragments,
    objectives,
    runs,
    results,
    scenarios,
    precision,
    preferences,
    meeting,
    advice,
    takeaways,
    trials,
    inquiries,
    cross_tests,
    stress,
    calculators,
    conditionings,
    events,
    accounts,
):
    router.include_router(resource.router)
