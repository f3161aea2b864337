"""Putting together a page of a run, for the dashboard and the presentation alike."""

from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse

from blackcod.api.addresses import address_of
from blackcod.api.runs import Run
from blackcod.errors import NotFoundError
from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.jobs.service import Service
from blackcod.language.catalog import Language
from blackcod.pages.availability import available_sections, why_unavailable
from blackcod.pages.contents import SECTIONS, TABS
from blackcod.pages.meeting import STUDY_TABS
from blackcod.pages.rendering import page
from blackcod.pages.tabs import Visit
from blackcod.store.comments import comments_of
from blackcod.store.tables import ACTIVE, RunRow


def page_of_run(request: Request, service: Service, row: RunRow, tab: str, view: View, **more: Any) -> HTMLResponse:
    if tab not in TABS:
        raise NotFoundError(f"there is no page {tab!r}; choose from {', '.join(TABS)}")
    study, run = service.runs.inputs(row.id), Run.of(row, service)
    language = Language.of(view.lang, study)
    sections = available_sections(SECTIONS, study)
    context = {"study": study, "run": run, "view": view, "sections": sections, "tab": TABS[tab], **more}
    if run.status in ACTIVE:
        return page(request, "progress.html", language, 200, **context)
    selection, address = Selection(service.runs.results(row), view), address_of(row.id, tab, view)
    context |= {
        "selection": selection,
        "all_tabs": TABS,
        "view_address": address,
        "view_comments": comments_of(service.database, row.study, address),
    }
    if reason := why_unavailable(TABS[tab], study):
        return page(request, "views/unavailable.html", language, 409, **context, reason=reason)
    if not selection.procedures and tab not in STUDY_TABS:
        return page(request, "views/nothing.html", language, 200, **context)
    supplied = TABS[tab].supply(Visit(service, row, selection, view))
    return page(request, f"views/{tab}.html", language, 200, **context, **supplied)
