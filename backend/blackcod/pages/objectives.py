"""The page on which a study's objectives are listed, added and changed."""

from typing import Any, get_args

from blackcod.api.objectives import current_objectives
from blackcod.figures.ranges import stated_ranges
from blackcod.figures.table import table_of
from blackcod.language.catalog import N_, Language
from blackcod.language.measures import QUANTITIES, Measure, Unit, offered_quantities, unit_of
from blackcod.pages.tabs import Visit
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy
from blackcod.study.limits import MAX_STATISTICS
from blackcod.study.objective import (
    BY_FISHERY,
    GivenUnit,
    Quantity,
    ReferencePoint,
    Statistic,
    Summary,
    reference_points_for,
)

_SUMMARIES: dict[Summary, str] = {
    "share_above": N_("Share of years above a level"),
    "share_below": N_("Share of years below a level"),
    "kobe_green": N_("Share of years above target with no overfishing (green Kobe)"),
    "mean": N_("Average over the years"),
    "minimum": N_("Lowest year"),
    "maximum": N_("Highest year"),
    "aav": N_("Year-to-year change (AAV)"),
    "decline": N_("Chance of a decline"),
    "decline_excess": N_("Chance of a decline, less what is acceptable"),
    "decline_tolerance": N_("Acceptable chance of a decline"),
}
_REFERENCE_POINTS: dict[ReferencePoint, str] = {
    "b0": N_("× the unfished stock (B0)"),
    "b_msy": N_("× the target stock (B_MSY)"),
    "msy": N_("× the best long-term catch (MSY)"),
    "u_msy": N_("× the best long-term rate (U_MSY)"),
}


def supply(visit: Visit) -> dict[str, Any]:
    selection, language = visit.selection, visit.selection.language
    current = visit.service.studies.get(visit.run.study)
    objectives = sorted(current_objectives(visit.service, current.name), key=lambda each: each.priority)
    return {
        "current": current,
        "outdated": has_other_objectives(selection.study, current),
        "listed": [
            (stated, Measure.of(stated.objective, language, 0).aim(stated.objective))
            for stated in stated_ranges(selection, objectives)
        ],
        "blanks": _blanks(current, objectives[-1].priority) if len(objectives) < MAX_STATISTICS else [],
        "given_units": {unit: _written(unit_of(_kind(unit=unit)), language) for unit in get_args(GivenUnit)},
        "summaries": {name: title for name, title in _SUMMARIES.items() if _can_give(current, name)},
        "offered": offered_quantities(current, language),
        "fisheries": [(name, language.own(label)) for name, label in current.fishery_labels.items()],
        "reference_points": _REFERENCE_POINTS,
        "units": {quantity: _units(current, quantity, language) for quantity in current.quantities},
        "objective_table": table_of(selection, selection.results.objectives),
    }


def has_other_objectives(run: AnyStudy, current: AnyStudy) -> bool:
    return run.objectives != current.objectives


def _can_give(study: AnyStudy, summary: Summary) -> bool:
    if summary in ("decline_excess", "decline_tolerance"):
        return "stock_status" in study.quantities
    return summary != "kobe_green" or bool(study.kobe_axes)


def _blanks(study: AnyStudy, last_priority: int) -> list[dict[str, Any]]:
    """A new objective comes before the last, so that adding one does not change what breaks ties."""
    common = {"over_replicates": "mean", "direction": "higher", "priority": max(last_priority - 1, 1)}
    if isinstance(study, ImportedStudy) and study.results.indicators:
        return [
            common | {"name": name, "summary": "given", "indicator": name, "unit": unit}
            for name, unit in study.results.indicators.items()
            if all(name != each.indicator for each in study.objectives)
        ]
    years, quantity = study.projected_years, "catch" if "catch" in study.quantities else study.quantities[0]
    return [common | {"quantity": quantity, "summary": "share_above", "years": [years[0], years[-1]]}]


def _kind(summary: Summary = "given", **keys: Any) -> Statistic:
    return Statistic.model_construct(summary=summary, **keys)


def _written(unit: Unit, language: Language) -> dict[str, Any]:
    measure = Measure(language, unit, 0)
    return {"name": measure.unit_name, "scale": measure.scale}


def _units(study: AnyStudy, quantity: Quantity, language: Language) -> dict[str, Any]:
    """What the form needs to know of a quantity: its own unit, that of each summary, and its reference points."""
    kinds = {summary: _kind(summary, quantity=quantity) for summary in _SUMMARIES}
    return {
        "own": _written(QUANTITIES[quantity].unit, language),
        "by_fishery": quantity in BY_FISHERY and bool(study.fishery_labels),
        "points": [] if study.imported else reference_points_for(quantity),
        "summaries": {
            name: _written(unit_of(each), language) | {"chance": each.is_probability} for name, each in kinds.items()
        },
    }
