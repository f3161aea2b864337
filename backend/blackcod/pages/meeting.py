from typing import Any

from blackcod.pages.tabs import Visit


def supply_decision(visit: Visit) -> dict[str, Any]:
    return {}


def supply_agenda(visit: Visit) -> dict[str, Any]:
    return {}


def supply_comments(visit: Visit) -> dict[str, Any]:
    return {}
