"""The estimates that working assessments give, from their files as they are."""

import csv

import numpy as np
import pytest

from blackcod import estimate
from blackcod.study.ageing_error import NormalError

VALID_SKATES = {"column": ["catch=hooks_sablefish"], "blank_is_zero": True}
VALID = ["subset_condition_cde!=02", "year>=1997"]


@pytest.fixture(scope="module")
def biology(shared):
    return shared / "realdata/biology"


@pytest.fixture(scope="module")
def fish(biology):
    return biology / "survey_samples.csv"


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def values(finding, sex):
    own = [row for row in finding.parameters if row.sex == sex]
    return {"fish": own[0].fish} | {row.parameter: row.value for row in own}


def precision(found):
    return found.pairs, found.equal, pytest.approx([found.agreement_percent, found.cv, found.ape], abs=1e-3)


def test_agreement_of_sablefish_readers(shared):
    found = estimate.agreement(shared / "realdata/ageing/sablefish_reads.csv")
    assert precision(found) == (20_677, 8731, [42.226, 9.765, 6.905])
    pairs = {row.first[-1] + row.second[-1]: row for row in found.readers}
    assert precision(pairs["12"]) == (8659, 3216, [37.141, 9.532, 6.740])
    assert precision(pairs["34"]) == (8138, 3302, [40.575, 11.038, 7.805])
    assert precision(pairs["56"]) == (3234, 2018, [62.400, 6.776, 4.792])
    assert [pairs[each].pairs for each in ("23", "45", "25")] == [282, 226, 138]


def test_agreement_and_symmetry_of_striped_bass_readers(shared):
    found = estimate.agreement(shared / "realdata/ageing/StripedBass5.csv")
    assert precision(found) == (458, 393, [85.808, 1.522, 1.076])
    bowker = found.symmetry[0]
    assert (bowker.test, bowker.df) == ("bowker", 19)
    assert [bowker.statistic, bowker.p_value] == pytest.approx([14.929, 0.727], abs=1e-3)


def test_the_ageing_matrix_of_2019(shared):
    theirs = np.loadtxt(shared / "realdata/bc-2018/ageErrorMatrix.dat")
    ours = NormalError(method="normal", sigma_1=0.38, sigma_a=4.8, alpha=0.014, oldest_age=90).readings(range(2, 36))
    assert np.abs(ours - theirs)[:, :25].max() < 0.003
    assert ours[:, -1].tolist() == theirs[:, -1].tolist()
    assert ours.sum(axis=0) == pytest.approx(1)


def test_the_fitted_ageing_error_follows_the_scatter_of_real_readings(shared):
    found = estimate.ageing_error(shared / "realdata/ageing/sablefish_reads.csv")
    common = [row for row in found.ages if row.fish >= 100 and row.age >= 5]
    for true_age in ("mean", "latent"):
        assert np.median([row.sd / row.observed for row in common if row.true_age == true_age]) == pytest.approx(
            1, abs=0.1
        )
    assert "understates the error" in found.warnings[0]


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        (2017, {"female": (6728, 85.448, 0.08382, -9.347), "male": (5838, 69.047, 0.12407, -8.826)}),
        (2023, {"female": (8798, 85.200, 0.08604, -8.826), "male": (7381, 69.106, 0.12245, -8.794)}),
    ],
)
def test_growth(fish, last, expected):
    found = estimate.growth(fish, where=[f"year<={last}"])
    assert found.rows_used + sum(each.rows for each in found.left_out) == found.rows_read == 16_620
    published = {"female": (85.164, 0.08579, -9.076), "male": (69.090, 0.12375, -8.822)}
    for sex, (count, *curve) in expected.items():
        own = values(found, sex)
        assert (own["fish"], [own["l_inf"], own["k"], own["t0"]]) == (count, pytest.approx(curve, rel=1e-3))
        if last == 2017:
            assert own["l_inf"] == pytest.approx(published[sex][0], rel=0.01)
            assert (own["k"], own["t0"]) == pytest.approx(published[sex][1:], rel=0.04)


def test_growth_in_weight_is_near_the_published(fish):
    found = estimate.growth(fish, where=["year<=2017", "sex=female"], of="weight", errors="lognormal", exponent=3.062)
    own = values(found, "female")
    assert [own[name] for name in ("w_inf", "k", "t0", "sigma")] == pytest.approx(
        [6.396, 0.09815, -7.383, 0.2934], rel=0.04
    )


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        (2017, {"female": (6656, 8.4929e-6, 3.05728), "male": (5780, 1.23991e-5, 2.96836)}),
        (2023, {"female": (8723, 7.7761e-6, 3.07647), "male": (7318, 1.08525e-5, 2.99868)}),
    ],
)
def test_length_and_weight(fish, last, expected):
    found = estimate.length_weight(fish, where=[f"year<={last}"])
    published = {"female": (3.06215, 2.962), "male": (2.99208, 2.982)}
    for sex, (count, *curve) in expected.items():
        own = values(found, sex)
        assert (own["fish"], [own["a"], own["b"]]) == (count, pytest.approx(curve, rel=1e-3))
        if last == 2017:
            assert (own["b"], own["a"] * 65 ** own["b"]) == pytest.approx(published[sex], rel=0.01)


def test_length_and_weight_in_logarithms(fish):
    own = values(estimate.length_weight(fish, where=["year<=2017"], errors="lognormal"), "female")
    assert [own["a"], own["b"]] == pytest.approx([6.749e-6, 3.1101], rel=1e-3)


@pytest.mark.parametrize(
    ("by", "count", "half", "slope"), [("length", 6720, 62.243, 0.4620), ("age", 6736, 6.4905, 0.5459)]
)
def test_maturity(fish, by, count, half, slope):
    own = values(estimate.maturity(fish, where=["year<=2017"], by=by), "female")
    assert (own["fish"], [own[f"{by[0]}50"], own["slope"]]) == (count, pytest.approx([half, slope], rel=1e-3))


def test_a_key_applied_to_its_own_lengths_returns_its_own_ages(fish):
    found = estimate.age_length_key(fish, by_year=True, plus_age=35, resamples=100)
    aged = {}
    for row in rows_of(fish):
        if row["sex"] and row["length_cm"]:
            aged.setdefault((row["sex"].lower(), int(row["year"])), []).append(min(int(row["age"]), 35))
    assert len(found.compositions) == len(aged) == 54
    for row in found.compositions:
        counts = np.bincount(aged[row["sex"], row["year"]], minlength=36)[1:]
        assert [row[f"age_{age}"] * row["fish"] for age in range(1, 36)] == pytest.approx(counts, abs=1e-9)


def test_survey_catch_per_standard_hook(biology):
    found = estimate.survey(
        biology / "survey_skates.csv",
        where=[*VALID, "year<=2017"],
        spacing=["1997=72", "1998=64", "2000=78"],
        spacing_unit="in",
        resamples=100,
        **VALID_SKATES,
    )
    published = rows_of(biology / "srvcpue_1997_2017.csv")[:21]
    assert found.rows_used == 20_583
    assert [round(row.mean, 2) for row in found.years] == [float(row["annual_cpue"]) for row in published]
    assert [row.sd for row in found.years] == pytest.approx([float(row["sdev"]) for row in published], abs=1e-12)
    means = {row.year: row.mean for row in found.years}
    assert [means[year] for year in (1997, 2000, 2015, 2017)] == pytest.approx(
        [0.192093, 0.174169, 0.184553, 0.227298], abs=1e-6
    )


def test_the_standardized_survey_index(biology):
    found = estimate.cpue(
        biology / "survey_skates.csv",
        where=[*VALID, "year<=2015"],
        spacing=["2"],
        factor=["Station_no"],
        **VALID_SKATES,
    )
    index = np.array([row.index for row in found.years])
    assert found.rows_used == 18_517
    assert index[[0, 3, 18]] == pytest.approx([0.18428, 0.17366, 0.18372], abs=1e-5)
    published = np.array([float(row["cpue"]) for row in rows_of(biology / "survey_gam_index_1997_2015.csv")])
    assert index / index.mean() == pytest.approx(published / published.mean(), rel=0.03)
    assert np.corrcoef(index, published)[0, 1] == pytest.approx(0.9987, abs=1e-4)
