"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse

from blackcod.api import routes as api
from blackcod.api.errors import EXPECTED, failure_of
from blackcod.jobs.service import Service
from blackcod.pages import routes as pages
from blackcod.pages.assets import mount_assets
from blackcod.pages.rendering import error_page
from blackcod.server.guards import Guard
from blackcod.version import __version__


def create_app(service: Service) -> FastAPI:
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
        generate_unique_id_function=lambda route: route.name,
        # FastAPI's own documentation pages load their scripts from another host.
        docs_url=None,
        redoc_url=None,
    )
    app.state.service = service
    app.include_router(api.router)
    app.include_router(pages.router)
    mount_assets(app)
    app.add_middleware(Guard)
    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, _report)
    return app


def _report(request: Request, error: Exception) -> Response:
    status, failure = failure_of(error, request.app.state.service.database.name)
    if request.url.path.startswith(api.PREFIX):
        return JSONResponse(failure.model_dump(), status, headers=getattr(error, "headers", None))
    return error_page(request, status, failure)
