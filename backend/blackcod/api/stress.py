"""Stress tests: robustness scenarios derived from others. They enter the runs started or derived afterwards."""

from fastapi import APIRouter

from blackcod.api.dependencies import TheService, TheSimulatedStudy
from blackcod.errors import ConflictError, NotFoundError, refuse
from blackcod.study.fields import composed
from blackcod.study.kinds import simulated
from blackcod.study.limits import MAX_SCENARIOS
from blackcod.study.scenario import DerivedScenario, Scenario
from blackcod.study.stress import Stress
from blackcod.study.study import Study
from blackcod.study.validation import at_field

router = APIRouter(prefix="/studies/{study}/scenarios", tags=["studies"])

_OF_SURVEYS = ("catchability_drift", "survey_noise", "survey_interval")


@router.post("", status_code=201, response_model_exclude_none=True)
def add_scenario(wanted: DerivedScenario, current: TheSimulatedStudy, service: TheService) -> Scenario:
    """Derive a robustness scenario. To add it to a run, derive one with `from_study: ["scenarios"]`."""
    # Checked here, so that an error names the request's field and not the study's.
    if len(current.scenarios) >= MAX_SCENARIOS:
        raise refuse(f"the study has {MAX_SCENARIOS} scenarios, which is the limit; remove one first")
    if any(wanted.name == each.name for each in current.scenarios):
        raise refuse(f"the study already has a scenario {wanted.name!r}; choose another", "name")
    parent = current.scenario(wanted.based_on, "based_on")
    with at_field("stress"):
        _check_stress(wanted, parent.stress or Stress(), current)
    service.studies.change(current.name, "scenarios", wanted.name, wanted, None)
    return simulated(service.studies.get(current.name)).scenario(wanted.name)


@router.delete("/{scenario}", status_code=204)
def remove_scenario(scenario: str, current: TheSimulatedStudy, service: TheService) -> None:
    """Remove a scenario that was added here, and that no other is based on. Earlier runs keep it."""
    name, added = composed(scenario), service.studies.added_scenarios(current.name)
    if all(name != each.name for each in current.scenarios):
        raise NotFoundError(f"{name} is not among the study's scenarios; someone may have removed it")
    if name not in added:
        raise ConflictError(f"{name} comes from the study's files; remove it there")
    if children := [each.name for each in current.scenarios if each.based_on == name]:
        raise ConflictError(f"other scenarios are based on {name}; first remove {', '.join(children)}")
    service.studies.change(current.name, "scenarios", name, None, added[name])


def has_future_surveys(study: Study) -> bool:
    return any(index.simulate_from and index.simulate_from < study.projected_years.stop for index in study.indices)


def _check_stress(wanted: DerivedScenario, inherited: Stress, study: Study) -> None:
    wanted.stress.check_years(study.projected_years)
    acting = Stress.model_validate(inherited.written() | wanted.written()["stress"]).acting()
    if not acting or acting == inherited.acting():
        raise refuse(f"adds no stress to {wanted.based_on}; give at least one, with a value that changes something")
    idle = [key for key in _OF_SURVEYS if key in wanted.stress.acting()]
    if idle and not has_future_surveys(study):
        raise refuse("would change nothing, as the study simulates no index; choose another stress", idle[0])
