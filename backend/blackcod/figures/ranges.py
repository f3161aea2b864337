"""The ranges on which objectives are scored, as every medium states them."""

from collections.abc import Sequence
from dataclasses import dataclass

from blackcod.figures.selection import Selection
from blackcod.language.definitions import statistic_definition
from blackcod.language.measures import Measure
from blackcod.performance.scores import ScoreRange, range_of
from blackcod.study.objective import Objective


@dataclass(frozen=True)
class StatedRange:
    """`worst` and `best` are the ends in words. `beyond` are the procedures shown whose values lie outside them."""

    objective: Objective
    span: ScoreRange
    name: str
    definition: str
    worst: str
    best: str
    beyond: list[str]


def stated_ranges(selection: Selection, objectives: Sequence[Objective] | None = None) -> list[StatedRange]:
    """Of the run's objectives or, with no look at the procedures, of these."""
    language, stated = selection.language, []
    procedures = selection.procedures if objectives is None else []
    for objective in selection.results.objectives if objectives is None else objectives:
        span, measure = range_of(objective, selection.results), Measure.of(objective, language, 0)
        stated.append(
            StatedRange(
                objective,
                span,
                name=language.own(objective.name),
                definition=statistic_definition(objective, language),
                worst=measure.text(span.worst, None),
                best=measure.text(span.best, None),
                beyond=[each.label for each in procedures if not span.holds(selection.estimate(objective, each).value)],
            )
        )
    return stated
