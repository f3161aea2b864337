"""Pages as HTTP replies."""

from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse

from blackcod.api.access import visitor_of
from blackcod.api.errors import Failure
from blackcod.figures.templating import render
from blackcod.language.catalog import NAMES, Language
from blackcod.pages.permissions import ROLE_TITLES, open_sections, refused_routes


def page(request: Request, template: str, language: Language, status: int = 200, **context: Any) -> HTMLResponse:
    in_language = {code: f"?{request.url.include_query_params(lang=code).query}" for code in NAMES}
    suffix = "" if language.code == "en" else f"?lang={language.code}"
    visitor = visitor_of(request)
    if "sections" in context:
        context["sections"] = open_sections(context["sections"], visitor, context["tab"])
    refused = refused_routes(request.app, visitor, context.get("run"))
    context |= {"visitor": visitor, "refused_routes": refused, "role_titles": ROLE_TITLES}
    html = render(template, language, in_language=in_language, language_query=suffix, **context)
    return HTMLResponse(html, status, headers={"Cache-Control": "no-store"})


def error_page(request: Request, status: int, failure: Failure) -> HTMLResponse:
    language = Language("fr" if request.query_params.get("lang") == "fr" else "en")
    if status in (401, 403):
        return page(request, "accounts/refused.html", language, status, failure=failure, login=_login_address(request))
    # The same page without the choices in its address may well work.
    plain = request.url.path if status == 422 and request.url.query else None
    return page(request, "error.html", language, status, failure=failure, missing=status == 404, plain=plain)


def to_login(request: Request) -> RedirectResponse:
    return RedirectResponse(_login_address(request), 303)


def _login_address(request: Request) -> str:
    """The login page, which then leads back here."""
    here = request.scope["raw_path"].partition(b"?")[0] + (b"?" + request.scope["query_string"]).rstrip(b"?")
    in_french = {"lang": "fr"} if request.query_params.get("lang") == "fr" else {}
    return f"/login?{urlencode({'next': here, **in_french})}"
