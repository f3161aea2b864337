"""The order of the procedures under a group's weights on the objectives, and the compromise between groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from blackcod.performance.estimate import CLOSE, Estimate, weighted_sum
from blackcod.performance.ranking import Standing
from blackcod.performance.scores import ScoreRange, from_resamples, resamples_of, scores_of

# By a procedure's label.
Totals = dict[str, Estimate]


@dataclass(frozen=True)
class Scored:
    """A procedure's place under one group's weights. The first is `level_with_first`, as is any too close to it."""

    standing: Standing
    rank: int
    score: Estimate
    too_close_to_next: bool
    level_with_first: bool


@dataclass(frozen=True)
class Regret:
    """How far a procedure's score is below each group's best, in the order of the groups, and the most of those."""

    standing: Standing
    by_group: list[float]
    worst: Estimate
    too_close_to_next: bool
    level_with_first: bool


def objective_scores(standings: Sequence[Standing], ranges: Mapping[str, ScoreRange]) -> dict[str, dict[str, Estimate]]:
    """By procedure, and then by objective."""
    scores: dict[str, dict[str, Estimate]] = {each.procedure.label: {} for each in standings}
    for verdicts in zip(*(each.verdicts for each in standings), strict=True):
        objective = verdicts[0].objective
        scored = scores_of(objective, ranges[objective.id], [verdict.estimate for verdict in verdicts])
        for own, score in zip(scores.values(), scored, strict=True):
            own[objective.id] = score
    return scores


def totals_of(scores: Mapping[str, Mapping[str, Estimate]], shares: Mapping[str, float]) -> Totals:
    """Each procedure's weighted mean score, for shares that sum to 1."""
    return {label: weighted_sum((share, own[name]) for name, share in shares.items()) for label, own in scores.items()}


def rank_by_score(standings: Sequence[Standing], totals: Totals) -> list[Scored]:
    """Those that meet the minimum standards, best first, and then the rest. Equal scores keep the order given."""
    ordered = sorted(standings, key=lambda each: (not each.meets_standards, -totals[each.procedure.label].value))

    def close(better: Standing, worse: Standing) -> bool:
        if _leads(totals[better.procedure.label], totals[worse.procedure.label]):
            return False
        same_side = better.meets_standards == worse.meets_standards
        return same_side or better.standards_too_close or worse.standards_too_close

    return [
        Scored(
            each,
            rank,
            totals[each.procedure.label],
            too_close_to_next=following is not None and close(each, following),
            level_with_first=each.meets_standards == ordered[0].meets_standards and close(ordered[0], each),
        )
        for rank, (each, following) in enumerate(zip_longest(ordered, ordered[1:]), 1)
    ]


def regrets(shown: Sequence[Standing], everyone: Sequence[Standing], groups: Sequence[Totals]) -> list[Regret]:
    """Those `shown` that meet the minimum standards, the least worst regret first.

    Regret is measured from each group's best score among `everyone` that meets them, so hiding a procedure
    changes no other's. Its error comes from finding those bests, and the worst regret, again in each resample.
    """
    passing = [each.procedure.label for each in everyone if each.meets_standards]
    if not passing or not groups:
        return []
    values = np.array([[totals[label].value for totals in groups] for label in passing])
    resampled = np.array([[resamples_of(totals[label]) for totals in groups] for label in passing])
    by_group = dict(zip(passing, (values.max(axis=0) - values).tolist(), strict=True))
    worst = {
        label: from_resamples(max(by_group[label]), each.max(axis=0))
        for label, each in zip(passing, resampled.max(axis=0) - resampled, strict=True)
    }
    ordered = sorted(
        ((each, worst[each.procedure.label]) for each in shown if each.meets_standards), key=lambda pair: pair[1].value
    )
    return [
        Regret(
            each,
            by_group[each.procedure.label],
            regret,
            too_close_to_next=following is not None and not _leads(following[1], regret),
            level_with_first=not _leads(regret, ordered[0][1]),
        )
        for (each, regret), following in zip_longest(ordered, ordered[1:])
    ]


def _leads(higher: Estimate, lower: Estimate) -> bool:
    """Whether one is above the other by more than simulation error, resample by resample."""
    difference = higher - lower
    return difference.value > CLOSE * (difference.known_error or 0)
