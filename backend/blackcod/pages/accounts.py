"""The pages of accounts. Their forms are sent to the API."""

import json
import re
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from blackcod.accounts.changes import recent_changes
from blackcod.accounts.credentials import credentials_of
from blackcod.accounts.passwords import MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH
from blackcod.accounts.users import MAX_NAME_LENGTH, all_users
from blackcod.accounts.visitors import OWNER
from blackcod.api.access import TheUser, TheVisitor
from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.links import MAX_LINK_DAYS
from blackcod.api.paging import Offset
from blackcod.api.people import MAX_INVITATION_DAYS
from blackcod.api.sessions import MAX_TOKEN_DAYS
from blackcod.language.catalog import Language
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode

_CHANGES_ON_A_PAGE = 50
_LIMITS = {
    "name": MAX_NAME_LENGTH,
    "password": (MIN_PASSWORD_LENGTH, MAX_PASSWORD_LENGTH),
    "token": MAX_TOKEN_DAYS,
    "invitation": MAX_INVITATION_DAYS,
    "link": MAX_LINK_DAYS,
}

router = APIRouter()


@router.get("/login")
def login_page(request: Request, visitor: TheVisitor, next: str = "", lang: LanguageCode = "en") -> Response:
    destination = next if _is_own_address(next) else "/" if lang == "en" else f"/?lang={lang}"
    if visitor is OWNER or visitor.user:
        return RedirectResponse(destination, 303)
    return _page(request, "login", Language(lang), destination=destination)


@router.get("/invitation")
def invitation_page(request: Request, lang: LanguageCode = "en") -> HTMLResponse:
    return _page(request, "invitation", Language(lang))


@router.get("/shared")
def shared_page(request: Request, lang: LanguageCode = "en") -> HTMLResponse:
    return _page(request, "shared", Language(lang))


@router.get("/account")
def account_page(request: Request, user: TheUser, service: TheService, lang: LanguageCode = "en") -> HTMLResponse:
    return _page(request, "account", Language(lang), tokens=credentials_of(service.database, "token", user_id=user.id))


@router.get("/people")
def people_page(request: Request, user: TheUser, service: TheService, lang: LanguageCode = "en") -> HTMLResponse:
    invitations = credentials_of(service.database, "invitation")
    return _page(request, "people", Language(lang), users=all_users(service.database), invitations=invitations)


@router.get("/people/changes")
def changes_page(
    request: Request, user: TheUser, service: TheService, offset: Offset = 0, lang: LanguageCode = "en"
) -> HTMLResponse:
    def at(start: int) -> str:
        return f"?{request.url.include_query_params(offset=max(start, 0)).query}"

    found = recent_changes(service.database, _CHANGES_ON_A_PAGE + 1, offset)
    changes = [
        (each, {key: _as_text(value) for key, value in each.content.items()}) for each in found[:_CHANGES_ON_A_PAGE]
    ]
    newer = at(offset - _CHANGES_ON_A_PAGE) if offset else None
    older = at(offset + _CHANGES_ON_A_PAGE) if len(found) > _CHANGES_ON_A_PAGE else None
    return _page(request, "changes", Language(lang), changes=changes, newer=newer, older=older)


@router.get("/runs/{run_id}/share")
def share_page(
    request: Request, run: TheRun, user: TheUser, service: TheService, lang: LanguageCode = "en"
) -> HTMLResponse:
    study, links = service.runs.inputs(run.id), credentials_of(service.database, "link", run_id=run.id)
    return _page(request, "share", Language.of(lang, study), shared=run, study=study, links=links)


def _page(request: Request, name: str, language: Language, **context: Any) -> HTMLResponse:
    return page(request, f"accounts/{name}.html", language, 200, limits=_LIMITS, **context)


def _is_own_address(address: str) -> bool:
    """A browser takes //host for another site, reads a backslash as a slash, and drops tabs and line breaks."""
    return re.fullmatch(r"/(?!/)[!-\[\]-~]*", address) is not None


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
