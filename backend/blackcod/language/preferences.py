"""The sentences that answer: do the groups disagree about the choice, or only about the weights?"""

from collections.abc import Mapping, Sequence

from blackcod.language.catalog import Language
from blackcod.performance.preferences import Regret, Scored

SCORE_DIGITS = 3
_MOST_NAMED = 3


def describe_agreement(
    rankings: Mapping[str, Sequence[Scored]], agreed: Sequence[str], regrets: Sequence[Regret], language: Language
) -> list[str]:
    """`rankings` is by group. `agreed` are the procedures that are first for all, or too close to call."""
    _ = language.gettext
    if not rankings:
        return []
    firsts = {group: ranking[0].standing for group, ranking in rankings.items()}
    leader = next(iter(firsts.values()))
    if not leader.meets_standards:
        return [_("No procedure shown meets the minimum standards."), _("No weighting can make up for that.")]
    label = leader.procedure.label
    if len(rankings) == 1:
        group = language.quoted(next(iter(rankings)))
        sentences = [_("{label} ranks first for {group}.", label=label, group=group)]
        sentences += _too_close([each for each in agreed if each != label], language)
    elif all(first is leader for first in firsts.values()):
        sentences = [_("Every group ranks {label} first, so their weights do not change the choice.", label=label)]
        unsure = [
            each.standing.procedure.label for ranking in rankings.values() for each in ranking if each.level_with_first
        ]
        if rivals := [each for each in dict.fromkeys(unsure) if each != label]:
            sentences.append(
                _("For at least one group, its lead over {labels} is too close to call.", labels=_few(rivals, language))
            )
    else:
        sentences = [_("The groups put different procedures first.")]
        if agreed:
            sentences.append(
                _(
                    "That may be simulation error: no group has a clear favourite over {labels}.",
                    labels=_few(agreed, language),
                )
            )
        leader = regrets[0].standing
        sentences += _compromise(regrets, language)
    if leader.standards_too_close:
        sentences.append(
            _("Whether {label} meets the minimum standards is too close to call.", label=leader.procedure.label)
        )
    return sentences


def _compromise(regrets: Sequence[Regret], language: Language) -> list[str]:
    sentence = language.gettext(
        "{label} is the best compromise (the least worst regret): no group scores it more than {regret} below its own favourite.",  # noqa: E501
        label=regrets[0].standing.procedure.label,
        regret=language.number(regrets[0].worst.value, SCORE_DIGITS),
    )
    rivals = [each.standing.procedure.label for each in regrets[1:] if each.level_with_first]
    return [sentence, *_too_close(rivals, language)]


def _too_close(rivals: Sequence[str], language: Language) -> list[str]:
    if not rivals:
        return []
    return [language.gettext("Its lead over {label} is too close to call.", label=_few(rivals, language))]


def _few(labels: Sequence[str], language: Language) -> str:
    if len(labels) <= _MOST_NAMED:
        return language.listed(labels)
    rest = language.ngettext("{count} other", "{count} others", len(labels) - _MOST_NAMED)
    return language.listed([*labels[:_MOST_NAMED], rest])
