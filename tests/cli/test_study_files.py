"""`blackcod study new`, `export` and `import`."""

import json

import pytest

from blackcod.files.studies import load_study
from tests.study.documents import write_study


@pytest.mark.parametrize(
    ("place", "options"),
    [
        ("plain", ""),
        (
            "Full.XLSX",
            "--sexes 2 --first-age 0 --gears trawl,line,pot --indices line,a,b --releases --age-compositions",
        ),
        ("short.xlsx", "--first-age 0 --plus-age 1 --indices= --first-year 1990 --last-year 1994"),
        ("long", "--first-age 3 --plus-age 30 --first-year 1726"),
    ],
)
def test_a_template_runs_as_it_stands(blackcod, tmp_path, place, options):
    assert blackcod("study", "new", tmp_path / place, *options.split()).status == 0
    ran = blackcod("run", tmp_path / place, "--replicates", 4, "--format", "json")
    assert (ran.status, "warning" in ran.err, "note" in ran.err) == (0, False, False), ran.err
    catches = {row["procedure"]: row["value"] for row in json.loads(ran.out) if row["statistic"] == "avg_catch"}
    assert catches["Moderate"] > catches["Cautious"] > catches["No fishing"] == 0


def test_a_template_has_the_shape_that_was_asked_for(blackcod, tmp_path):
    options = ["--sexes", 2, "--plus-age", 8, "--gears", "trawl, line", "--indices", "line,acoustic", "--releases"]
    blackcod("study", "new", tmp_path / "Our hake", *options)
    study = load_study(tmp_path / "Our hake")
    assert (study.name, study.stock.sexes, study.stock.ages) == ("Our-hake", 2, range(1, 9))
    assert {gear.name: gear.kind for gear in study.gears} == {
        "trawl": "fishery",
        "line": "fishery",
        "acoustic": "survey",
    }
    assert list(study.history.releases.columns) == ["trawl", "line"]
    assert "# Unfished spawning biomass, in tonnes.\n    b0:" in (tmp_path / "Our hake" / "study.yaml").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--sexes 3", "sexes: 3 is beyond the limit"),
        ("--first-age 5 --plus-age 5", "plus_age: 5 is not above first_age"),
        ("--gears a,a", "'a' is used 2 times"),
        ("--gears a/b", "gears[0]: 'a/b' is not a name"),
        ("--last-year 1999", "last_year: give a history of 5 to 300 years"),
    ],
)
def test_an_impossible_shape_is_refused(blackcod, tmp_path, options, words):
    refused = blackcod("study", "new", tmp_path / "new", *options.split())
    assert (refused.status, words in refused.err, (tmp_path / "new").exists()) == (2, True, False), refused.err


def _contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_export_and_import_keep_the_files_as_they_were_written(blackcod, study, tmp_path):
    with (study / "study.yaml").open("a") as file:
        file.write("# A remark of my own.\n")
    archive, again = tmp_path / "small.zip", tmp_path / "again"
    assert blackcod("study", "export", study, "--out", archive).status == 0
    assert blackcod("study", "import", archive, "--out", again).status == 0
    assert _contents(again) == _contents(study)
    assert load_study(archive) == load_study(study)
    assert "already exists" in blackcod("study", "export", "--out", archive).err


def test_a_table_outside_the_folder_is_carried_too(blackcod, study, tmp_path):
    other = write_study(tmp_path / "other", {"history.landings": "../small/landings.csv"})
    blackcod("study", "export", other, "--out", tmp_path / "other.zip")
    assert load_study(tmp_path / "other.zip") == load_study(study)


def test_a_failed_import_changes_nothing(blackcod, study, tmp_path):
    before, wrong = _contents(study), write_study(tmp_path / "wrong", {"scenarios.1.steepness": 80})
    for out in (study, tmp_path / "new"):
        refused = blackcod("study", "import", wrong, "--out", out, "--replace")
        assert (refused.status, "study.yaml: scenarios[1].steepness: 80 is above 1" in refused.err) == (2, True)
    assert "not a kind of file" in blackcod("study", "import", study / "landings.csv", "--out", tmp_path / "new").err
    assert (_contents(study), (tmp_path / "new").exists()) == (before, False)


def test_a_slip_of_a_thousand_is_warned_of_by_every_command(blackcod, tmp_path):
    checked = blackcod("study", "check", write_study(tmp_path, {"history.last_tac": 750_000}))
    assert "warning: history.last_tac: 750,000 t beside landings of up to 1,437.5 t looks wrong by 1,000" in checked.err
