"""Starting runs, and following them."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, HTTPException, Request, Response
from pydantic import BaseModel, Field

from blackcod.api.access import TheVisitor, note_change
from blackcod.api.authors import TheUserName
from blackcod.api.dependencies import TheRun, TheService
from blackcod.api.paging import Limit, Offset
from blackcod.errors import NotFoundError, refuse
from blackcod.jobs import deletion
from blackcod.jobs.blocks import Hindrance
from blackcod.jobs.runs import FailedCell, Origin
from blackcod.jobs.service import Service
from blackcod.store.studies import Kind
from blackcod.store.tables import ACTIVE, RunRow, RunStatus
from blackcod.study.fields import Document, Name, Whole, fingerprint

router = APIRouter(prefix="/runs", tags=["runs"])


class NewRun(Document):
    """What is left out is as the study has it."""

    study: Name | None = Field(None, examples=["bc-sablefish-2017"], description="Absent: the front page's study.")
    procedures: list[str] | None = Field(None, examples=[["currMP", "Fl0.00_HR5.5"]])
    replicates: Whole | None = Field(None, examples=[100])
    seed: Whole | None = Field(None, examples=[1])


class Derivation(Document):
    """What is left out is as the first run has it."""

    replicates: Whole | None = Field(None, examples=[2000])
    from_study: list[Kind] = Field([], description="The parts to take from the study as it now stands.")
    further_procedures: list[str] = Field([], description="The labels of the study's further procedures to add.")


class Run(BaseModel):
    """`progress` goes from 0 to 1. `version` is the release of blackcod that began the run."""

    id: str
    study: str
    status: RunStatus
    progress: float
    cells: int
    cells_done: int
    failed_cells: list[FailedCell]
    error: str | None
    waiting_for: Hindrance | None = Field(description="What keeps the run from being computed.")
    started_by: str | None
    procedures: list[str]
    replicates: int
    seed: int | None = Field(description="Imported results have none.")
    version: str
    engine_version: int
    created_at: datetime
    finished_at: datetime | None

    @classmethod
    def of(cls, row: RunRow, service: Service) -> "Run":
        inputs, progress = service.runs.inputs(row.id), service.runs.progress(row)
        return cls(
            progress=progress.share_done,
            cells_done=progress.cells_done,
            failed_cells=progress.failed_cells,
            procedures=[procedure.label for procedure in inputs.procedures],
            seed=inputs.seed,
            waiting_for=service.hindrance() if row.status in ACTIVE else None,
            **{name: getattr(row, name) for name in cls.model_fields if name in RunRow.__table__.columns},
        )


async def _own_run(run: TheRun, visitor: TheVisitor) -> RunRow:
    if not visitor.controls(run.started_by, run.created_at):
        raise HTTPException(403, "You did not start this run. Only whoever did, or an analyst, can stop or resume it.")
    return run


_TheOwnRun = Annotated[RunRow, Depends(_own_run)]


@router.post("", status_code=202)
def start_run(
    wanted: NewRun,
    service: TheService,
    user: TheUserName,
    request: Request,
    response: Response,
    idempotency_key: Annotated[
        str | None,
        Header(min_length=1, max_length=200, description="A request that repeats a key gets the run that it started."),
    ] = None,
) -> Run:
    """Queue a run of the study as it now stands. Cells that earlier runs computed are reused."""
    try:
        study = service.studies.get(wanted.study or service.front_study)
    except NotFoundError as error:
        raise refuse(str(error), "study") from None
    origin = Origin(user, idempotency_key, fingerprint(wanted.written()))
    row = service.start_run(study.for_run(wanted.procedures, wanted.replicates, wanted.seed), origin)
    response.headers["Location"] = request.url_for("get_run", run_id=row.id).path
    return Run.of(row, service)


@router.get("")
def list_runs(
    service: TheService,
    study: str | None = None,
    limit: Limit = 20,
    offset: Offset = 0,
) -> list[Run]:
    """The newest first."""
    return [Run.of(row, service) for row in service.runs.recent(study, limit, offset)]


@router.get("/{run_id}")
def get_run(run: TheRun, service: TheService) -> Run:
    return Run.of(run, service)


@router.delete("/{run_id}", status_code=204)
def delete_run(run: TheRun, service: TheService, request: Request) -> None:
    """Delete a run, and free the cells that no other run uses. One that a decision rests on is refused."""
    note_change(request, study=run.study, replicates=run.replicates, cells=run.cells, started_by=run.started_by)
    deletion.delete_run(service.database, run.id)


@router.get("/{run_id}/inputs")
def get_inputs(run: TheRun, service: TheService) -> dict[str, Any]:
    """The run's frozen copy of its study. Saved as a file, `blackcod run` reproduces the run from it."""
    return service.runs.inputs(run.id).written()


@router.post("/{run_id}/derive", status_code=202)
def derive_run(run: TheRun, wanted: Derivation, service: TheService, user: TheUserName) -> Run:
    """A run like this one, which itself never changes. Only what is new is computed: for objectives, nothing."""
    return Run.of(
        service.derive_run(run, wanted.replicates, wanted.from_study, Origin(user), wanted.further_procedures), service
    )


@router.post("/{run_id}/cancel")
def cancel_run(run: _TheOwnRun, service: TheService) -> Run:
    """Stop a run. The cells that it has finished are kept."""
    return Run.of(service.runs.cancel(run.id), service)


@router.post("/{run_id}/resume", status_code=202)
def resume_run(run: _TheOwnRun, service: TheService, user: TheUserName) -> Run:
    """Compute what a cancelled or failed run still lacks."""
    return Run.of(service.resume_run(run.id, Origin(user)), service)
