"""The operating model replays the ADMB fit of Cox et al. Nothing here is calibrated."""

import re

import numpy as np
import pytest

from blackcod.population.biology import share_above
from blackcod.population.fleet import fleet_in
from blackcod.population.replay import Past
from tests.studies import small_document, small_study

YEARS = list(range(1965, 2017))
FISHERIES = 3


@pytest.fixture(scope="module")
def report(shared):
    text = (shared / "realdata/bc-2016/sableopmod.rep").read_text()
    blocks = dict(re.findall(r"^# (\w+)[ \t]*\n([^#]+)", text, flags=re.MULTILINE))
    return lambda name: np.loadtxt(blocks[name].splitlines())


@pytest.fixture(scope="module")
def study(report, sablefish):
    gears = []
    for gear, (kind, alpha, beta, dying) in enumerate(
        zip(*(report(name).tolist() for name in ("selType", "alpha_g1", "beta_g1", "dM")), strict=True), 1
    ):
        curves = {
            1: {"curve": "logistic", "l50": alpha - beta, "step": beta},
            2: {"curve": "normal", "mean": alpha, "sd": beta},
        }
        gears.append(
            {
                "name": f"g{gear}",
                "kind": "fishery" if gear <= FISHERIES else "survey",
                "share": float(gear == 1),
                "selectivity": curves[kind],
                "release_mortality": dying,
            }
        )
    landings = {f"g{gear}": (1000 * report(f"landedCtg{gear}")).tolist() for gear in (1, 2, 3)}
    scenario = {
        "name": "fit",
        "steepness": float(report("h")),
        "b0": 1000 * float(report("SSB0")),
        "natural_mortality": {"female": float(report("M_f")), "male": float(report("M_m"))},
        "recruitment_deviations": dict(zip(YEARS, report("recDevs").tolist(), strict=True)),
    }
    return small_study(
        stock=sablefish.stock.written() | {"recruitment": {"sigma": 1}},
        gears=gears,
        indices=[],
        history={"landings": {"years": YEARS, "columns": landings}},
        scenarios=[scenario],
        procedures=small_document()["procedures"][-1:],
    )


@pytest.fixture(scope="module")
def replay(study):
    return Past(study, study.scenarios[0]).replay()


def test_spawning_biomass(report, replay):
    np.testing.assert_allclose(replay.spawning_biomass[:, 0], 1000 * report("SSBt"), rtol=1e-5)


@pytest.mark.parametrize("gear", range(FISHERIES))
def test_fishing_mortality(report, replay, gear):
    expected = report(f"Ftg{gear + 1}")
    np.testing.assert_allclose(replay.fishing_mortality[:, gear, 0], expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("gear", range(FISHERIES))
def test_releases(report, study, gear):
    """With the report's own retention, since the authors cut off the lengths at L∞ (1 + 4 CV) in OM.5.

    That makes 1 − P of old fish larger by 3e-5 of itself, and releases by up to 1.6e-5.
    """
    retention = {"female": report("pRet_f")[0].tolist(), "male": report("pRet_m")[0].tolist()}
    gears = [each.written() | {"retention": retention} for each in study.gears]
    replay = Past(small_study(**study.written() | {"gears": gears}), study.scenarios[0]).replay()
    expected = 1000 * report(f"relCtg{gear + 1}")
    np.testing.assert_allclose(replay.releases_by_gear[:, gear, 0], expected, rtol=1e-5)


@pytest.mark.parametrize("gear", range(5))
def test_selectivity(report, study, gear):
    weight = study.stock.at_age(study.stock.weight).ravel()
    selectivity = fleet_in(YEARS[0], study.stock, study.gears).selected[gear] / weight
    expected = np.hstack([report(f"sel_gta_{sex}{gear + 1}") for sex in "fm"])
    np.testing.assert_allclose(np.tile(selectivity, (len(YEARS), 1)), expected, rtol=0, atol=1e-5)


def test_the_share_retained(report, study):
    expected = np.hstack([report("pRet_f")[0], report("pRet_m")[0]])
    np.testing.assert_allclose(share_above(study.stock, 55), expected, rtol=0, atol=1e-5)
