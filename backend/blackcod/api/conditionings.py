"""Conditioning a study: starting the job, following it, and keeping the study that it makes."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel, Field

from blackcod.api.access import note_change
from blackcod.api.dependencies import TheService
from blackcod.api.errors import Failure
from blackcod.api.replies import ALSO_CSV, Format, attachment, csv_file
from blackcod.api.study_files import StoredStudy
from blackcod.calculators.conditioning.records import FitFinding
from blackcod.calculators.presenting import csv_of
from blackcod.errors import NotFoundError, refuse
from blackcod.files.study_import import archive_of
from blackcod.jobs.conditionings import ConditioningJob
from blackcod.jobs.live import InquiryStatus
from blackcod.language.catalog import Language
from blackcod.study.conditioning_options import ConditioningOptions, Stage
from blackcod.study.fields import Document, Label, LanguageCode, Name, Whole
from blackcod.study.kinds import simulated

router = APIRouter(prefix="/conditionings", tags=["conditioning"])

_MAY_BE_BUSY: dict[int | str, dict[str, Any]] = {429: {"model": Failure, "description": "Too many are under way"}}
_NEEDS_RESULT: dict[int | str, dict[str, Any]] = {409: {"model": Failure, "description": "It has no result"}}


class NewConditioning(ConditioningOptions):
    study: Name


class ConditioningState(BaseModel):
    """`progress` goes from 0 to 1 over all the stages."""

    id: str
    study: str
    options: ConditioningOptions
    status: InquiryStatus
    stage: Stage
    progress: float
    error: str | None

    @classmethod
    def of(cls, job: ConditioningJob) -> "ConditioningState":
        # The status is read first: the error is set before it.
        given = {name: getattr(job, name) for name in ("status", "id", "options", "stage", "progress", "error")}
        return cls(study=job.study.name, **given)


class ConditionedStudy(Document):
    name: Name | None = Field(None, description="Absent: the name that the conditioning gave it.")
    title: Label | None = Field(None, description="Absent: that of the study that was conditioned.")
    revision: Whole | None = Field(None, description="To replace a study of that name: the revision that was seen.")


def _job(conditioning_id: str, service: TheService) -> ConditioningJob:
    return service.conditionings.get(conditioning_id)


TheConditioning = Annotated[ConditioningJob, Depends(_job)]


def finding_in(job: ConditioningJob, lang: LanguageCode) -> FitFinding:
    from blackcod.calculators.conditioning.report import finding_of

    return finding_of(job.result, Language.of(lang, job.study))


@router.post("", status_code=202, responses=_MAY_BE_BUSY)
def start_conditioning(
    wanted: NewConditioning, service: TheService, request: Request, response: Response
) -> ConditioningState:
    """Fit a study's operating model to its history. The study itself does not change."""
    try:
        study = simulated(service.studies.whole(wanted.study))
    except NotFoundError as error:
        raise refuse(str(error), "study") from None
    job = service.conditionings.start(study, ConditioningOptions(**wanted.written(without={"study"})))
    response.headers["Location"] = f"{request.url.path}/{job.id}"
    return ConditioningState.of(job)


@router.get("")
def list_conditionings(service: TheService) -> list[ConditioningState]:
    """Those under way and the last few that ended, the newest first. A restart forgets them."""
    return [ConditioningState.of(job) for job in service.conditionings.recent()]


@router.get("/{conditioning_id}")
def get_conditioning(job: TheConditioning) -> ConditioningState:
    """A conditioning's status and progress."""
    return ConditioningState.of(job)


@router.post("/{conditioning_id}/cancel")
def cancel_conditioning(job: TheConditioning) -> ConditioningState:
    """One that has ended stays as it is."""
    job.cancel()
    return ConditioningState.of(job)


@router.get("/{conditioning_id}/fit", response_model=FitFinding, responses=ALSO_CSV | _NEEDS_RESULT)
def get_conditioning_fit(
    job: TheConditioning,
    output: Annotated[Format, Query(alias="format")] = "json",
    table: Annotated[str | None, Query(description="Which table CSV holds, or `values`.")] = None,
    plots: Annotated[bool, Query(description="Whether to give the figures too.")] = False,
    lang: LanguageCode = "en",
) -> Any:
    """The estimates, their diagnostics and their warnings, once the conditioning is done."""
    finding = finding_in(job, lang)
    if output == "csv":
        return csv_file(csv_of(finding, table, "parameters"), "fit")
    return finding if plots else finding.model_copy(update={"plots": []})


@router.get(
    "/{conditioning_id}/export",
    response_class=Response,
    responses={200: {"content": {"application/zip": {}}}, **_NEEDS_RESULT},
)
def export_conditioning(job: TheConditioning, lang: LanguageCode = "en") -> Response:
    """What `blackcod condition` writes, as an archive: the study, the report of its fit, and any draws."""
    from blackcod.calculators.conditioning.files import files_of

    files = files_of(job.result, finding_in(job, lang), Language.of(lang, job.study))
    name = attachment(job.result.study.name, extension="zip")
    return Response(archive_of(files), media_type="application/zip", headers=name)


@router.post("/{conditioning_id}/study", status_code=201, responses=_NEEDS_RESULT)
def save_conditioned_study(
    job: TheConditioning, wanted: ConditionedStudy, service: TheService, request: Request
) -> StoredStudy:
    """Store the conditioned study. 409 where the server has one of that name, unless its `revision` is given."""
    study = job.result.study.model_copy(update=wanted.written(without={"revision"}))
    revision = service.studies.save(study, wanted.revision)
    note_change(request, study=study.name, conditioned=job.study.name)
    return StoredStudy(name=study.name, revision=revision, from_files=False)
