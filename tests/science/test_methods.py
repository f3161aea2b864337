"""Mark-recapture, tag returns, the survey index and a constant catch in the closed loop."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats
from scipy.optimize import brentq

from blackcod.errors import InputError
from blackcod.management.allowable_catch import allowable_catch
from blackcod.management.assumed_fishery import Assumptions
from blackcod.management.marking import last_f
from blackcod.management.per_recruit import survivors_per_recruit
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.counts import binomial, sample_in_place
from blackcod.simulation.loop import simulate
from blackcod.simulation.streams import random_bytes
from blackcod.study.methods import MOST_FISH
from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.methods import BY_DEFAULT, procedure_of
from tests.science.stocks import documents
from tests.studies import small_document, small_study

STUDY = small_study()


def run(study, procedure, replicates=range(20), keep=None):
    """Each series over the projected years and, for the truth, the year before them."""
    study.check_procedure(procedure)
    series = simulate(OperatingModel(study, study.scenarios[0]), study.completed(procedure), 1, replicates, keep)
    return {name: values[-len(study.projected_years) :] for name, values in series.items()}


def seen_exactly(document, sigma=0.0):
    """One fishery and a survey that select every age, so that what each method estimates is the legal biomass."""
    stock, history = document["stock"], document["history"]
    total = np.sum([np.nan_to_num(np.array(each, float)) for each in history["landings"]["columns"].values()], axis=0)
    years = history["landings"]["years"]
    scenario = document["scenarios"][0]
    return validate(Study, document | {
        "stock": stock | {"size_limit": 0, "recruitment": {"sigma": sigma}},
        "gears": [{"name": "all", "share": 1, "selectivity": 1}],
        "indices": [{"name": "survey", "gear": "all", "timing": 0, "simulate_from": years[-1] + 1}],
        "history": {
            "landings": {"years": years, "columns": {"all": (total / 2).tolist()}},
            "indices": {"years": years[-3:], "columns": {"survey": [4, 5, 6]}},
        },
        "scenarios": [{
            **{key: scenario[key] for key in ("name", "b0")},
            "steepness": 1,
            "natural_mortality": 0.2,
            "indices": {"survey": {"catchability": 0.001, "sd": 1e-9}},
        }],
        "further_procedures": [],
        "conditioning": None,
    })  # fmt: skip


@pytest.fixture(scope="module", params=["one sex", "two sexes"])
def document(request, sablefish):
    return small_document() if request.param == "one sex" else sablefish.written()


@pytest.mark.parametrize("years_between", [1, 3])
def test_without_error_mark_recapture_forecasts_the_exploited_biomass(document, years_between):
    exact = procedure_of("mark-recapture", marks=MOST_FISH, aged=MOST_FISH, experiment_interval=years_between)
    series = run(seen_exactly(document), exact, range(2))
    np.testing.assert_allclose(series["estimated_biomass"], series["legal_biomass"], rtol=0.003)


def test_without_error_chapman_counts_the_fish_that_the_gear_lands(sablefish, monkeypatch):
    """With the study's own domed selectivity and size limit, and recruitment that varies."""
    from blackcod.population.state import Population

    numbers, fish, kept = {}, Population.fish, []

    def noting(population, fleet, *more):
        landed = fleet.landed[1] / sablefish.stock.at_age(sablefish.stock.weight).ravel()
        numbers[population.year] = 1000 * (landed / landed.max()) @ population.numbers
        fish(population, fleet, *more)

    monkeypatch.setattr(Population, "fish", noting)
    run(sablefish, procedure_of("mark-recapture", marks=MOST_FISH), range(3), kept.append)
    assert list(kept[0].recaptures) == list(range(2016, 2052))
    for year, (marked, examined, recaptured, _) in kept[0].recaptures.items():
        np.testing.assert_allclose((marked + 1) * (examined + 1) / (recaptured + 1) - 1, numbers[year], rtol=1e-4)


def test_without_error_tag_returns_give_last_years_vulnerable_biomass(document):
    series = run(seen_exactly(document, 0.5), procedure_of("tag-returns", tags=MOST_FISH, reporting_sd=0))
    # Every fish is tagged, and the only error left is which of them are caught.
    np.testing.assert_allclose(series["estimated_biomass"][1:], series["legal_biomass"][:-1], rtol=0.005)


def test_without_error_the_index_rule_follows_the_mean_of_three_years(document):
    study = seen_exactly(document, 0.5)
    series = run(study, procedure_of("survey-index", rule={"lower": 0, "upper": 0}, multiplier=0.5))
    index = 0.001 * series["legal_biomass"].astype(float)
    relative = (index[:-3] + index[1:-2] + index[2:-1]) / 3 / 5
    np.testing.assert_allclose(series["tac"][3:], 0.5 * study.landings()[-3:].mean() * relative, rtol=1e-5)


def test_fishing_at_f50_halves_the_spawners_where_recruitment_is_constant():
    study = seen_exactly(small_document() | {"projection": {"last_year": 2080}})
    exact = {
        "mark-recapture": {"marks": MOST_FISH, "aged": MOST_FISH},
        "tag-returns": {"tags": MOST_FISH, "reporting_sd": 0},
    }
    for method, own in exact.items():
        spawners = run(study, procedure_of(method, **own), range(2))["spawning_biomass"][-1]
        np.testing.assert_allclose(spawners / study.scenarios[0].b0, 0.5, atol=0.002)


def test_the_errors_are_those_of_the_experiment():
    study, many = seen_exactly(small_document()), range(2000)

    def first_error(method, **own):
        series = run(study, procedure_of(method, **own), many)
        return series["estimated_biomass"][0] / series["legal_biomass"][0], series

    kept = []
    run(study, procedure_of("mark-recapture", marks=4000, examined=300_000), many, kept.append)
    recaptured = kept[0].recaptures[2020].recaptured.mean()
    error, _ = first_error("mark-recapture", marks=4000, examined=300_000, aged=MOST_FISH)
    assert (error.mean(), error.std()) == pytest.approx((1, recaptured**-0.5), abs=0.01)
    honest, _ = first_error("tag-returns", tags=MOST_FISH, reporting_rate=0.6, reporting_sd=0)
    hidden, _ = first_error(
        "tag-returns", tags=MOST_FISH, reporting_rate=0.6, true_reporting_rate=0.3, reporting_sd=0.2
    )
    # Half the returns make twice the biomass.
    assert np.log(hidden / honest).mean() == pytest.approx(np.log(2) + 0.2**2 / 2, abs=0.015)
    assert np.log(hidden / honest).std() == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(
    ("trials", "chance"), [(70_000, 1e-5), (50, 0.3), (20, 0.97), (70_000, 6e-4), (500, 0.6), (0, 0.5)]
)
def test_counts_are_binomial(trials, chance):
    normal = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    counts = binomial(np.full(normal.size, float(trials)), np.full(normal.size, chance), normal)
    values = np.unique(counts)
    reached = np.searchsorted(np.sort(counts), values, side="right") / counts.size
    np.testing.assert_allclose(reached, stats.binom.cdf(values, trials, chance), atol=0.003)


def test_age_samples_vary_as_a_multinomial():
    shares = np.array([0.5, 0.3, 0.15, 0.04, 0.01, 0])
    fish = np.tile(1e6 * shares, (4000, 1))
    sample_in_place(fish, np.full(4000, 1e-3), random_bytes(1, "test", 1, range(4000), 6)[0])
    sampled = fish / fish.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(sampled.mean(axis=0), shares, atol=0.001)
    np.testing.assert_allclose(sampled.std(axis=0), np.sqrt(shares * (1 - shares) / 1000), rtol=0.04)


@pytest.mark.parametrize(("f", "within"), [(0, 0), (0.02, 0.002), (0.1, 0.002), (0.3, 0.005), (1, 0.06)])
def test_last_years_f_is_close_to_the_baranov_solution(sablefish, f, within):
    procedure = sablefish.completed(procedure_of("mark-recapture"))
    fishery = Assumptions(sablefish, procedure.assessment, procedure).in_year(2017)
    numbers = survivors_per_recruit(fishery.schedules, 0.1)[..., None]
    landings = allowable_catch(fishery.schedules, numbers, f)
    exact = brentq(lambda each: (allowable_catch(fishery.schedules, numbers, each) - landings).item(), 0, 5)
    assert last_f(fishery, numbers, landings).item() == pytest.approx(exact, rel=within)


@pytest.mark.parametrize("method", BY_DEFAULT)
def test_a_replicate_is_the_same_in_any_block(sablefish, method):
    whole = run(sablefish, procedure_of(method), range(90, 130))
    for block in (range(99, 100), range(97, 118)):
        for name, values in run(sablefish, procedure_of(method), block).items():
            np.testing.assert_array_equal(values, whole[name][:, block.start - 90 : block.stop - 90], name)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(documents())
def test_the_defaults_run_on_any_stock_and_through_its_collapse(document):
    study = validate(Study, document)
    for method in BY_DEFAULT:
        rule = {}
        try:
            usual = run(study, procedure_of(method), range(4))
        except InputError as error:
            # Half of its spawning comes before the fishery selects it. Any other refusal fails the test.
            if "no F leaves 50%" not in str(error):
                raise
            rule = {"max_harvest_rate": 0.1}
            usual = run(study, procedure_of(method, rule), range(4))
        ruinous = run(study, procedure_of(method, rule, {"floor": 3 * study.scenarios[0].b0}), range(4))
        assert all((each >= 0).all() and np.isfinite(each).all() for each in (*usual.values(), *ruinous.values()))


@pytest.mark.parametrize("method", BY_DEFAULT)
def test_the_defaults_keep_both_studies_fished_and_alive(sablefish, method):
    for study in (sablefish, STUDY):
        series, points = (
            run(study, procedure_of(method), range(100)),
            OperatingModel(study, study.scenarios[0]).baseline,
        )
        assert not series["assessment_failed"].any()
        assert np.median(series["catch"][-1]) > 0.6 * points.reference_points.msy
        assert np.median(series["spawning_biomass"][-1]) > 0.4 * points.reference_points.b_msy


@pytest.mark.parametrize(
    "procedure", [procedure_of("mark-recapture", marks=1, examined=1), procedure_of("tag-returns", tags=1)]
)
def test_with_no_recaptures_the_assessment_fails_and_the_tac_is_kept(procedure):
    series = run(STUDY, procedure)
    failed, before = series["assessment_failed"] == 1, np.vstack([np.full(20, 750), series["tac"][:-1]])
    assert failed.mean() > 0.8
    np.testing.assert_array_equal(series["tac"][failed], before[failed])


def test_a_year_without_a_survey_is_passed_over():
    scenario = small_document()["scenarios"][0] | {"stress": {"survey_interval": 2}}
    tac = run(small_study(scenarios=[scenario]), procedure_of("survey-index", rule={"lower": 0, "upper": 0}))["tac"]
    np.testing.assert_array_equal(tac[1:-1:2], tac[2::2])
    assert (tac[0:-1:2] != tac[1::2]).all()


def test_a_constant_catch_is_reached_within_the_limits():
    tac = run(STUDY, procedure_of("constant-catch", limits={"max_change": 0.2}, catch=500))["tac"]
    assert tac[:4, 0].tolist() == [600, 500, 500, 500]


def test_a_target_that_no_f_reaches_is_refused(sablefish):
    late = [
        each | {"selectivity": {"curve": "logistic-age", "a50": 9, "a95": 9.5}} for each in small_document()["gears"]
    ]
    with pytest.raises(InputError, match=r"assessment\.spr: no F leaves 50% of unfished spawners"):
        run(small_study(gears=late), procedure_of("mark-recapture"))
    assert run(small_study(gears=late), procedure_of("mark-recapture", rule={"max_harvest_rate": 0.1}))["tac"].all()


@pytest.mark.parametrize(
    ("method", "given", "words"),
    [
        ("constant-catch", {}, "assessment.catch: is required"),
        ("survey-index", {"rule": {"max_harvest_rate": 0.1}}, "has no harvest rate"),
        ("tag-returns", {"rule": {"lower": 0.2}}, "has no control points"),
        ("mark-recapture", {"spr": 50}, "for 50%, write 0.5"),
        ("mark-recapture", {"gear": "survey"}, "assessment.gear: 'survey' is not one of the fisheries"),
        ("survey-index", {"index": "cpue"}, "assessment.index: 'cpue' is not one of the indices"),
        ("survey-index", {"reference_years": [2012, 2012]}, "reference_years: survey has no value"),
    ],
)
def test_settings_that_cannot_work_are_refused(method, given, words):
    with pytest.raises(InputError, match=words):
        STUDY.with_procedure(procedure_of(method, **given))


def test_the_assumed_mortality_is_the_first_scenarios_in_all_of_them():
    (procedure,) = STUDY.with_procedure(procedure_of("tag-returns")).for_run(["tag-returns"]).procedures
    assert procedure.assessment.natural_mortality == 0.25
