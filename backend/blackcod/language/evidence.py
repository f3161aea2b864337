"""The evidence behind a decision, in words."""

from dataclasses import dataclass

import numpy as np

from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.evidence import Evidence, RecordedVerdict, ScenarioChoice
from blackcod.performance.ranking import Verdict
from blackcod.study.scenario import WEIGHTED, WORST


@dataclass(frozen=True)
class VerdictWords:
    verdict: RecordedVerdict
    name: str
    aim: str
    value: str
    error: str


@dataclass(frozen=True)
class EvidenceWords:
    """`warnings` are what whoever chooses the procedure must be told, the gravest first."""

    rank: str
    scenarios: str
    verdicts: list[VerdictWords]
    warnings: list[str]


def evidence_in_words(evidence: Evidence, language: Language) -> EvidenceWords:
    verdicts = [_verdict(each, language) for each in evidence.verdicts]
    scenarios = scenarios_in_words(evidence.scenarios, language)
    return EvidenceWords(_rank(evidence, language), scenarios, verdicts, _warnings(evidence, verdicts, language))


def scenarios_in_words(choice: ScenarioChoice, language: Language) -> str:
    """Which scenarios count, and with what weights."""
    _, robustness = language.gettext, choice.set == "robustness"
    titles = {name: language.own(label) for name, label in choice.labels.items()}
    if choice.scenario not in (WEIGHTED, WORST) or len(titles) == 1:
        (title,) = titles.values()
        if robustness:
            return _("One robustness scenario: {scenario}", scenario=title)
        return _("One scenario: {scenario}", scenario=title)
    if choice.scenario == WORST:
        listed = " · ".join(titles.values())
        if robustness:
            return _("Worst of the robustness scenarios: {scenarios}", scenarios=listed)
        return _("Worst of the scenarios: {scenarios}", scenarios=listed)
    listed = " · ".join(
        f"{titles[name]}\N{NO-BREAK SPACE}({language.percent(float(f'{weight:.3g}'), None)})"
        for name, weight in choice.weights.items()
    )
    if robustness:
        return _("Robustness scenarios, weighted: {scenarios}", scenarios=listed)
    return _("Scenarios, weighted: {scenarios}", scenarios=listed)


def _verdict(recorded: RecordedVerdict, language: Language) -> VerdictWords:
    objective, estimate = recorded.objective, Estimate(recorded.value, np.array([recorded.std_error], float))
    measure = Measure.of(objective, language, recorded.value)
    value = measure.verdict(Verdict(objective, estimate))
    return VerdictWords(recorded, language.own(objective.name), measure.aim(objective), value, measure.error(estimate))


def _rank(evidence: Evidence, language: Language) -> str:
    if evidence.rank is None:
        return language.gettext("Not ranked")
    if len(evidence.ranking) == 1:
        return language.gettext("The only procedure compared")
    rank, count = language.number(evidence.rank), language.number(len(evidence.ranking))
    return language.gettext("Rank {rank} of the {count} procedures compared", rank=rank, count=count)


def _warnings(evidence: Evidence, verdicts: list[VerdictWords], language: Language) -> list[str]:
    _, label = language.gettext, evidence.procedure.label
    warnings = [
        _(
            "{label} fails a minimum standard: it has {value} on {objective}, which must be {aim}.",
            label=label,
            value=each.value,
            objective=language.quoted(each.name),
            aim=each.aim,
        )
        for each in verdicts
        if each.verdict.objective.minimum_standard and not each.verdict.met
    ]
    for each in (each for each in verdicts if each.verdict.too_close_to_call):
        name = language.quoted(each.name)
        if each.verdict.objective.minimum_standard:
            warnings.append(_("Whether it meets the minimum standard {name} is too close to call.", name=name))
        else:
            warnings.append(_("Whether it meets the objective {name} is too close to call.", name=name))
    if evidence.too_close_to:
        rivals = language.listed(evidence.too_close_to)
        warnings.append(_("Its rank against {rivals} is too close to call.", rivals=rivals))
    if evidence.procedure.reference:
        warnings.append(_("{label} is a reference, shown for comparison and not as a candidate.", label=label))
    return warnings
