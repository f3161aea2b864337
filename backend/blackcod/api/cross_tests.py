"""Cross-tests: asking for one, following it, and its table."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel

from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.inquiries import MAY_BE_BUSY
from blackcod.api.inquiry_requests import key_of
from blackcod.api.replies import ALSO_CSV, Format, csv_reply
from blackcod.design.cross_test import CROSS_TEST_HEADER, CrossTest, CrossTestAnswer, CrossTested
from blackcod.errors import ConflictError
from blackcod.jobs.cross_tests import CrossTestJob
from blackcod.jobs.live import Inquiry, InquiryStatus
from blackcod.study.fields import fingerprint
from blackcod.study.kinds import simulated

router = APIRouter(prefix="/runs/{run_id}/cross-tests", tags=["tunings and searches"])


class CrossTestState(BaseModel):
    """`progress` goes from 0 to 1, and `answer` is null until the status is `done`."""

    id: str
    status: InquiryStatus
    progress: float
    error: str | None
    replicates: int
    answer: CrossTestAnswer | None


def id_of(run_id: str, job: CrossTestJob) -> str:
    return fingerprint(run_id, "cross-tests", job.question)


def _cross_test(run: TheRun, cross_test_id: str, service: TheService) -> Inquiry:
    return service.live.inquiry(key_of(run.id, "cross-tests", cross_test_id))


_TheCrossTest = Annotated[Inquiry, Depends(_cross_test)]


@router.post("", status_code=202, responses=MAY_BE_BUSY)
def start_cross_test(
    run: TheRun, wanted: CrossTest, service: TheService, request: Request, response: Response
) -> CrossTestState:
    """Tune procedures on each set of scenarios, and run them on all. The same question has the same id."""
    job = CrossTestJob(simulated(service.runs.inputs(run.id)), wanted)
    identifier = id_of(run.id, job)
    response.headers["Location"] = f"{request.url.path}/{identifier}"
    return _state(service.live.ask(key_of(run.id, "cross-tests", identifier), job))


@router.get("/{cross_test_id}", response_model=CrossTestState, responses=ALSO_CSV)
def get_cross_test(run: TheRun, inquiry: _TheCrossTest, format: Format = "json") -> CrossTestState | Response:
    """Its status and progress and, once it is done, its table."""
    state = _state(inquiry)
    if format == "json":
        return state
    if state.answer is None:
        raise ConflictError(f"it has no table, as its status is {state.status}; ask again when it is done")
    return csv_reply(CROSS_TEST_HEADER, state.answer.lines(), "cross-test", run.id)


@router.post("/{cross_test_id}/cancel")
def cancel_cross_test(inquiry: _TheCrossTest, service: TheService) -> CrossTestState:
    """One that has ended stays as it is."""
    service.live.cancel(inquiry)
    return _state(inquiry)


def _state(inquiry: Inquiry) -> CrossTestState:
    """The status is read once, since another thread may change it."""
    status, tested = inquiry.status, inquiry.answer
    return CrossTestState(
        id=inquiry.id.rpartition("/")[2],
        status=status,
        progress=inquiry.progress,
        error=inquiry.error,
        replicates=inquiry.job.study.replicates,
        answer=CrossTestAnswer.of(tested) if status == "done" and isinstance(tested, CrossTested) else None,
    )
