"""Importing the results of another MSE, and using them, from the command line."""

import csv
import io

import pytest

from blackcod import run_study
from tests.results import HEADER, VALUES, rows, table


@pytest.fixture
def folder(blackcod, tmp_path):
    (tmp_path / "mse.csv").write_text(table(("om", "Rule", *HEADER[2:])))
    outcome = blackcod("study", "import", tmp_path / "mse.csv", "--column", "Rule=procedure", "--out", tmp_path / "mse")
    assert (outcome.status, "Rule as procedure" in outcome.err) == (0, True)
    return tmp_path / "mse"


def test_imported_results_are_printed_checked_and_carried_in_one_file(blackcod, folder, tmp_path):
    printed = blackcod("run", folder, "--format", "csv").out
    values = {tuple(row[:3]): row[3] for row in csv.reader(io.StringIO(printed))}
    assert float(values["weighted", "fast", "mean_tac"]) == pytest.approx(VALUES[:, 1, ..., 2].mean())
    assert run_study(folder, replicates=2).series("high", "none", "tac") == pytest.approx(VALUES[1, 2, :2, :, 2].T)
    assert "4 replicates; imported." in blackcod("run", folder).out
    assert "mse is valid" in blackcod("study", "check", folder).out
    assert blackcod("study", "export", folder, "--out", tmp_path / "mse.zip").status == 0
    assert blackcod("study", "import", tmp_path / "mse.zip", "--name", "new", "--out", tmp_path / "new").status == 0
    assert blackcod("run", tmp_path / "new", "--format", "csv").out == printed


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        (["run"], ["--replicates", 5], "no more can be simulated here"),
        (["run"], ["--seed", 2], "no seed can change them"),
        (["study", "fit"], [], "there is no operating model"),
        (["study", "export"], ["--out", "mse.xlsx"], "a workbook cannot hold imported results"),
    ],
)
def test_what_needs_a_simulation_says_why_it_cannot_be_done(blackcod, folder, before, after, message):
    outcome = blackcod(*before, folder, *after)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_a_failed_import_changes_nothing(blackcod, folder, tmp_path):
    before = {each.name: each.read_bytes() for each in folder.iterdir()}
    (tmp_path / "short.csv").write_text(table(body=rows()[:-3]))
    for out in (folder, tmp_path / "new"):
        assert blackcod("study", "import", tmp_path / "short.csv", "--out", out, "--replace").status == 2
    assert {each.name: each.read_bytes() for each in folder.iterdir()} == before
    assert not (tmp_path / "new").exists()


def test_values_that_were_changed_are_refused(blackcod, folder):
    values = (folder / "results.bin").read_bytes()
    (folder / "results.bin").write_bytes(values[4:8] + values[4:])
    assert "import the results again" in blackcod("run", folder).err
