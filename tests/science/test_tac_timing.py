"""The cap, the largest change, years between assessments and late data, against values worked by hand."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.jobs.in_memory import run_in_memory
from blackcod.management.production import TOLERANCE, ProductionAssessment
from blackcod.performance.weights import default_weights
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation import sampling
from blackcod.simulation.loop import simulate
from blackcod.simulation.series import SERIES
from tests import plain
from tests.science.test_control_rule import decide
from tests.studies import small_document, small_study

PRODUCTION = small_document()["procedures"][0]["assessment"]
PERFECT = {"method": "perfect-information"}
# A tenth of the believed biomass, however low that is.
TENTH = {"max_harvest_rate": 0.1, "lower": 0, "upper": 0}


def study_of(assessment, *, rule=TENTH, limits=None, **parts):
    return small_study(
        procedures=[{"label": "p", "assessment": assessment, "rule": rule, "limits": limits or {}}], **parts
    )


def series_of(study):
    """Row 0 is 2021."""
    return simulate(OperatingModel(study, study.scenario("high")), study.procedures[0], 1, range(10))


def history_with_survey_doubled_in(*years):
    history = small_document()["history"]
    for year in years:
        history["indices"]["columns"]["survey"][year - 2001] *= 2
    return history


@pytest.mark.parametrize(
    ("biomass", "limits", "failed", "tac"),
    [
        pytest.param(14_000, {"cap": 1500}, False, 1400, id="advice below the cap stands"),
        pytest.param(20_000, {"cap": 1500}, False, 1500, id="advice above the cap is cut"),
        pytest.param(20_000, {"cap": 0}, False, 0, id="a cap of nothing closes the fishery"),
        pytest.param(20_000, {"cap": 1100, "min_increase": 200}, False, 1000, id="a small step to the cap is not made"),
        pytest.param(20_000, {"cap": 900}, True, 900, id="the cap beats a failure"),
        pytest.param(11_000, {"max_change": 0.15}, False, 1100, id="a change within the limit stands"),
        pytest.param(20_000, {"max_change": 0.15}, False, 1150, id="a rise is limited"),
        pytest.param(3000, {"max_change": 0.15}, False, 850, id="a fall is limited"),
        pytest.param(20_000, {"max_change": 0}, False, 1000, id="no change is allowed"),
        pytest.param(20_000, {"max_change": 0.15}, True, 1000, id="a failure changes nothing"),
        pytest.param(3000, {"max_change": 0.15, "floor": 1400}, False, 1400, id="the floor beats the limit"),
        pytest.param(20_000, {"max_change": 0.15, "cap": 600}, False, 600, id="the cap beats the limit"),
        pytest.param(20_000, {"max_change": 0.15, "min_increase": 200}, False, 1150, id="the advice is what is small"),
    ],
)
def test_limits_on_a_tac_of_1000(biomass, limits, failed, tac):
    assert decide(biomass, limits=limits, failed=failed)[1] == pytest.approx(tac)


def test_a_closed_fishery_reopens_at_the_advice():
    assert decide(20_000, limits={"max_change": 0.15}, last=0.0)[1] == pytest.approx(2000)


def test_a_floor_above_the_cap_is_refused():
    with pytest.raises(InputError, match=r"limits.floor: the floor \(900\) is above the cap \(800\)"):
        study_of(PERFECT, limits={"floor": 900, "cap": 800})


@pytest.mark.parametrize(("interval", "tacs"), [(1, [600, 480, 384, 307.2, 245.76]), (2, [600, 600, 480, 480, 384])])
def test_a_closure_is_approached_from_the_last_tac_of_750_by_a_fifth_at_a_time(interval, tacs):
    study = study_of(PERFECT | {"interval": interval}, rule={"max_harvest_rate": 0}, limits={"max_change": 0.2})
    assert series_of(study)["tac"][:5, 0] == pytest.approx(tacs)


@pytest.mark.parametrize("assessment", [PERFECT, PRODUCTION], ids=["perfect", "production"])
def test_the_tac_and_the_belief_hold_between_assessments(assessment):
    series = series_of(study_of(assessment | {"interval": 5}))
    for name in ("tac", "estimated_biomass", "estimated_b_msy", "target_harvest_rate"):
        np.testing.assert_array_equal(series[name], series[name][[0] * 5 + [5] * 5 + [10] * 2])
    assert np.diff(series["tac"][::5], axis=0).all()
    np.testing.assert_allclose(series["tac"], 0.1 * series["estimated_biomass"], rtol=1e-6)
    if assessment is PERFECT:
        np.testing.assert_array_equal(series["estimated_biomass"][::5], series["legal_biomass"][::5])


def test_a_phase_in_counts_years_and_not_assessments():
    rule = TENTH | {"phase_in": {"years": 5, "start_rate": 0.18}}
    rates = series_of(study_of(PERFECT | {"interval": 2}, rule=rule))["target_harvest_rate"][:6, 0]
    assert rates == pytest.approx([0.18, 0.18, 0.14, 0.14, 0.1, 0.1])


def test_a_failed_assessment_is_counted_once_and_the_tac_holds_until_the_next(monkeypatch):
    assess = ProductionAssessment.assess

    def with_no_steps_in_2024(self, years, *effort):
        return assess(self, years, (TOLERANCE, 0)) if years == 2024 - 2001 else assess(self, years, *effort)

    monkeypatch.setattr(ProductionAssessment, "assess", with_no_steps_in_2024)
    study = study_of(PRODUCTION | {"interval": 3})
    results, _ = run_in_memory(study)
    for cell in results.cells.values():
        assert cell.read("assessment_failed").mean(axis=1).tolist() == [0, 0, 0, 1] + [0] * 8
        tac = cell.read("tac")
        assert (tac[:6] == tac[0]).all()
        assert (tac[6] != tac[0]).all()
    # 2 scenarios × 20 replicates, assessed in 2021, 2024, 2027 and 2030.
    assert results.failed_assessments(study.procedures[0], default_weights(study)) == (40, 160)


def test_late_values_of_the_real_index_move_nothing_until_they_arrive():
    # With catchability and error given, the real index reaches nothing but the assessment.
    scenario = small_document()["scenarios"][1] | {"indices": {"survey": {"catchability": 0.001, "sd": 0.1}}}

    def series(*doubled):
        history = history_with_survey_doubled_in(*doubled)
        return series_of(study_of(PRODUCTION | {"data_lag": 2}, scenarios=[scenario], history=history))

    usual = series()
    for doubled, rows_unmoved in (((2018,), 0), ((2019, 2020), 1), ((2020,), 2)):
        changed = series(*doubled)
        for name in SERIES:
            np.testing.assert_array_equal(changed[name][:rows_unmoved], usual[name][:rows_unmoved], err_msg=name)
        assert (changed["tac"][rows_unmoved] > usual["tac"][rows_unmoved]).all()


def test_the_first_fit_starts_from_nothing_that_is_late(monkeypatch):
    starts, begin = [], ProductionAssessment.__init__

    def watched(self, method, data, start):
        starts.append(start)
        begin(self, method, data, start)

    monkeypatch.setattr(ProductionAssessment, "__init__", watched)
    series_of(study_of(PRODUCTION | {"data_lag": 2}))
    series_of(study_of(PRODUCTION | {"data_lag": 2}, history=history_with_survey_doubled_in(2019, 2020)))
    _, usual, _, changed = starts
    np.testing.assert_array_equal(changed, usual)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_a_simulated_value_moves_the_tac_only_after_its_lag(monkeypatch, lag):
    study, draw = study_of(PRODUCTION | {"data_lag": lag}), sampling.standard_normal
    usual = series_of(study)["tac"]
    monkeypatch.setattr(sampling, "standard_normal", lambda *key: draw(*key) + 3 * (np.arange(12) == 2)[:, None])
    moved = (series_of(study)["tac"] != usual).any(axis=1)
    assert 2021 + moved.argmax() == 2023 + 1 + lag


@pytest.mark.parametrize(("interval", "lag"), [(1, 2), (3, 0), (4, 3)])
def test_every_belief_is_the_plain_fit_to_all_landings_and_the_index_at_hand(monkeypatch, interval, lag):
    study, made, begin = study_of(PRODUCTION | {"interval": interval, "data_lag": lag}), [], sampling.Sampling.__init__
    monkeypatch.setattr(sampling.Sampling, "__init__", lambda self, *given: made.append(self) or begin(self, *given))
    believed, data = series_of(study)["estimated_biomass"][:, 0], made[0].data
    for years in range(20, 32, interval):
        log_index, at_hand = np.full((1, years), np.nan), data.year_of < years - lag
        log_index[0, data.year_of[at_hand]] = data.log_index[at_hand, 0]
        catch = data.catch[:years, 0]
        model = plain.Schaefer(study.procedures[0].assessment, catch, log_index)
        point, converged = model.fit(np.log([0.18] + [12_000] * years), 1e-12)
        assert converged
        # A fit stops within 1e-8 of its lowest objective, which leaves its parameters free by √1e-8.
        assert believed[years - 20] == pytest.approx(plain.forecast(point, np.exp(point[-1]), catch[-1]), rel=1e-4)


def test_a_lag_that_leaves_too_few_index_values_is_refused():
    indices = [small_document()["indices"][0] | {"first_year": 2017}]
    study_of(PRODUCTION | {"data_lag": 1}, indices=indices)
    with pytest.raises(InputError, match="an index with at least 3 values"):
        study_of(PRODUCTION | {"data_lag": 2}, indices=indices)
