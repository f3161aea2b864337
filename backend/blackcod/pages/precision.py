from typing import Any

from blackcod.pages.tabs import Visit


def supply_comparison(visit: Visit) -> dict[str, Any]:
    return {}


def supply_precision(visit: Visit) -> dict[str, Any]:
    return {}
