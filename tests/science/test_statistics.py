"""Statistics, weighting, envelopes and standard errors."""

import numpy as np
import pytest

from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.cell import Cell
from blackcod.performance.envelopes import envelope, mixture_quantiles
from blackcod.performance.estimate import mean_of, median_of, weighted_sum
from blackcod.performance.statistics import by_replicate
from blackcod.performance.weights import default_weights, weights_from
from blackcod.population.baseline import Baseline, ReferencePoints
from blackcod.study.objective import Statistic
from tests.studies import small_document, small_study

TOLERANCE = {"status": [0.4, 0.8], "probability": [0.05, 0.5]}


def summarised(quantity, summary, *replicates, before=60.0, **more):
    """Over 2001 to 2004, with `before` in 2000, B0 400 and B_MSY 100."""
    points = ReferencePoints(b0=400, b_msy=100, msy=10, u_msy=0.1, legal_b_msy=200, f_msy=(0.1,))
    history = dict.fromkeys(("spawning_biomass", "catch"), (before,))
    baseline = Baseline(
        reference_points=points, first_year=2000, history=history, releases_by_gear={}, indices={}, capped_years=()
    )
    document = {"id": "s", "name": "S", "quantity": quantity, "summary": summary, "direction": "higher"}
    statistic = Statistic.model_validate(document | {"years": [2001, 2004]} | more)
    return by_replicate(statistic, Cell(baseline, 2004, lambda name: np.array(replicates, np.float32).T))


def test_shares_divide_by_the_number_of_years_and_a_value_at_the_threshold_is_on_neither_side():
    threshold, series = {"times": 0.4, "of": "b_msy"}, [30, 40, 41, 90]
    assert summarised("spawning_biomass", "share_above", series, threshold=threshold) == [0.5]
    assert summarised("spawning_biomass", "share_below", series, threshold=threshold) == [0.25]
    assert summarised("catch", "share_above", series, threshold=41) == [0.25]


@pytest.mark.parametrize(
    ("quantity", "summary", "years", "expected"),
    [
        ("catch", "mean", [2001, 2004], 50),
        ("catch", "mean", [2002, 2003], 60),
        ("catch", "minimum", [2001, 2004], 20),
        ("catch", "maximum", [2001, 2004], 100),
        ("depletion", "mean", [2001, 2001], 0.125),
        ("stock_status", "maximum", [2003, 2004], 0.3),
        ("catch", "aav", [2001, 2004], 100 * (10 + 50 + 80 + 10) / 200),
        ("catch", "aav", [2003, 2004], 100 * (80 + 10) / 50),
    ],
)
def test_summaries(quantity, summary, years, expected):
    assert summarised(quantity, summary, [50, 100, 20, 30], years=years) == pytest.approx([expected])


def test_aav_is_100_where_the_fishery_closes():
    assert summarised("catch", "aav", [0, 0, 0, 0]) == [100]


def test_a_decline_is_the_slope_of_the_logarithm():
    falls_only_in_logarithms, rises_but_ends_lower = [100, 100, 1, 150], [100, 50, 200, 95]
    series = [4, 3, 2, 1], [7, 7, 7, 7], falls_only_in_logarithms, rises_but_ends_lower, [5, 1, 0, 0]
    assert summarised("spawning_biomass", "decline", *series).tolist() == [1, 0, 1, 0, 1]


@pytest.mark.parametrize(("before", "tolerance"), [(10, 0.05), (40, 0.05), (60, 0.275), (80, 0.5), (300, 0.5)])
def test_the_tolerance_of_decline_follows_the_biomass_of_the_year_before(before, tolerance):
    series, more = ([4, 3, 2, 1], [1, 2, 3, 4]), {"before": before, "tolerance": TOLERANCE}
    found = summarised("spawning_biomass", "decline_tolerance", *series, **more)
    assert found == pytest.approx([tolerance] * 2)
    excess = summarised("spawning_biomass", "decline_excess", *series, **more)
    assert excess == pytest.approx([1 - tolerance, -tolerance])


def test_a_mean_and_its_standard_error():
    mean = mean_of(np.array([1.0, 2, 3, 6]))
    assert (mean.value, mean.std_error) == pytest.approx((3, (14 / 3 / 4) ** 0.5))


@pytest.mark.parametrize(("values", "median"), [([9, 1, 2], 2), ([9, 1, 2, 4], 3), ([5, 7], 6)])
def test_a_median(values, median):
    assert median_of(np.array(values, float)).value == median


def test_a_median_of_normal_values_has_the_textbook_standard_error():
    samples = np.random.default_rng(1).normal(size=(40, 1000))
    errors = [median_of(each).std_error for each in samples]
    assert np.mean(errors) == pytest.approx((np.pi / 2 / 1000) ** 0.5, rel=0.08)


@pytest.mark.parametrize("estimate", [mean_of, median_of])
def test_shared_draws_neither_average_out_in_a_weighted_sum_nor_remain_in_a_difference(estimate):
    values = np.random.default_rng(1).normal(size=50)
    one, other = estimate(values), estimate(values + 4)
    both = weighted_sum([(0.75, one), (0.25, other)])
    assert (both.value, both.std_error) == pytest.approx((one.value + 1, one.std_error))
    assert (other - one).std_error == pytest.approx(0, abs=1e-12)


def test_the_weighted_table_is_the_weighted_mean_of_each_scenarios_median():
    results, _ = run_in_memory(small_study())
    low, high = (np.median(results.cell(name, "bold").read("catch").mean(axis=0)) for name in ("low", "high"))
    weights = weights_from(results.study, {"low": 3, "high": 1})
    average_catch = results.objectives[-1]
    assert results.estimate(average_catch, "bold", weights).value == pytest.approx(0.75 * low + 0.25 * high)
    assert results.estimate(average_catch, "bold", weights, worst=True).value == pytest.approx(min(low, high))


def test_mixture_quantiles_are_not_means_of_quantiles():
    parts = [np.array([[4.0, 2, 1, 3]]), np.array([[200.0, 100]])]
    found = mixture_quantiles(parts, [0.8, 0.2], [0.1, 0.2, 0.21, 0.5, 0.8, 0.85, 0.95, 1])
    assert found[:, 0].tolist() == [1, 1, 2, 3, 4, 100, 200, 200]


def test_an_envelope_is_the_quantiles_of_the_pooled_replicates():
    results, _ = run_in_memory(small_study())
    found = envelope(results, "cautious", "depletion", default_weights(results.study))
    low, high = (results.cell(name, "cautious").values("depletion", 2001, 2032) for name in ("low", "high"))
    pooled = np.hstack([low] * 2 + [high] * 3)
    assert found.years == range(2001, 2033)
    np.testing.assert_array_equal(found.quantiles, np.quantile(pooled, [0.1, 0.5, 0.9], 1, method="inverted_cdf"))


def test_standard_errors_match_the_spread_over_seeds():
    """150 seeds know a spread to 6%. Treating the scenarios as independent would miss by 30%."""
    biomass = small_document()["objectives"][-1] | {"quantity": "spawning_biomass"}
    del biomass["priority"]
    statistics = [biomass | {"id": each, "over_replicates": each} for each in ("mean", "median")]
    study = small_study(statistics=statistics).for_run(["cautious"], replicates=100)
    weights, found = default_weights(study), []
    for seed in range(150):
        results, _ = run_in_memory(study.for_run(seed=seed), 1)
        estimates = [results.estimate(each, "cautious", weights) for each in results.statistics[1:]]
        found.append([(each.value, each.std_error) for each in estimates])
    values, errors = np.transpose(found, (2, 0, 1))
    assert errors.mean(axis=0) == pytest.approx(values.std(axis=0, ddof=1), rel=0.15)
