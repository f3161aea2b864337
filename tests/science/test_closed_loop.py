"""The compiled loop against the plain one, and under stress."""

import numpy as np
import pytest

from blackcod.jobs.in_memory import run_in_memory
from blackcod.management.production import TOLERANCE, ProductionAssessment
from blackcod.performance.weights import default_weights
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.simulation.series import BELIEFS, SERIES, TRUTH
from blackcod.study.procedure import Limits, Procedure
from tests import plain
from tests.studies import small_document, small_study


def assert_agrees_with_plain(study, scenario, label, replicates):
    scenario, procedure = study.scenario(scenario), study.procedure(label)
    compiled = simulate(OperatingModel(study, scenario), procedure, study.seed, replicates)
    expected = plain.simulate(plain.Stock(study, scenario), procedure, study.seed, replicates)
    for name in TRUTH:
        np.testing.assert_allclose(compiled[name], expected[name], rtol=1e-5, atol=1e-20, err_msg=name)
    # A fit stops within 1e-8 of its lowest objective, which leaves its parameters free by √1e-8.
    converged = expected["assessment_failed"] == 0
    np.testing.assert_array_equal(compiled["assessment_failed"], ~converged)
    for name in BELIEFS:
        scale = 1e-4 * expected[name].max()
        np.testing.assert_allclose(compiled[name][converged], expected[name][converged], rtol=0, atol=scale)
    return compiled


@pytest.fixture(scope="module")
def ruinous(sablefish):
    floored = sablefish.procedure("currMP").model_copy(update={"label": "ruin", "limits": Limits(floor=10_000)})
    return sablefish.with_procedure(floored).for_run(["ruin"], replicates=100)


@pytest.mark.parametrize(
    ("scenario", "label"),
    [
        ("base", "currMP"),
        ("loSSB", "Fl1.992_HR5.5"),
        ("hiProd", "Fl1.80_HR5.5_frt"),
        ("base", "Fl0.00_HR5.5"),
        ("loProd", "Fl0.00_HR5.5_ph3"),
        ("hiSSB", "Fl0.00_HR5.5_ph5_frt"),
        ("base", "No fishing"),
        ("loProd", "Perfect information"),
    ],
)
def test_sablefish_agrees_with_the_plain_loop(sablefish, scenario, label):
    assert_agrees_with_plain(sablefish, scenario, label, range(90, 110))


@pytest.mark.parametrize("scenario", ["low", "high"])
@pytest.mark.parametrize("label", ["cautious", "bold"])
def test_another_stock_agrees_with_the_plain_loop(scenario, label):
    assert_agrees_with_plain(small_study(), scenario, label, range(20))


def test_a_collapse_agrees_with_the_plain_loop(sablefish):
    compiled = assert_agrees_with_plain(sablefish, "loProd", "Fl1.992_HR5.5", range(20))
    assert compiled["spawning_biomass"].min() < 1


def test_a_floor_of_10000_tonnes_collapses_the_stock_and_gives_finite_results(ruinous):
    results, failures = run_in_memory(ruinous)
    assert not failures
    for cell in results.cells.values():
        assert all((np.isfinite(cell.read(name)) & (cell.read(name) >= 0)).all() for name in SERIES)
        assert (cell.values("tac", 2017, 2052) >= 10_000).all()
        assert np.median(cell.values("depletion", 2052, 2052)) < 1e-6
    rows = results.rows(default_weights(ruinous))
    assert len(rows) == 6 * 13
    assert np.isfinite([(row.value, row.std_error) for row in rows]).all()


def test_an_assessment_that_does_not_converge_keeps_the_tac_and_is_counted(monkeypatch):
    assess = ProductionAssessment.assess

    def with_no_steps_in_2025(self, years, *effort):
        return assess(self, years, (TOLERANCE, 0)) if years == 2025 - 2001 else assess(self, years, *effort)

    monkeypatch.setattr(ProductionAssessment, "assess", with_no_steps_in_2025)
    study = small_study(procedures=[small_document()["procedures"][0] | {"limits": {}}])
    results, _ = run_in_memory(study)
    for cell in results.cells.values():
        before, during, after = cell.values("tac", 2024, 2026)
        assert cell.values("assessment_failed", 2025, 2025).all()
        assert (during == before).all()
        assert (after != during).all()
    assert results.failed_assessments(study.procedures[0], default_weights(study)) == (2 * 20, 2 * 20 * 12)


def test_an_assessment_sees_only_earlier_years():
    """Ending the projection sooner changes nothing before its end."""
    objective = small_document()["objectives"][-1] | {"years": [2021, 2025]}
    long, _ = run_in_memory(small_study())
    short, _ = run_in_memory(small_study(projection={"last_year": 2025}, objectives=[objective]))
    for key, cell in short.cells.items():
        for name in SERIES:
            np.testing.assert_array_equal(cell.read(name), long.cells[key].read(name)[:5])


def test_a_catch_at_the_floor_is_not_above_it():
    floor = {"label": "floor", "rule": {"max_harvest_rate": 0}, "limits": {"floor": 333.3}}
    procedure = Procedure.model_validate(floor | {"assessment": {"method": "perfect-information"}})
    study = small_study()
    series = simulate(OperatingModel(study, study.scenario("high")), procedure, 1, range(50))
    assert (series["catch"] == np.float32(333.3)).all()
