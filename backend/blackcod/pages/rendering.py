"""Filling in the templates."""

from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from blackcod import __version__
from blackcod.api.errors import Failure
from blackcod.language.catalog import NAMES, Language
from blackcod.language.definitions import procedure_description, scenario_title, statistic_definition
from blackcod.language.measures import QUANTITIES

_templates = Environment(
    loader=PackageLoader("blackcod_frontend"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(
    version=__version__,
    language_names=NAMES,
    quantities=QUANTITIES,
    procedure_description=procedure_description,
    scenario_title=scenario_title,
    statistic_definition=statistic_definition,
)


def render(template: str, language: Language, **context: Any) -> str:
    words = {"language": language, "_": language.gettext, "ngettext": language.ngettext}
    return _templates.get_template(template).render(**words, **context)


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
