"""A run's progress as server-sent events."""

import asyncio
from collections.abc import AsyncIterator

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import DBAPIError
from sse_starlette import EventSourceResponse

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.runs import Run
from blackcod.errors import NotFoundError
from blackcod.store.tables import ACTIVE

_PAUSE_SECONDS = 0.3

router = APIRouter(prefix="/runs", tags=["runs"])


@router.get(
    "/{run_id}/events", response_class=EventSourceResponse, responses={200: {"content": {"text/event-stream": {}}}}
)
async def follow_run(run: TheRun, service: TheService) -> EventSourceResponse:
    """An event `progress` with the run as JSON whenever it changes, and last an event `end`, or `deleted`."""

    async def events() -> AsyncIterator[dict[str, str]]:
        last: Run | None = None
        latest: Run | None
        while True:
            try:
                latest = await run_in_threadpool(lambda: Run.of(service.runs.get(run.id), service))
            except NotFoundError:
                yield {"event": "deleted", "data": "{}"}
                return
            except DBAPIError:
                latest = last  # the run outlasts a restart of the database, and so should its followers
            if latest and latest != last:
                yield {"event": "progress" if latest.status in ACTIVE else "end", "data": latest.model_dump_json()}
                if latest.status not in ACTIVE:
                    return
            last = latest
            await asyncio.sleep(_PAUSE_SECONDS)

    return EventSourceResponse(events())
