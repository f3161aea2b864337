"""The page that lists the analyst's tools."""

from dataclasses import dataclass

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from blackcod.accounts.roles import Level
from blackcod.api.access import TheVisitor
from blackcod.calculators.catalog import CALCULATORS
from blackcod.language.catalog import N_, Language
from blackcod.pages.rendering import page
from blackcod.study.fields import LanguageCode

router = APIRouter()


@dataclass(frozen=True)
class Tool:
    """It is listed for those who reach `level`."""

    address: str
    title: str
    summary: str
    level: Level = "viewer"


def _calculators(group: str) -> list[Tool]:
    return [Tool(f"/tools{each.path}", each.title, each.summary) for each in CALCULATORS if each.group == group]


# A group with no tools is not shown.
_GROUPS: dict[str, list[Tool]] = {
    N_("Assess a stock and set the catch"): [
        Tool(
            "/tools/advice",
            N_("This year’s advice"),
            N_("Apply the adopted procedure to the real data, and see each step to next year’s catch limit (TAC)."),
            "member",
        ),
        *_calculators("assess"),
    ],
    N_("Prepare data"): [
        *_calculators("estimate"),
    ],
    N_("Build a study"): [
        Tool(
            "/tools/import",
            N_("Add a study"),
            N_("Fill in a template, or upload an assessment, an exported study or the results of another MSE."),
            "analyst",
        ),
        Tool(
            "/tools/condition",
            N_("Condition a study"),
            N_("Fit a study’s operating model to its data, and make scenarios from the fit."),
            "analyst",
        ),
    ],
    N_("For programs"): [
        Tool("/docs", N_("The REST API"), N_("Read every route, and try it on this server.")),
    ],
}


@router.get("/tools")
def tools_page(request: Request, visitor: TheVisitor, lang: LanguageCode = "en") -> HTMLResponse:
    groups = {title: [tool for tool in tools if visitor.may(tool.level)] for title, tools in _GROUPS.items()}
    return page(request, "tools/tools.html", Language(lang), groups=groups)
