"""Presentation mode: a study's saved views, one after another, in large type."""

from dataclasses import dataclass
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from blackcod.api.dependencies import TheService, TheStudy
from blackcod.errors import ConflictError, InputError, NotFoundError
from blackcod.figures.view import Scope, View
from blackcod.language.catalog import Language
from blackcod.pages.meeting import scenarios_at
from blackcod.pages.rendering import page
from blackcod.pages.runs import page_of_run
from blackcod.store.views import SavedView, views_of
from blackcod.study.fields import LanguageCode

router = APIRouter(prefix="/studies/{study}/presentation")


@dataclass(frozen=True)
class _Slide:
    """`previous`, `next` and `exit` are links."""

    title: str
    position: int
    count: int
    scenarios: str
    previous: str | None
    next: str | None
    exit: str


@router.get("")
def first_slide(request: Request, current: TheStudy, service: TheService, lang: LanguageCode = "en") -> Response:
    if views := views_of(service.database, current.name, limit=1):
        return RedirectResponse(_link(current.name, views[0], lang))
    return page(request, "no_slide.html", Language.of(lang, current), study=current, deleted=False, others=False)


@router.get("/{view_id}")
def slide_page(
    request: Request, current: TheStudy, view_id: str, service: TheService, lang: LanguageCode = "en"
) -> Response:
    """A step is named by its view and not by its number, so a link outlasts a change of order."""
    views, language = views_of(service.database, current.name), Language.of(lang, current)
    saved = next((each for each in views if each.id == view_id), None)
    if saved is None:
        return page(request, "no_slide.html", language, 404, study=current, deleted=True, others=bool(views))
    links = {each.position: _link(current.name, each, lang) for each in views}
    slide = _Slide(
        saved.title,
        saved.position,
        len(views),
        scenarios_at(service, saved.view, language),
        previous=links.get(saved.position - 1),
        next=links.get(saved.position + 1),
        exit=saved.view.link(lang),
    )
    run, view = service.runs.get(saved.view.run), View.model_validate(saved.view.query | {"lang": lang})
    try:
        return page_of_run(request, service, run, saved.view.tab, view, slide=slide)
    except (InputError, NotFoundError, ConflictError) as error:
        # One view that cannot be drawn must not bar the way to those after it.
        return page(request, "failed_slide.html", language, 409, study=current, slide=slide, failure=str(error))


def _link(study_name: str, saved: SavedView, lang: LanguageCode) -> str:
    return f"/studies/{quote(study_name)}/presentation/{saved.id}{Scope(lang=lang).query()}"
