from typing import Any

from blackcod.pages.tabs import Visit


def supply_spread(visit: Visit) -> dict[str, Any]:
    return {}


def supply_kobe(visit: Visit) -> dict[str, Any]:
    return {}


def supply_tradeoffs(visit: Visit) -> dict[str, Any]:
    return {}


def supply_radar(visit: Visit) -> dict[str, Any]:
    return {}


def supply_scenarios(visit: Visit) -> dict[str, Any]:
    return {}


def supply_inside(visit: Visit) -> dict[str, Any]:
    return {}
