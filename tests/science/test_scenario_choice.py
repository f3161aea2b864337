"""Five weighted scenarios from a posterior."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.estimation.scenario_choice import Posterior, choose_scenarios
from blackcod.figures.posterior import posterior_charts
from blackcod.language.catalog import Language
from tests.assessments import DRAWS_2016, REPORT_2016, imported
from validation.published import TABLE_4


def normal_draws(count=4000, correlation=0.0):
    x, y = np.random.default_rng(1).multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], count).T
    return 0.6 + 0.05 * x, 10_000 + 1000 * y


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_the_weights_of_a_normal_posterior(correlation):
    outer = np.exp(-0.5 * 1.2816**2 / (1 - correlation**2))
    centres = choose_scenarios(*normal_draws(correlation=correlation)).centres
    assert [each.weight for each in centres] == pytest.approx(np.array([1, *[outer] * 4]) / (1 + 4 * outer), abs=0.015)
    assert [each.steepness for each in centres] == pytest.approx([0.6, 0.664, 0.536, 0.6, 0.6], abs=0.004)
    assert [each.spawning_biomass for each in centres] == pytest.approx([1e4, 1e4, 1e4, 11_282, 8718], abs=80)


def test_a_scenario_samples_its_whole_neighbourhood_and_begins_with_the_nearest_draw():
    draws = np.column_stack(normal_draws(correlation=0.6))
    precision = np.linalg.inv(np.cov(draws.T))
    for centre in choose_scenarios(*draws.T, 100).centres:
        offsets = draws - (centre.steepness, centre.spawning_biomass)
        distance = np.sqrt(np.einsum("ij,jk,ik->i", offsets, precision, offsets))
        assert (len(set(centre.draws)), centre.draws[0]) == (100, distance.argmin())
        assert 0.7 < distance[list(centre.draws)].max() <= 0.75


def test_the_first_draws_of_a_scenario_come_from_all_along_the_chain():
    for centre in choose_scenarios(*normal_draws(4000), 100).centres:
        assert np.mean(centre.draws[:25]) == pytest.approx(2000, abs=700)  # three standard errors


def test_the_choice_does_not_depend_on_the_unit():
    steepness, biomass = normal_draws()
    first, second = (choose_scenarios(steepness, biomass * unit, 20).centres for unit in (1, 0.001))
    assert [each.draws for each in first] == [each.draws for each in second]


def test_too_few_neighbours_draw_a_warning():
    choice = choose_scenarios(*normal_draws(200), 100)
    assert f"base has {len(choice.centres[0].draws)} draws, not 100" in choice.warnings[0]
    assert "No draw lies near the centre of hiProd" in choose_scenarios(*normal_draws(200, 0.99)).warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda h, b: (h[:19], b[:19]), "19 draws are too few"),
        (lambda h, b: (0 * h + 0.7, b), "steepness is the same in every draw"),
        (lambda h, b: (h, 1000 * h), "lie on a line"),
        (lambda h, b: (h, np.where(b == b[6], np.nan, b)), "spawning biomass is nan in draw 7"),
    ],
)
def test_draws_that_make_no_scenarios(change, message):
    with pytest.raises(InputError, match=message):
        choose_scenarios(*change(*normal_draws(100)))


def test_the_figure_shows_the_centres_and_an_ellipse_around_57_percent():
    steepness, biomass = normal_draws(correlation=0.5)
    choice = choose_scenarios(steepness, biomass, 10)
    first, second = posterior_charts(Posterior(choice, 2020, 5000 * steepness), Language())
    traces = {trace.get("name"): trace for trace in first.figure["data"]}
    base, outline = choice.centres[0], traces["Central 57% of the posterior"]
    assert traces[f"Expected · {base.weight:.0%}"]["y"] == [pytest.approx(base.spawning_biomass, rel=1e-4)]
    x, y = np.array(outline["x"]), np.array(outline["y"])
    sides = np.diff(x) * (biomass[:, None] - y[:-1]) - np.diff(y) * (steepness[:, None] - x[:-1])
    assert (sides > 0).all(axis=1).mean() == pytest.approx(0.57, abs=0.02)
    assert sum("hiSSB" in row[3] for row in first.rows) == 10
    assert second.figure["data"][0]["y"] == pytest.approx(5000 * steepness, rel=1e-4)


def test_the_authors_draws_give_the_weights_of_the_paper(shared):
    study = imported(shared, REPORT_2016, DRAWS_2016, draws_per_scenario=1).study
    published = {name: float(row["weight"]) for name, row in TABLE_4.items()}
    assert {each.name: each.weight for each in study.scenarios} == pytest.approx(published, abs=0.04)
