"""What routes ask for."""

from typing import Annotated

from fastapi import Depends, Request

from blackcod.jobs.service import Service
from blackcod.performance.results import Results
from blackcod.store.tables import RunRow
from blackcod.study.kinds import AnyStudy, simulated
from blackcod.study.study import Study


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


def _study(study: str, service: TheService) -> AnyStudy:
    return service.studies.get(study)


def _run(run_id: str, service: TheService) -> RunRow:
    return service.runs.get(run_id)


TheStudy = Annotated[AnyStudy, Depends(_study)]
TheRun = Annotated[RunRow, Depends(_run)]


def _simulated_study(current: TheStudy) -> Study:
    return simulated(current)


TheSimulatedStudy = Annotated[Study, Depends(_simulated_study)]


def _results(run: TheRun, service: TheService) -> Results:
    return service.runs.results(run)


TheResults = Annotated[Results, Depends(_results)]
