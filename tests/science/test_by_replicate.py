"""Replicates with parameters of their own, against the same parameters one at a time."""

from dataclasses import fields, replace

import numpy as np
import pytest

from blackcod.population.fleet import Handling, selectivity_in
from blackcod.population.replay import Past
from tests.studies import small_study

REPLICATES = 19  # a whole set of lanes, and a part of one


@pytest.fixture(scope="module")
def past():
    study = small_study()
    return Past(study, study.scenarios[0])


@pytest.mark.parametrize("fished_before", [False, True])
def test_one_replay_of_many_parameters_is_many_replays_of_one(past, fished_before):
    random, system = np.random.default_rng(1), past.system

    def varied(values):
        return np.multiply.outer(values, np.ones(REPLICATES)) * random.uniform(
            0.9, 1.1, (*np.shape(values), REPLICATES)
        )

    usual, handling = past.biology, Handling(system.stock, system.gears)
    biology = replace(usual, **{key: varied(getattr(usual, key)) for key in ("natural_mortality", "steepness", "b0")})
    early, late = (varied(selectivity_in(2000, system.stock, system.gears)) for _ in range(2))
    numbers, deviations = varied(0.8 * usual.unfished_numbers[:, 0]), varied(np.full(len(past.years), 0.2))

    def replay(which):
        own = {key: getattr(biology, key)[..., which] for key in ("natural_mortality", "steepness", "b0")}
        return past.replay(
            deviations[:, which].reshape(len(past.years), -1),
            biology=replace(usual, **own),
            fleets={year: handling.fleet((early if year < 2010 else late)[..., which]) for year in past.years},
            numbers=numbers[:, which] if fished_before else None,
            by_age=True,
        )

    together = replay(slice(None))
    for replicate in (0, 7, 18):
        alone = replay(replicate)
        for name in (field.name for field in fields(alone)):
            np.testing.assert_allclose(getattr(together, name)[..., replicate], getattr(alone, name)[..., 0], 1e-12)
    assert np.ptp(together.next_spawning_biomass) > 100


def test_the_replay_gives_numbers_mortality_and_landings_that_agree(past):
    replay, fleet = past.replay(by_age=True), past.fleets[past.years.start]
    numbers, mortality, f = replay.numbers[..., 0], replay.total_mortality[..., 0], replay.fishing_mortality[..., 0]
    np.testing.assert_allclose(mortality, past.biology.natural_mortality + f @ fleet.killed)
    np.testing.assert_allclose(f * ((numbers * -np.expm1(-mortality) / mortality) @ fleet.landed.T), past.landings)
    np.testing.assert_allclose(replay.landings_by_gear[..., 0], past.landings)


def test_each_gear_of_each_replicate_lands_a_quota_of_its_own(past):
    gears = len(past.system.gears)
    population = past.population_before(2010).replicated(REPLICATES)
    quota = np.random.default_rng(2).uniform(0, 100, (gears, REPLICATES))
    quota[0, 3] = 0
    population.begin_year(np.zeros(REPLICATES))
    population.fish(past.fleets[2010], np.ones(gears), quota)
    np.testing.assert_allclose(population.harvest.landings_by_gear, quota, rtol=1e-9)
