"""`blackcod estimate`, and putting its results in a study's files."""

import json
import shutil

import pytest

from blackcod.calculators.estimate import CALCULATORS, made_up
from blackcod.files.documents import read_document
from blackcod.files.studies import DEFAULT_STUDY, load_study, locate_study
from blackcod.study.fragments import amended

FOR_A_STUDY = [each for each in CALCULATORS if "fragment" in each.finding.model_fields]


def arguments(example, folder):
    (file := folder / "samples.csv").write_text(example["file"]["text"])
    options = {name: value if isinstance(value, list) else [value] for name, value in example.items() if name != "file"}
    return [file, *(part for name, values in options.items() for value in values for part in (f"--{name}", value))]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(locate_study(DEFAULT_STUDY).parent, tmp_path / "copy")


def test_agreement_in_json(blackcod, tmp_path):
    (tmp_path / "reads.csv").write_text("Count;Reader 1;Reader 2\n3;4;4\n1;4;6\n2;5;\n")
    status, out, err = blackcod("estimate", "agreement", tmp_path / "reads.csv", "--format", "json")
    found = json.loads(out)
    assert (status, found["pairs"], found["agreement_percent"], found["ape"]) == (0, 4, 75, 5)
    assert found["symmetry"][0] == {
        "test": "bowker",
        "statistic": 1,
        "df": 1,
        "p_value": pytest.approx(0.3173, abs=1e-4),
    }
    assert "Rows left out: 1 of 3. Fewer than two readings (1)." in err


def test_a_fit_that_does_not_converge_prints_no_result(blackcod, tmp_path):
    (tmp_path / "fish.csv").write_text(
        "age,length\n" + "".join(f"{n % 9},{30 + n % 9 * 3 + n % 2}\n" for n in range(54))
    )
    status, out, err = blackcod("estimate", "growth", tmp_path / "fish.csv")
    assert (status, out) == (1, "")
    assert "did not converge" in err
    assert "--l1" in err


@pytest.mark.parametrize("calculator", FOR_A_STUDY, ids=lambda each: each.name)
def test_a_study_takes_each_fragment(blackcod, tmp_path, sablefish, calculator):
    given = arguments(calculator.example(), tmp_path)
    assert blackcod("estimate", calculator.name, *given, "--fragment", tmp_path / "new.yaml").status == 0
    result = amended(sablefish, read_document(tmp_path / "new.yaml"))
    assert result.edits
    assert not amended(result.study, read_document(tmp_path / "new.yaml")).edits


def test_applying_keeps_comments_other_columns_and_the_old_files(blackcod, tmp_path, copy, sablefish):
    before = contents(copy)
    given = ["estimate", "survey", *arguments(made_up.sets(), tmp_path), "--index", "trap", "--apply", copy]
    tried = blackcod(*given, "--dry-run")
    assert "history.indices.trap\n  before: 1979: " in tried.err
    assert "Would write" in tried.err
    assert contents(copy) == before
    assert blackcod(*given).status == 0
    after, indices = contents(copy), load_study(copy).history.indices
    assert (after["study.bak"], after["indices.csv"]) == (before["study.yaml"], before["indices.csv"])
    assert all(line in after["study.yaml"] for line in before["study.yaml"].splitlines() if b"#" in line)
    assert sum(each is not None for each in indices.columns["trap"]) == 7
    others = (each.column("stratified_survey", range(2003, 2016)) for each in (indices, sablefish.history.indices))
    assert next(others).tolist() == next(others).tolist()


def test_a_block_that_is_replaced_keeps_the_comment_after_it(blackcod, tmp_path, study):
    text = (study / "study.yaml").read_text()
    (study / "study.yaml").write_text(text.replace("\n  size_limit:", "\n  # The legal size.\n  size_limit:"))
    assert blackcod("estimate", "maturity", *arguments(made_up.fish(), tmp_path), "--apply", study).status == 0
    assert "# The legal size." in (study / "study.yaml").read_text()
    assert 5 < load_study(study).stock.maturity.a50 < 6.5


def test_what_a_study_cannot_take_changes_nothing(blackcod, tmp_path, study):
    before, fish = contents(study), arguments(made_up.fish(), tmp_path)
    for command, target, message in (
        (["growth", *fish], study, "is given by sex, but the stock has one"),
        (["age-length-key", *fish, "--pool-sexes"], study, "'fishery' is not one of the gears"),
        (["maturity", *fish], DEFAULT_STUDY, "is bundled"),
    ):
        status, _, err = blackcod("estimate", *command, "--apply", target)
        assert (status, message in err) == (2, True), err
    assert contents(study) == before


def test_a_gear_that_others_are_copies_of_is_not_changed_under_them(blackcod, tmp_path, copy):
    text = (copy / "study.yaml").read_text().replace("  - name: trap\n", "  - &trap\n    name: trap\n")
    (copy / "study.yaml").write_text(text.replace("    selectivity: {curve: normal, mean: 64, sd: 9}", "    <<: *trap"))
    before, tags = contents(copy), arguments(made_up.tags_by_length(), tmp_path)
    status, _, err = blackcod("estimate", "selectivity", *tags, "--gear", "trap", "--apply", copy)
    assert (status, "YAML anchors" in err, contents(copy)) == (2, True, before)
