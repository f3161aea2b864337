"""What the pages of figures need beyond the figures themselves."""

from typing import Any

from blackcod.figures.box import chosen_statistic
from blackcod.figures.inside import future_of, replicates_with_failures
from blackcod.figures.tradeoff import dominated_sentences, frontier_sentence, tradeoff_of
from blackcod.pages.tabs import Visit

_FAILURES_LINKED = 8


def supply_spread(visit: Visit) -> dict[str, Any]:
    return {"statistic": chosen_statistic(visit.selection, visit.view)}


def supply_tradeoffs(visit: Visit) -> dict[str, Any]:
    tradeoff, language = tradeoff_of(visit.selection, visit.view), visit.selection.language
    return {
        "across": tradeoff.x,
        "up": tradeoff.y,
        "frontier_sentence": frontier_sentence(tradeoff, language),
        "dominated_sentences": dominated_sentences(tradeoff, language),
    }


def supply_inside(visit: Visit) -> dict[str, Any]:
    future = future_of(visit.selection, visit.view)
    others = [each for each in replicates_with_failures(visit.selection, future) if each != future.replicate]
    return {"future": future, "other_failures": others[:_FAILURES_LINKED]}
