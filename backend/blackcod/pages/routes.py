"""The addresses of the pages."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.runs import Run
from blackcod.api.study_files import StoredStudy
from blackcod.figures.view import View
from blackcod.language.catalog import Language
from blackcod.pages import (
    accounts,
    advice,
    calculators,
    conditioning,
    designer,
    presentation,
    reference,
    study_files,
    tools,
)
from blackcod.pages.rendering import page
from blackcod.pages.runs import page_of_run
from blackcod.study.fields import LanguageCode

_RUNS_LISTED = 20

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)
for part in (presentation, advice, designer, accounts, reference, tools, study_files, conditioning, calculators):
    router.include_router(part.router)
TheView = Annotated[View, Query()]


@router.get("/")
def front_page(request: Request, service: TheService, view: TheView) -> HTMLResponse:
    return study_page(request, service.front_study, service, view)


@router.get("/studies")
def studies_page(request: Request, service: TheService, lang: LanguageCode = "en") -> HTMLResponse:
    stored = {name: StoredStudy.of(name, service) for name in service.studies.names()}
    studies = [service.studies.get(name) for name in stored]
    entries = [
        (
            study,
            Language.of(lang, study),
            [Run.of(row, service) for row in service.runs.recent(study.name, _RUNS_LISTED)],
        )
        for study in studies
    ]
    return page(request, "studies.html", Language(lang), entries=entries, stored=stored)


@router.get("/studies/{study}")
def study_page(request: Request, study: str, service: TheService, view: TheView) -> HTMLResponse:
    return page_of_run(request, service, service.current_run(study), "summary", view)


@router.get("/runs/{run_id}")
def first_run_page(request: Request, run: TheRun, service: TheService, view: TheView) -> HTMLResponse:
    return page_of_run(request, service, run, "summary", view)


@router.get("/runs/{run_id}/{tab}")
def run_page(request: Request, run: TheRun, tab: str, service: TheService, view: TheView) -> HTMLResponse:
    return page_of_run(request, service, run, tab, view)
