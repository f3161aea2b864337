"""Each calculator's page: a form, and the finding that it leads to."""

import json
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, JSONResponse

from blackcod.api.access import visitor_of
from blackcod.api.calculators import body_of
from blackcod.calculators.calculator import Calculator, renamed
from blackcod.calculators.catalog import CALCULATORS
from blackcod.calculators.finding import Finding
from blackcod.calculators.options import Options
from blackcod.calculators.presenting import csv_of, on_a_page
from blackcod.errors import InputError
from blackcod.figures.templating import render
from blackcod.language.catalog import Language
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode

router = APIRouter()


def finding_html(request: Request, finding: Finding, name: str, language: Language) -> str:
    """Any finding with its plots and downloads, whose files begin with `name`. findings.js draws the plots."""
    return render(
        "tools/finding.html",
        language,
        **on_a_page(finding, language),
        name=name,
        visitor=visitor_of(request),
        studies=request.app.state.service.studies.names,
        csv_of=partial(csv_of, finding),
        as_json=json.dumps(finding.written(), indent=1, ensure_ascii=False),
        as_address=lambda text, kind: f"data:{kind};charset=utf-8,{quote(text)}",
    )


def _labeller(calculator: Calculator[Any, Any], language: Language) -> "partial[str]":
    labels = {each.name: language.quoted(language.gettext(each.title)) for each in calculator.inputs}
    return partial(renamed, names=labels)


def _add_routes(calculator: Calculator[Any, Any]) -> None:
    def calculator_page(request: Request, lang: LanguageCode = "en") -> HTMLResponse:
        language = Language(lang)
        labelled = _labeller(calculator, language)
        return page(request, "tools/calculator.html", language, calculator=calculator, labelled=labelled)

    def calculator_results(request: Request, options: Options, lang: LanguageCode = "en") -> JSONResponse:
        language = Language(lang)
        labelled = _labeller(calculator, language)
        try:
            finding = calculator.run(options, language)
        except InputError as error:
            # A form shows no problem's file, and would take a file's column for its own field of that name.
            problems = (
                replace(
                    each,
                    message=labelled(str(each) if each.file else each.message),
                    field="" if each.file else each.field,
                    file="",
                )
                for each in error.problems
            )
            raise InputError(*problems) from None
        words = {name: list(map(labelled, getattr(finding, name))) for name in ("notes", "warnings")}
        html = finding_html(request, finding.model_copy(update=words), calculator.name, language)
        return JSONResponse({"html": html, "finding": finding.written()})

    calculator_results.__annotations__["options"] = body_of(calculator)
    router.get(f"/tools{calculator.path}")(calculator_page)
    router.post(f"/tools{calculator.path}")(calculator_results)


for _calculator in CALCULATORS:
    _add_routes(_calculator)
