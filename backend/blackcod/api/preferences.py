"""Groups' weights over the objectives, and how they rank a run's procedures."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from blackcod.api.dependencies import TheResults, TheService, TheStudy
from blackcod.figures.preferences import Group, preferences_of
from blackcod.figures.selection import Selection
from blackcod.figures.view import Scope
from blackcod.store import preferences as store
from blackcod.study.fields import Whole
from blackcod.study.profile import Profile

router = APIRouter(tags=["preferences"])


class ChangedProfile(Profile):
    revision: Whole = Field(description="The revision that was edited.")


class StudyProfile(BaseModel):
    """`weights` are as they were given. `revision` rises with each change."""

    id: str
    name: str
    weights: dict[str, float]
    revision: int

    @classmethod
    def of(cls, saved: store.SavedProfile) -> "StudyProfile":
        return cls(id=saved.id, name=saved.profile.name, weights=saved.profile.weights, revision=saved.revision)


class ObjectiveRange(BaseModel):
    """The values that score 0 and 1."""

    objective: str
    worst: float
    best: float


class ScoredPlace(BaseModel):
    procedure: str
    rank: int
    score: float
    std_error: float | None
    meets_minimum_standards: bool
    standards_too_close_to_call: bool
    too_close_to_next: bool


class ProfileRanking(BaseModel):
    """`weights` are over the run's objectives, and sum to 1. With none left, there is no ranking."""

    id: str
    name: str
    weights: dict[str, float]
    missing_objectives: list[str] = Field(description="Weighted by the profile, but not among the run's objectives.")
    procedures: list[ScoredPlace]

    @classmethod
    def of(cls, group: Group) -> "ProfileRanking":
        places = [
            ScoredPlace(
                procedure=each.standing.procedure.label,
                rank=each.rank,
                score=each.score.value,
                std_error=each.score.known_error,
                meets_minimum_standards=each.standing.meets_standards,
                standards_too_close_to_call=each.standing.standards_too_close,
                too_close_to_next=each.too_close_to_next,
            )
            for each in group.ranking
        ]
        return cls(
            id=group.saved.id,
            name=group.name,
            weights=group.shares,
            missing_objectives=group.missing,
            procedures=places,
        )


class ProcedureRegret(BaseModel):
    """Measured from each profile's best score among all of the run's procedures that meet the minimum standards."""

    procedure: str
    by_profile: dict[str, float] = Field(description="By the profile's id.")
    worst_regret: float
    std_error: float | None
    too_close_to_next: bool


class RunPreferences(BaseModel):
    summary: list[str]
    ranges: list[ObjectiveRange]
    profiles: list[ProfileRanking]
    agreed: list[str] = Field(description="First for every profile, or too close to call against its first.")
    shortlisted: list[str] = Field(description="Among the first three of every profile.")
    regrets: list[ProcedureRegret] = Field(description="Of those that meet the minimum standards, the least first.")


@router.get("/studies/{study}/profiles")
def list_profiles(current: TheStudy, service: TheService) -> list[StudyProfile]:
    """The oldest first."""
    return [StudyProfile.of(saved) for saved in store.profiles_of(service.database, current.name)]


@router.post("/studies/{study}/profiles", status_code=201)
def add_profile(profile: Profile, current: TheStudy, service: TheService) -> StudyProfile:
    return StudyProfile.of(store.add_profile(service.database, current, profile))


@router.put("/studies/{study}/profiles/{profile_id}")
def replace_profile(profile_id: str, wanted: ChangedProfile, current: TheStudy, service: TheService) -> StudyProfile:
    """Replace a profile. 409 where someone else has changed it since `revision`."""
    profile = Profile(name=wanted.name, weights=wanted.weights)
    return StudyProfile.of(store.replace_profile(service.database, current, profile_id, profile, wanted.revision))


@router.delete("/studies/{study}/profiles/{profile_id}", status_code=204)
def remove_profile(
    profile_id: str,
    revision: Annotated[int, Query(description="The revision that was seen.")],
    current: TheStudy,
    service: TheService,
) -> None:
    store.remove_profile(service.database, current.name, profile_id, revision)


@router.get("/runs/{run_id}/preferences")
def get_preferences(results: TheResults, scope: Annotated[Scope, Query()], service: TheService) -> RunPreferences:
    """Each of the study's profiles' ranking of the run's procedures, where they agree, and the regrets."""
    record = preferences_of(Selection(results, scope), service.database)
    ranked = [group.saved.id for group in record.ranked_groups]
    return RunPreferences(
        summary=record.sentences,
        ranges=[
            ObjectiveRange(objective=each.objective.id, worst=each.span.worst, best=each.span.best)
            for each in record.ranges
        ],
        profiles=[ProfileRanking.of(group) for group in record.groups],
        agreed=record.agreed,
        shortlisted=record.shortlisted,
        regrets=[
            ProcedureRegret(
                procedure=each.standing.procedure.label,
                by_profile=dict(zip(ranked, each.by_group, strict=True)),
                worst_regret=each.worst.value,
                std_error=each.worst.known_error,
                too_close_to_next=each.too_close_to_next,
            )
            for each in record.regrets
        ],
    )
