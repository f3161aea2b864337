"""Files to take away from a run. Each follows the reader's scope, and says what reproduces it."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from blackcod.api.dependencies import TheResults, TheRun, TheService
from blackcod.api.replies import attachment
from blackcod.figures.selection import Selection
from blackcod.figures.view import Scope
from blackcod.takeaways.provenance import Provenance
from blackcod.takeaways.report import report
from blackcod.takeaways.series import SeriesName, series_csv
from blackcod.takeaways.workbook import workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

router = APIRouter(prefix="/runs/{run_id}", tags=["takeaways"])
TheScope = Annotated[Scope, Query()]


class SeriesQuery(Scope, frozen=True):
    quantity: list[SeriesName] = Field([], description="The series to give. Repeat it for several; absent means all.")


def _file_of(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {}}}}


@router.get("/series.csv", response_class=Response, responses=_file_of("text/csv"))
def get_series(
    run: TheRun, results: TheResults, service: TheService, query: Annotated[SeriesQuery, Query()]
) -> Response:
    """A row for each scenario, procedure, replicate and projected year. It is streamed, and may be large."""
    selection = Selection(results, query)
    lines = series_csv(selection, Provenance.of(run, selection), service.database, query.quantity)
    headers = attachment(run.study, "series", run.id, extension="csv")
    return StreamingResponse(lines, media_type="text/csv", headers=headers)


@router.get("/workbook.xlsx", response_class=Response, responses=_file_of(_XLSX))
def get_workbook(run: TheRun, results: TheResults, service: TheService, scope: TheScope) -> Response:
    """All the tables, as an Excel workbook."""
    selection = Selection(results, scope)
    content = workbook(selection, Provenance.of(run, selection), service.database)
    return Response(content, media_type=_XLSX, headers=attachment(run.study, "workbook", run.id, extension="xlsx"))


@router.get("/report.html", response_class=Response, responses=_file_of("text/html"))
def get_report(run: TheRun, results: TheResults, service: TheService, scope: TheScope) -> Response:
    """The report, as one file that opens offline and prints to PDF."""
    content = report(Selection(results, scope), run, service.database)
    return Response(content, media_type="text/html", headers=attachment(run.study, "report", run.id, extension="html"))
