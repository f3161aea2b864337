"""The first page: the answer in words, and the tables behind it."""

from typing import Any

from blackcod.figures.table import table_of
from blackcod.language.summary import summarise
from blackcod.pages.objectives import has_other_objectives
from blackcod.pages.tabs import Visit
from blackcod.performance.settling import close_calls


def supply(visit: Visit) -> dict[str, Any]:
    selection = visit.selection
    results = selection.results
    return {
        "sentences": summarise(selection.standings, selection.language),
        "calls": close_calls(selection.standings, selection.study.replicates),
        "objective_table": table_of(selection, results.objectives),
        "statistic_table": table_of(selection, selection.study.statistics),
        "failed_assessments": selection.failed_assessments(),
        "outdated": has_other_objectives(selection.study, visit.service.studies.get(visit.run.study)),
    }
