"""A study's objectives. A change applies to the runs that are started or derived after it."""

import re
import unicodedata
from itertools import count
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from blackcod.api.dependencies import TheService, TheStudy
from blackcod.errors import refuse
from blackcod.jobs.service import Service
from blackcod.study.fields import Name, Whole
from blackcod.study.kinds import AnyStudy
from blackcod.study.limits import MAX_STATISTICS
from blackcod.study.objective import Objective
from blackcod.study.validation import validate

router = APIRouter(prefix="/studies/{study}/objectives", tags=["objectives"])

_LONGEST_STEM = 48


class StudyObjective(Objective):
    """`revision` rises with each change. It is 0 for an objective that is as the study's file gave it."""

    revision: int


class NewObjective(Objective):
    id: Name | None = Field(None, description="Absent: made from the name.")  # type: ignore[assignment]


class ChangedObjective(Objective):
    """The whole objective: what is left out takes its default."""

    id: Name | None = Field(None, description="If given, the one in the address.")  # type: ignore[assignment]
    revision: Whole = Field(description="The revision that was edited.")


def current_objectives(service: Service, study: str) -> list[StudyObjective]:
    # Read first: a change in between then leaves an old revision, which is refused and overwrites nothing.
    revisions = service.studies.revisions(study, "objectives")
    return [_at(each, revisions.get(each.id, 0)) for each in service.studies.get(study).objectives]


@router.get("", response_model_exclude_none=True)
def list_objectives(study: str, service: TheService) -> list[StudyObjective]:
    return current_objectives(service, study)


@router.post("", status_code=201, response_model_exclude_none=True)
def add_objective(wanted: NewObjective, current: TheStudy, service: TheService) -> StudyObjective:
    """Add an objective. To judge a run on it, derive one with `from_study: ["objectives"]`."""
    if len(current.objectives) >= MAX_STATISTICS:
        raise refuse(f"the study has {MAX_STATISTICS} objectives, which is the limit; remove one first")
    if any(wanted.id == each.id for each in current.statistics):
        raise refuse(f"{wanted.id} is one of the study's other statistics; choose another id, or leave it out", "id")
    objective = validate(Objective, wanted.written() | {"id": wanted.id or _id_from(wanted.name, current)})
    return _save(service, current, objective, None)


@router.put("/{objective_id}", response_model_exclude_none=True)
def replace_objective(
    objective_id: str, wanted: ChangedObjective, current: TheStudy, service: TheService
) -> StudyObjective:
    """Replace an objective. 409 where someone else has changed it since `revision`."""
    if wanted.id not in (None, objective_id):
        raise refuse(f"an objective keeps its id; give {objective_id}, or leave it out", "id")
    objective = validate(Objective, wanted.written(without={"revision"}) | {"id": objective_id})
    return _save(service, current, objective, wanted.revision)


@router.delete("/{objective_id}", status_code=204)
def remove_objective(
    objective_id: str,
    revision: Annotated[int, Query(description="The revision that was seen.")],
    current: TheStudy,
    service: TheService,
) -> None:
    """Remove an objective. Earlier runs keep it."""
    if [each.id for each in current.objectives] == [objective_id]:
        raise refuse("a study needs at least one objective; add another before you remove this one")
    service.studies.change(current.name, "objectives", objective_id, None, revision)


def _save(service: Service, study: AnyStudy, objective: Objective, revision: int | None) -> StudyObjective:
    study.check_statistic(objective)  # here, so that the error names the request's field and not the study's
    return _at(objective, service.studies.change(study.name, "objectives", objective.id, objective, revision))


def _at(objective: Objective, revision: int) -> StudyObjective:
    return StudyObjective(**dict(objective), revision=revision)


def _id_from(name: str, study: AnyStudy) -> str:
    """The name's letters and digits, without accents, and with a number where that id is taken."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    stem = re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")[:_LONGEST_STEM].rstrip("_") or "objective"
    taken = {each.id for each in (*study.objectives, *study.statistics)}
    return stem if stem not in taken else next(f"{stem}_{n}" for n in count(2) if f"{stem}_{n}" not in taken)
