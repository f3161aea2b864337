"""`blackcod run`."""

import csv
import io
import json
import math
import re

import pytest

from blackcod import run_study
from tests.servers import finished_run, in_process
from tests.studies import small_study
from tests.study.documents import edited, write_study, write_yaml
from tests.study.mistakes import PROCEDURE
from tests.watching import Watch


def rows_of(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_csv_has_a_row_for_each_scenario_procedure_and_statistic(blackcod, study):
    status, out, err = blackcod("run", study, "--format", "csv")
    header, *rows = csv.reader(io.StringIO(out))
    assert (status, header) == (0, ["scenario", "procedure", "statistic", "value", "std_error"])
    assert [row[:3] for row in rows] == [
        [scenario, procedure, statistic]
        for scenario in ("low", "high", "weighted")
        for procedure in ("cautious", "bold", "No fishing")
        for statistic in ("safe", "steady", "avg_catch")
    ]
    value = {tuple(row[:3]): float(row[3]) for row in rows}
    low, high, weighted = (value[name, "cautious", "avg_catch"] for name in ("low", "high", "weighted"))
    assert weighted == pytest.approx(0.4 * low + 0.6 * high)
    assert "Simulating 6 cells of 20 replicates" in err


def test_the_table_ranks_procedures_and_leaves_references_unranked(blackcod, study):
    out = blackcod("run", study).out
    assert re.search(r"^ 1\??\s+cautious .* pass.*\n 2\??\s+bold .* FAIL.*\n\s+No fishing ", out, re.MULTILINE), out


def test_the_bundled_study_is_the_default_and_says_what_it_is(blackcod):
    status, out, _ = blackcod("run", "--replicates", 2, "--procedure", "No fishing")
    assert status == 0
    assert "A reconstruction from published tables, not official advice." in out


def test_the_command_the_library_and_the_api_give_the_same_numbers(blackcod, study, tmp_path):
    options = ["--replicates", 510, "--seed", 7, "--procedure", "cautious"]
    printed = rows_of(blackcod("run", study, *options, "--threads", 1, "--format", "json"))
    assert printed == run_study(study, procedures=["cautious"], replicates=510, seed=7, threads=2).performance()
    with in_process(tmp_path / "server", small_study()) as client:
        address = f"/api/v1/runs/{finished_run(client, procedures=['cautious'], replicates=510, seed=7)}/performance"
        assert client.get(address).json() == printed
        assert client.get(f"{address}?format=csv").text == blackcod("run", study, *options, "--format", "csv").out
    assert printed != run_study(study, procedures=["cautious"], replicates=510, seed=8).performance()


@pytest.mark.parametrize("name", ["inputs.json", "inputs.yaml"])
def test_a_runs_inputs_saved_as_a_file_reproduce_it(blackcod, tmp_path, name):
    with in_process(tmp_path / "server") as client:
        client.post("/api/v1/studies/bc-sablefish-2017/procedures", json=PROCEDURE | {"label": "Modérée 🐟"})
        address = f"/api/v1/runs/{finished_run(client, procedures=['currMP', 'Modérée 🐟'], replicates=5, seed=3)}"
        (tmp_path / name).write_bytes(client.get(f"{address}/inputs").content)
        stored = client.get(f"{address}/performance").json()
    assert rows_of(blackcod("run", tmp_path / name, "--format", "json")) == stored


def test_an_added_procedure_runs_beside_those_chosen(blackcod, study):
    path = write_yaml(study / "new.yaml", PROCEDURE)
    rows = rows_of(blackcod("run", study, "--procedure", "bold", "--add-procedure", path, "--format", "json"))
    assert {row["procedure"] for row in rows} == {"bold", "modest"}


def test_a_floor_of_10000_tonnes_collapses_the_stock_and_gives_finite_results(blackcod, sablefish, tmp_path):
    greedy = edited(sablefish.procedure("Fl1.80_HR5.5").written(), {"label": "greedy", "limits.floor": 10_000})
    options = ["--procedure", "greedy", "--add-procedure", write_yaml(tmp_path / "greedy.yaml", greedy)]
    rows = rows_of(blackcod("run", *options, "--replicates", 10, "--format", "json"))
    assert all(math.isfinite(row["value"]) and math.isfinite(row["std_error"]) for row in rows)
    weighted = {row["statistic"]: row["value"] for row in rows if row["scenario"] == "weighted"}
    assert weighted["p_above_lrp"] < 0.1
    assert weighted["min_catch"] < 5000


def test_assessments_that_did_not_converge_are_counted(blackcod, tmp_path):
    # A rising index and no priors leave the size of the stock undetermined.
    vague = {"procedures.0.assessment": {"method": "production"}, "history.indices.columns.survey": [*range(1, 21)]}
    status, _, err = blackcod("run", write_study(tmp_path, vague), "--procedure", "cautious")
    assert status == 0
    assert re.search(r"cautious: \d+ of 480 assessments did not converge", err)


def test_one_failing_cell_does_not_lose_the_others(blackcod, study, monkeypatch):
    whole = rows_of(blackcod("run", study, "--format", "json"))
    Watch(monkeypatch).broken.add(("low", "bold"))
    status, out, err = blackcod("run", study, "--format", "json")
    assert status == 1
    assert json.loads(out) == [row for row in whole if row["procedure"] != "bold" or row["scenario"] == "high"]
    assert "error: bold in the scenario low could not be computed: broken on purpose" in err
    assert "cautious" in blackcod("run", study).out


def test_landings_in_the_wrong_unit_bring_a_warning(blackcod, tmp_path):
    folder = write_study(tmp_path, {"scenarios.0.b0": 12})
    for command in (["run"], ["study", "check"]):
        assert "in the scenario low the stock cannot yield the landings of 2001" in blackcod(*command, folder).err


def test_labels_stay_text(blackcod, tmp_path):
    folder = write_study(tmp_path, {"procedures.0.label": "=1+1", "procedures.1.label": "[/red]:fish:"})
    assert "[/red]:fish:" in blackcod("run", folder).out
    assert "low,'=1+1,safe," in blackcod("run", folder, "--format", "csv").out
