"""The bundled study against Cox et al. 2019."""

import csv
from pathlib import Path

import numpy as np
import pytest

from blackcod.estimation.rebuild import rebuild_recruitment
from validation import comparison as command
from validation.published import B_MSY_BOUND, BOUNDS, MSY_BOUND, TABLE_4, TABLE_10, Comparison

NO_FLOOR = [label for label in TABLE_10 if label.startswith("Fl0.00")]
FLOOR = [label for label in TABLE_10 if label not in NO_FLOOR]


@pytest.fixture(scope="module")
def comparison(sablefish_results):
    assert sablefish_results.study.replicates == 1000
    return Comparison(sablefish_results)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_tables_compared_with_are_the_published_ones(shared):
    assert {row.pop("scenario"): row for row in rows_of(shared / "published/scenarios.csv")} == TABLE_4
    weighted = [row for row in rows_of(shared / "published/performance.csv") if row["scenario"] == "weighted"]
    assert [row["procedure"] for row in weighted] == list(TABLE_10)
    for row in weighted:
        assert TABLE_10[row["procedure"]].items() <= row.items()


@pytest.mark.parametrize(
    ("table", "file"),
    [("landings", "landings_t.csv"), ("releases", "releases_t.csv"), ("indices", "indices_kg_per_trap.csv")],
)
def test_the_history_is_the_published_one(sablefish, shared, table, file):
    rows, held = rows_of(shared / "published" / file), getattr(sablefish.history, table)
    assert held.years == tuple(int(row.pop("year")) for row in rows)
    assert held.columns == {name: tuple(float(r[name]) if r[name] else None for r in rows) for name in rows[0]}


@pytest.mark.parametrize("name", TABLE_4)
def test_scenarios_and_reference_points_match_table_4(sablefish_results, name):
    printed = {column: float(value) for column, value in TABLE_4[name].items()}
    scenario = sablefish_results.study.scenario(name)
    mortality = scenario.natural_mortality
    assert (scenario.weight, scenario.steepness, mortality.male, mortality.female, scenario.b0 / 1000) == (
        pytest.approx([printed[each] for each in ("weight", "steepness", "m_male", "m_female", "b0_kt")])
    )
    points = sablefish_results.baseline(name).reference_points
    assert points.b_msy == pytest.approx(1000 * printed["b_msy_kt"], rel=B_MSY_BOUND)
    assert points.msy == pytest.approx(1000 * printed["msy_kt"], rel=MSY_BOUND)


def test_the_base_scenario_matches_an_independent_reconstruction(sablefish_results):
    baseline = sablefish_results.baseline("base")
    assert baseline.reference_points.b_msy == pytest.approx(22_830, abs=5)
    assert baseline.reference_points.msy == pytest.approx(3_030, abs=5)
    assert baseline.history["spawning_biomass"][-1] == pytest.approx(10_550, abs=5)
    assert baseline.indices["stratified_survey"].sd == pytest.approx(0.154, abs=0.0005)


@pytest.mark.parametrize("statistic", BOUNDS)
def test_table_10_is_within_its_bound(comparison, statistic):
    miss, procedure = comparison.largest_miss(statistic)
    assert miss <= BOUNDS[statistic], procedure


def test_the_verdicts_are_the_papers(comparison):
    assert len(NO_FLOOR) == len(FLOOR) == 5
    assert {label for label in TABLE_10 if comparison.met(label, "p_above_lrp")} == set(NO_FLOOR)
    assert all(comparison.met(label, "decline_excess") for label in NO_FLOOR)
    assert not any(comparison.met(label, "p_above_bmsy") for label in TABLE_10)
    assert not any(comparison.met(label, "p_above_08bmsy") for label in TABLE_10)


def test_the_papers_best_procedure_ranks_first_and_the_floors_last(comparison):
    order = list(comparison.standings)
    assert order[0] == "Fl0.00_HR5.5_ph5_frt"
    assert order[5:] == FLOOR


@pytest.mark.parametrize("statistic", ["p_above_lrp", "p_above_bmsy", "p_above_08bmsy"])
def test_full_retention_improves_conservation(comparison, statistic):
    pairs = comparison.full_retention_pairs()
    assert len(pairs) == 3
    for released, retained in pairs:
        assert comparison.value(retained, statistic) > comparison.value(released, statistic)


@pytest.mark.parametrize("label", NO_FLOOR)
def test_under_one_assessment_in_a_thousand_fails_without_a_floor(comparison, label):
    results = comparison.results
    failed, total = results.failed_assessments(results.study.procedure(label), comparison.weights)
    assert total == 5 * 1000 * 36
    assert failed < total / 1000


def test_every_procedure_and_scenario_meets_the_same_draws(sablefish_results):
    """Recruitment in 2015 comes from a biomass that all replicates share, so its spread is the draw's."""
    draws = [cell.values("recruitment", 2015, 2015)[0] for cell in sablefish_results.cells.values()]
    assert np.std(np.log(draws[0])) == pytest.approx(1, abs=0.1)
    for each in draws:
        np.testing.assert_allclose(each / each[0], draws[0] / draws[0][0], rtol=1e-6)


@pytest.mark.parametrize("name", TABLE_4)
def test_the_stored_recruitment_is_a_fresh_rebuild(sablefish, name):
    scenario = sablefish.scenario(name)
    unfitted = scenario.model_copy(update={"recruitment_deviations": {}})
    rebuilt = rebuild_recruitment(sablefish, unfitted, scenario.rebuild)
    assert rebuilt.deviations == pytest.approx(scenario.recruitment_deviations, abs=2e-5)
    assert rebuilt.depletion == pytest.approx(scenario.rebuild.depletion, abs=0.01)


def test_the_committed_page_is_what_the_command_writes(sablefish_results, tmp_path, monkeypatch):
    monkeypatch.setattr(command, "run_in_memory", lambda study: (sablefish_results, {}))
    command.main([str(tmp_path / "page.md")])
    committed = Path(__file__).parents[2] / "docs/comparison.md"
    assert (tmp_path / "page.md").read_text("utf-8") == committed.read_text("utf-8"), "run `make comparison`"
