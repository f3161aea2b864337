"""The ways of looking at one choice of procedures: weighted, in the worst case, and in each scenario."""

from blackcod.errors import ConflictError
from blackcod.figures.selection import Selection
from blackcod.study.scenario import WEIGHTED, WORST


def outlooks_of(selection: Selection) -> list[Selection]:
    """The reader's own comes first. Any with no results are left out, as in a run that did not finish."""
    if not selection.procedures:
        raise ConflictError(
            "none of the chosen procedures has results in these scenarios yet; compute the rest of the run"
        )
    scope = selection.scope
    names = dict.fromkeys([scope.scenario, WEIGHTED, WORST, *(each.name for each in selection.study.scenarios)])
    outlooks = [Selection(selection.results, scope.changed(scenario=name)) for name in names]
    return [each for each in outlooks if each.procedures]
