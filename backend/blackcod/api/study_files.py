"""Studies as files: a template to fill in, uploads, and exports."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from blackcod.api.access import note_change
from blackcod.api.dependencies import TheService
from blackcod.api.replies import attachment
from blackcod.api.studies import StudySummary
from blackcod.api.uploads import Upload
from blackcod.errors import refuse
from blackcod.figures.understood import Understood
from blackcod.files.archives import MAX_FILES, SourceFile
from blackcod.files.importing import Imported, ImportOptions, import_files
from blackcod.files.study_import import archive_of
from blackcod.files.study_writer import study_files
from blackcod.jobs.service import Service
from blackcod.study.fields import Document, Whole
from blackcod.study.imported import ImportedStudy
from blackcod.study.template import NOTICE, Shape, template_study
from blackcod.takeaways.study_form import study_workbook

FileFormat = Literal["zip", "xlsx"]

_MEDIA_TYPES = {"zip": "application/zip", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
_A_FILE: dict[int | str, dict[str, Any]] = {200: {"content": {each: {} for each in _MEDIA_TYPES.values()}}}

router = APIRouter(tags=["studies"])


class WantedTemplate(Shape):
    format: FileFormat = Field("xlsx", description="One workbook, or a zip of YAML and CSV files.")


class StudyFiles(Document):
    """What `blackcod study import` takes. The files' content tells their kind."""

    files: list[Upload] = Field(min_length=1, max_length=MAX_FILES)
    options: ImportOptions = ImportOptions()


class ReplacingFiles(StudyFiles):
    revision: Whole = Field(description="That of the study which is to be replaced.")


class StoredStudy(BaseModel):
    name: str
    revision: int = Field(description="It rises with any change to the study or its parts.")
    from_files: bool = Field(description="The server reads it at each start, so it cannot be replaced or removed.")

    @classmethod
    def of(cls, name: str, service: Service) -> "StoredStudy":
        return cls(name=name, revision=service.studies.revision(name), from_files=name in service.studies.from_files)


class Preview(Understood):
    kind: str = Field(description="The kind of file that was recognised.", examples=["study"])
    study: StudySummary
    assumptions: list[str] = Field(description="What the files did not say.")
    notes: list[str] = Field(description="What was left out of a table, or converted.")
    existing: StoredStudy | None = Field(description="The server's study of the same name, if it has one.")


def previewed(sent: StudyFiles, service: Service) -> tuple[Imported, Preview]:
    kind, imported = import_files([SourceFile(each.name, each.content) for each in sent.files], sent.options)
    understood, name = Understood.of(imported.study), imported.study.name
    return imported, Preview(
        **dict(understood) | {"warnings": list(dict.fromkeys([*imported.warnings, *understood.warnings]))},
        kind=kind,
        study=StudySummary.of(imported.study),
        assumptions=list(imported.assumptions),
        notes=list(imported.notes),
        existing=StoredStudy.of(name, service) if name in service.studies.names() else None,
    )


@router.get("/study-template", response_class=Response, responses=_A_FILE)
def get_template(wanted: Annotated[WantedTemplate, Query()]) -> Response:
    """A commented study to fill in. Its numbers are made up, and it runs as it stands. `indices=` gives it none."""
    study = template_study(wanted)
    if wanted.format == "xlsx":
        return _download(study_workbook(study), study.name, "xlsx")
    return _download(archive_of(study_files(study, {"": NOTICE}, guided=True)), study.name, "zip")


@router.post("/study-previews")
def preview_study(sent: StudyFiles, service: TheService) -> Preview:
    """What would be understood of these files. Nothing is stored."""
    return previewed(sent, service)[1]


@router.post("/studies", status_code=201)
def add_study(sent: StudyFiles, service: TheService, request: Request) -> Preview:
    """Store the study that these files make. 409 where the server has one of its name."""
    return _saved(*previewed(sent, service), None, service, request)


@router.put("/studies/{study}")
def replace_study(study: str, sent: ReplacingFiles, service: TheService, request: Request) -> Preview:
    """Replace an uploaded study. Its runs, and the procedures and scenarios that were added to it, stay."""
    service.studies.revision(study)
    imported, preview = previewed(sent, service)
    if imported.study.name != study:
        raise refuse(f"the files make the study {imported.study.name}; give {study} to replace that", "options.name")
    return _saved(imported, preview, sent.revision, service, request)


@router.get("/studies/{study}/revision")
def get_study_revision(study: str, service: TheService) -> StoredStudy:
    """What replacing or removing the study must name."""
    return StoredStudy.of(study, service)


@router.delete("/studies/{study}", status_code=204)
def remove_study(
    study: str, revision: Annotated[int, Query(description="The revision that was seen.")], service: TheService
) -> None:
    """Remove an uploaded study. 409 while it has runs, saved views, comments, profiles or decision records."""
    service.studies.remove(study, revision)


@router.get("/studies/{study}/export", response_class=Response, responses=_A_FILE)
def export_study(
    study: str, service: TheService, kind: Annotated[FileFormat, Query(alias="format")] = "zip"
) -> Response:
    """The study as it now stands, with all that was added to it, as an archive or a workbook."""
    whole = service.studies.whole(study)
    if kind == "zip":
        return _download(archive_of(study_files(whole)), whole.name, kind)
    if isinstance(whole, ImportedStudy):
        raise refuse("a workbook cannot hold imported results; ask for zip", "format")
    return _download(study_workbook(whole), whole.name, kind)


def _saved(imported: Imported, preview: Preview, revision: int | None, service: Service, request: Request) -> Preview:
    name = imported.study.name
    stored = StoredStudy(name=name, revision=service.studies.save(imported.study, revision), from_files=False)
    note_change(request, study=name, assumptions=preview.assumptions)
    return preview.model_copy(update={"existing": stored})


def _download(content: bytes, name: str, kind: FileFormat) -> Response:
    return Response(content, media_type=_MEDIA_TYPES[kind], headers=attachment(name, extension=kind))
