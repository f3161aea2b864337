"""What must hold of every stock."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blackcod.jobs.in_memory import run_in_memory
from blackcod.population.fishing import F_CAP
from blackcod.population.fleet import fleet_in
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.simulation.series import SERIES
from tests.science.stocks import FIRST_PROJECTED, documents
from tests.studies import small_study

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=40)


def model_of(document):
    study = small_study(**document)
    return study, OperatingModel(study, study.scenarios[0])


def series_of(study, threads=1):
    results, failures = run_in_memory(study, threads)
    assert not failures
    return {key: np.array([cell.read(name) for name in SERIES]) for key, cell in results.cells.items()}


def baranov(numbers, natural_mortality, fleet, f):
    """Landings by gear. `numbers` and `f` have the replicate last."""
    z = natural_mortality[:, None] + fleet.killed.T @ f
    return f * (fleet.landed @ (numbers * (1 - np.exp(-z)) / z))


@seeded
@given(documents(fished=False))
def test_an_unfished_stock_without_noise_stays_at_b0(document):
    study, model = model_of(document)
    b0 = study.scenarios[0].b0
    history = [each for each in model.baseline.history["spawning_biomass"] if each is not None]
    np.testing.assert_allclose(history, b0, rtol=1e-12)
    future = simulate(model, study.procedure("No fishing"), study.seed, range(3))
    np.testing.assert_allclose(future["spawning_biomass"], b0, rtol=1e-7)


@settings(seeded, max_examples=25)
@given(documents())
def test_fishing_at_f_msy_settles_at_b_msy_and_msy_and_no_other_f_yields_more(document):
    study, model = model_of(document)
    points, mortality = model.baseline.reference_points, model.past.biology.natural_mortality
    fleet = fleet_in(FIRST_PROJECTED, study.stock, study.gears)

    def settled(f):
        population = model.start.replicated(1)
        for _ in range(700):
            population.begin_year(np.zeros(1))
            population.fish(fleet, baranov(population.numbers, mortality, fleet, f[:, None])[:, 0], np.ones(1))
        return population

    f_msy = np.array(points.f_msy)
    at_msy = settled(f_msy)
    found = at_msy.spawning_biomass, at_msy.harvest.landings, at_msy.harvest_rate, at_msy.legal_biomass
    assert np.ravel(found) == pytest.approx([points.b_msy, points.msy, points.u_msy, points.legal_b_msy], 1e-6)
    for times in (0.97, 1.03):
        if times * f_msy.max() < F_CAP:
            assert settled(times * f_msy).harvest.landings[0] < points.msy


@seeded
@given(documents())
def test_each_gear_lands_its_share_unless_capped_and_numbers_are_never_negative(document):
    study, model = model_of(document)
    random, population = np.random.default_rng(study.seed), model.start.replicated(21)
    capped_ever = []
    for fleet in model.past.fleets_in(model.years).values():
        population.begin_year(random.normal(size=21))
        quota = study.scenarios[0].b0 * np.append(0, np.geomspace(1e-6, 100, 20)) * random.uniform(0.1, 2, 21)
        population.fish(fleet, model.shares, quota)
        f, targets = population.harvest.fishing_mortality, model.shares[:, None] * quota
        landed = baranov(population.numbers, model.past.biology.natural_mortality, fleet, f)
        capped = f >= F_CAP * (1 - 1e-9)
        np.testing.assert_allclose(landed[~capped], targets[~capped], rtol=1e-9)
        np.testing.assert_allclose(population.harvest.landings, landed.sum(axis=0), rtol=1e-12)
        assert (landed[capped] < targets[capped]).all()
        assert ((f >= 0) & (f <= F_CAP)).all()
        assert (population.harvest.survivors >= 0).all()
        assert (population.harvest.survivors <= population.numbers).all()
        capped_ever.append(capped.any())
    assert any(capped_ever)


@seeded
@given(documents())
def test_the_loop_lands_the_tac_and_no_series_is_negative(document):
    study, model = model_of(document)
    fisheries = sum(gear.share for gear in study.gears if gear.kind == "fishery")
    for procedure in study.procedures:
        series = simulate(model, procedure, study.seed, range(20))
        assert all((values >= 0).all() for values in series.values())
        catch, tac, biomass = (series[name][-12:] for name in ("catch", "tac", "legal_biomass"))
        assert (catch <= fisheries * tac * (1 + 1e-6)).all()
        light = tac < 0.005 * biomass
        np.testing.assert_allclose(catch[light], fisheries * tac[light], rtol=1e-6)


@seeded
@given(documents(), st.sets(st.integers(86, 129), min_size=1, max_size=4))
def test_results_are_identical_for_any_split_into_blocks(document, cuts):
    study, model = model_of(document)
    edges = [85, *sorted(cuts), 130]
    for procedure in study.procedures[1:]:
        whole = simulate(model, procedure, study.seed, range(85, 130))
        parts = [simulate(model, procedure, study.seed, block) for block in map(range, edges, edges[1:])]
        for name in SERIES:
            np.testing.assert_array_equal(np.hstack([part[name] for part in parts]), whole[name], name)


@settings(seeded, max_examples=15)
@given(documents(), st.permutations(["No fishing", "assessed", "ruinous"]), st.integers(1, 3))
def test_results_are_identical_for_any_threads_and_any_subset_of_procedures(document, labels, count):
    study = small_study(**document)
    everything, subset = series_of(study, 1), series_of(study.for_run(labels[:count]), 2)
    assert len(subset) == count
    for key, series in subset.items():
        np.testing.assert_array_equal(series, everything[key])


@pytest.mark.parametrize("threads", [1, 2])
def test_the_first_100_of_1000_replicates_are_a_run_of_100(sablefish_results, threads):
    for key, series in series_of(sablefish_results.study.for_run(replicates=100), threads).items():
        longer = np.array([sablefish_results.cells[key].read(name)[:, :100] for name in SERIES])
        np.testing.assert_array_equal(series, longer)
