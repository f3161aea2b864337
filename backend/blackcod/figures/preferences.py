"""The groups' weights and rankings side by side, as every medium shows them."""

from collections.abc import Sequence
from dataclasses import dataclass

from blackcod.figures.ranges import StatedRange, stated_ranges
from blackcod.figures.selection import Selection
from blackcod.language.catalog import Language
from blackcod.language.preferences import SCORE_DIGITS, describe_agreement
from blackcod.performance.estimate import CLOSE, Estimate
from blackcod.performance.preferences import Regret, Scored, objective_scores, rank_by_score, regrets, totals_of
from blackcod.performance.ranking import standings
from blackcod.store.database import Database
from blackcod.store.preferences import SavedProfile, profiles_of

_SHORTLIST = 3


@dataclass(frozen=True)
class Group:
    """`shares` are its weights on the run's objectives, which sum to 1; `missing` are those that the run lacks.

    A group with no weight on any of the run's objectives has no shares and no ranking.
    """

    saved: SavedProfile
    shares: dict[str, float]
    missing: list[str]
    ranking: list[Scored]

    @property
    def name(self) -> str:
        return self.saved.profile.name


@dataclass(frozen=True)
class Preferences:
    """Procedures are named by label, and references take no part.

    `scores` is by procedure and then by objective. Each regret's `by_group` is in the order of `ranked_groups`.
    `agreed` meet the standards and are, for every group, first or too close to call against the first.
    `shortlisted` meet them and are in every group's first three.
    """

    language: Language
    sentences: list[str]
    ranges: list[StatedRange]
    scores: dict[str, dict[str, Estimate]]
    groups: list[Group]
    agreed: list[str]
    shortlisted: list[str]
    regrets: list[Regret]
    colours: dict[str, str]

    @property
    def ranked_groups(self) -> list[Group]:
        return [group for group in self.groups if group.ranking]

    def text(self, score: float) -> str:
        return self.language.number(score, SCORE_DIGITS)

    def error(self, score: Estimate) -> str:
        """Half the width of the 95% interval."""
        return "" if score.known_error is None else "±" + self.text(CLOSE * score.known_error)


def preferences_of(selection: Selection, database: Database) -> Preferences:
    """The study's profiles as they now are, applied to the run's own objectives."""
    ranges = stated_ranges(selection)
    spans = {each.objective.id: each.span for each in ranges}
    everyone = [each for each in standings(selection.results, selection.mixture, worst=selection.worst) if each.rank]
    shown = [each for each in selection.standings if each.rank]
    scores = objective_scores(everyone, spans)
    groups, all_totals = [], []
    for saved in profiles_of(database, selection.study.name):
        shares, ranking = saved.profile.shares(spans), []
        if shares and shown:
            all_totals.append(totals_of(scores, shares))
            ranking = rank_by_score(shown, all_totals[-1])
        groups.append(Group(saved, shares, saved.profile.missing_from(spans), ranking))
    rankings = {group.name: group.ranking for group in groups if group.ranking}
    agreed = _common([[each for each in ranking if each.level_with_first] for ranking in rankings.values()])
    compromises = regrets(shown, everyone, all_totals)
    sentences = describe_agreement(rankings, agreed, compromises, selection.language)
    if rankings and (unranked := len(groups) - len(rankings)):
        sentences.append(
            selection.language.ngettext(
                "That leaves out {count} group with no ranking.",
                "That leaves out {count} groups with no ranking.",
                unranked,
            )
        )
    return Preferences(
        selection.language,
        sentences,
        ranges,
        {each.procedure.label: scores[each.procedure.label] for each in shown},
        groups,
        agreed,
        shortlisted=_common([ranking[:_SHORTLIST] for ranking in rankings.values()]),
        regrets=compromises,
        colours={each.procedure.label: selection.colour(each.procedure) for each in shown},
    )


def _common(choices: Sequence[Sequence[Scored]]) -> list[str]:
    """The procedures that meet the standards and are in every one of these."""
    labels = [[each.standing.procedure.label for each in chosen if each.standing.meets_standards] for chosen in choices]
    return [label for label in labels[0] if all(label in others for others in labels)] if labels else []
