"""Chapman's estimator and the stratified one: on Chatham Strait's counts, by simulation, and on wrong input."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import binom, chi2, hypergeom

from blackcod import InputError, assess_mark_recapture
from blackcod.estimation.mark_recapture import Experiment, interval, single_sample

# Chapman from the fishery, N0 and mean N.
CHATHAM = {
    2005: (1_835_145, 1_871_990, 1_725_951),
    2006: (2_134_661, 2_192_264, 2_024_303),
    2007: (2_742_298, 2_772_274, 2_608_170),
    2008: (1_951_391, 1_974_165, 1_842_532),
    2009: (2_592_481, 2_603_055, 2_462_174),
    2010: (2_360_754, 2_333_908, 2_206_355),
    2012: (1_909_556, 1_951_951, 1_833_761),
    2013: (2_078_142, 1_940_740, 1_824_847),
    2015: (1_963_333, 1_851_102, 1_748_842),
    2017: (2_151_571, 2_242_783, 2_122_118),
}
ONE = {"marks_released": [1000], "examined": [5000], "recaptured": [50]}
TWO = {"marks_released": [1000, 1000], "examined": [5000, 4000], "recaptured": [50, 35], "days": [60, 30]}
SEXES = {"sex": ["F", "Male"], "marks_released": [600, 400], "examined": [3000, 2000], "recaptured": [20, 25]}


def test_chapman_in_chatham_strait():
    assert assess_mark_recapture(7096 - 3 - 3, 14_200, 39)["abundance"] == pytest.approx(2_517_481.275, abs=0.01)
    found = assess_mark_recapture(5070, 70_031, 242)
    assert (found["abundance"], found["std_error"]) == pytest.approx((1_461_448.7, 91_132), abs=1)


def test_two_periods_in_chatham_strait(shared):
    folder = shared / "realdata/mark-recapture"
    found, published = assess_mark_recapture(file=folder / "by_period.csv"), pd.read_csv(folder / "mr_index.csv")
    chapman = [row["chapman"] for row in found["periods"] if row["period"] == 2]
    assert [row["year"] for row in found["years"]] == list(CHATHAM) == list(published.year)
    for row, simple, theirs in zip(found["years"], chapman, published.itertuples(), strict=True):
        assert (simple, row["abundance"], row["mean_abundance"]) == pytest.approx(CHATHAM[row["year"]], rel=1e-4)
        assert row["mean_abundance"] == pytest.approx(theirs.estimate, rel=0.1)
        assert all(theirs.q025 < each < theirs.q975 for each in (simple, row["mean_abundance"]))
    assert (found["year"], found["abundance"]) == (2017, found["years"][-1]["abundance"])
    assert "no data for 2011, 2014, 2016" in found["notes"][-1]
    assert [each[:26] for each in found["warnings"]] == [f"{year}: The periods disagree" for year in (2013, 2015)]


def test_one_period_without_mortality_is_petersen():
    assert assess_mark_recapture(file=ONE)["abundance"] == pytest.approx(1000 * 5000 / 50)


def test_a_column_that_is_not_known_is_named():
    assert (
        "table: These columns were not used: Fish caught."
        in assess_mark_recapture(file=ONE | {"Fish caught": [9]})["notes"]
    )


def test_the_interval_of_three_counts_is_the_hypergeometric_likelihoods():
    found = assess_mark_recapture(500, 800, 20, confidence=0.9)
    best, lower, upper = hypergeom.logpmf(20, np.round([20_000, found["lower"], found["upper"]]), 500, 800)
    assert 2 * (best - np.array([lower, upper])) == pytest.approx(chi2.ppf(0.9, 1), abs=0.002)


def test_two_sexes_add_and_their_interval_is_the_profile():
    found = assess_mark_recapture(file=SEXES)
    assert [row["abundance"] for row in found["sexes"]] == pytest.approx([90_000, 32_000])

    def loss(females, total):
        return -binom.logpmf([20, 25], [3000, 2000], [600 / females, 400 / (total - females)]).sum()

    for total in (found["lower"], found["upper"]):
        profile = minimize_scalar(loss, bounds=(1000, total - 1000), args=(total,)).fun
        assert 2 * (profile - loss(90_000, 122_000)) == pytest.approx(3.8415, abs=0.001)


def test_marks_are_scaled_by_selectivity_and_split_by_sex():
    lengths = {"sex": ["f", "f", "m", "m"], "marked": [100, 500, 200, 200], "selectivity": [0.4, 1, 0.2, 0.8]}
    assert assess_mark_recapture(1000, 5000, 50, marks_by_length=lengths)["marks"] == pytest.approx(740)
    split = assess_mark_recapture(file=ONE, marks_by_length=lengths, female_share_marked=0.6, female_share_examined=0.7)
    assert [row["abundance"] for row in split["sexes"]] == pytest.approx([540 * 100, 200 * 100])
    assert [row["recaptured"] for row in split["periods"]] == pytest.approx([35, 15])


def season(generator, fish, marks, catch):
    """Fish by fish, and with none of the estimator's equations: deaths, a catch, and a part of it examined."""
    days, catches, marked, plain, rows = np.array([80.0, 30, 30]), np.full(3, catch), marks, fish - marks, []
    for gap in days:
        marked, plain = generator.binomial([marked, plain], np.exp(-0.1 * gap / 365))
        caught = generator.hypergeometric(marked, plain, catch)
        seen = generator.hypergeometric(caught, catch - caught, int(0.8 * catch))
        marked, plain = marked - caught, plain - (catch - caught)
        rows.append((int(0.8 * catch), seen, caught - seen))
    return Experiment(marks, days, *np.array(rows, float).T, catches, 0.1)


@pytest.mark.parametrize(("catch", "bias"), [(16_000, 0.01), (2000, 0.05)])
def test_the_stratified_estimate_finds_a_simulated_stock_and_covers_it(catch, bias):
    generator, results = np.random.default_rng(1), []
    for _ in range(300):
        sexes = [season(generator, 900_000, 3000, catch), season(generator, 600_000, 2500, catch // 2)]
        fits = [each.fit() for each in sexes]
        variance = sum(each.variance(fit.best) for each, fit in zip(sexes, fits, strict=True))
        results.append((sum(fit.best for fit in fits), variance, *interval(fits, 0.95)))
    best, variance, lower, upper = np.array(results).T
    assert np.median(best) == pytest.approx(1_500_000, rel=bias)
    assert np.sqrt(variance.mean()) == pytest.approx(best.std(), rel=0.15)
    assert np.mean((lower < 1_500_000) & (upper > 1_500_000)) == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize(
    ("fish", "marked", "examined"), [(1_500_000, 5000, 70_000), (20_000, 400, 500), (1000, 500, 600)]
)
def test_the_interval_of_three_counts_covers(fish, marked, examined):
    counts = np.arange(*hypergeom.ppf([1e-4, 0.9999], fish, marked, examined)).clip(1)
    ends = np.array([interval([single_sample(marked, examined, each)], 0.95) for each in counts])
    covered = counts[(ends[:, 0] < fish) & (ends[:, 1] > fish)]
    assert hypergeom.pmf(covered, fish, marked, examined).sum() == pytest.approx(0.95, abs=0.015)


def test_a_year_without_recaptures_or_without_counts_is_left_out_and_named():
    years = {"year": [2020, 2021, 2022], "marked": [900, None, 900], "examined": [900, None, 900]}
    found = assess_mark_recapture(file=years | {"recaptured": [5, None, 0]})
    assert [row["year"] for row in found["years"]] == [found["year"]] == [2020]
    assert [each[:24] for each in found["warnings"]] == ["2020: With fewer than 7 ", "2022: No marks were reca"]
    assert "left out: 3" in found["notes"][0]
    assert "no data for 2021" in found["notes"][-1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"marked": 10, "examined": 100, "recaptured": 11}, "recaptured: 11 is more than the 10 fish marked"),
        ({"marked": 100, "examined": 10, "recaptured": 11}, "recaptured: 11 is more than the 10 fish examined"),
        ({"marked": 100, "examined": 300, "recaptured": 0}, "no recaptures there is no estimate.*over 10,064 fish"),
        ({"marked": 100, "examined": 300, "recaptured": 0.4}, "recaptured: 0.4 is not a whole number"),
        ({"marked": 0, "examined": 0, "recaptured": 0}, "marked: 0 is too few"),
        ({"marked": -1, "examined": 9, "recaptured": 1}, "marked: -1 is too small"),
        ({"marked": np.nan, "examined": 9, "recaptured": 1}, "marked: is not a finite number"),
        ({"marked": 100, "examined": 10}, "recaptured: is needed"),
        ({"marked": 100, "file": ONE}, "not both"),
        ({"file": ONE | {"recaptured": [0]}}, "column recaptured: with no recaptures"),
        ({"file": SEXES | {"recaptured": [9, 0]}}, "pool the sexes"),
        (
            {"file": TWO | {"recaptured": [600, 600]}},
            "row 3, column recaptured: 600 is more than the 381 marks at large",
        ),
        ({"file": TWO | {"examined": [5000, 30]}}, "row 3, column recaptured: 35 is more than the 30 fish examined"),
        ({"file": TWO | {"days": [60, None]}}, "row 3, column days: is blank"),
        ({"file": TWO | {"marks_released": [1000, 0]}}, "row 3, column marks_released: differs"),
        ({"file": TWO | {"period": [1, 1]}}, "row 3, column period: 1 is given twice"),
        ({"file": TWO | {"marks_removed_other": [2000, 0]}}, "less than the marks removed"),
        ({"file": TWO | {"catch_numbers": [5e5, 5e5]}}, "no larger than the fish marked, examined or caught"),
        ({"file": SEXES | {"sex": ["F", "U"]}}, "row 3, column sex: 'U' is not a sex"),
        ({"file": SEXES | {"year": [2020, 2021]}}, "only one of the two sexes in 2020"),
        ({"file": ONE, "female_share_marked": 0.5}, "give both"),
        ({"file": ONE, "marks_by_length": {"marked": [5], "selectivity": [0]}}, "no marked fish that the gear selects"),
        ({"file": ONE | {"examined": [1, 2]}}, "columns differ in length"),
    ],
)
def test_wrong_input(options, words):
    with pytest.raises(InputError, match=words):
        assess_mark_recapture(**options)
