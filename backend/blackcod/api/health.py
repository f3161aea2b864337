"""Whether the server is up, and whether it can do its work."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from blackcod.api.dependencies import TheService
from blackcod.api.errors import Failure
from blackcod.version import __version__

router = APIRouter(tags=["server"])


class Health(BaseModel):
    status: Literal["ok"]
    version: str


@router.get("/health")
async def health() -> Health:
    """The process answers."""
    return Health(status="ok", version=__version__)


@router.get("/ready", responses={503: {"model": Failure, "description": "Something that runs need is away"}})
def ready(service: TheService) -> Health:
    """The database answers and, where runs go to workers, so does the broker, and a worker is alive."""
    service.check_ready()
    return Health(status="ok", version=__version__)
