"""The addresses of the pages."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.runs import Run
from blackcod.errors import NotFoundError
from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.jobs.service import Service
from blackcod.language.catalog import Language
from blackcod.pages import presentation
from blackcod.pages.contents import SECTIONS, TABS
from blackcod.pages.rendering import page
from blackcod.pages.tabs import Visit
from blackcod.store.tables import ACTIVE, RunRow
from blackcod.study.fields import LanguageCode

_RUNS_LISTED = 20

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)
router.include_router(presentation.router)
TheView = Annotated[View, Query()]


@router.get("/")
def front_page(request: Request, service: TheService, view: TheView) -> HTMLResponse:
    return study_page(request, service.front_study, service, view)


@router.get("/studies")
def studies_page(request: Request, service: TheService, lang: LanguageCode = "en") -> HTMLResponse:
    studies = [service.studies.get(name) for name in service.studies.names()]
    entries = [
        (
            study,
            Language.of(lang, study),
            [Run.of(row, service) for row in service.runs.recent(study.name, _RUNS_LISTED)],
        )
        for study in studies
    ]
    return page(request, "studies.html", Language(lang), entries=entries)


@router.get("/studies/{study}")
def study_page(request: Request, study: str, service: TheService, view: TheView) -> HTMLResponse:
    return _run_page(request, service, service.current_run(study), "summary", view)


@router.get("/runs/{run_id}")
def first_run_page(request: Request, run: TheRun, service: TheService, view: TheView) -> HTMLResponse:
    return _run_page(request, service, run, "summary", view)


@router.get("/runs/{run_id}/{tab}")
def run_page(request: Request, run: TheRun, tab: str, service: TheService, view: TheView) -> HTMLResponse:
    return _run_page(request, service, run, tab, view)


def _run_page(request: Request, service: Service, row: RunRow, tab: str, view: View) -> HTMLResponse:
    if tab not in TABS:
        raise NotFoundError(f"there is no page {tab!r}; choose from {', '.join(TABS)}")
    study, run = service.runs.inputs(row.id), Run.of(row, service)
    language = Language.of(view.lang, study)
    context = {"study": study, "run": run, "view": view, "sections": SECTIONS, "tab": TABS[tab]}
    if run.status in ACTIVE:
        return page(request, "progress.html", language, 200, **context)
    selection = Selection(service.runs.results(row), view)
    if not selection.procedures:
        return page(request, "views/nothing.html", language, 200, selection=selection, **context)
    supplied = TABS[tab].supply(Visit(service, row, selection, view))
    return page(request, f"views/{tab}.html", language, 200, selection=selection, **context, **supplied)
