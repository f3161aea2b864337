"""Scores, groups' rankings and regret, against small cases worked by hand."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.jobs.in_memory import run_in_memory
from blackcod.language.catalog import Language
from blackcod.language.preferences import describe_agreement
from blackcod.performance.estimate import Estimate, mean_of, median_of
from blackcod.performance.preferences import objective_scores, rank_by_score, regrets, totals_of
from blackcod.performance.ranking import rank
from blackcod.performance.results import Results
from blackcod.performance.scores import ScoreRange, range_of, scores_of
from blackcod.study.objective import Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.validation import validate
from tests.studies import small_study

OBJECTIVES = SAFE, STEADY, CATCH = small_study().objectives  # a mean of at least 0.9, and two medians
RANGES = {"safe": ScoreRange(0, 1), "steady": ScoreRange(50, 0), "avg_catch": ScoreRange(0, 2000)}
STOCK, HARVEST = {"safe": 0.5, "steady": 0.5}, {"safe": 0.25, "avg_catch": 0.75}
VALUES = {"low": (1.0, 5, 400), "middle": (0.96, 10, 1000), "high": (0.92, 20, 1200), "reckless": (0.88, 0, 2000)}


def statistic(**fields):
    given = {"id": "x", "name": "X", "quantity": "catch", "summary": "mean", "years": [2021, 2032]}
    return validate(Statistic, given | {"direction": "higher"} | fields)


def standings_of(replicates):
    """From each procedure's three objectives, each a value that never varies or one for each replicate."""
    procedures = [Procedure(label=label, assessment={"method": "production"}) for label in replicates]
    size = max(2, *(np.size(each) for values in replicates.values() for each in values))
    estimates = {
        label: [of(np.zeros(size) + each) for of, each in zip((mean_of, median_of, median_of), values, strict=True)]
        for label, values in replicates.items()
    }
    return rank(procedures, OBJECTIVES, estimates)


def totals(standings, shares):
    return totals_of(objective_scores(standings, RANGES), shares)


def ranking(replicates, shares):
    standings = standings_of(replicates)
    return {each.standing.procedure.label: each for each in rank_by_score(standings, totals(standings, shares))}


@pytest.fixture(scope="module")
def results():
    return run_in_memory(small_study(), 1)[0]


@pytest.mark.parametrize(
    ("direction", "expected"), [("higher", [0, 0, 0.25, 1, 1]), ("lower", [1, 1, 0.75, 0, 0])], ids=str
)
def test_a_score_is_a_straight_line_over_the_scale_in_the_better_direction(results, direction, expected):
    scaled = statistic(scale=[100, 500], direction=direction)
    estimates = [Estimate(value, np.zeros(5)) for value in (0, 100, 200, 500, 900)]
    assert [each.value for each in scores_of(scaled, range_of(scaled, results), estimates)] == expected


def test_default_ranges_come_from_the_kind_and_the_reference_points(results):
    low, high = (results.baseline(name).reference_points for name in ("low", "high"))
    tolerance = {"status": [0.4, 0.8], "probability": [0.05, 0.5]}

    def ends(**fields):
        span = range_of(statistic(**fields), results)
        return span.worst, span.best

    assert ends(summary="share_above", threshold=5) == ends(quantity="depletion") == (0, 1)
    assert ends(summary="aav", direction="lower") == (50, 0)
    assert ends(summary="decline_excess", tolerance=tolerance, direction="lower") == (0.95, -0.5)
    assert ends(quantity="fishing_pressure", direction="lower") == (2, 0)
    assert ends(quantity="spawning_biomass") == (0, 11000)  # 0.4 × 12,000 + 0.6 × 11,000, to two digits
    assert ends() == (0, round(2 * (0.4 * low.msy + 0.6 * high.msy), -2))
    assert ends(quantity="harvest_rate") == (0, round(2 * (0.4 * low.u_msy + 0.6 * high.u_msy), 2))
    # The history starts unfished.
    for quantity, times in (("recruitment", 2), ("legal_biomass", 1)):
        first = [results.baseline(name).history[quantity][0] for name in ("low", "high")]
        assert ends(quantity=quantity)[1] == pytest.approx(times * np.dot([0.4, 0.6], first), rel=0.05)


def test_a_run_that_lacks_a_scenario_takes_its_ranges_from_the_others(results):
    partial = Results(results.study, {key: cell for key, cell in results.cells.items() if key[0] == "low"})
    assert range_of(statistic(quantity="spawning_biomass"), partial) == ScoreRange(0, 12000)


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"scale": [5, 5]}, "low end first"), ({"scale": [0, 100], "summary": "decline"}, "0.95 for 95%")],
)
def test_a_scale_that_cannot_be_is_refused(fields, words):
    with pytest.raises(InputError, match=f"scale: .*{words}"):
        statistic(**fields)


def test_a_score_is_the_weighted_mean_and_a_failing_procedure_ranks_last_whatever_it_scores():
    scores = {label: each.score.value for label, each in ranking(VALUES, HARVEST).items()}
    # 0.25 × 0.92 + 0.75 × 1200 / 2000, and so on.
    assert list(scores) == ["high", "middle", "low", "reckless"]
    assert list(scores.values()) == pytest.approx([0.68, 0.615, 0.4, 0.97])


def test_regret_is_measured_from_the_best_that_passes_and_does_not_move_when_it_is_hidden():
    everyone = standings_of(VALUES)
    groups = [totals(everyone, STOCK), totals(everyone, HARVEST)]  # the first scores 0.95, 0.88 and 0.76
    found = {each.standing.procedure.label: each for each in regrets(everyone, everyone, groups)}
    assert list(found) == ["middle", "high", "low"]
    assert np.allclose([each.by_group for each in found.values()], [[0.07, 0.065], [0.19, 0], [0, 0.28]])
    assert [each.worst.value for each in found.values()] == pytest.approx([0.07, 0.19, 0.28])
    shown = [each for each in everyone if each.procedure.label != "low"]
    assert [each.by_group for each in regrets(shown, everyone, groups)] == [
        found[label].by_group for label in ("middle", "high")
    ]


def test_no_third_procedure_changes_a_score_and_no_weights_lift_one_that_fails():
    generator = np.random.default_rng(1)
    for _ in range(30):
        values = {label: generator.uniform((0.8, 0, 0), (1, 70, 3000)) for label in "abcde"}
        shares = dict(zip(RANGES, generator.dirichlet(np.ones(3)), strict=True))
        everyone, pair = ranking(values, shares), ranking({label: values[label] for label in "ab"}, shares)
        assert [(label, each.score.value) for label, each in everyone.items() if label in pair] == [
            (label, each.score.value) for label, each in pair.items()
        ]
        passes = [values[label][0] >= 0.9 for label in everyone]
        assert passes == sorted(passes, reverse=True)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_error_of_a_mean_and_a_median_together_matches_their_spread_over_seeds(sign):
    """Both follow the same luck, together or against each other, so independent errors would be far out."""
    scores = []
    for seed in range(300):
        luck = np.random.default_rng(seed).normal(size=200)
        standings = standings_of({"a": (0.5 + 0.1 * luck, 10, 1000 + sign * 200 * luck)})
        scores.append(totals(standings, {"safe": 0.5, "avg_catch": 0.5})["a"])
    spread = np.std([each.value for each in scores])
    assert np.mean([each.std_error for each in scores]) == pytest.approx(spread, rel=0.15)
    assert 0.92 <= np.mean([each.is_close_to(0.5) for each in scores]) <= 0.99


def test_procedures_are_compared_replicate_by_replicate():
    luck, other = np.random.default_rng(2).normal(1000, 200, size=(2, 100))
    other += np.median(luck) - np.median(other)
    shared = ranking({"a": (1, 10, luck + 5), "b": (1, 10, luck)}, HARVEST)
    apart = ranking({"a": (1, 10, luck + 5), "b": (1, 10, other)}, HARVEST)
    assert shared["a"].score.value - shared["b"].score.value < shared["a"].score.std_error
    assert (shared["a"].too_close_to_next, shared["b"].level_with_first) == (False, False)
    assert (apart["a"].too_close_to_next, apart["b"].level_with_first) == (True, True)


def test_an_order_that_rests_on_a_doubtful_standard_is_too_close_only_where_the_scores_would_reverse_it():
    doubtful = 0.895 + np.array([-0.05, 0.05] * 5)
    assert ranking({"a": (1, 10, 500), "b": (doubtful, 10, 1500)}, HARVEST)["a"].too_close_to_next
    assert not ranking({"a": (1, 10, 1500), "b": (doubtful, 10, 500)}, HARVEST)["a"].too_close_to_next


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (VALUES, "The groups put different procedures first. middle is the best compromise"),
        (["middle", "reckless"], "Every group ranks middle first"),
        (["reckless"], "No procedure shown meets the minimum standards."),
    ],
)
def test_the_sentences_say_whether_the_groups_agree(labels, expected):
    standings = standings_of({label: VALUES[label] for label in labels})
    groups = {"Stock": totals(standings, STOCK), "Harvest": totals(standings, HARVEST)}
    rankings = {name: rank_by_score(standings, each) for name, each in groups.items()}
    sentences = describe_agreement(rankings, [], regrets(standings, standings, list(groups.values())), Language())
    assert " ".join(sentences).startswith(expected)
