"""The page on which the new years' data give next year's TAC."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse, JSONResponse

from blackcod.advice.adopted import Adopted, decided, named, usable_procedures
from blackcod.advice.columns import CATCH, TAC, age_columns, experiment_columns, surveys_of
from blackcod.advice.example import example_table
from blackcod.advice.finding import series_title
from blackcod.api.advice import AdviceRequest
from blackcod.api.dependencies import TheService
from blackcod.errors import InputError, refuse
from blackcod.figures.templating import render
from blackcod.language.catalog import N_, Language
from blackcod.pages.calculators import finding_html
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode, Name
from blackcod.study.kinds import simulated
from blackcod.study.study import Study

router = APIRouter()
ADDRESS = "/tools/advice"

_TITLES = {
    CATCH: N_("Landings, tonnes"),
    TAC: N_("TAC in force, tonnes"),
    "marked": N_("Fish marked"),
    "examined": N_("Fish examined"),
    "recaptured": N_("Marks found"),
    "tags_released": N_("Tags released the year before"),
    "tags_returned": N_("Tags returned"),
    "sorted_catch": N_("Catch sorted for tags, tonnes"),
}


class _Form(AdviceRequest):
    study: Name


@router.get(ADDRESS)
def advice_page(
    request: Request,
    service: TheService,
    study: str | None = None,
    procedure: str = "",
    year: Annotated[int | None, Query()] = None,
    lang: LanguageCode = "en",
) -> HTMLResponse:
    """No procedure is offered as a default but the one that was adopted."""
    studies = [each for each in map(service.studies.get, service.studies.names()) if isinstance(each, Study)]
    front = next((each for each in studies if each.name == service.front_study), studies[0])
    current = simulated(service.studies.get(study)) if study else front
    in_force, labels = decided(service.database, current.name), [each.label for each in usable_procedures(current)]
    # A change of study leaves the last one's procedure and year in the address.
    adopted = named(current, procedure) if procedure in labels else in_force
    context: dict[str, Any] = {"studies": studies, "current": current, "in_force": in_force, "labels": labels}
    language = Language.of(lang, current)
    if adopted:
        years = adopted.study.projected_years
        year = year if year is not None and year in years else years[:2][-1]
        context |= {"year": year, "example": _example(adopted), "ages": age_columns(adopted.study.stock)}
        context |= _grid(adopted, year, language)
    return page(request, "tools/advice.html", language, adopted=adopted, language_of=Language.of, **context)


@router.post(ADDRESS)
def advice_results(request: Request, wanted: _Form, service: TheService, lang: LanguageCode = "en") -> JSONResponse:
    study = service.studies.get(wanted.study)
    try:
        advice = wanted.answered(service, study, lang)
    except InputError as error:
        # The form shows no problem's file, and has no field by the name of a column.
        raise refuse("; ".join(map(str, error.problems))) from None
    language = Language.of(lang, study)
    html = render("tools/advice_answer.html", language, advice=advice)
    html += finding_html(request, advice, f"advice-{advice.year}", language)
    return JSONResponse({"html": html, "finding": advice.written()})


def _grid(adopted: Adopted, year: int, language: Language) -> dict[str, Any]:
    """Each column's title and first year, and the years that have any."""
    study, _ = adopted.study, language.gettext
    last = study.history.years[-1]
    columns = {CATCH: (_(_TITLES[CATCH]), last + 1)}
    columns |= {
        each.name: (series_title(each.name, study, language), each.simulate_from or 0) for each in surveys_of(study)
    }
    columns |= {name: (_(_TITLES[name]), last) for name in experiment_columns(adopted.procedure)}
    columns[TAC] = (_(_TITLES[TAC]), last + 1)
    return {"columns": columns, "years": range(min(first for _title, first in columns.values()), year)}


def _example(adopted: Adopted) -> dict[str, str] | None:
    """None where the procedure cannot be simulated; asking for its advice then says why."""
    try:
        return {"name": "example.csv", "text": example_table(adopted)}
    except InputError:
        return None
