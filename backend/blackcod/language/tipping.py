"""Tipping points in words."""

from collections.abc import Sequence

from blackcod.language.catalog import Language
from blackcod.language.definitions import scenario_title
from blackcod.performance.tipping import TippingPoint
from blackcod.study.study import Study


def tipping_sentences(points: Sequence[TippingPoint], study: Study, language: Language) -> list[str]:
    """The nearest first."""
    _ = language.gettext
    sentences = []
    for point in points:
        said = {
            "scenario": language.quoted(scenario_title(study.scenario(point.scenario), language)),
            "now": language.percent(point.weight, 1),
            "then": language.percent(point.tips_at, 1),
        }
        if point.meets_minimum_standards:
            sentence = _(
                "If the weight of {scenario} moved from {now} past {then}, {label} would lead and meet "
                "the minimum standards.",
                label=point.leader,
                **said,
            )
        else:
            sentence = _(
                "If the weight of {scenario} moved from {now} past {then}, no procedure would meet the minimum "
                "standards, and {label} would come nearest.",
                label=point.leader,
                **said,
            )
        sentences.append(sentence)
    return sentences or [_("The leader stays the same, however far any one weight is moved.")]
