"""The page on which stress tests are added, and procedures are judged under them."""

from dataclasses import dataclass
from itertools import count
from typing import Any

from blackcod.api.stress import has_future_surveys
from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.language.measures import Measure
from blackcod.language.stress import outcome_sentences, stress_sentences
from blackcod.pages.tabs import Visit
from blackcod.performance.ranking import Standing, Verdict, standings
from blackcod.study.kinds import AnyProcedure, simulated
from blackcod.study.limits import MAX_SCENARIOS
from blackcod.study.scenario import Scenario


@dataclass(frozen=True)
class _StressTest:
    """`under` and `before` are by procedure, in the scenario and in its parent. They lack any with no results."""

    scenario: Scenario
    parent: Scenario | None
    stresses: list[str]
    outcome: list[str]
    under: dict[str, Standing]
    before: dict[str, Standing]


def supply(visit: Visit) -> dict[str, Any]:
    selection, studies = visit.selection, visit.service.studies
    study, current = selection.simulated, simulated(studies.get(visit.run.study))
    tests = [_test_of(each, selection) for each in study.scenarios if each.set == "robustness"]
    names = {each.name for each in current.scenarios}

    def value_of(verdict: Verdict) -> str:
        return Measure.of(verdict.objective, selection.language, verdict.estimate.value).verdict(verdict)

    return {
        "current": current,
        "outdated": study.scenarios != current.scenarios,
        "tests": tests,
        "procedures": _in_order(visit),
        "has_standards": any(each.minimum_standard for each in study.objectives),
        "close_calls": any(each.standards_too_close for test in tests for each in test.under.values()),
        "value_of": value_of,
        "removable": studies.added_scenarios(current.name).keys() & names,
        "has_room": len(names) < MAX_SCENARIOS,
        "has_surveys": has_future_surveys(current),
        "free_name": next(name for number in count(1) if (name := f"stress-{number}") not in names),
        "fragile_choices": _fragile_choices(visit.view, [each.scenario.name for each in tests]),
    }


def _test_of(scenario: Scenario, selection: Selection) -> _StressTest:
    results, language = selection.results, selection.language
    parent = selection.simulated.scenario(scenario.based_on) if scenario.based_on else None
    under = standings(results, {scenario.name: 1.0})
    before = standings(results, {parent.name: 1.0}) if parent else []
    return _StressTest(
        scenario,
        parent,
        stress_sentences(scenario, language),
        outcome_sentences(under, before, language),
        under={each.procedure.label: each for each in under},
        before={each.procedure.label: each for each in before},
    )


def _in_order(visit: Visit) -> list[AnyProcedure]:
    """Every procedure, as the reference set ranks them by the study's weights."""
    ranked = Selection(visit.selection.results, View()).procedures
    labels = {each.label for each in ranked}
    return ranked + [each for each in visit.selection.study.procedures if each.label not in labels]


def _fragile_choices(view: View, robustness: list[str]) -> list[str]:
    """The parameters of the address that name robustness scenarios, and would not suit a run with others."""
    weighted = {pair.partition(":")[0].strip() for pair in (view.weights or "").split(",")}
    return [key for key, names in (("scenario", {view.scenario}), ("weights", weighted)) if names & set(robustness)]
