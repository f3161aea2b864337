"""What a page leaves out for its reader. The server refuses those things anyway; this only spares the attempt."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts

from blackcod.accounts.roles import GUEST_TABS, Role, level_of
from blackcod.accounts.visitors import Visitor
from blackcod.api.access import READING_METHODS
from blackcod.api.runs import Run
from blackcod.language.catalog import N_
from blackcod.pages.tabs import Tab

ROLE_TITLES: dict[Role, str] = {
    "viewer": N_("Viewer"),
    "member": N_("Member"),
    "analyst": N_("Analyst"),
    "administrator": N_("Administrator"),
}
# These pages are of no use without their route.
_TAB_ROUTES = {
    "designer": "designer_results",
    "tuning": "start_tuning",
    "search": "start_search",
    "cross-test": "start_cross_test",
}


def refused_routes(app: FastAPI, visitor: Visitor, run: Any) -> list[str]:
    """The changes that the reader cannot make, as `POST /api/v1/runs/{run_id}/cancel`. permissions.js reads them."""
    not_theirs = isinstance(run, Run) and not visitor.controls(run.started_by, run.created_at)
    return [
        route
        for name, route in _changing_routes(app)
        if not visitor.may(level_of(name)) or (not_theirs and name in ("cancel_run", "resume_run"))
    ]


def open_sections(sections: Mapping[str, tuple[Tab, ...]], visitor: Visitor, shown: Tab) -> dict[str, list[Tab]]:
    def is_open(tab: Tab) -> bool:
        if visitor.level == "guest":
            return tab.name in GUEST_TABS
        return tab == shown or visitor.may(level_of(_TAB_ROUTES.get(tab.name, "run_page")))

    return {title: kept for title, tabs in sections.items() if (kept := list(filter(is_open, tabs)))}


@lru_cache(maxsize=1)
def _changing_routes(app: FastAPI) -> list[tuple[str, str]]:
    return [
        (route.name or "", f"{method} {route.path}")
        for route in iter_route_contexts(app.routes)
        for method in route.methods or ()
        if method not in READING_METHODS
    ]
