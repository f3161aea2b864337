"""A wrong input ends with status 2 and names the file, the field and the mend, before anything is computed."""

import pytest

from tests.studies import small_document
from tests.study.documents import edited, write_study, write_yaml
from tests.study.mistakes import IN_A_PROCEDURE, IN_A_STUDY, PROCEDURE, fields
from tests.watching import Watch


@pytest.fixture
def refusal(blackcod, monkeypatch):
    """The one line of error from a command that must be refused."""
    watch = Watch(monkeypatch)

    def run(*arguments):
        status, out, err = blackcod(*arguments)
        assert (status, out, watch.computed) == (2, "", [])
        (line,) = err.splitlines()
        return line

    return run


@pytest.mark.parametrize(("changes", "field", "mend"), IN_A_STUDY, ids=fields(IN_A_STUDY))
def test_a_wrong_study(refusal, tmp_path, changes, field, mend):
    line = refusal("run", write_study(tmp_path, changes))
    assert line.startswith(f"error: {tmp_path / 'study.yaml'}: {field}: ")
    assert mend in line


@pytest.mark.parametrize(("changes", "field", "mend"), IN_A_PROCEDURE, ids=fields(IN_A_PROCEDURE))
def test_a_wrong_procedure(refusal, study, changes, field, mend):
    path = write_yaml(study / "new.yaml", edited(PROCEDURE, changes))
    line = refusal("run", study, "--add-procedure", path)
    assert line.startswith(f"error: {path}: {field}: ")
    assert mend in line


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("landings.csv", "2003,450,112.5\n", "", ["history.landings", "gap at 2003", "add a row"]),
        ("landings.csv", "2003,450", "2003,", ["trawl has no value in 2003", "write 0"]),
        ("landings.csv", "2003,450", "2003,-450", ["trawl is -450 in 2003"]),
        ("landings.csv", "2003,450", "2003,1e30", ["trawl is 1e+30 in 2003", "check its unit"]),
        ("landings.csv", "2003,450", "2003,NaN", ["row 4", "trawl", "NaN"]),
        ("landings.csv", "2003,", "2002,", ["2002 is given twice"]),
        ("landings.csv", "trawl", "trowl", ["'trowl' is not one of the gears", "choose from trawl"]),
        ("indices.csv", "2003,9.6", "2003,0", ["survey is 0 in 2003", "leave it blank"]),
    ],
)
def test_a_wrong_table(refusal, study, file, old, new, words):
    path = study / file
    path.write_text(path.read_text().replace(old, new))
    line = refusal("run", study)
    assert all(each in line for each in [file, *words]), line


@pytest.mark.parametrize("limits", ["{floor: 1,800}", "\n  floor: 1,800", "{floor: 1 800}", "{floor: 1800t}"])
def test_a_floor_with_a_separator_is_not_read_as_another_number(refusal, study, limits):
    path = study / "new.yaml"
    path.write_text(f"label: new\nassessment: {{method: perfect-information}}\nlimits: {limits}\n")
    assert "with a decimal point and no" in refusal("run", study, "--add-procedure", path)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--replicates", 1], "replicates: 1 is beyond the limits; ask for 2 to 10,000"),
        (["--replicates", 10**9], "ask for 2 to 10,000"),
        (["--seed", -1], "seed: -1 is beyond the limits"),
        (["--procedure", "Bold"], "choose from cautious, bold, No fishing"),
        (["--add-procedure", "absent.yaml"], "absent.yaml: cannot be read"),
    ],
)
def test_a_wrong_option(refusal, study, options, words):
    assert words in refusal("run", study, *options)


def test_too_many_cells(refusal, tmp_path):
    scenario, procedure = small_document()["scenarios"][0], small_document()["procedures"][2]
    many = {
        "scenarios": [scenario | {"name": f"s{n}"} for n in range(100)],
        "procedures": [procedure | {"label": f"p{n}"} for n in range(51)],
    }
    assert "5,100 cells, and the limit is 5,000" in refusal("run", write_study(tmp_path, many))


@pytest.mark.parametrize("command", [["run"], ["study", "check"], ["study", "fit"], ["serve", "--port", 0, "--study"]])
@pytest.mark.parametrize("name", ["absent", ""])
def test_a_study_that_is_not_there(refusal, command, name):
    assert "or a bundled study (bc-sablefish-2017" in refusal(*command, name)


def test_a_wrong_environment_variable(refusal, study, monkeypatch):
    monkeypatch.setenv("BLACKCOD_THREADS", "all")
    assert refusal("run", study).startswith("error: BLACKCOD_THREADS: ")
