"""Cases worked by hand, the papers' tables, and other libraries' answers."""

from types import SimpleNamespace

import numpy as np
import pytest

from blackcod import estimate
from blackcod.estimation.samples.catch_rates import standard_hooks
from blackcod.estimation.samples.survey_intervals import StratifiedSample
from validation.simulated_samples import recoveries

SETS = {"year": [2001] * 5, "stratum": list("aaabb"), "catch": [2, 4, 6, 10, 20]}
# Twenty aged fish in two bins, and ten longer ones that were only measured.
FISH = {"length": [41] * 10 + [44] * 10 + [50] * 10, "age": [2] * 8 + [3] * 2 + [3] * 5 + [4] * 5 + [None] * 10}


def proportions(row):
    return [value for name, value in row.items() if name.startswith("age_")]


def test_three_readings_make_three_pairs_and_two_zeros_agree():
    found = estimate.agreement({"id": [1, 2, 3], "ann": [4, 0, 5], "bo": [4, 0, None], "cy": [6, None, None]})
    assert (found.pairs, found.agreement_percent, found.ape, found.cv) == (4, 50, 10, pytest.approx(10 * 2**0.5))
    assert [(each.reason, each.rows) for each in found.left_out] == [("Fewer than two readings", 1)]
    assert found.cv_lower is None
    assert "Too few fish" in found.warnings[0]


def test_a_readers_column_may_also_choose_the_rows():
    table = {"year": [1, 1, 2, 1], "ann": [4, 5, 6, 30], "bo": [4, 6, 6, 31]}
    assert estimate.agreement(table, where=["ann<10", "year=1"]).pairs == 2


def test_the_three_tests_of_symmetry():
    found = estimate.agreement({"count": [6, 2, 4, 3], "first": [3, 4, 5, 7], "second": [4, 3, 6, 5]})
    expected = [(4**2 / 8 + 4 + 3, 3), (8**2 / 12 + 3, 2), (5**2 / 15, 1)]
    assert [(pytest.approx(each.statistic), each.df) for each in found.symmetry] == expected


def test_a_bin_with_no_aged_fish_borrows_or_is_left_out_and_is_reported():
    borrowed, omitted = (estimate.age_length_key(FISH, empty_bins=each) for each in ("nearest", "omit"))
    assert proportions(borrowed.compositions[0]) == pytest.approx([8 / 30, 12 / 30, 10 / 30])
    assert proportions(omitted.compositions[0]) == pytest.approx([0.4, 0.35, 0.25])
    assert [(each.length, each.fish, each.borrowed_from) for each in borrowed.empty_bins] == [(48, 10, 42)]
    assert [(each.reason, each.rows) for each in omitted.left_out] == [("No aged fish of that length", 10)]
    assert all("10 fish in length bins with no aged fish" in each.warnings[0] for each in (borrowed, omitted))


@pytest.mark.parametrize(
    ("unsexed", "fish"), [("omit", [60, 20]), ("male", [60, 28]), ("female", [68, 20]), ("split", [66, 22])]
)
def test_unsexed_fish(unsexed, fish):
    table = {"sex": list("FFMMU"), "length": [41, 44, 41, 44, 41], "age": [2, 3, 2, 3, None], "n": [30, 30, 10, 10, 8]}
    assert [row["fish"] for row in estimate.age_length_key(table, unsexed=unsexed).compositions] == pytest.approx(fish)


def test_a_year_with_few_trips_has_no_composition():
    lengths = {"year": [2001] * 5 + [2002] * 4, "trip": range(9), "length": [41] * 9, "count": [10] * 9}
    found = estimate.age_length_key({name: values[:20] for name, values in FISH.items()}, lengths=lengths)
    assert [(row["year"], row["fish"], proportions(row)) for row in found.compositions] == [(2001, 50, [0.8, 0.2, 0])]
    assert "Fewer than 5 trips were sampled in 2002" in found.warnings[0]
    assert len(estimate.age_length_key(FISH, lengths=lengths, min_trips=4).compositions) == 2


def test_the_stratified_mean_and_its_variance():
    year = estimate.survey(SETS, strata={"stratum": ["A", "b"], "area": [300, 100]}).years[0]
    variance = 0.75**2 * 4 / 3 + 0.25**2 * 50 / 2
    among_sets = 0.75 * 56 / 3 + 0.25 * 250 - 6.75**2 + variance
    assert (year.mean, year.variance, year.design_effect) == pytest.approx(
        (6.75, variance, variance / (among_sets / 5))
    )
    assert year.df == pytest.approx(variance**2 / (0.75**2 / 2 + 1.5625**2))


def test_the_finite_population_correction():
    year = estimate.survey(SETS | {"possible_sets": [30, None, None, 10, 10]}).years[0]
    variance = 0.75 * (1 - 3 / 30) + 1.5625 * (1 - 2 / 10)
    among_sets = 0.75 * 56 / 3 + 0.25 * 250 - 6.75**2 + variance
    assert (year.variance, year.design_effect) == pytest.approx((variance, variance / (among_sets / 5 * (1 - 5 / 40))))


def test_empirical_likelihood_agrees_with_statsmodels():
    from statsmodels.emplike.descriptive import DescStatUV

    catch = np.random.default_rng(1).gamma(0.8, 10, 40)
    found = StratifiedSample(catch, np.array([40]), np.ones(1), np.ones(1)).empirical_likelihood(3.841459)
    assert (found.lower, found.upper) == pytest.approx(DescStatUV(catch).ci_mean(), rel=1e-5)


def test_standard_hooks():
    assert standard_hooks([45, 45], [2, 0.0254 * 42]) == pytest.approx([67.338, 45.104], abs=1e-3)


@pytest.mark.parametrize("family", ["poisson", "gamma", "tweedie"])
def test_a_glm_agrees_with_statsmodels(family):
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    random = np.random.default_rng(2)
    year, station, effort = random.integers(0, 3, 200), random.integers(0, 4, 200), random.integers(5, 20, 200)
    catch = effort * random.gamma(3, np.exp(0.3 * station - 0.2 * year))
    table = {"year": 2001 + year, "station": station, "area": station // 2, "effort": effort, "catch": catch}
    found = estimate.cpue(table, factor=["station", "area"], family=family)
    design = np.column_stack([np.eye(3)[year], np.eye(4)[station, 1:]])
    kind = families.Tweedie(var_power={"poisson": 1, "gamma": 2, "tweedie": 1.5}[family])
    theirs = GLM(catch, design, kind, offset=np.log(effort)).fit(tol=1e-12)
    index = np.exp(theirs.params[:3]) * np.exp(design[:, 3:] @ theirs.params[3:]).mean()
    assert [row.index for row in found.years] == pytest.approx(index, rel=1e-5)
    assert found.explained == pytest.approx(1 - theirs.deviance / theirs.null_deviance, rel=1e-5)
    assert not found.effects  # stations lie within areas, so neither's effects stand alone


def test_a_smooth_term_finds_the_shape_of_an_effect():
    random = np.random.default_rng(3)
    depth = random.uniform(0, 1000, 2000)
    catch = 5 + np.sin(depth / 150) + random.normal(0, 0.3, depth.size)
    found = estimate.cpue({"year": [2001, 2002] * 1000, "depth": depth, "catch": catch}, smooth=["depth"])
    truth = [np.sin(float(row.at) / 150) - np.sin(depth / 150).mean() for row in found.effects]
    assert [row.effect for row in found.effects] == pytest.approx(truth, abs=0.08)
    assert found.terms[0].explained_alone < 0.01 < 0.8 < found.terms[1].explained_alone


def test_a_year_of_larger_fish_shows_as_an_anomaly():
    random = np.random.default_rng(4)
    age, year = random.integers(1, 20, 1200), np.arange(1200) % 4
    length = (72 - 40 * np.exp(-0.25 * (age - 1))) * np.where(year == 2, 1.04, 1) + random.normal(0, 1, age.size)
    mature = random.random(age.size) < 1 / (1 + np.exp(6 + 2 * (year == 2) - age))
    table = {"year": 2001 + year, "age": age, "length": length, "mature": mature}
    assert [row.anomaly for row in estimate.growth(table).anomalies] == pytest.approx(
        [-0.72, -0.72, 2.16, -0.72], abs=0.2
    )
    assert [row.anomaly for row in estimate.maturity(table).anomalies] == pytest.approx(
        [-0.5, -0.5, 1.5, -0.5], abs=0.5
    )
    fixed = estimate.growth(table, l1=32.5).parameters[3]
    assert (fixed.parameter, fixed.value, fixed.std_error) == ("l1", 32.5, None)


def test_units_come_from_headers_and_outliers_are_counted():
    length = np.linspace(400, 800, 200)
    weight = 1e-5 * length**3 * np.random.default_rng(5).lognormal(0, 0.01, 200) * np.where(length == 800, 3, 1)
    found = estimate.length_weight({"Length (mm)": length, "weight_g": weight}, errors="lognormal", outlier_limit=5)
    assert [row.value for row in found.parameters[:2]] == pytest.approx([1e-5, 3], rel=0.03)
    assert [(each.reason, each.rows) for each in found.left_out] == [("An outlier in weight_g", 1)]


@pytest.mark.parametrize(
    ("shape", "first", "second", "varying"),
    [
        ("logistic", 56, 9, None),
        ("normal", [62, 66, 70, 74], 10, "mean"),
        ("normal", 68, [7, 9, 12, 15], "sd"),
        ("gamma", 25, 2.5, None),
    ],
)
def test_aic_picks_the_curve_that_made_the_tags(shape, first, second, varying):
    """With the expected recoveries, since in any one sample AIC may pick a near neighbour."""
    expected = SimpleNamespace(binomial=lambda released, chance: np.round(released * chance))
    found = estimate.selectivity(recoveries(expected, shape, first, second))
    best = found.models[0]
    assert (best.curve, best.varying, len(found.models)) == (shape, varying, 9)
    assert best.aic == pytest.approx(2 * (4 + (5 if varying else 2)) - 2 * best.log_likelihood)
    assert [row.value for row in found.parameters if row.parameter != "rate"] == pytest.approx(
        np.hstack([first, second]), rel=0.03
    )
    assert sorted(found.fragment["gears"][0]["selectivity_from"]) == ([*range(2001, 2006)] if varying else [])


def test_haists_share_of_tags_that_moved():
    """Table 12, with section 6.3's ratios of 1.50 and 1.64."""
    table = {"region": ["BC", "Alaska"], "recovered": [4669, 554], "reporting": [1.5, 1], "exploitation": [1.64, 1]}
    found = estimate.movement(table, home="BC")
    assert [round(row.standardized) for row in found.regions] == [6032 - 1363, 1363]
    assert round(100 * found.moved, 1) == 22.6


def test_a_year_without_rates_takes_the_mean_ratio():
    table = {
        "year": [1, 2, 3] * 2,
        "region": list("hhhaaa"),
        "recovered": [100, 100, 100, 10, 10, 10],
        "reporting_rate": [0.8, 0.8, None, 0.4, 0.2, 0.5],
        "exploitation_rate": [0.1, 0.1, 0.1, 0.1, 0.1, 0.05],
    }
    assert estimate.movement(table, home="h").regions[1].standardized == pytest.approx(20 + 40 + 10 * 3 * 2)


def test_haists_two_types_of_tag():
    """Table 13. The paper has 0.225."""
    released = [306, 366, 414, 304, 323, 482, 200, 284, 374, 400, 299, 398, 465, 489]
    recovered = [8, 13, 3, 6, 0, 10, 4, 13, 3, 4, 8, 5, 10, 20]
    table = {"set": [*range(7)] * 2, "type": ["B"] * 7 + ["CSA"] * 7, "released": released, "recovered": recovered}
    found = estimate.tag_types(table)
    assert [round(row.rate, 4) for row in found.types] == [0.0184, 0.0233]
    assert found.p_value == pytest.approx(0.20, abs=0.01)
