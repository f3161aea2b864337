"""What is allowed but seldom meant draws a warning, and a name that misleads is refused."""

import json

import pytest

from tests.studies import small_document
from tests.study.documents import write_study


@pytest.fixture
def procedure_file(tmp_path):
    def written(**assessment):
        path = tmp_path / "mine.json"
        path.write_text(json.dumps({"label": "mine", "assessment": assessment}))
        return path

    return written


@pytest.mark.parametrize("command", [("run", "--add-procedure"), ("advise", "--procedure-file")])
@pytest.mark.parametrize("catch", [0.6, 600, 600_000])
def test_a_constant_catch_in_the_wrong_unit(blackcod, study, procedure_file, command, catch):
    done = blackcod(command[0], study, command[1], procedure_file(method="constant-catch", catch=catch))
    assert (done.status, "mine.json: assessment.catch: " in done.err) == (0, catch != 600)


@pytest.mark.parametrize("simulate_from", [None, 2021])
def test_a_rule_on_an_index_that_has_ended(blackcod, tmp_path, simulate_from):
    index = small_document()["indices"][0] | {"simulate_from": simulate_from}
    further = [{"label": "mine", "assessment": {"method": "survey-index"}}]
    done = blackcod("study", "check", write_study(tmp_path / "s", {"indices": [index], "further_procedures": further}))
    assert ("further_procedures[0].assessment.index: survey is not simulated" in done.err) == (simulate_from is None)


def test_too_few_marks_are_not_said_to_have_failed_to_converge(blackcod, study, procedure_file):
    done = blackcod("run", study, "--add-procedure", procedure_file(method="mark-recapture", marks=1, examined=1))
    assert "mine: 480 of 480 assessments had no recaptures to go by" in done.err


@pytest.mark.parametrize("replicates", [4, 5])
def test_a_run_says_when_it_leaves_draws_out(blackcod, tmp_path, replicates):
    scenario = small_document()["scenarios"][0] | {"weight": 1, "draws": [{"b0": 12_000 + each} for each in range(5)]}
    done = blackcod("run", write_study(tmp_path / "s", {"scenarios": [scenario]}), "--replicates", replicates)
    assert (done.status, "only the first 4 of a scenario's 5 draws" in done.err) == (0, replicates == 4)


@pytest.mark.parametrize("command", [("new",), ("export", "--out")])
@pytest.mark.parametrize("name", ["stock.xls", "stock.YAML"])
def test_a_study_is_not_written_under_the_name_of_another_kind_of_file(blackcod, tmp_path, command, name):
    done = blackcod("study", *command, tmp_path / name)
    assert (done.status, ".xlsx" in done.err, (tmp_path / name).exists()) == (2, True, False)
