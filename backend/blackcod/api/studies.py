"""Studies, and their scenarios, procedures and objectives."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from blackcod.api.authors import TheUserName
from blackcod.api.dependencies import TheService, TheStudy
from blackcod.study.kinds import AnyProcedure, AnyStudy, simulated, with_every_procedure
from blackcod.study.objective import Quantity, Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import Scenario, ScenarioBase

router = APIRouter(prefix="/studies", tags=["studies"])


class StudySummary(BaseModel):
    """`replicates` and `seed` are the defaults of its runs."""

    name: str
    title: str
    description: str | None
    notice: str | None
    source: str | None
    first_projected_year: int | None = Field(description="Null for statistics that were imported with no years.")
    last_projected_year: int | None
    replicates: int
    seed: int | None
    imported: bool = Field(description="Its results are from another MSE, and nothing can be simulated.")
    quantities: list[Quantity] = Field(description="Those that its results have.")

    @classmethod
    def of(cls, study: AnyStudy) -> "StudySummary":
        years = study.projected_years
        copied = study.model_dump(include=set(cls.model_fields))
        copied |= {"imported": study.imported, "quantities": study.quantities}
        return cls(
            first_projected_year=min(years, default=None), last_projected_year=max(years, default=None), **copied
        )


@router.get("")
def list_studies(service: TheService) -> list[StudySummary]:
    return [StudySummary.of(service.studies.get(name)) for name in service.studies.names()]


@router.get("/{study}")
def get_study(current: TheStudy) -> StudySummary:
    return StudySummary.of(current)


@router.get("/{study}/scenarios", response_model_exclude_none=True)
def list_scenarios(current: TheStudy) -> list[Scenario | ScenarioBase]:
    return list(current.scenarios)


@router.get("/{study}/procedures", response_model_exclude_none=True)
def list_procedures(current: TheStudy, further: bool = False) -> list[AnyProcedure]:
    """With `further`, also those that a run leaves out unless it names them."""
    return list((with_every_procedure(current) if further else current).procedures)


@router.post("/{study}/procedures", status_code=201, response_model_exclude_none=True)
def add_procedure(study: str, procedure: Procedure, service: TheService, user: TheUserName) -> Procedure:
    """Add a procedure to the study. The body is the same document as a procedure's file.

    On a server with accounts, its author is the signed-in user.
    """
    simulated(service.studies.get(study))
    procedure = procedure.model_copy(update={"author": user or procedure.author})
    service.studies.add_procedure(study, procedure)
    return procedure


@router.get("/{study}/statistics", response_model_exclude_none=True)
def list_statistics(current: TheStudy) -> list[Statistic]:
    """The statistics that are reported beside the objectives, and take no part in the ranking."""
    return list(current.statistics)
