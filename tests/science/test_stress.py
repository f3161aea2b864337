"""Each stress does what it says and nothing else, against values worked by hand."""

import numpy as np
import pytest

from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.weights import default_weights
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.simulation.recruitment import recruitment_deviations
from blackcod.simulation.sampling import Sampling
from blackcod.simulation.series import SERIES
from blackcod.simulation.streams import standard_normal
from blackcod.study.procedure import Procedure
from tests.studies import small_document, small_study

STRESSES = {
    "poor_recruitment": {"years": [2021, 2023], "factor": 0.25},
    "recruitment_autocorrelation": 0.6,
    "natural_mortality": {"factor": 2},
    "catchability_drift": 0.1,
    "survey_noise": 3,
    "survey_interval": 2,
    "overage": 0.1,
}
REPLICATES = range(10)
STEADY = Procedure.model_validate(
    {"label": "400 t", "assessment": {"method": "perfect-information"}, "limits": {"floor": 400, "cap": 400}}
)


def study_with(stress, *, early=False, **parts):
    """The small study with `stressed`, derived from `high`. If `early`, it is simulated from 2018 and not 2021."""
    document = small_document() | parts
    document["stock"]["recruitment"] = {"sigma": 0.5, "drawn_from": 2018 if early else None}
    if early:
        document["indices"][0] |= {"last_year": 2017, "simulate_from": 2018}
    document["scenarios"].append({"name": "stressed", "based_on": "high", "stress": stress})
    return small_study(**document)


def models(stress, **options):
    study = study_with(stress, **options)
    return [OperatingModel(study, study.scenario(name)) for name in ("high", "stressed")]


def under(procedure, stress, **options):
    return [simulate(model, procedure, 1, REPLICATES) for model in models(stress, **options)]


@pytest.fixture
def surveys(monkeypatch):
    """The manager's data after a steady catch, without and with a stress: {year: log index by replicate}."""
    made, begin = [], Sampling.__init__
    monkeypatch.setattr(Sampling, "__init__", lambda self, *given: made.append(self) or begin(self, *given))

    def surveys(stress, **options):
        under(STEADY, stress, **options)
        return [dict(zip((2001 + each.data.year_of).tolist(), each.data.log_index, strict=True)) for each in made[-2:]]

    surveys.made = made
    return surveys


def test_poor_recruitment_multiplies_the_recruits_of_its_years_alone():
    stress = {"poor_recruitment": {"years": [2023, 2025], "factor": 0.25}}
    usual, poor = (recruitment_deviations(model, 1, REPLICATES) for model in models(stress))
    np.testing.assert_allclose(np.exp(poor - usual).T, [[1, 1, 0.25, 0.25, 0.25] + [1] * 7] * 10)
    usual, poor = (series["recruitment"] for series in under(STEADY, stress))
    # Later recruits also have fewer parents.
    np.testing.assert_allclose((poor / usual)[:3].T, [[1, 1, 0.25]] * 10, rtol=1e-6)


@pytest.mark.parametrize("early", [False, True])
def test_autocorrelation_mixes_each_projected_draw_with_the_last(early):
    _, model = models({"recruitment_autocorrelation": 0.6}, early=early)
    mixed, drawn = (
        (recruitment_deviations(model, 1, REPLICATES) + 0.125) / 0.5,
        standard_normal(1, "recruitment", 5, REPLICATES),
    )
    first = 3 if early else 1
    np.testing.assert_allclose(mixed[:first], drawn[:first])
    np.testing.assert_allclose(mixed[first], 0.6 * drawn[first - 1] + 0.8 * drawn[first])
    np.testing.assert_allclose(mixed[first + 1], 0.36 * drawn[first - 1] + 0.48 * drawn[first] + 0.8 * drawn[first + 1])


def test_autocorrelation_has_its_lag_1_value_and_keeps_the_variance_and_the_mean():
    _, model = models({"recruitment_autocorrelation": 0.6})
    deviations = recruitment_deviations(model, 1, range(40_000))
    # Each bound is four standard errors of one year's estimate.
    correlation = np.corrcoef(deviations)
    np.testing.assert_allclose(np.diag(correlation, 1), 0.6, atol=4 * 0.64 / 200)
    np.testing.assert_allclose(np.diag(correlation, 2), 0.36, atol=4 * 0.87 / 200)
    np.testing.assert_allclose(deviations.var(axis=1), 0.25, atol=4 * 0.354 / 200)
    np.testing.assert_allclose(np.exp(deviations).mean(axis=1), 1, atol=4 * 0.533 / 200)


@pytest.mark.parametrize(("from_year", "row"), [(None, 0), (2025, 4)])
def test_natural_mortality_changes_survival_from_its_year_on(from_year, row):
    document = small_document()
    # Only the fish of age 3 and over spawn, so for two years no spawner is born after the change.
    stock = document["stock"] | {"maturity": [0, 0] + [1] * 8}
    stress = {"natural_mortality": {"factor": 1.5, "from_year": from_year}}
    unfished = Procedure.model_validate(document["procedures"][2])
    usual, changed = (series["spawning_biomass"] for series in under(unfished, stress, stock=stock))
    np.testing.assert_array_equal(changed[: row + 1], usual[: row + 1])
    # M rises from 0.3 to 0.45.
    np.testing.assert_allclose((changed / usual)[row + 1 : row + 3].T, [np.exp([-0.15, -0.3])] * 10, rtol=1e-6)


@pytest.mark.parametrize(("drift", "factors"), [(0.1, [1, 1, 1.1, 1.21, 1.331]), (-0.5, [1, 1, 0.5, 0.25, 0.125])])
def test_catchability_drifts_by_compound_interest_from_the_first_projected_year(surveys, drift, factors):
    usual, drifting = surveys({"catchability_drift": drift}, early=True)
    ratios = [np.exp(drifting[year] - usual[year]) for year in range(2019, 2024)]
    np.testing.assert_allclose(np.transpose(ratios), [factors] * 10)


def test_survey_noise_scales_the_same_errors_and_keeps_the_index_unbiased(surveys):
    scenario = small_document()["scenarios"][1] | {"indices": {"survey": {"sd": 0.1}}}
    usual, noisy = surveys({"survey_noise": 3}, early=True, scenarios=[scenario])
    errors = standard_normal(1, "index survey", 15, REPLICATES)
    differences = np.array([noisy[year] - usual[year] for year in range(2018, 2033)])
    assert not differences[:3].any()
    # (0.3 ε − 0.045) − (0.1 ε − 0.005)
    np.testing.assert_allclose(differences[3:], 0.2 * errors[3:] - 0.04, atol=1e-12)


def test_a_survey_every_third_year_gives_the_same_values_in_those_years(surveys):
    usual, sparse = surveys({"survey_interval": 3}, early=True)
    assert [year for year in sparse if year >= 2017] == [2017, 2018, 2019, 2020, 2021, 2024, 2027, 2030]
    for year, values in sparse.items():
        np.testing.assert_array_equal(values, usual[year])


def test_an_overage_is_landed_by_the_fisheries_alone_and_reported(surveys):
    gears = [gear | {"share": share} for gear, share in zip(small_document()["gears"], (0.7, 0.2, 0.1), strict=True)]
    usual, over = under(STEADY, {"overage": 0.25}, gears=gears)
    assert (usual["tac"] == 400).all()
    assert (over["tac"] == 400).all()
    np.testing.assert_allclose(usual["catch"], 360)
    np.testing.assert_allclose(over["catch"], 450)
    np.testing.assert_allclose(surveys.made[-1].data.catch[20:], 450 + 40)


@pytest.mark.parametrize("name", STRESSES)
def test_a_stress_leaves_the_history_and_the_reference_points_alone_but_not_the_future(name):
    usual, stressed = models({name: STRESSES[name]}, early=True)
    assert stressed.baseline == usual.baseline
    procedure = small_study().procedure("cautious")
    before, after = (simulate(model, procedure, 1, REPLICATES) for model in (usual, stressed))
    for series in SERIES:
        np.testing.assert_array_equal(after[series][:3], before[series][:3], err_msg=series)
    assert (after["spawning_biomass"][-1] != before["spawning_biomass"][-1]).any()
    if "recruitment" not in name:
        np.testing.assert_array_equal(*(recruitment_deviations(model, 1, REPLICATES) for model in (usual, stressed)))


def test_stresses_on_the_stock_leave_the_surveys_errors_alone(surveys):
    stress = {name: STRESSES[name] for name in STRESSES if not name.startswith(("survey", "catchability"))}

    def errors():
        observed, exact = (
            surveys(stress, scenarios=[small_document()["scenarios"][1] | {"indices": {"survey": {"sd": sd}}}])
            for sd in (0.1, 0)
        )
        return [[one[year] - other[year] for year in one] for one, other in zip(observed, exact, strict=True)]

    usual, stressed = errors()
    assert np.any(usual)
    np.testing.assert_allclose(stressed, usual, atol=1e-12)


def test_stresses_at_their_neutral_values_change_nothing():
    neutral = {"poor_recruitment": {"years": [2021, 2032], "factor": 1}, "natural_mortality": {"factor": 1}}
    usual, same = under(small_study().procedure("cautious"), neutral | {"overage": 0, "survey_interval": 1})
    for name in SERIES:
        np.testing.assert_array_equal(same[name], usual[name])


def test_a_stressed_replicate_does_not_depend_on_its_block():
    _, model = models(STRESSES)
    whole, part = (simulate(model, small_study().procedure("bold"), 1, each) for each in (range(110), range(95, 103)))
    for name in SERIES:
        np.testing.assert_array_equal(part[name], whole[name][:, 95:103])


@pytest.mark.parametrize(
    "stress",
    [
        {"poor_recruitment": {"years": [2021, 2032], "factor": 0}, "natural_mortality": {"factor": 10}, "overage": 2},
        {"catchability_drift": 0.5, "survey_noise": 10, "natural_mortality": {"factor": 0.1}},
        {"catchability_drift": -0.5, "survey_interval": 10, "recruitment_autocorrelation": 0.999},
    ],
)
def test_the_harshest_stresses_give_finite_results_over_a_century(stress):
    study = study_with(stress, projection={"last_year": 2120}, replicates=4)
    results, failures = run_in_memory(study)
    assert not failures
    assert np.isfinite([(row.value, row.std_error) for row in results.rows(default_weights(study))]).all()
