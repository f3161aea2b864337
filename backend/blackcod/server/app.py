"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse

from blackcod.accounts.attempts import Attempts
from blackcod.accounts.visitors import Door
from blackcod.api import routes as api
from blackcod.api.access import READING_METHODS, REFUSALS, Askers, admit
from blackcod.api.errors import EXPECTED, failure_of
from blackcod.jobs.service import Service
from blackcod.pages import routes as pages
from blackcod.pages.assets import mount_assets
from blackcod.pages.rendering import error_page, to_login
from blackcod.server.guards import Guard
from blackcod.server.recording import Recorder
from blackcod.version import __version__


def create_app(service: Service, *, locked: bool = False) -> FastAPI:
    """A `locked` server asks for a login even if its database comes to hold no accounts."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        service.open()
        yield
        service.close()

    app = FastAPI(
        title="blackcod",
        summary="Compare fishery management procedures by closed-loop simulation. Masses are in tonnes.",
        version=__version__,
        lifespan=lifespan,
        dependencies=[Depends(admit)],
        generate_unique_id_function=lambda route: route.name,
        # FastAPI's own documentation pages load their scripts from another host.
        docs_url=None,
        redoc_url=None,
    )
    app.state.service = service
    app.state.door = Door(service.database, locked=locked)
    app.state.attempts, app.state.askers = Attempts(), Askers()
    app.include_router(api.router, responses=REFUSALS)
    app.include_router(pages.router)
    mount_assets(app)
    app.add_middleware(Recorder)
    app.add_middleware(Guard, door=app.state.door)
    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, _report)
    return app


def _report(request: Request, error: Exception) -> Response:
    status, failure = failure_of(error, request.app.state.service.database.name)
    in_api, reading = request.url.path.startswith(api.PREFIX), request.method in READING_METHODS
    if status == 401 and reading and _is_visit(request, in_api):
        return to_login(request)
    from_script = request.headers.get("content-type", "").startswith("application/json")
    if in_api or (not reading and (from_script or status in REFUSALS)):
        return JSONResponse(failure.model_dump(), status, headers=getattr(error, "headers", None))
    return error_page(request, status, failure)


def _is_visit(request: Request, in_api: bool) -> bool:
    """Whether a person is opening the address, as against a program or a page's script."""
    if in_api:
        return "text/html" in request.headers.get("accept", "") and "authorization" not in request.headers
    return request.headers.get("sec-fetch-mode", "navigate") == "navigate"
