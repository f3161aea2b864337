"""Tunings and searches: asking for one, following it, and its figures."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.errors import Failure
from blackcod.api.inquiry_requests import NewSearch, NewTuning, asked, key_of
from blackcod.api.replies import ALSO_CSV, csv_reply
from blackcod.api.results import FigureQuery
from blackcod.design.answers import Searched, Tuned
from blackcod.design.records import SearchAnswer, TuningAnswer
from blackcod.errors import ConflictError
from blackcod.figures.search import search_tradeoff_chart
from blackcod.figures.search_map import objectives_map, standards_map
from blackcod.figures.selection import Selection
from blackcod.figures.style import Chart
from blackcod.figures.tuning import tuning_chart
from blackcod.figures.view import Scope
from blackcod.jobs.live import Inquiry, InquiryStatus
from blackcod.jobs.service import Service
from blackcod.jobs.trials import SearchJob, TuningJob
from blackcod.language.catalog import Language
from blackcod.performance.weights import Weights, written_weights
from blackcod.study.kinds import simulated
from blackcod.study.scenario import WEIGHTED, WORST

router = APIRouter(prefix="/runs/{run_id}", tags=["tunings and searches"])

MAY_BE_BUSY: dict[int | str, dict[str, Any]] = {429: {"model": Failure, "description": "Too many are under way"}}


class _State(BaseModel):
    """`progress` goes from 0 to 1. The statistics are weighted by `weights`, or are the worst of those scenarios."""

    id: str
    status: InquiryStatus
    progress: float
    error: str | None
    replicates: int
    weights: Weights
    worst: bool


class TuningState(_State):
    """`answer` is null until the status is `done`."""

    answer: TuningAnswer | None


class SearchState(_State):
    """`answer` is null until the status is `done`."""

    answer: SearchAnswer | None


def _tuning(run: TheRun, tuning_id: str, service: TheService) -> Inquiry:
    return service.live.inquiry(key_of(run.id, "tunings", tuning_id))


def _search(run: TheRun, search_id: str, service: TheService) -> Inquiry:
    return service.live.inquiry(key_of(run.id, "searches", search_id))


_TheTuning = Annotated[Inquiry, Depends(_tuning)]
_TheSearch = Annotated[Inquiry, Depends(_search)]
_TheQuery = Annotated[FigureQuery, Query()]


@router.post("/tunings", status_code=202, responses=MAY_BE_BUSY)
def start_tuning(
    run: TheRun, wanted: NewTuning, service: TheService, request: Request, response: Response
) -> TuningState:
    """The same question has the same id, and is computed once."""
    return get_tuning(_started(run.id, wanted, service, request, response))


@router.get("/tunings/{tuning_id}")
def get_tuning(inquiry: _TheTuning) -> TuningState:
    state, answer = _state_of(inquiry)
    return TuningState(**state, answer=TuningAnswer.of(answer) if isinstance(answer, Tuned) else None)


@router.post("/tunings/{tuning_id}/cancel")
def cancel_tuning(inquiry: _TheTuning, service: TheService) -> TuningState:
    """One that has ended stays as it is."""
    service.live.cancel(inquiry)
    return get_tuning(inquiry)


@router.post("/searches", status_code=202, responses=MAY_BE_BUSY)
def start_search(
    run: TheRun, wanted: NewSearch, service: TheService, request: Request, response: Response
) -> SearchState:
    """The same question has the same id, and is computed once."""
    return get_search(_started(run.id, wanted, service, request, response))


@router.get("/searches/{search_id}")
def get_search(inquiry: _TheSearch) -> SearchState:
    (state, answer), study = _state_of(inquiry), inquiry.job.study
    return SearchState(**state, answer=SearchAnswer.of(answer, study) if isinstance(answer, Searched) else None)


@router.post("/searches/{search_id}/cancel")
def cancel_search(inquiry: _TheSearch, service: TheService) -> SearchState:
    """One that has ended stays as it is."""
    service.live.cancel(inquiry)
    return get_search(inquiry)


@router.get("/figures/tunings/{tuning_id}", responses=ALSO_CSV)
def get_tuning_figure(run: TheRun, inquiry: _TheTuning, query: _TheQuery) -> Response:
    """The values tried, as Plotly's JSON or as CSV."""
    if not isinstance(tuned := inquiry.answer, Tuned):
        raise _unanswered(inquiry)
    chart = tuning_chart(tuned, Language.of(query.lang, inquiry.job.study), query.columns)
    return _reply(chart, query, "tuning", run.id)


@router.get("/figures/searches/{search_id}/{name}", responses=ALSO_CSV)
def get_search_figure(
    run: TheRun,
    inquiry: _TheSearch,
    name: Literal["standards", "objectives", "tradeoff"],
    service: TheService,
    query: _TheQuery,
) -> Response:
    """A map, or the efficient procedures beside the run's. The scenarios and weights are always the search's."""
    if not isinstance(searched := inquiry.answer, Searched):
        raise _unanswered(inquiry)
    if name == "tradeoff":
        job = inquiry.job
        assert isinstance(job, SearchJob)
        single = next(iter(job.weights)) if len(job.weights) == 1 else WEIGHTED
        scope = query.changed(scenario=WORST if job.worst else single, weights=written_weights(job.weights))
        chart = search_tradeoff_chart(searched, Selection(service.runs.results(run), scope), query)
    else:
        chart = (standards_map if name == "standards" else objectives_map)(searched, inquiry.job.study, query)
    return _reply(chart, query, f"search-{name}", run.id)


def _started(
    run_id: str, wanted: NewTuning | NewSearch, service: Service, request: Request, response: Response
) -> Inquiry:
    scope = Scope(scenario=wanted.scenario, weights=wanted.weights)
    question = asked(run_id, simulated(service.runs.inputs(run_id)), wanted, scope)
    response.headers["Location"] = f"{request.url.path}/{question.id}"
    return service.live.ask(question.key, question.job)


def _state_of(inquiry: Inquiry) -> tuple[dict[str, Any], object]:
    """The status is read once, since another thread may change it."""
    job, status = inquiry.job, inquiry.status
    assert isinstance(job, TuningJob | SearchJob)
    state = {"id": inquiry.id.rpartition("/")[2], "status": status, "progress": inquiry.progress}
    asked_of = {"error": inquiry.error, "replicates": job.study.replicates, "weights": job.weights, "worst": job.worst}
    return state | asked_of, inquiry.answer if status == "done" else None


def _unanswered(inquiry: Inquiry) -> ConflictError:
    return ConflictError(f"it has no answer, as its status is {inquiry.status}; its figures come when it is done")


def _reply(chart: Chart, query: FigureQuery, *name: str) -> Response:
    return JSONResponse(chart.figure) if query.format == "json" else csv_reply(chart.header, chart.rows, *name)
