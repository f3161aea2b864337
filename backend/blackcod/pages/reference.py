"""The page on which a programmer reads and tries the REST API."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from blackcod.language.catalog import Language
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode

router = APIRouter()


@router.get("/docs")
def reference_page(request: Request, lang: LanguageCode = "en") -> HTMLResponse:
    return page(request, "reference.html", Language(lang))
