"""The pages that show scores: the groups' preferences, and the radar chart."""

from typing import Any

from blackcod.figures.preferences import preferences_of
from blackcod.figures.ranges import stated_ranges
from blackcod.pages.objectives import has_other_objectives
from blackcod.pages.tabs import Visit
from blackcod.study.profile import MAX_PROFILES


def supply(visit: Visit) -> dict[str, Any]:
    current = visit.service.studies.get(visit.run.study)
    return {
        "record": preferences_of(visit.selection, visit.service.database),
        "objectives": sorted(current.objectives, key=lambda each: each.priority),
        "outdated": has_other_objectives(visit.selection.study, current),
        "most_profiles": MAX_PROFILES,
    }


def supply_radar(visit: Visit) -> dict[str, Any]:
    return {"ranges": stated_ranges(visit.selection), "rival": visit.selection.one(visit.view.rival)}
