"""The two or three sentences that answer: which procedures pass, and which of those does best?"""

from collections.abc import Sequence

from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.performance.ranking import Standing, Verdict


def summarise(standings: Sequence[Standing], language: Language) -> list[str]:
    ranked = [standing for standing in standings if standing.rank]
    if not ranked:
        return [language.gettext("Only references are shown, and they are not ranked.")]
    passing = [standing for standing in ranked if standing.meets_standards]
    if not passing:
        return _when_none_pass(ranked, language)
    sentences = [_who_passes(passing, ranked, language), _who_leads(passing, ranked, language)]
    return [sentence for sentence in [*sentences, _what_is_out_of_reach(ranked, language)] if sentence]


def _name(verdict: Verdict, language: Language) -> str:
    return language.quoted(language.own(verdict.objective.name))


def _value(verdict: Verdict, language: Language) -> str:
    return Measure.of(verdict.objective, language, verdict.estimate.value).verdict(verdict)


def _when_none_pass(ranked: Sequence[Standing], language: Language) -> list[str]:
    _, nearest, failed = language.gettext, ranked[0], ranked[0].deciding
    sentences = [
        _("No procedure meets the minimum standards."),
        _(
            "{label} comes nearest, with {value} on {objective}, which must be {aim}.",
            label=nearest.procedure.label,
            value=_value(failed, language),
            objective=_name(failed, language),
            aim=Measure.of(failed.objective, language, failed.estimate.value).aim(failed.objective),
        ),
    ]
    if unsure := [standing.procedure.label for standing in ranked if standing.standards_too_close]:
        sentences.append(_("For {labels}, the verdict is too close to call.", labels=language.listed(unsure)))
    return sentences


def _who_passes(passing: Sequence[Standing], ranked: Sequence[Standing], language: Language) -> str:
    if not any(verdict.objective.minimum_standard for verdict in ranked[0].verdicts):
        return language.gettext("The study sets no minimum standards.")
    if len(ranked) == 1:
        sentence = language.gettext("The one procedure shown meets the minimum standards.")
    else:
        sentence = language.ngettext(
            "{count} of the {total} procedures meets the minimum standards.",
            "{count} of the {total} procedures meet the minimum standards.",
            len(passing),
            total=len(ranked),
        )
    if unsure := sum(standing.standards_too_close for standing in ranked):
        sentence += " " + language.ngettext(
            "{count} verdict is too close to call.", "{count} verdicts are too close to call.", unsure
        )
    return sentence


def _who_leads(passing: Sequence[Standing], ranked: Sequence[Standing], language: Language) -> str:
    _, leader = language.gettext, passing[0]
    best_passing, best = (max(group, key=lambda each: each.verdicts[-1].margin) for group in (passing, ranked))
    sentences = [
        _(
            "{label} ranks first, with {value} on {objective}.",
            label=leader.procedure.label,
            value=_value(leader.deciding, language),
            objective=_name(leader.deciding, language),
        )
    ]
    if leader.too_close_to_next and len(passing) > 1:
        sentences.append(_("Its lead over {label} is too close to call.", label=passing[1].procedure.label))
    if best_passing is not leader:
        label, value = best_passing.procedure.label, _value(best_passing.verdicts[-1], language)
        sentences.append(_("{label} reaches {value}, but misses another objective.", label=label, value=value))
    elif best is not leader:
        label, value = best.procedure.label, _value(best.verdicts[-1], language)
        sentences.append(_("{label} reaches {value}, but fails a minimum standard.", label=label, value=value))
    return " ".join(sentences)


def _what_is_out_of_reach(ranked: Sequence[Standing], language: Language) -> str:
    by_objective = zip(*(standing.verdicts for standing in ranked), strict=True)
    missed = [_name(each[0], language) for each in by_objective if all(verdict.met is False for verdict in each)]
    if not missed:
        return ""
    return language.gettext("No procedure meets {objectives}.", objectives=language.listed(missed, either=True))
