"""Pages as HTTP replies."""

from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse

from blackcod.api.errors import Failure
from blackcod.figures.templating import render
from blackcod.language.catalog import NAMES, Language


def page(request: Request, template: str, language: Language, status: int = 200, **context: Any) -> HTMLResponse:
    in_language = {code: f"?{request.url.include_query_params(lang=code).query}" for code in NAMES}
    suffix = "" if language.code == "en" else f"?lang={language.code}"
    html = render(template, language, in_language=in_language, language_query=suffix, **context)
    return HTMLResponse(html, status, headers={"Cache-Control": "no-store"})


def error_page(request: Request, status: int, failure: Failure) -> HTMLResponse:
    language = Language("fr" if request.query_params.get("lang") == "fr" else "en")
    # The same page without the choices in its address may well work.
    plain = request.url.path if status == 422 and request.url.query else None
    return page(request, "error.html", language, status, failure=failure, missing=status == 404, plain=plain)
