"""Stress tests in words: what each assumes, and which procedures withstand it."""

from collections.abc import Sequence

from blackcod.language.catalog import Language
from blackcod.performance.ranking import Standing
from blackcod.study.scenario import Scenario
from blackcod.study.stress import MortalityChange, PoorRecruitment, Stress

_MOST_NAMED = 4


def stress_sentences(scenario: Scenario, language: Language) -> list[str]:
    """One for each stress that changes something, the inherited ones included."""
    _, stress = language.gettext, scenario.stress or Stress()
    acting, sentences = stress.acting(), []
    if stress.poor_recruitment and "poor_recruitment" in acting:
        sentences.append(_poor_recruitment(stress.poor_recruitment, language))
    if stress.recruitment_autocorrelation:
        value = language.number(stress.recruitment_autocorrelation, None)
        sentences.append(_("Good and bad years for young fish come in runs (autocorrelation {value}).", value=value))
    if stress.natural_mortality and "natural_mortality" in acting:
        sentences.append(_natural_mortality(stress.natural_mortality, language))
    if drift := stress.catchability_drift:
        share = language.percent(abs(drift), None)
        sentences.append(
            _("Surveys find {share} more of the same stock each year (catchability drift).", share=share)
            if drift > 0
            else _("Surveys find {share} less of the same stock each year (catchability drift).", share=share)
        )
    if stress.survey_noise != 1:
        times = language.number(stress.survey_noise, None)
        sentences.append(_("Survey error is {times} times its usual size.", times=times))
    if stress.survey_interval > 1:
        sentences.append(_("Surveys are run only every {years} years.", years=stress.survey_interval))
    if stress.overage:
        share = language.percent(stress.overage, None)
        sentences.append(_("The fisheries land {share} more than their catch limit.", share=share))
    return sentences


def outcome_sentences(stressed: Sequence[Standing], before: Sequence[Standing], language: Language) -> list[str]:
    """Who meets the minimum standards in a scenario, and who met them only in its parent."""
    _, ranked = language.gettext, [each for each in stressed if each.rank]
    if not ranked:
        return []
    passing = sum(each.meets_standards for each in ranked)
    if not passing:
        sentences = [_("No procedure meets the minimum standards.")]
    elif len(ranked) == 1:
        sentences = [_("The one procedure shown meets the minimum standards.")]
    else:
        sentences = [
            language.ngettext(
                "{count} of the {total} procedures meets the minimum standards.",
                "{count} of the {total} procedures meet the minimum standards.",
                passing,
                total=len(ranked),
            )
        ]
    passed = {each.procedure.label for each in before if each.meets_standards}
    lost = [each.procedure.label for each in ranked if not each.meets_standards and each.procedure.label in passed]
    if lost:
        sentences.append(_who_is_lost(lost, language))
    if unsure := sum(each.standards_too_close for each in ranked):
        sentences.append(
            language.ngettext(
                "{count} verdict is too close to call.", "{count} verdicts are too close to call.", unsure
            )
        )
    return sentences


def _who_is_lost(labels: Sequence[str], language: Language) -> str:
    if len(labels) > _MOST_NAMED:
        return language.gettext("Another {count} meet them only in the parent scenario.", count=len(labels))
    return language.ngettext(
        "{labels} meets them in the parent scenario, but fails here.",
        "{labels} meet them in the parent scenario, but fail here.",
        len(labels),
        labels=language.listed(labels),
    )


def _poor_recruitment(poor: PoorRecruitment, language: Language) -> str:
    _, (first, last), share = language.gettext, poor.years, language.percent(poor.factor, None)
    if first == last:
        return _("Young fish are {share} of their usual number in {year}.", share=share, year=first)
    return _(
        "Young fish are {share} of their usual number from {first} to {last}.", share=share, first=first, last=last
    )


def _natural_mortality(change: MortalityChange, language: Language) -> str:
    _, times = language.gettext, language.number(change.factor, None)
    if change.from_year is None:
        return _("Natural deaths (M) are {times} times their usual rate in every future year.", times=times)
    return _("Natural deaths (M) are {times} times their usual rate from {year}.", times=times, year=change.from_year)
