"""A user's own procedure, found as an entry point."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest

from blackcod import ManagerData
from blackcod.jobs.in_memory import run_in_memory
from tests.methods import PLUG_IN, installed, procedure_of
from tests.servers import ended
from tests.studies import small_study

STUDY = small_study()


@pytest.fixture
def rules(tmp_path):
    with installed(tmp_path / "site"):
        yield


def results_of(name, study=STUDY, **settings):
    inputs = study.with_procedure(procedure_of("plug-in", name=name, settings=settings))
    return run_in_memory(inputs.for_run(["plug-in", inputs.procedures[0].label], replicates=5), threads=1)


def add(client, name):
    document = {"label": name, "assessment": {"method": "plug-in", "name": name}}
    return client.post("/api/v1/studies/small/procedures", json=document)


def test_it_sets_the_tac_with_its_settings(rules):
    results, failures = results_of("trend", gain=0.25)
    assert not failures
    np.testing.assert_allclose(results.cell("low", "plug-in").read("tac")[0], 750 * (1 + 0.25 * (4.6 / 4.1 - 1)))


def test_it_is_given_locked_copies_of_the_past_and_nothing_else(rules):
    results, _ = results_of("looks")
    first, *_, last = sys.modules["my_rules"].seen[:12]
    assert isinstance(last, ManagerData)
    assert set(vars(last)) == {"year", "years", "catch", "indices", "last_tac"}
    assert (first.year, last.year, last.years[-1], first.last_tac[0], last.last_tac[0]) == (2021, 2032, 2031, 750, 600)
    assert np.isnan(last.indices["survey"][11]).all()
    np.testing.assert_allclose(last.catch[20:], results.cell("low", "plug-in").read("catch")[:-1], rtol=1e-6)
    for array in (first.years, first.catch, first.indices["survey"], first.last_tac):
        assert array.base is None
        assert not array.flags.writeable
    assert first.catch.shape == first.indices["survey"].shape == (20, 5)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("raises", {}, r"raised ZeroDivisionError in 2025 \(my_rules.py, line 10\): division by zero"),
        ("nan", {}, "returned NaN in 2021, and no usable TAC for 5 of 5 replicates"),
        ("exits", {}, "raised SystemExit"),
        ("scribbles", {}, "raised ValueError in 2021 .*read-only"),
        ("trend", {"gian": 1}, "raised TypeError in 2021: .*'gian'"),
        ("answers", {"answer": "none"}, "returned a NoneType"),
        ("answers", {"answer": "text"}, "returned a str"),
        ("answers", {"answer": "ragged"}, "returned a list"),
        ("answers", {"answer": "negative"}, "returned -1"),
        ("answers", {"answer": "huge"}, r"returned 1e\+300"),
        ("answers", {"answer": "table"}, r"returned an array of shape \(20, 5\)"),
    ],
)
def test_one_that_gives_no_tac_fails_only_its_own_cells(rules, name, settings, words):
    results, failures = results_of(name, **settings)
    assert set(failures) == {("low", "plug-in"), ("high", "plug-in")}
    assert re.match(f"the plug-in '{name}' {words}", str(failures["low", "plug-in"]))
    assert set(results.cells) == {("low", "cautious"), ("high", "cautious")}


def test_on_a_server_the_rest_of_the_run_stands(rules, client):
    assert add(client, "nan").status_code == 201
    run = ended(client, client.post("/api/v1/runs", json={}).json()["id"])
    assert [each["procedure"] for each in run["failed_cells"]] == ["nan", "nan"]
    assert "returned NaN in 2021" in run["failed_cells"][0]["error"]
    rows = client.get(f"/api/v1/runs/{run['id']}/performance").json()
    assert {row["procedure"] for row in rows} == {"cautious", "bold", "No fishing"}
    draft = {"label": "x", "assessment": {"method": "plug-in", "name": "raises"}}
    refusal = client.post(f"/api/v1/runs/{run['id']}/trials", json={"procedure": draft})
    assert (refusal.status_code, "raised ZeroDivisionError" in refusal.text) == (422, True)


@pytest.mark.parametrize(
    ("name", "words"),
    [("my_rules.trend", "is not installed here"), ("my_rules:trend", "not a name"), ("absent", "AttributeError")],
)
def test_a_request_can_only_name_an_installed_one(rules, client, name, words):
    reply = add(client, name)
    assert (reply.status_code, words in reply.text) == (422, True)


def test_changed_code_reuses_no_stored_cell(client, tmp_path):
    def front_run():
        run = ended(client, client.service.current_run("small").id)
        rows = client.get(f"/api/v1/runs/{run['id']}/performance").json()
        catches = [row["value"] for row in rows if (row["procedure"], row["statistic"]) == ("looks", "avg_catch")]
        return run, catches[-1] if catches else None

    with installed(tmp_path / "site"):
        add(client, "looks")
        first, catch = front_run()
        assert catch == pytest.approx(600)
    with installed(tmp_path / "elsewhere"):
        assert front_run()[0]["id"] == first["id"]
    with installed(tmp_path / "edited", PLUG_IN.replace("return 600", "return 500")):
        assert front_run()[1] == pytest.approx(500)
        # As for a worker with other code than its server.
        stale = client.service.runs.inputs(first["id"])
        mixed = ended(client, client.service.start_run(stale.model_copy(update={"seed": 2})).id)
        assert "is not the code that the run began with" in mixed["failed_cells"][0]["error"]
    removed, catch = front_run()
    assert catch is None
    assert "is not installed here" in removed["failed_cells"][0]["error"]


def test_the_example_in_the_manual_runs(tmp_path, sablefish):
    page = (Path(__file__).parents[2] / "docs" / "methods.md").read_text(encoding="utf-8")
    with installed(tmp_path / "site", re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]):
        results, failures = results_of("trend", sablefish, gain=0.5)
    assert not failures
    assert results.cell("base", "plug-in").read("tac").std() > 0
