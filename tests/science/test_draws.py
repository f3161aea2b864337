"""A scenario of many draws, against the scenarios that its draws would be alone."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.files.studies import load_study
from blackcod.files.study_writer import write_study
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.envelopes import envelope
from blackcod.performance.levels import levels_of
from blackcod.performance.statistics import by_replicate
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.study.objective import SIMULATED
from tests.studies import small_document, small_study

CENTRE = {"steepness": 0.7, "b0": 12_000, "natural_mortality": 0.25}
START = {"year": 2005, "numbers": 2000, "earlier_spawning_biomass": {2004: 9000}}


def draw(number, *, started=False):
    trawl = {"curve": "logistic", "l50": 26 + 2 * number, "step": 7}
    own = {
        "steepness": 0.5 + 0.15 * number,
        "b0": 14_000 - 1500 * number,
        "natural_mortality": [0.22 + 0.04 * number + age / 500 for age in range(10)],
        "recruitment_deviations": {2010: 0.3 * number, 2019: -0.2 * number},
        "gears": {"trawl": {"selectivity": trawl, "selectivity_from": {2015: trawl | {"step": 3 + number}}}},
    }
    start = {"numbers": 1800 + 300 * number, "earlier_spawning_biomass": {2004: 8000 + 900 * number}}
    return own | ({"start": start} if started else {})


def study_of(*, started=False, stress=None):
    """Three draws together, and each alone."""
    draws, shared = [draw(number, started=started) for number in range(3)], {"stress": stress}
    together = {"name": "all", "draws": draws, "start": START if started else None, **CENTRE, **shared}
    alone = [each | shared | {"name": f"draw{number}"} for number, each in enumerate(draws)]
    for each in alone if started else ():
        each["start"] = START | each["start"]
    others = [{"label": "knowing", "assessment": {"method": "perfect-information"}, "size_limit": 0}]
    others += [{"label": name, "assessment": {"method": name}} for name in ("mark-recapture", "tag-returns")]
    return small_study(scenarios=[together, *alone], procedures=small_document()["procedures"][:1] + others)


def mixed(of_draw):
    """Replicate r from the scenario of draw r mod 3."""
    return np.stack([of_draw(f"draw{replicate % 3}")[..., replicate] for replicate in range(20)], axis=-1)


@pytest.fixture(scope="module")
def results():
    results, failures = run_in_memory(study_of(), 1)
    assert not failures
    return results


@pytest.mark.parametrize(
    "options", [{}, {"started": True, "stress": {"natural_mortality": {"factor": 1.2}, "survey_noise": 2}}]
)
def test_each_replicate_has_the_past_and_future_of_its_own_draw(options):
    results, failures = run_in_memory(study_of(**options), 1)
    assert not failures
    for label in (each.label for each in results.study.procedures):
        for quantity in (*SIMULATED, "estimated_b_msy", "estimated_u_msy"):
            expected = mixed(lambda name: results.cell(name, label).values(quantity, 2001, 2032))  # noqa: B023
            np.testing.assert_allclose(results.cell("all", label).values(quantity, 2001, 2032), expected, 2e-5)


def test_statistics_envelopes_and_levels_use_the_replicates_own_reference_points(results):
    safe = results.study.objectives[0]
    near = safe.model_copy(update={"threshold": safe.threshold.model_copy(update={"times": 1})})
    expected = mixed(lambda name: by_replicate(near, results.cell(name, "knowing")))
    assert by_replicate(near, results.cell("all", "knowing")).tolist() == expected.tolist()
    assert np.ptp(expected) > 0.5
    past = sorted(results.cell(f"draw{number}", "cautious").history("depletion", 2020, 2020)[0] for number in range(3))
    assert envelope(results, "cautious", "depletion", {"all": 1}).quantiles[:, 19] == pytest.approx(past)
    own, alone = (levels_of(results, "spawning_biomass", {name: 1}, 5) for name in ("all", "draw2"))
    assert [each.value for each in own] == pytest.approx([each.value for each in alone])


def test_the_baseline_is_the_median_and_survives_storage(results):
    baseline, alone = results.baseline("all"), [results.baseline(f"draw{number}") for number in range(3)]
    assert baseline.reference_points.msy == pytest.approx(np.median([each.reference_points.msy for each in alone]))
    assert baseline.indices["survey"].sd == pytest.approx(np.median([each.indices["survey"].sd for each in alone]))
    assert results.study.scenario("all").central(results.study.stock)[:2] == (0.65, 12_500)
    assert type(baseline).model_validate(baseline.model_dump(mode="json")) == baseline


def test_a_replicate_is_the_same_in_any_block(results):
    study = results.study
    block = simulate(OperatingModel(study, study.scenarios[0]), study.procedures[0], study.seed, range(7, 9))
    np.testing.assert_array_equal(block["catch"], results.cell("all", "cautious").read("catch")[:, 7:9])


def test_a_draw_takes_what_it_lacks_from_its_scenario():
    scenario = {"name": "s", **CENTRE, "indices": {"survey": {"sd": 0.3}}, "gears": {"line": {"selectivity": 1}}}
    draws = [{"b0": 9000, "indices": {"survey": {"catchability": 0.002}}}, {"gears": {"trawl": {"selectivity": 0.5}}}]
    study = small_study(scenarios=[scenario | {"draws": draws}])
    model = OperatingModel(study, study.scenarios[0])
    assert model.points["b0"].tolist() == [9000, 12_000]
    assert (model.index_errors["survey"][0, 0], *model.index_errors["survey"][1]) == (0.002, 0.3, 0.3)
    assert (model.past.selectivity[2001][1] == 1).all()
    assert (model.past.selectivity[2001][0, :, 1] == 0.5).all()


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"draws": [{}, {"steepness": 0.1}]}, "draws[1].steepness", "above 0.2"),
        ({"draws": [{"natural_mortality": 9}]}, "draws[0].natural_mortality", "0.001 to 5"),
        ({"draws": [{"recruitment_deviations": {2025: 1}}]}, "draws[0].recruitment_deviations", "2025"),
        ({"draws": [{"start": {"numbers": 5}}]}, "draws[0].start", "have a start"),
        ({"draws": [{"gears": {"seine": {"selectivity": 1}}}]}, "draws[0].gears", "seine"),
        ({"gears": {"line": {"selectivity": 0}}}, "gears.line.selectivity", "0 at every age"),
        ({"draws": [{}], "rebuild": {"first_year": 2005, "last_year": 2010}}, "rebuild", "draws"),
    ],
)
def test_a_bad_draw_is_named(changes, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        small_study(scenarios=[{"name": "s", **CENTRE, **changes}])
    assert refusal.value.problems[0].field == f"scenarios[0].{field}"


def test_a_derived_scenario_cannot_give_what_its_inherited_draws_would_override():
    parent, child = {"name": "s", **CENTRE, "draws": [draw(0)]}, {"name": "t", "based_on": "s", "steepness": 0.4}
    with pytest.raises(InputError, match="would have no effect"):
        small_study(scenarios=[parent, child])
    assert small_study(scenarios=[parent, child | {"draws": []}]).scenario("t").by_draw()[0].steepness == 0.4


@pytest.fixture
def folder(tmp_path):
    scenario = {"name": "s", **CENTRE, "start": START, "draws": [draw(number, started=True) for number in range(3)]}
    study = small_study(scenarios=[scenario, {"name": "t", "based_on": "s", "stress": {"overage": 0.1}}])
    write_study(study, tmp_path / "study")
    assert load_study(tmp_path / "study") == study
    return tmp_path / "study"


def test_draws_are_written_as_one_table_with_a_row_for_each(folder):
    (table,) = folder.glob("draws*")
    header, *rows = table.read_text().splitlines()
    assert len(rows) == 3
    assert {"draw", "b0", "natural_mortality.10", "gears.trawl.selectivity_from.2015.step"} < set(header.split(","))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",0.65,", ",0.1,", "draw 2, steepness.*above 0.2"),
        (",0.65,", ",,", "draw 2, steepness.*blank"),
        ("steepness", "h", "column h.*not a parameter"),
        ("natural_mortality.10", "natural_mortality.11", "each age 1 to 10"),
        ("natural_mortality.10", "natural_mortality", "gives again"),
        ("selectivity.l50", "selectivity.mean", "parameter of a curve"),
        ("gears.trawl.", "gears.seine.", "draw 1, gears.*seine"),
    ],
)
def test_a_bad_table_of_draws_names_its_file_and_place(folder, old, new, words):
    table = folder / "draws_s.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"draws_s.csv.*{words}"):
        load_study(folder)
