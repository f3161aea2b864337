from typing import Any

from fastapi import APIRouter

from blackcod.pages.tabs import Visit

router = APIRouter()


def supply(visit: Visit) -> dict[str, Any]:
    return {}
