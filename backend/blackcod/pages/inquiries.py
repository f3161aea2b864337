from typing import Any

from fastapi import APIRouter

from blackcod.pages.tabs import Visit

router = APIRouter()


def supply_tuning(visit: Visit) -> dict[str, Any]:
    return {}


def supply_search(visit: Visit) -> dict[str, Any]:
    return {}
