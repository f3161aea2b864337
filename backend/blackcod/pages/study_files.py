"""The page on which a study is made from files, and looked over before it is saved."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, JSONResponse

from blackcod.api.dependencies import TheService
from blackcod.api.study_files import StudyFiles, previewed
from blackcod.figures.posterior import posterior_charts
from blackcod.figures.templating import render
from blackcod.figures.understood import history_plots, result_plots
from blackcod.language.catalog import Language
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode
from blackcod.study.study import Study
from blackcod.study.template import Shape

router = APIRouter(prefix="/tools/import")


@router.get("")
def import_page(request: Request, lang: LanguageCode = "en") -> HTMLResponse:
    return page(request, "tools/import.html", Language(lang), shape=Shape())


@router.post("")
def import_results(sent: StudyFiles, service: TheService, lang: LanguageCode = "en") -> JSONResponse:
    imported, preview = previewed(sent, service)
    study, language = imported.study, Language.of(lang, imported.study)
    plots = history_plots(study, preview, language) if isinstance(study, Study) else result_plots(study, language)
    if imported.posterior:
        # At the width of a telephone, since two share a row on a wide screen.
        charts = posterior_charts(imported.posterior, language, 1)
        titles = language.gettext("Draws and the chosen scenarios"), language.gettext("The same draws, by MSY")
        plots = {title: chart.figure for title, chart in zip(titles, charts, strict=False)} | plots
    html = render("tools/understood.html", language, study=study, preview=preview, plots=plots)
    return JSONResponse({"html": html, "existing": preview.existing and preview.existing.model_dump()})
