"""Applying what an estimate gives to a stored study."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from blackcod.api.dependencies import TheService
from blackcod.errors import ConflictError
from blackcod.jobs.service import Service
from blackcod.study.fields import Document, Name, Whole
from blackcod.study.fragments import amended
from blackcod.study.kinds import simulated
from blackcod.study.study import Study
from blackcod.study.validation import validate

router = APIRouter(prefix="/studies/{study}", tags=["studies"])


class Fragment(Document):
    fragment: dict[str, Any] = Field(description="The `fragment` of an estimate: keys of a study, with new values.")


class AppliedFragment(Fragment):
    revision: Whole | None = Field(None, description="That of the preview. Without `save_as` it is required.")
    save_as: Name | None = Field(None, description="The name of a new study to make, leaving this one as it is.")


class FieldChange(BaseModel):
    """Each value in words, or "" where there is none."""

    field: str
    before: str
    after: str


class StudyChanges(BaseModel):
    study: str
    revision: int
    from_files: bool = Field(description="The server reads it at each start, so only a copy of it can be changed.")
    changes: list[FieldChange]
    warnings: list[str]


def _previewed(study: str, fragment: dict[str, Any], service: Service) -> tuple[Study, StudyChanges]:
    revision = service.studies.revision(study)
    result = amended(simulated(service.studies.get(study)), fragment)
    return result.study, StudyChanges(
        study=study,
        revision=revision,
        from_files=study in service.studies.from_files,
        changes=[
            FieldChange(field=field, before=before, after=after)
            for edit in result.edits
            for field, before, after in edit.described()
        ],
        warnings=result.warnings,
    )


@router.post("/fragment-previews")
def preview_fragment(study: str, sent: Fragment, service: TheService) -> StudyChanges:
    """What applying the fragment would change. Nothing is stored."""
    return _previewed(study, sent.fragment, service)[1]


@router.post("/fragments")
def apply_fragment(study: str, sent: AppliedFragment, service: TheService) -> StudyChanges:
    """Change the study, or a new copy of it. Earlier runs keep their inputs. 409 if it changed since the preview."""
    result, changes = _previewed(study, sent.fragment, service)
    if sent.revision != changes.revision and not (sent.save_as and sent.revision is None):
        raise ConflictError(f"the study {study} is at revision {changes.revision}; preview the change, and send that")
    if sent.save_as:
        revision = service.studies.save(validate(Study, result.written() | {"name": sent.save_as}))
    else:
        revision = service.studies.amend(study, sent.fragment, changes.revision)
    return changes.model_copy(update={"study": sent.save_as or study, "revision": revision, "from_files": False})
