"""A route for each calculator. They store nothing."""

from functools import cache
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import create_model

from blackcod.api.replies import ALSO_CSV, Format, csv_file
from blackcod.api.uploads import Upload
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.catalog import CALCULATORS
from blackcod.calculators.options import Options, about, options_of
from blackcod.calculators.presenting import csv_of
from blackcod.language.catalog import Language
from blackcod.study.fields import LanguageCode

router = APIRouter(tags=["calculators"])
ROUTE_NAMES = frozenset(calculator.route_name for calculator in CALCULATORS)


def body_of(calculator: Calculator[Any, Any]) -> type[Options]:
    options: type[Options] = calculator.options
    return _with_uploads(options, calculator.route_name.title().replace("_", ""))


@cache
def _with_uploads(options: type[Options], name: str) -> type[Options]:
    """The options, with an upload for each file: over HTTP nothing names a path."""
    files: dict[str, Any] = {}
    for each in options_of(options):
        if each.is_file:
            kind: Any = list[Upload] if each.many else Upload if each.required else Upload | None
            files[each.name] = (
                Annotated[kind, about(each.title, each.description)],
                ... if each.required else each.default,
            )
    return create_model(name, __base__=options, __doc__=options.__doc__, **files)


def example_of(route: str) -> dict[str, Any] | None:
    return next((each.example() for each in CALCULATORS if each.route_name == route), None)


def _add_route(calculator: Calculator[Any, Any]) -> None:
    def calculate(
        options: Options,
        output: Annotated[Format, Query(alias="format")] = "json",
        table: Annotated[str | None, Query(description="Which table CSV holds, or `values`.")] = None,
        plots: Annotated[bool, Query(description="Whether to give the figures too.")] = False,
        lang: LanguageCode = "en",
    ) -> Any:
        finding = calculator.run(options, Language(lang))
        if output == "csv":
            return csv_file(csv_of(finding, table, calculator.main_table), calculator.name)
        return finding if plots else finding.model_copy(update={"plots": []})

    calculate.__annotations__["options"] = body_of(calculator)
    router.post(
        calculator.path,
        name=calculator.route_name,
        summary=calculator.title,
        description=calculator.summary,
        response_model=calculator.finding,
        responses=ALSO_CSV,
    )(calculate)


for _calculator in CALCULATORS:
    _add_route(_calculator)
