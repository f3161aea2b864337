"""The pages on which a study is conditioned: the form, and a job's progress or its fit."""

from itertools import count

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from blackcod.api.conditionings import TheConditioning, finding_in
from blackcod.api.dependencies import TheService
from blackcod.language.catalog import Language
from blackcod.pages.calculators import finding_html
from blackcod.pages.rendering import page
from blackcod.study.conditioning_options import ConditioningOptions
from blackcod.study.fields import LanguageCode
from blackcod.study.study import Study

router = APIRouter(prefix="/tools/condition")


@router.get("")
def condition_page(request: Request, service: TheService, study: str = "", lang: LanguageCode = "en") -> HTMLResponse:
    studies = [each for each in map(service.studies.get, service.studies.names()) if isinstance(each, Study)]
    titles = [(each.name, f"{Language.of(lang, each).own(each.title)} ({each.name})") for each in studies]
    chosen, jobs, defaults = study or service.front_study, service.conditionings.recent(), ConditioningOptions()
    return page(
        request, "tools/condition.html", Language(lang), titles=titles, chosen=chosen, jobs=jobs, defaults=defaults
    )


@router.get("/{conditioning_id}")
def conditioning_page(
    request: Request, job: TheConditioning, service: TheService, lang: LanguageCode = "en"
) -> HTMLResponse:
    language, status, found, name = Language.of(lang, job.study), job.status, "", ""
    if status == "done":
        found = finding_html(request, finding_in(job, lang), "fit", language)
        given, taken = job.result.study.name, service.studies.names()
        names = (given if number == 1 else f"{given[:60]}-{number}" for number in count(1))
        name = next(each for each in names if each not in taken)
    return page(request, "tools/conditioning.html", language, job=job, state=status, found=found, free_name=name)
