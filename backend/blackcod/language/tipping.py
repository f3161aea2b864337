"""Tipping points in words."""

from collections.abc import Sequence

from blackcod.language.catalog import Language
from blackcod.language.definitions import scenario_title
from blackcod.performance.tipping import TippingPoint
from blackcod.study.kinds import AnyStudy


def tipping_sentences(points: Sequence[TippingPoint], study: AnyStudy, language: Language) -> list[str]:
    """The nearest first."""
    _ = language.gettext
    sentences = []
    for point in points:
        scenario = language.quoted(scenario_title(study.scenario(point.scenario), language))
        said = {
            "scenario": scenario,
            "now": language.percent(point.weight, 1),
            "then": language.percent(point.tips_at, 1),
        }
        if point.tips_at > point.weight:
            cause = _("If the weight of {scenario} rose from {now} to above {then}", **said)
        else:
            cause = _("If the weight of {scenario} fell from {now} to below {then}", **said)
        if point.meets_minimum_standards:
            effect = _("{label} would lead and meet the minimum standards.", label=point.leader)
        else:
            effect = _(
                "no procedure would meet the minimum standards, and {label} would come nearest.", label=point.leader
            )
        sentences.append(f"{cause}, {effect}")
    return sentences or [_("The leader stays the same, however far any one weight is moved.")]
