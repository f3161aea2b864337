"""The pages on simulation error: two procedures head to head, and the close calls."""

from typing import Any

from blackcod.figures.settling import settling_statistic
from blackcod.pages.tabs import Visit
from blackcod.performance.paired import paired
from blackcod.performance.settling import close_calls


def supply_comparison(visit: Visit) -> dict[str, Any]:
    selection, results = visit.selection, visit.selection.results
    focus = selection.one(visit.view.focus)
    rival = selection.one(visit.view.rival, int(focus == selection.one(None)))
    pairs = [
        paired((results, focus.label), (results, rival.label), each, selection.mixture, worst=selection.worst)
        for each in results.statistics
    ]
    return {"focus": focus, "rival": rival, "pairs": [(pair, selection.measure(pair.statistic)) for pair in pairs]}


def supply_precision(visit: Visit) -> dict[str, Any]:
    selection = visit.selection
    return {
        "calls": close_calls(selection.standings, selection.study.replicates),
        "statistic": settling_statistic(selection, visit.view),
    }
