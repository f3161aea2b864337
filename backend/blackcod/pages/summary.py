"""The first page: the answer in words, and the tables behind it."""

from typing import Any

from blackcod.figures.table import table_of
from blackcod.language.summary import summarise
from blackcod.pages.tabs import Visit
from blackcod.performance.settling import close_calls


def supply(visit: Visit) -> dict[str, Any]:
    selection = visit.selection
    results = selection.results
    counts = {each.label: results.failed_assessments(each, selection.mixture) for each in selection.procedures}
    return {
        "sentences": summarise(selection.standings, selection.language),
        "calls": close_calls(selection.standings, selection.study.replicates),
        "objective_table": table_of(selection, results.objectives),
        "statistic_table": table_of(selection, selection.study.statistics),
        "failed_assessments": {label: count for label, count in counts.items() if count[0]},
    }
