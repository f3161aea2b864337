"""The imported ADMB fits of Cox et al. replay their own reports. Nothing here is calibrated."""

import numpy as np
import pytest

from blackcod.files.admb import Report
from blackcod.files.studies import load_study
from blackcod.jobs.in_memory import run_in_memory
from blackcod.population.biology import share_above
from blackcod.population.fleet import fleet_in
from blackcod.population.replay import Past
from tests.assessments import REPORT_2016, content_of, imported, published_2019, study_2019

FISHERIES = 3


@pytest.fixture(scope="module")
def report(shared):
    return Report(content_of(shared, REPORT_2016), "report")


@pytest.fixture(scope="module")
def study(shared, tmp_path_factory):
    """As it is read back from its folder."""
    folder = tmp_path_factory.mktemp("authors")
    imported(shared, REPORT_2016).write(folder)
    return load_study(folder)


@pytest.fixture(scope="module")
def replay(study):
    return Past(study, study.scenarios[0]).replay()


def test_spawning_biomass(report, replay):
    np.testing.assert_allclose(replay.spawning_biomass[:, 0], 1000 * report["SSBt"], rtol=1e-5)


@pytest.mark.parametrize("gear", range(FISHERIES))
def test_fishing_mortality(report, replay, gear):
    np.testing.assert_allclose(replay.fishing_mortality[:, gear, 0], report[f"Ftg{gear + 1}"], rtol=0, atol=1e-5)


@pytest.mark.parametrize("gear", range(FISHERIES))
def test_releases(report, replay, gear):
    """These need the report's own retention, since the authors cut off the lengths at L∞ (1 + 4 CV) in OM.5."""
    np.testing.assert_allclose(replay.releases_by_gear[:, gear, 0], 1000 * report[f"relCtg{gear + 1}"], rtol=1e-5)


@pytest.mark.parametrize("gear", range(5))
def test_selectivity_curves(report, study, gear):
    assert study.gears[gear].selectivity.curve == ("normal" if gear < FISHERIES else "logistic")
    weight = study.stock.at_age(study.stock.weight).ravel()
    selectivity = fleet_in(1965, study.stock, study.gears).selected[gear] / weight
    expected = np.hstack([report[f"sel_gta_{sex}{gear + 1}"] for sex in "fm"])
    np.testing.assert_allclose(np.broadcast_to(selectivity, expected.shape), expected, rtol=0, atol=1e-5)


def test_the_share_retained(report, study):
    assert (study.stock.size_limit, study.stock.length_cv) == (55, 0.12)
    expected = np.hstack([report["pRet_f"][0], report["pRet_m"][0]])
    np.testing.assert_allclose(share_above(study.stock, 55), expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("part", ["length", "weight", "maturity"])
def test_the_bundled_study_has_the_same_life_history(study, sablefish, part):
    own, bundled = (each.at_age(getattr(each, part)) for each in (study.stock, sablefish.stock))
    np.testing.assert_allclose(own, bundled, rtol=1e-5)


def test_the_2019_cycle_gives_the_published_catches(shared):
    study = study_2019(shared, replicates=200)
    assert (study.first_drawn_year, [len(each.draws) for each in study.scenarios]) == (2017, [100] * 5)
    results, failures = run_in_memory(study)
    assert not failures
    rows = results.rows({each.name: each.weight for each in study.scenarios})
    catches = {row.procedure: row.value for row in rows if (row.scenario, row.statistic) == ("weighted", "avg_catch")}
    published = {label: 1000 * float(published_2019(shared)[label]["medAvgCatch"]) for label in ("noCap", "NSL")}
    assert catches == pytest.approx(published, rel=0.04)
