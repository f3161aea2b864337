"""Release caps, and each fishery's catch, releases and revenue."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.jobs.cells import cells_of
from blackcod.jobs.in_memory import run_in_memory
from blackcod.management.release_caps import ReleaseAccounts
from blackcod.population.fisheries import prices_by_class
from blackcod.population.replay import Past
from blackcod.simulation.series import SERIES
from blackcod.study.prices import Prices
from blackcod.study.procedure import ReleaseCap
from tests.studies import small_document, small_study

PRICES = {"dressed_share": 0.5, "classes": [{"from_weight": 0, "price": 2}, {"from_weight": 0.25, "price": 6}]}
CAP = {"tonnes": 4, "shares": {"trawl": 0.75, "line": 0.25}, "years": 3}
LINE = {"id": "line", "name": "Line", "quantity": "catch", "fishery": "line", "summary": "mean"}
LINE |= {"years": [2021, 2032], "direction": "higher"}


def capped(label, cap):
    return {"label": label, "assessment": {"method": "perfect-information"}, "release_cap": cap}


@pytest.fixture(scope="module")
def results():
    procedures = [capped("free", None), capped("tight", CAP), capped("loose", CAP | {"tonnes": 1e6})]
    low, high = small_document()["scenarios"]
    statistics = [LINE, LINE | {"id": "change", "summary": "aav"}]
    scenarios = [low, high | {"stress": {"overage": 0.1}}]
    study = small_study(prices=PRICES, procedures=procedures, statistics=statistics, scenarios=scenarios)
    results, failures = run_in_memory(study, 1)
    assert not failures
    return results


def test_an_overage_is_spread_over_later_years_and_an_underage_only_offsets_it():
    accounts = ReleaseAccounts(ReleaseCap(tonnes=10, shares={"trawl": 1}, years=2), small_study(), 1)
    quotas = []
    for released in (30, 0, 0, 500, 10, 10, 10):
        quotas.append(accounts.quotas(np.full((3, 1), 100.0))[:, 0].tolist())
        accounts.settle(np.full((3, 1), float(released)))
    # Each year adds 10, −5, −5, 245, 0 and 0 to the next two.
    assert quotas == [[left, 100, 100] for left in (100, 90, 95, 100, 0, 0, 100)]


def test_without_shares_the_cap_is_shared_as_the_tac_is():
    accounts = ReleaseAccounts(ReleaseCap(tonnes=10, years=1), small_study(), 1)
    accounts.settle(np.full((3, 1), 9.0))
    assert accounts.quotas(np.full((3, 1), 100.0))[:, 0] == pytest.approx([99, 93, 100])


@pytest.mark.parametrize(("scenario", "uptake"), [("low", 1), ("high", 1.1)])
def test_each_fishery_lands_its_share_less_its_account(results, scenario, uptake):
    cell = results.cell(scenario, "tight")
    for fishery, share in (("trawl", 0.8), ("line", 0.2)):
        excess = cell.read(f"releases:{fishery}") - CAP["tonnes"] * CAP["shares"][fishery]
        owed = np.array([excess[max(year - 3, 0) : year].sum(axis=0) / 3 for year in range(12)])
        expected = uptake * np.maximum(share * cell.read("tac") - np.maximum(owed, 0), 0)
        np.testing.assert_allclose(cell.read(f"catch:{fishery}"), expected, rtol=1e-5)
    assert cell.read("catch").mean() < 0.97 * uptake * cell.read("tac").mean()


def test_a_cap_that_is_never_reached_changes_nothing(results):
    for name in SERIES:
        np.testing.assert_allclose(*(results.cell("high", label).read(name) for label in ("loose", "free")), 1e-6)


def test_the_fisheries_add_up_in_the_past_and_the_future(results):
    cell = results.cell("low", "tight")
    for quantity in ("catch", "releases", "revenue"):
        whole, *parts = (cell.values(quantity + part, 2001, 2032) for part in ("", ":trawl", ":line"))
        np.testing.assert_allclose(sum(parts), whole, rtol=1e-6, equal_nan=False)
    assert cell.history("catch:line", 2020, 2020)[0] == pytest.approx(150)


def test_a_statistic_may_be_of_one_fishery(results):
    mean, change = (results.estimate(each, "free", {"low": 1}).value for each in results.study.statistics)
    catch = results.cell("low", "free").values("catch", 2020, 2032)
    assert mean == pytest.approx(0.2 * catch[1:].mean())
    assert change == pytest.approx(np.mean(100 * abs(np.diff(catch, axis=0)).sum(axis=0) / catch[1:].sum(axis=0)), 1e-5)


def test_prices_are_by_dressed_weight():
    classes = [{"from_weight": 0, "price": 6}, {"from_weight": 3, "price": 8}]
    prices = Prices(unit="lb", dressed_share=0.68, classes=classes)
    # 2 kg is 2.998 lb dressed.
    assert prices.per_kg(np.array([2, 2.01])) == pytest.approx([6 * 0.68 * 2.2046226, 8 * 0.68 * 2.2046226])


def test_revenue_is_the_landed_weight_of_each_age_at_its_price(results):
    study = results.study
    past = Past(study, study.scenarios[0])
    replay, fleet = past.replay(by_age=True), past.fleets[2020]
    z = replay.total_mortality[-1, :, 0]
    landed = replay.fishing_mortality[-1, 0, 0] * fleet.landed[0] * replay.numbers[-1, :, 0] * -np.expm1(-z) / z
    price = np.where(study.stock.at_age(study.stock.weight)[0] < 0.5, 1, 3)
    assert prices_by_class(study)[0].tolist() == price.tolist()
    assert results.baseline("low").history["revenue:trawl"][-1] == pytest.approx(landed @ price)
    assert 600 < landed @ price < 3 * 600


def test_each_fisherys_series_are_kept_only_by_a_study_that_uses_them():
    plain, asking = small_study(replicates=2), small_study(replicates=2, statistics=[LINE])
    assert not {cell.key for cell in cells_of(plain)} & {cell.key for cell in cells_of(asking)}
    lean, full = (run_in_memory(each, 1)[0].cell("low", "bold") for each in (plain, asking))
    np.testing.assert_array_equal(lean.read("catch"), full.read("catch"))
    assert full.read("releases:line").any()
    with pytest.raises(KeyError):
        lean.read("releases:line")


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"statistics": [LINE | {"fishery": "survey"}]}, "statistics[0].fishery", "choose from trawl, line"),
        ({"statistics": [LINE | {"quantity": "tac"}]}, "statistics[0].fishery", "tac is not by fishery"),
        ({"statistics": [LINE | {"quantity": "revenue"}]}, "statistics[0].quantity", "needs prices"),
        ({"procedures": [capped("c", CAP | {"shares": {"line": 0.9}})]}, "procedures[0].release_cap.shares", "to 0.9"),
        ({"procedures": [capped("c", CAP | {"shares": {"net": 1}})]}, "procedures[0].release_cap.shares", "'net'"),
        ({"procedures": [capped("c", CAP | {"years": 0})]}, "procedures[0].release_cap.years", "1 or more"),
        ({"prices": {"classes": PRICES["classes"][1:]}}, "prices.classes[0].from_weight", "begin at 0"),
        ({"prices": {"classes": PRICES["classes"] * 2}}, "prices.classes[2].from_weight", "lightest"),
    ],
)
def test_bad_input_is_named(changes, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        small_study(**changes)
    assert refusal.value.problems[0].field == field
