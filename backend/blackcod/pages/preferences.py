from typing import Any

from blackcod.pages.tabs import Visit


def supply(visit: Visit) -> dict[str, Any]:
    return {}


def supply_radar(visit: Visit) -> dict[str, Any]:
    return {}
