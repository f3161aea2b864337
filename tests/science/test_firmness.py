"""Tipping points, paired comparisons, settling, and the coverage of intervals."""

import numpy as np
import pytest

from blackcod.design.tuning import tune
from blackcod.jobs.in_memory import run_in_memory
from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.language.summary import summarise
from blackcod.performance.estimate import Estimate
from blackcod.performance.paired import paired
from blackcod.performance.ranking import Verdict, rank, standings
from blackcod.performance.results import combined
from blackcod.performance.settling import close_calls, settling
from blackcod.performance.statistics import average_variation
from blackcod.performance.tipping import TippingPoint, tipping_points, tipping_points_of
from blackcod.performance.weights import default_weights
from tests.studies import small_study

STUDY = small_study()
WEIGHTS = default_weights(STUDY)
SAFE, STEADY, CATCH = STUDY.objectives
CAUTIOUS, BOLD = STUDY.procedures[:2]


def simulated(**settings):
    results, failures = run_in_memory(STUDY.for_run(**settings), 1)
    assert not failures
    return results


def tips(cautious, bold):
    """Each procedure has (safe, catch) in the scenarios (low, high), which weigh 0.4 and 0.6."""
    points = tipping_points_of([CAUTIOUS, BOLD], [SAFE, CATCH], np.array([cautious, bold], float), WEIGHTS)
    return [point for point in points if point.scenario == "low"]


def test_the_leader_tips_where_it_fails_a_standard():
    # Bold is safe in 1 − 0.2 w of years, which is 0.9 at w = 0.5. Cautious is in 1 − 0.05 w, so always.
    assert tips([[0.95, 1], [500, 500]], [[0.8, 1], [900, 900]]) == [
        TippingPoint("low", 0.4, pytest.approx(0.5), "cautious", True)
    ]


def test_the_leader_tips_where_catches_cross():
    # 600 − 100 w meets 700 − 500 w at w = 0.25.
    assert tips([[1, 1], [500, 600]], [[1, 1], [200, 700]]) == [
        TippingPoint("low", 0.4, pytest.approx(0.25), "bold", True)
    ]


def test_it_is_a_tip_when_the_leader_stays_first_but_fails():
    assert tips([[0.875, 1], [500, 500]], [[0.5, 0.5], [900, 900]]) == [
        TippingPoint("low", 0.4, pytest.approx(0.8), "cautious", False)
    ]


def test_a_leader_that_is_best_everywhere_never_tips():
    assert tips([[1, 1], [900, 900]], [[1, 1], [500, 800]]) == []


def test_the_real_ranking_changes_at_each_tipping_point_and_not_before(sablefish):
    results, _ = run_in_memory(sablefish.for_run(replicates=50))
    weights = default_weights(sablefish)

    def leader(scenario, weight):
        moved = {name: share * (1 - weight) / (1 - weights[scenario]) for name, share in weights.items()}
        first = standings(results, moved | {scenario: weight})[0]
        return first.procedure.label, first.meets_standards

    points = tipping_points(results, weights, sablefish.procedures)
    assert points
    for point in points:
        nudge = np.sign(point.tips_at - point.weight) * 1e-6
        assert leader(point.scenario, point.tips_at - nudge) == leader(point.scenario, point.weight)
        assert leader(point.scenario, point.tips_at + nudge) == (point.leader, point.meets_minimum_standards)


def test_a_paired_difference_is_that_of_the_replicates():
    results = simulated(replicates=40)
    catches = {
        label: np.array([results.cell(name, label).values("catch", 2021, 2032).mean(0, float) for name in WEIGHTS])
        for label in ("cautious", "bold")
    }
    gain, shares = catches["cautious"] - catches["bold"], np.array([0.4, 0.6])
    mean_catch = CATCH.model_copy(update={"over_replicates": "mean"})
    pair = paired((results, "cautious"), (results, "bold"), mean_catch, WEIGHTS)
    assert pair.difference.value == pytest.approx((shares @ gain).mean())
    assert pair.difference.std_error == pytest.approx((shares @ gain).std(ddof=1) / np.sqrt(40))
    assert pair.share_better == pytest.approx(shares @ (gain > 0).mean(axis=1))
    assert pair.outcome == "worse"
    fewer_is_better = mean_catch.model_copy(update={"direction": "lower"})
    assert paired((results, "cautious"), (results, "bold"), fewer_is_better, WEIGHTS).outcome == "better"
    assert paired((results, "bold"), (results, "bold"), mean_catch, WEIGHTS).outcome == "same"


@pytest.mark.parametrize("statistic", [SAFE, CATCH])
def test_each_point_of_settling_is_what_a_shorter_run_gives(statistic):
    path = settling(simulated(replicates=60), statistic, "bold", WEIGHTS)
    assert list(path) == [10, 20, 50, 60]
    shorter = simulated(replicates=20).estimate(statistic, "bold", WEIGHTS)
    assert (path[20].value, path[20].std_error) == (shorter.value, shorter.std_error)


def test_a_close_call_says_how_many_replicates_would_settle_it():
    # A gap of one standard error needs half the error, and so four times the replicates.
    estimates = {"cautious": [Estimate(0.9 + 2**-6, np.array([2**-6])), Estimate(5, np.zeros(1))]}
    (call,) = close_calls(rank([CAUTIOUS], [SAFE, CATCH], estimates), 100)
    assert (call.objective, call.rival) == (SAFE, None)
    assert call.replicates_needed == pytest.approx(400, abs=1)


@pytest.mark.parametrize(
    ("value", "text"), [(0.8996, "89.96%"), (0.899996, "89.9996%"), (0.9, "90.0%"), (0.9004, "90.0%")]
)
def test_a_miss_is_never_rounded_up_to_a_pass(value, text):
    assert Measure.of(SAFE, Language(), value).verdict(Verdict(SAFE, Estimate(value, np.zeros(1)))) == text


def about(value, error=0.0):
    return Estimate(value, np.array([error]))


def test_a_stored_value_at_the_required_level_meets_it():
    floor = CATCH.model_copy(update={"required": 700.1})
    assert [Verdict(floor, about(float(np.float32(each)))).met for each in (700.1, 700.099)] == [True, False]


def test_a_worst_case_is_in_doubt_when_any_scenario_is():
    def verdict(low):
        return Verdict(SAFE, combined(SAFE, {"low": low, "high": about(0.912, 0.015)}, WEIGHTS, worst=True))

    assert (verdict(about(0.91, 0.004)).met, verdict(about(0.91, 0.004)).too_close) == (True, True)
    assert (verdict(about(0.8, 0.004)).met, verdict(about(0.8, 0.004)).too_close) == (False, False)


def test_only_a_doubt_that_could_change_who_passes_is_reported():
    objectives = [SAFE, STEADY.model_copy(update={"minimum_standard": True})]

    def ranked(cautious, bold):
        return rank([CAUTIOUS, BOLD], objectives, {"cautious": cautious, "bold": bold})

    none_pass = ranked([about(1), about(60)], [about(0.899, 0.01), about(5)])
    assert summarise(none_pass, Language())[-1] == "For bold, the verdict is too close to call."
    assert not ranked([about(1), about(5)], [about(0.899, 0.01), about(60)])[0].too_close_to_next
    assert ranked([about(1), about(5)], [about(0.899, 0.01), about(5)])[0].too_close_to_next


def test_closing_a_fishery_is_not_a_steady_catch():
    assert average_variation(np.zeros((3, 2)), np.array([750.0, 0])).tolist() == [100, 0]


def test_tuning_finds_a_narrow_range_in_a_flat_statistic():
    tuning = tune(lambda value, fresh: about(float(0.31 <= value <= 0.44)), 0, 1, 0.5, 1, whole=False)
    assert (tuning.outcome, tuning.value) == ("lowest", 0.31)


def test_intervals_cover_the_truth_95_times_in_100():
    def estimates(results):
        each = [results.estimate(SAFE, "bold", WEIGHTS), results.estimate(CATCH, "cautious", WEIGHTS)]
        differences = [paired((results, "bold"), (results, "cautious"), s, WEIGHTS).difference for s in (SAFE, CATCH)]
        return [*each, *differences]

    labels, seeds = ["cautious", "bold"], range(1, 201)
    long_runs = [estimates(simulated(procedures=labels, replicates=10_000, seed=seed)) for seed in (1001, 1002)]
    truths = np.mean([[each.value for each in run] for run in long_runs], axis=0)
    intervals = np.array(
        [
            [each.interval for each in estimates(simulated(procedures=labels, replicates=200, seed=seed))]
            for seed in seeds
        ]
    )
    coverage = ((intervals[..., 0] <= truths) & (truths <= intervals[..., 1])).mean(axis=0)
    # Two standard errors cover 95.4%, and 200 trials measure that within 4.4 points at three of their own.
    assert coverage == pytest.approx(0.954, abs=0.044)
