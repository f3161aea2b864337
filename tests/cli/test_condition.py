"""`blackcod condition` and `blackcod assess age-structured`."""

import json
import os
import subprocess
import sys

import pytest

from blackcod.files.studies import load_study
from blackcod.files.study_writer import write_study
from tests.conditioning.simulated import simulated_study

PERFECT = {"label": "Knowing", "assessment": {"method": "perfect-information"}}


@pytest.fixture
def folder(tmp_path):
    write_study(simulated_study(sexes=1), tmp_path / "in")
    return tmp_path / "in"


def test_from_tables_to_a_study_that_runs(blackcod, folder, tmp_path):
    out = tmp_path / "out"
    options = ["--posterior", "normal", "--draws", 100, "--draws-per-scenario", 1, "--peels", 1, "--format", "json"]
    status, printed, err = blackcod("condition", folder, "--out", out, *options)
    found = json.loads(printed)
    assert (status, found["converged"], found["version"], len(found["retrospective"])) == (0, True, 1, 1)
    assert found == json.loads((out / "fit.json").read_text())
    assert "Drawing the posterior" in err
    assert "Retrospective analysis" in (out / "fit.html").read_text()
    assert blackcod("run", out, "--replicates", 4).status == 0

    # The table of draws gives the same scenarios again.
    again = ["--draws", out / "draws.csv", "--draws-per-scenario", 1, "--out", tmp_path / "again"]
    assert blackcod("study", "scenarios", out, *again).status == 0
    assert load_study(tmp_path / "again").scenarios[2].facts() == load_study(out).scenarios[2].facts()

    assessed = json.loads(blackcod("assess", "age-structured", folder, "--format", "json").out)
    assert assessed["spawning_biomass"] == pytest.approx(found["spawning_biomass"])

    status, _, err = blackcod("condition", folder, "--out", out)
    assert (status, "already exists" in err, "Fitting" in err) == (2, True, False)


def test_the_fit_is_written_though_nobody_reads_the_output(folder, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "blackcod", "condition", folder, "--out", tmp_path / "out", "--peels", "0"]
    with os.fdopen(writing) as pipe:
        subprocess.run(command, stdout=pipe, stderr=pipe, check=True)
    assert json.loads((tmp_path / "out" / "fit.json").read_text())["converged"]


def test_chains_that_have_not_mixed_are_hard_to_miss(blackcod, folder, tmp_path):
    options = ["--posterior", "mcmc", "--draws", 40, "--peels", 0]
    status, printed, err = blackcod("condition", folder, "--out", tmp_path / "out", *options)
    assert (status, "Largest R-hat" in printed) == (0, True)
    assert err.splitlines()[-2].startswith("THE CHAINS HAVE NOT MIXED")
    assert "had not mixed" in load_study(tmp_path / "out").notice


def test_a_fit_that_the_data_cannot_determine(blackcod, tmp_path):
    """With no catch, an index says nothing of B0."""
    write_study(simulated_study({"history.landings.columns.trawl": [0] * 25, "procedures": [PERFECT]}), tmp_path / "in")
    status, _, err = blackcod(
        "condition", tmp_path / "in", "--out", tmp_path / "out", "--posterior", "normal", "--peels", 0
    )
    assert status == 1
    assert err.splitlines()[-2].startswith("THE FIT DID NOT CONVERGE")
    assert "did not converge" in load_study(tmp_path / "out").notice
    assert blackcod("assess", "age-structured", tmp_path / "in").status == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--draws", 3], "--draws: 3 is too small"), (["--scenario", "other"], "'other' is not one of the scenarios")],
)
def test_a_bad_option_writes_nothing(blackcod, folder, tmp_path, options, message):
    status, _, err = blackcod("condition", folder, "--out", tmp_path / "out", *options)
    assert (status, message in err, (tmp_path / "out").exists()) == (2, True, False)
