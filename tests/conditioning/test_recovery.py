"""Fits to simulated data, whose truth is known."""

import numpy as np
import pytest

from blackcod.calculators.conditioning.report import finding_of
from blackcod.estimation.conditioning.sampling import hamiltonian_draws, mixing_of
from blackcod.jobs.conditioning import condition
from blackcod.jobs.in_memory import run_in_memory
from blackcod.language.catalog import Language
from blackcod.population.replay import Past
from blackcod.study.conditioning_options import ConditioningOptions
from tests.conditioning.simulated import TRUTH, simulated, simulated_study
from tests.studies import small_study
from tests.study.documents import edited


def conditioned(study, **options):
    done = condition(study, ConditioningOptions(**{"peels": 0} | options))
    return done, finding_of(done, Language())


def test_precise_data_give_the_truth():
    _, biomass, deviations = simulated(noise=0.25)
    done, found = conditioned(simulated_study(noise=0.25))
    assert found.converged
    for name, truth in TRUTH.items():
        assert done.fit.estimates[name] == pytest.approx(truth, rel=0.15 if name in ("b0", "steepness") else 0.05), name
    np.testing.assert_allclose([year.spawning_biomass for year in found.years], biomass, rtol=0.1)
    assert np.corrcoef([each.estimate for each in found.deviations], deviations)[0, 1] > 0.98


def test_standard_errors_cover_the_truth():
    """At half weight, since L.5 and L.9 are twice a negative log likelihood."""
    half = {"conditioning.indices": {"survey": {"weight": 0.5}}}
    half |= {f"conditioning.ages.{gear}.weight": 0.5 for gear in ("trawl", "survey")}
    scores = []
    for seed in range(6):
        fit = conditioned(simulated_study(half, seed=seed))[0].fit
        scores += [(fit.estimates[name] - truth) / fit.std_errors[name] for name, truth in TRUTH.items()]
        scores.append(
            (fit.yearly["spawning_biomass"] - simulated(seed)[1])[-1] / fit.yearly_std_errors["spawning_biomass"][-1]
        )
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.4
    assert np.mean(np.abs(scores) < 1.96) >= 0.85


def test_a_stock_that_was_already_fished_and_the_study_that_it_gives():
    settings = {"sexes": 1, "likelihood": "multinomial", "start_level": 0.4}
    document, biomass, _ = simulated(**settings)
    stress = {"name": "noisy", "based_on": "guess", "stress": {"survey_noise": 2}}
    study = simulated_study({"scenarios": [*document["scenarios"], stress]}, **settings)
    done, found = conditioned(study, posterior="normal", draws=200, draws_per_scenario=5)
    fitted = np.array([year.spawning_biomass for year in found.years])
    np.testing.assert_allclose(fitted, biomass, rtol=0.15)
    assert found.natural_mortality == pytest.approx(0.25, abs=2 * found.natural_mortality_std_error)
    assert done.sample.spawning_biomass.std() == pytest.approx(found.spawning_biomass_std_error, rel=0.2)
    assert [each.name for each in done.study.scenarios] == ["base", "hiProd", "loProd", "hiSSB", "loSSB", "noisy"]
    for centre in done.posterior.choice.centres:
        replayed = Past(done.study, done.study.scenario(centre.name), by_draw=True).replay().spawning_biomass[-1]
        np.testing.assert_allclose(replayed, done.sample.spawning_biomass[list(centre.draws)], rtol=1e-3)
    results, failures = run_in_memory(done.study.for_run(["bold"], 4), 1)
    assert (len(results.cells), failures) == (6, {})


def test_the_written_study_replays_its_fit_and_refits_to_itself():
    done, found = conditioned(simulated_study())
    replay = Past(done.study, done.study.scenarios[0]).replay()
    np.testing.assert_allclose(replay.spawning_biomass[:, 0], [y.spawning_biomass for y in found.years], rtol=1e-3)
    assert conditioned(done.study)[1].objective == pytest.approx(found.objective, abs=1e-4)


def test_a_start_that_cannot_yield_the_landings():
    small, large = (conditioned(simulated_study({"scenarios.0.b0": b0}))[1] for b0 in (800, 300_000))
    assert small.converged
    assert small.b0 == pytest.approx(large.b0, rel=1e-3)


def test_a_bound_is_reported():
    done, found = conditioned(
        simulated_study({"conditioning.steepness": {"bounds": [0.3, 0.45]}}), posterior="normal", draws=40
    )
    (steepness,) = (each for each in found.parameters if each.at_bound)
    assert (steepness.name, steepness.estimate, steepness.std_error) == ("steepness", pytest.approx(0.45), None)
    assert found.converged
    assert any("at a bound" in each and "steepness" in each for each in found.warnings)
    assert any("the best fit alone" in each for each in found.warnings)
    assert len(done.study.scenarios) == 1


def test_mohns_rho_finds_landings_that_were_misreported():
    document = simulated()[0]
    landed = np.array(document["history"]["landings"]["columns"]["trawl"])
    wrong = {"history.landings.columns.trawl": (landed * np.where(np.arange(25) < 17, 1, 2.5)).tolist()}
    _, sound = conditioned(simulated_study(), peels=4)
    done, biased = conditioned(simulated_study(wrong), peels=4)
    assert abs(sound.mohns_rho) < 0.15
    assert biased.mohns_rho < -0.2
    assert any("Mohn’s rho" in each for each in biased.warnings)

    # A peel is the fit of a study that ends there.
    def cut(table):
        return {"years": table["years"][:-4], "columns": {name: each[:-4] for name, each in table["columns"].items()}}

    history = edited(document, wrong)["history"]
    shorter = {key: cut(history[key]) for key in ("landings", "indices")}
    shorter["ages"] = [each | {"proportions": cut(each["proportions"])} for each in history["ages"]]
    _, alone = conditioned(simulated_study({"history": shorter}))
    assert done.peels[-1].yearly["spawning_biomass"][-1] == pytest.approx(alone.spawning_biomass, rel=0.005)


def test_the_chains_give_the_posterior_that_a_grid_gives():
    """Of B0 and steepness alone, with a bound through the middle of the posterior."""
    fixed = {"estimate": False}
    settings = {"natural_mortality": fixed, "recruitment": fixed, "steepness": {"bounds": [0.55, 0.7]}}
    done, _ = conditioned(small_study(conditioning=settings))
    objective, parameters = done.fit.objective, done.fit.model.parameters
    steepness = np.linspace(0.55, 0.7, 41)[1::2]
    grid = np.array(np.meshgrid(np.log(np.geomspace(7000, 30_000, 200)), parameters.each[1].working(steepness)))
    density = np.exp(done.fit.optimum.value - objective(grid := grid.reshape(2, -1)))
    exact = parameters.natural(grid)
    draws = hamiltonian_draws(objective, done.fit.optimum, 1600, 1, lambda share: None, chains=16)
    mixing = mixing_of(draws.points, draws.chains)
    assert mixing.mixed
    for (name, drawn), size in zip(parameters.natural(draws.points).items(), mixing.effective_size, strict=True):
        mean = np.average(exact[name], weights=density)
        sd = np.sqrt(np.cov(exact[name], aweights=density, bias=True))
        assert drawn.mean() == pytest.approx(mean, abs=3.5 * sd / np.sqrt(size))
        assert drawn.std() == pytest.approx(sd, rel=0.12)


def test_chains_that_sit_apart_or_stand_still_have_not_mixed():
    noise = np.random.default_rng(1).normal(size=(1, 1000))
    assert mixing_of(noise, 4).mixed
    assert not mixing_of(noise + np.repeat([0, 0, 0, 1.5], 250), 4).mixed
    assert not mixing_of(np.ones((1, 1000)), 4).mixed
