"""The operating model's equations, against values worked by hand."""

from math import exp, log, sqrt

import numpy as np
import pytest

from blackcod.management.monitoring import observe
from blackcod.population.baseline import IndexFit, fit_index
from blackcod.population.biology import Biology, biology_of, numbers_per_recruit, share_above
from blackcod.population.fleet import Handling, fleet_in, fleets_of, selectivity_in
from blackcod.population.operating_model import OperatingModel
from blackcod.population.reference_points import equilibrium
from blackcod.population.state import Population
from blackcod.simulation.loop import recruitment_deviations
from blackcod.study.scenario import Scenario
from blackcod.study.stock import Gear, Stock
from tests.studies import small_document, small_study

HALF = log(2)  # the mortality that half survive
ONE, NONE = np.ones(1), np.zeros(1)


def stock_of(**changes):
    """Three ages, of which the second is exactly at the size limit."""
    stock = {"name": "Three", "sexes": 1, "plus_age": 3, "length": [40, 50, 62.5], "length_cv": 0.2}
    stock |= {"weight": [1, 2, 4], "maturity": [0, 0.5, 1], "size_limit": 50, "recruitment": {"sigma": 0}}
    return Stock.model_validate(stock | changes)


def biology(**changes) -> Biology:
    """Per recruit there are 1, 1/2 and 1/2 fish, which spawn 2.5 kg, so R0 is 100."""
    return biology_of(stock_of(**changes), Scenario(name="s", steepness=0.6, b0=250, natural_mortality=HALF))


def gear_of(**changes):
    gear = {"name": "g", "selectivity": 1, "retention": [0, 0.5, 1], "release_mortality": 1}
    return Gear.model_validate(gear | changes)


def begun(numbers, *, gears=1, earlier=None, **changes):
    population = Population(biology(**changes), gears, 2000, np.array(numbers, float), earlier or {})
    population.begin_year(NONE)
    return population


def unfished_year(population, deviation=0.0):
    sexes = len(population.numbers) // 3
    population.fish(fleet_in(2000, stock_of(sexes=sexes), [gear_of()]), NONE, NONE)
    population.begin_year(np.array([deviation]))
    return population.numbers[:, 0].tolist()


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        ({"curve": "von-bertalanffy", "l1": 20, "l_inf": 60, "k": HALF}, [20, 40, 50]),
        ({"curve": "power", "a": 0.01, "b": 2}, [16, 25, 39.0625]),
        ({"curve": "logistic-age", "a50": 2, "a95": 3}, [0.05, 0.5, 0.95]),
        ({"curve": "logistic", "l50": 50, "step": 12.5}, [1 / (1 + 19**0.8), 0.5, 0.95]),
        ({"curve": "normal", "mean": 50, "sd": 10}, [exp(-0.5), 1, exp(-0.78125)]),
        ({"curve": "gamma", "shape": 6, "scale": 10}, [0.8**5 * exp(1), 1, 1.25**5 * exp(-1.25)]),
    ],
)
def test_curves(curve, expected):
    assert stock_of().at_age(gear_of(selectivity=curve).selectivity)[0] == pytest.approx(expected)


def test_a_selectivity_curve_is_scaled_within_each_sex_and_a_table_is_not():
    stock = stock_of(sexes=2, length={"female": [40, 50, 60], "male": [30, 40, 50]}, weight=1)
    curve = gear_of(selectivity={"curve": "logistic", "l50": 50, "step": 10})
    by_curve, by_table = fleet_in(2000, stock, [curve, gear_of(selectivity=[0.2, 0.4, 1.5])]).selected
    assert by_curve == pytest.approx([1 / 19, 10 / 19, 1, 1 / 181, 0.1, 1])
    assert by_table == pytest.approx([0.2, 0.4, 1.5] * 2)


def test_selectivity_changes_in_the_year_given():
    gear = gear_of(selectivity_from={1990: 0.5, 2002: 0.25})
    periods = {year: selectivity_in(year, stock_of(), [gear]) for year in (1990, 2002)}
    fleets = fleets_of(range(2000, 2004), periods, Handling(stock_of(), [gear]).fleet)
    assert [fleet.selected[0, 0] for fleet in fleets.values()] == [0.5, 0.5, 0.25, 0.25]


def test_the_share_above_the_size_limit():
    assert share_above(stock_of(), 50) == pytest.approx([0.105650, 0.5, 0.841345], abs=1e-6)


def test_releases_die_at_their_multiplier_and_catch_weights_replace_the_stocks():
    gear = gear_of(selectivity=0.5, release_mortality=1.6, catch_weight=[2, 4, 6])
    fleet = fleet_in(2000, stock_of(), [gear])
    assert fleet.killed[0] == pytest.approx([0.8, 0.65, 0.5])
    assert (fleet.landed[0].tolist(), fleet.released[0].tolist()) == ([0, 1, 3], [1, 1, 0])


def test_surveys_and_full_retention_release_nothing_and_only_legal_fish_count_as_legal():
    for gear, limit in ((gear_of(retention=None, kind="survey"), 60), (gear_of(), 0)):
        fleet = fleet_in(2000, stock_of(), [gear], limit)
        assert (fleet.landed[0].tolist(), fleet.released[0].tolist()) == ([1, 2, 4], [0, 0, 0])
        assert fleet.legal_landed[0] == pytest.approx([0.105650, 1, 4 * 0.841345], abs=1e-5)


def test_the_plus_group_is_a_geometric_sum():
    assert numbers_per_recruit(np.log([2, 4, 5, 2, 2, 2]), 3) == pytest.approx([1, 0.5, 5 / 32, 1, 0.5, 0.5])


def test_only_females_spawn_and_each_sex_gets_r0():
    assert biology().r0 == biology(sexes=2).r0 == pytest.approx(100)
    population = begun([100, 50, 50, 8, 4, 2], sexes=2)
    assert population.spawning_biomass[0] == 250
    assert unfished_year(population) == pytest.approx([100, 50, 50, 100, 4, 3])
    assert population.recruitment[0] == pytest.approx(200)


def test_a_fifth_of_b0_recruits_steepness_times_r0_times_the_deviation():
    assert unfished_year(begun([8, 10, 10]), log(3)) == pytest.approx([3 * 60, 4, 10])


def test_recruits_come_from_the_spawners_of_lag_years_before():
    population = begun([100, 50, 50], earlier={1998: 50, 1999: 125}, recruitment={"sigma": 0, "lag": 3})
    assert [unfished_year(population)[0] for _ in range(3)] == pytest.approx([60, 600 / 7, 100])


def test_with_no_lag_recruits_come_from_the_same_years_spawners():
    assert unfished_year(begun([20, 30, 10], recruitment={"sigma": 0, "lag": 0}))[0] == pytest.approx(240 * 90 / 280)


def test_baranov_landings_releases_and_index():
    """At F = M, three quarters of the fish die and half of those are caught."""
    population, fleet = begun([80, 40, 16]), fleet_in(2000, stock_of(), [gear_of()])
    population.fish(fleet, ONE, np.array([3 / 8 * (40 + 64)]))
    harvest, selected = population.harvest, np.zeros(1)
    assert harvest.fishing_mortality[0, 0] == pytest.approx(HALF, rel=1e-9)
    assert harvest.releases[0] == pytest.approx(3 / 8 * (80 + 40))
    assert harvest.survivors[:, 0] == pytest.approx([20, 10, 4])
    legal = 80 * 0.105650 + 40 + 64 * 0.841345
    assert population.legal_biomass[0] == pytest.approx(legal, rel=1e-6)
    assert population.harvest_rate[0] == pytest.approx(3 / 8 * (40 + 64 * 0.841345) / legal, rel=1e-6)
    population.selected_biomass(fleet, 0, 0.5, selected)
    assert selected[0] == pytest.approx((80 + 80 + 64) / 2)


def test_gears_are_solved_together_and_a_survey_is_no_part_of_the_catch():
    gears = [gear_of(retention=1), gear_of(retention=None, kind="survey")]
    population = begun([80, 40, 16], gears=2)
    population.fish(fleet_in(2000, stock_of(), gears), np.array([0.75, 0.25]), np.array([3 / 8 * 224]))
    assert population.harvest.fishing_mortality[:, 0] == pytest.approx([0.75 * HALF, 0.25 * HALF])
    assert (population.harvest.landings[0], population.harvest.catch[0]) == pytest.approx((84, 63))


def test_f_is_capped_at_2():
    population = begun([80, 40, 16])
    population.fish(fleet_in(2000, stock_of(), [gear_of()]), ONE, np.array([1e6]))
    assert population.harvest.fishing_mortality[0, 0] == 2
    assert population.harvest.landings[0] == pytest.approx(104 * 2 / (2 + HALF) * (1 - exp(-2) / 2))


def test_a_year_whose_landings_could_not_be_taken_is_named():
    history = small_document()["history"]
    history["landings"]["columns"]["trawl"][-1] = 50_000
    study = small_study(history=history)
    assert OperatingModel(study, study.scenario("high")).baseline.capped_years == (2020,)


def test_equilibrium():
    """At F = M there are 1, 1/4 and 1/12 fish per recruit, which spawn 7/12 kg."""
    found = equilibrium(biology(), fleet_in(2000, stock_of(), [gear_of()]), np.array([HALF]))
    assert found.spawning_biomass == pytest.approx((240 * 7 / 12 - 100) / 2)
    assert found.landings == pytest.approx(3 / 8 * 20)


def test_catchability_and_its_error_from_the_residuals():
    observed, biomass = np.array([20 * exp(0.1), np.nan, 40 * exp(-0.1)]), np.array([[10.0], [15], [20]])
    fit = IndexFit.of(observed, biomass, fit_index(observed, biomass, np.full((2, 1), np.nan)))
    assert (fit.catchability, fit.sd, *fit.predicted) == pytest.approx((2, sqrt(0.02), 20, 30, 40))


def test_an_index_is_bias_corrected():
    logarithm = np.zeros(2)
    observe(np.array([100.0, 100.0]), np.full(2, log(0.5)), np.full(2, 0.2), np.array([0.0, 1.5]), logarithm)
    assert np.exp(logarithm) == pytest.approx([50 * exp(-0.02), 50 * exp(0.28)])


def test_drawn_deviations_are_bias_corrected_and_fitted_ones_are_not():
    document = small_document()
    document["indices"][0] |= {"last_year": 2018, "simulate_from": 2019}
    document["scenarios"][0]["recruitment_deviations"] = {2019: 0.7}
    study = small_study(**document)
    deviations = recruitment_deviations(OperatingModel(study, study.scenarios[0]), 1, range(5000))
    assert (deviations[:2].T == [0.7, 0]).all()
    assert (np.exp(deviations[2:]).mean(), deviations[2:].std()) == pytest.approx((1, 0.5), abs=0.007)
