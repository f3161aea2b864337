"""`blackcod study check` and `blackcod study fit`."""

import re

import pytest

from blackcod.files.studies import load_study
from blackcod.population.replay import Past
from tests.study.documents import REMOVED, write_study

REBUILD = {"first_year": 2003, "last_year": 2015, "fixed_deviations": {2016: 0.25}, "depletion": 0.35}


def test_check_prints_each_scenarios_reference_points(blackcod):
    status, out, err = blackcod("study", "check")
    assert (status, err) == (0, "")
    assert "5 scenarios, 12 procedures and 6 objectives, projected from 2017 to 2052" in out
    masses = re.search(r"^base +reference +0.36 +(\S+) +(\S+) +(\S+) +(\S+)", out, re.MULTILINE).groups()
    assert [float(each.replace(",", "")) for each in masses] == pytest.approx([56_760, 22_830, 3030, 10_550], abs=5)


def test_check_tells_of_rows_that_were_left_out(blackcod, study):
    path = study / "landings.csv"
    path.write_text(f"Landings of whiting\n{path.read_text()}")
    status, _, err = blackcod("study", "check", study)
    assert status == 0
    assert err.startswith(f"note: {path}: ")


def test_check_warns_when_assessments_would_see_no_new_data(blackcod, tmp_path):
    status, _, err = blackcod("study", "check", write_study(tmp_path, {"indices.0.simulate_from": REMOVED}))
    assert status == 0
    assert "no index is simulated" in err


def test_fit_writes_a_table_that_takes_the_stock_to_its_target(blackcod, tmp_path):
    folder = write_study(tmp_path, {"scenarios.0.rebuild": REBUILD})
    status, out, _ = blackcod("study", "fit", folder, "--out", folder / "recruitment.csv")
    assert (status, out) == (0, "")
    assert blackcod("study", "fit", folder).out == (folder / "recruitment.csv").read_text()

    write_study(folder, {"scenarios.0.recruitment_deviations": {"table": "recruitment.csv", "column": "low"}})
    study = load_study(folder)
    low = study.scenario("low")
    assert list(low.recruitment_deviations) == list(range(2003, 2017))
    assert low.recruitment_deviations[2016] == 0.25
    assert Past(study, low).replay().next_spawning_biomass[0] / low.b0 == pytest.approx(0.35, abs=0.005)


def test_a_fit_that_cannot_be_written_is_printed(blackcod, tmp_path):
    folder = write_study(tmp_path, {"scenarios.0.rebuild": REBUILD})
    status, out, err = blackcod("study", "fit", folder, "--out", folder / "absent" / "recruitment.csv")
    assert (status, out.splitlines()[0]) == (2, "year,low")
    assert "cannot be written" in err


@pytest.mark.parametrize(
    ("changes", "field"),
    [({}, "scenarios"), ({"scenarios.0.rebuild": REBUILD, "stock.recruitment.sigma": 0}, "stock.recruitment.sigma")],
)
def test_a_study_that_cannot_be_fitted(blackcod, tmp_path, changes, field):
    status, _, err = blackcod("study", "fit", write_study(tmp_path, changes))
    assert status == 2
    assert err.startswith(f"error: {tmp_path}: {field}: ")
