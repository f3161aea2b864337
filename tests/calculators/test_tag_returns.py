"""Tag returns, their biases and the equilibrium analysis, against the tables of Haist et al. (2001)."""

import re

import numpy as np
import pytest

from blackcod import InputError, assess_equilibrium, assess_tag_bias, assess_tag_returns, assess_unmixed_tags
from blackcod.estimation.tag_returns import precision
from blackcod.management.tagging import tag_return_biomass

BIOMASS = [46_242, 67_088, 51_339, 40_471, 33_846, 40_071, 30_060, 42_512, 29_938, 42_671]
TAGS = {"year": [2020, 2021], "released": [1000, 1000], "recovered": [50, 40], "sorted_catch": [100, 100]}
AGES = {"age": [1, 2, 3], "weight": [1, 2, 4], "maturity": [1, 1, 1], "vulnerability": [0.5, 1, 1]}


@pytest.fixture(scope="module")
def printed(shared):
    """The first rows of numbers after some words of the paper."""
    text = next((shared / "papers").glob("004_*")).read_text(encoding="utf-8")

    def rows(words, count):
        lines = re.findall(r"^\d[\d,.%+]*\t.*", text[text.index(words) :], re.MULTILINE)[:count]
        cells = [[re.sub("[,%+]", "", cell) for cell in line.split("\t")] for line in lines]
        return np.array([[float(cell or "nan") for cell in row] for row in cells])

    return rows


def test_few_recoveries_and_masses_in_two_units_do_not_pass_in_silence():
    few, mixed = assess_tag_returns(TAGS | {"recovered": [2, 40], "total_landings": [100, 0.1]}, reporting_rate=0.7)[
        "warnings"
    ]
    assert few.startswith("2020: With fewer than 7")
    assert mixed.startswith("2021: The sorted catch is far above the landings")
    units = {"sorted_catch": "lb", "total_landings": "t"}
    table = {name: [units.get(name, ""), *values] for name, values in (TAGS | {"total_landings": [9, 9]}).items()}
    with pytest.raises(InputError, match="total_landings: is not in the unit of sorted_catch"):
        assess_tag_returns(table, reporting_rate=0.7)


def column(rows, name):
    return np.array([row[name] for row in rows], float)


def test_table_14(printed):
    _, released, year, recovered, rate, _, sorted_catch, total = printed("Table 14. Summary", 10).T
    table = {"year": year, "released": released, "recovered": recovered, "reporting_rate": rate / 100}
    found = assess_tag_returns(table | {"sorted_catch": sorted_catch, "total_landings": total})
    assert column(found["years"], "biomass").round().tolist() == BIOMASS
    assert round(found["years"][0]["harvest_rate"], 3) == 0.111
    assert (found["year"], found["harvest_rate"], found["warnings"]) == (2001, None, [])


@pytest.mark.parametrize(
    ("stock", "table_16", "at_40"),
    [(0, [6, 7, 8, 9, 7, 9, 9, 11], 9), (1, [7, 8, 9, 11, 9, 10, 11, 14], 11)],
    ids=["south", "north"],
)
def test_table_16(printed, stock, table_16, at_40):
    b3 = printed("Appendix Table B3. Parameter", 40)[20 * stock :][:20].T
    table = {"sex": ["female"] * 20 + ["male"] * 20}
    places = {"age": (0, 0), "vulnerability": (1, 1), "maturity": (2, 2), "weight": (4, 8)}
    places |= {"escape_ring_selectivity": (5, 9), "grading_selectivity": (6, 10)}
    table |= {name: b3[list(both)].ravel() for name, both in places.items()}
    assert (100 * column(assess_equilibrium(table)["harvest_rates"], "harvest_rate")).round().tolist() == table_16
    per_recruit = assess_equilibrium(table, percent=[40], natural_mortality=[0.1], steepness=[1])
    assert round(100 * per_recruit["lowest_harvest_rate"]) == at_40


def test_the_equilibrium_is_where_a_fished_stock_settles():
    (found,) = assess_equilibrium(AGES, percent=[40], natural_mortality=[0.2], steepness=[0.7], all_spawners=True)[
        "harvest_rates"
    ]
    weight, vulnerability = np.array(AGES["weight"]), np.array(AGES["vulnerability"])
    numbers = unfished = np.array([1, np.exp(-0.2), np.exp(-0.4) / (1 - np.exp(-0.2))])
    f = found["fishing_mortality"] * vulnerability
    for _ in range(500):
        depletion, alive = numbers @ weight / (unfished @ weight), numbers * np.exp(-0.2 - f)
        numbers = np.array([2.8 * depletion / (0.3 + 2.5 * depletion), alive[0], alive[1] + alive[2]])
    catch = numbers * f / (f + 0.2) * (1 - np.exp(-0.2 - f)) @ weight
    expected = 0.4, catch / (numbers * vulnerability @ weight), catch / (unfished * vulnerability @ weight)
    assert (depletion, found["harvest_rate"], found["relative_catch"]) == pytest.approx(expected)


def test_table_b2(printed):
    theirs, ours = printed("Appendix Table B2. Simulated", 25)[:, 5:], assess_unmixed_tags()["years"]
    columns = [column(ours, name) for name in ("tags", "recovered", "true_z", "estimated_z")]
    assert np.transpose(columns).round(2) == pytest.approx(np.abs(theirs))
    assert assess_unmixed_tags(fishing_mortality=[0.2, 0.2])["largest_bias"] == pytest.approx(1)


def test_the_three_tables_of_bias(printed):
    found = assess_tag_bias()
    for name, words in {"bias_at_tagging": "time of tagging</u>", "bias_at_recovery": "time of recapture</u>"}.items():
        # The paper rounds 1.125 up.
        assert column(found["turnover"], name) == pytest.approx(printed(words, 3)[:, 1:].T.ravel(), abs=0.00501)
    theirs = printed("% of population in 250-450 fm", 3)[:, 1:].ravel()
    # One of its twelve is printed as 0.74, where ours is 0.746.
    assert column(found["releases"], "bias") == pytest.approx(theirs, abs=0.006)
    assert np.sum(column(found["releases"], "bias").round(2) == theirs) == 11
    assert column(assess_tag_bias(stock_share=[0.8])["releases"], "bias") == pytest.approx(1)


@pytest.mark.parametrize(("released", "cv", "clump"), [(400, 0, 1), (8000, 0, 1), (8000, 0.15, 1), (8000, 0, 4)])
def test_the_interval_covers(released, cv, clump):
    generator, trials = np.random.default_rng(1), 2000
    rate = 0.6 * generator.lognormal(0, np.sqrt(np.log1p(cv**2)), trials)
    recovered = clump * generator.binomial(released // clump, 0.837 * rate * 4000 / 40_000, trials)
    estimates = tag_return_biomass(released, recovered, 4000, 0.6)
    spreads = [precision(released, each, [cv], clump, 0.95) for each in recovered]
    covered = [each.lower < 40_000 / estimate < each.upper for each, estimate in zip(spreads, estimates, strict=True)]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)
    assert np.median([each.cv for each in spreads]) == pytest.approx(np.log(estimates).std(), rel=0.1)


def test_landings_are_raised_to_the_sorted_catch_and_bias_is_corrected():
    table = {"year": [2020], "released": [1000], "recovered": [50], "landings": [100], "total_landings": [150]}
    table |= {"sorted_ratio": [2], "weight_ratio": [0.75]}
    found = assess_tag_returns(table, reporting_rate=0.5, tag_survival=1, lost=0.2, gained=0.1)
    names = "biomass", "harvest_rate", "biomass_at_tagging", "biomass_at_recovery"
    assert [found[name] for name in names] == pytest.approx([1500, 0.1, 1500 * 0.8 / 0.9, 1200])
    assert found["harvest_rate_upper"] == pytest.approx(150 / found["biomass_lower"])


def test_years_without_recoveries_or_data_are_left_out_and_named():
    table = {"year": [2018, 2020, 2021], "released": [900] * 3, "recovered": [40, 0, None], "sorted_catch": [100] * 3}
    found = assess_tag_returns(table, reporting_rate=0.7)
    assert [row["year"] for row in found["years"]] == [2018]
    assert [each[:24] for each in found["warnings"]] == ["2020: No tags were recov", "2021: A value is missing"]
    assert "no data for 2019" in found["notes"][0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"recovered": [50, 1001]}, "row 3, column recovered: 1,001 is more than the 586 tags"),
        ({"recovered": [0, 0]}, "column recovered: no year has recoveries"),
        ({"sorted_catch": [100, 0]}, "row 3, column sorted_catch: is 0, yet tags were recovered"),
        ({"year": [2020, 2020]}, "row 3, column year: 2020 is given twice"),
        ({"reporting_rate": [75, 75]}, "row 2, column reporting_rate: 75 is above 1; for 75%, write 0.75"),
        ({"reporting_rate": [0.7, 0.7]}, "reporting_rate: give it either here or as a column"),
    ],
)
def test_wrong_tags(changes, words):
    with pytest.raises(InputError, match=words):
        assess_tag_returns(TAGS | changes, reporting_rate=0.7)


def test_a_target_that_no_f_reaches_and_groups_that_nobody_fishes():
    with pytest.raises(
        InputError, match=r"percent: no F leaves 5% of unfished spawning biomass: with a steepness of 1"
    ):
        assess_equilibrium(AGES | {"grading_selectivity": [0, 0, 1]}, percent=[5], steepness=[1])
    with pytest.raises(InputError, match="fishing_mortality: with no fishing"):
        assess_unmixed_tags(fishing_mortality=[0, 0])
