"""The life of a run: reuse, failure, cancelling, and a server that is killed."""

from contextlib import closing

import pytest
from sqlalchemy import select

from blackcod import run_study
from blackcod.jobs import blocks, runs
from blackcod.store.database import Database
from blackcod.store.tables import BlockRow
from tests.servers import PATIENCE, as_command, ended, finished_run, in_process, until
from tests.studies import small_document, small_study
from tests.study.documents import edited, write_study
from tests.study.mistakes import PROCEDURE
from tests.watching import Watch

pytestmark = pytest.mark.usefixtures("either_database")


@pytest.fixture
def watch(monkeypatch):
    watch = Watch(monkeypatch)
    yield watch
    watch.release()


@pytest.fixture
def fresh(tmp_path):
    """The performance of the small study, computed with no store."""
    return lambda **options: run_study(write_study(tmp_path / "small"), **options).performance()


def performance(client, run):
    return client.get(f"/api/v1/runs/{run}/performance").raise_for_status().json()


def held_run(client, watch):
    """A run that has finished `cautious`, and waits in `bold`."""
    watch.held.update(["bold", "No fishing"])
    run = client.post("/api/v1/runs", json={}).json()["id"]
    until(lambda: client.get(f"/api/v1/runs/{run}").json()["cells_done"] == 2)
    assert watch.holding.wait(PATIENCE)
    return run


@pytest.fixture
def one_thread(monkeypatch, tmp_path):
    """A server that computes its blocks strictly in order."""
    monkeypatch.setenv("BLACKCOD_THREADS", "1")
    with in_process(tmp_path / "server", small_study()) as client:
        yield client


def test_adding_a_procedure_computes_only_its_cells(client, run, watch, fresh):
    client.post("/api/v1/studies/small/procedures", json=PROCEDURE)
    wider = finished_run(client)
    assert watch.taken() == [("high", "modest", range(20)), ("low", "modest", range(20))]
    assert performance(client, wider) == fresh(add_procedures=[PROCEDURE])


def test_adding_replicates_computes_only_those(client, run, watch, fresh):
    more = finished_run(client, procedures=["bold"], replicates=530)
    assert watch.taken() == [
        (name, "bold", new) for name in ("high", "low") for new in (range(20, 520), range(520, 530))
    ]
    fewer = finished_run(client, procedures=["bold"], replicates=25)
    assert watch.taken() == []
    assert performance(client, more) == fresh(procedures=["bold"], replicates=530)
    assert performance(client, fewer) == fresh(procedures=["bold"], replicates=25)
    assert performance(client, run) == fresh()


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({"title": "Renamed", "procedures.0.label": "careful", "scenarios.0.name": "poor"}, 0),
        ({"scenarios.0.weight": 5, "objectives.0.threshold.times": 0.6}, 0),
        ({"procedures.1.limits.floor": 1100}, 2),
        ({"scenarios.0.steepness": 0.61}, 3),
        ({"history.landings.columns.trawl.3": 601}, 6),
        ({"gears.0.selectivity.l50": 29}, 6),
        ({"seed": 2}, 6),
    ],
)
def test_an_edit_computes_just_the_cells_that_it_bears_on(tmp_path, watch, changes, cells):
    with in_process(tmp_path, small_study()) as client:
        finished_run(client)
    watch.taken()
    with in_process(tmp_path, small_study(**edited(small_document(), changes))) as client:
        stored = performance(client, finished_run(client))
    assert len(watch.taken()) == cells
    assert stored == run_study(write_study(tmp_path / "small", changes)).performance()


def test_a_second_start_shows_the_results_and_computes_nothing(tmp_path, watch):
    with in_process(tmp_path, small_study()) as client:
        client.get("/")
        (run,) = client.get("/api/v1/runs").json()
        ended(client, run["id"])
    assert len(watch.taken()) == 6
    with in_process(tmp_path, small_study()) as client:
        assert 'id="objectives"' in client.get("/").text
        assert [each["id"] for each in client.get("/api/v1/runs").json()] == [run["id"]]
    assert watch.taken() == []


def test_one_failing_cell_loses_no_other_and_a_resume_mends_it(client, watch, fresh):
    whole = fresh()
    watch.broken.add(("low", "bold"))
    run = ended(client, client.post("/api/v1/runs", json={}).json()["id"])
    assert (run["status"], run["cells_done"]) == ("failed", 5)
    assert run["failed_cells"] == [
        {"scenario": "low", "procedure": "bold", "error": "FloatingPointError: broken on purpose"}
    ]
    assert performance(client, run["id"]) == [
        row for row in whole if row["procedure"] != "bold" or row["scenario"] == "high"
    ]
    page = client.get(f"/runs/{run['id']}/summary").text
    assert all(words in page for words in ("broken on purpose", 'data-procedure="cautious"', "/resume"))

    watch.broken.clear()
    watch.taken()
    assert client.post(f"/api/v1/runs/{run['id']}/resume").status_code == 202
    assert ended(client, run["id"]).items() >= {"status": "done", "failed_cells": [], "error": None}.items()
    assert watch.taken() == [("low", "bold", range(20))]
    assert performance(client, run["id"]) == whole


def test_cancelling_stops_the_work_and_keeps_what_is_done(one_thread, watch, fresh):
    client, run = one_thread, held_run(one_thread, watch)
    address = f"/api/v1/runs/{run}"
    assert client.get(address).json().items() >= {"status": "running", "progress": 2 / 6}.items()
    assert client.get(f"{address}/performance").status_code == 409
    assert client.post(f"{address}/cancel").json()["status"] == "cancelled"
    watch.release()
    # A later and larger run would wait behind any work that the cancelled one still had.
    finished_run(client, seed=2, replicates=21)
    assert client.get(address).json().items() >= {"status": "cancelled", "cells_done": 3}.items()
    assert {row["procedure"] for row in performance(client, run) if row["scenario"] == "weighted"} == {"cautious"}

    watch.taken()
    client.post(f"{address}/resume")
    assert ended(client, run)["status"] == "done"
    assert len(watch.taken()) == 3
    assert performance(client, run) == fresh()


def test_runs_under_way_at_once_share_their_blocks(one_thread, watch):
    client, first = one_thread, held_run(one_thread, watch)
    second = client.post("/api/v1/runs", json={}).json()["id"]
    client.post(f"/api/v1/runs/{first}/cancel")
    watch.release()
    assert ended(client, second)["status"] == "done"
    assert len(watch.taken()) == 6


def test_the_number_of_runs_under_way_is_limited(one_thread, watch, monkeypatch):
    monkeypatch.setattr(runs, "MAX_ACTIVE_RUNS", 1)
    held_run(one_thread, watch)
    reply = one_thread.post("/api/v1/runs", json={"seed": 2})
    assert reply.status_code == 429
    assert "cancel some" in reply.json()["detail"]


def test_another_engine_does_not_continue_a_run(one_thread, watch, monkeypatch):
    run = held_run(one_thread, watch)
    monkeypatch.setattr(blocks, "ENGINE_VERSION", blocks.ENGINE_VERSION + 1)
    watch.release()
    assert "Start a new run" in ended(one_thread, run)["error"]


def test_a_server_killed_in_mid_run_resumes_at_the_next_start(tmp_path, monkeypatch, either_database):
    monkeypatch.setenv("BLACKCOD_THREADS", "1")
    home, study = tmp_path / "home", write_study(tmp_path / "small", {"replicates": 6000})
    with as_command(home, "--study", study) as client:
        (run,) = client.get("/api/v1/runs").json()
        until(lambda: client.get(f"/api/v1/runs/{run['id']}").json()["progress"])
        client.process.kill()
    with closing(Database(home, either_database)) as database, database.reading() as session:
        assert set(session.scalars(select(BlockRow.status))) == {"done", "pending"}

    with as_command(home, "--study", study) as client:
        assert ended(client, run["id"])["status"] == "done"
        assert len(client.get("/api/v1/runs").json()) == 1
        assert performance(client, run["id"]) == run_study(study).performance()


def test_deriving_a_run_that_was_cancelled_resumes_it(client, run, watch):
    watch.held.add("cautious")
    more = client.post(f"/api/v1/runs/{run}/derive", json={"replicates": 30}).json()["id"]
    assert client.post(f"/api/v1/runs/{more}/cancel").json()["status"] == "cancelled"
    watch.release()
    assert client.post(f"/api/v1/runs/{run}/derive", json={"replicates": 30}).json()["id"] == more
    assert ended(client, more)["status"] == "done"


def test_a_run_never_takes_the_scenarios_of_another_history(client, run):
    client.service.studies.load(small_study(**edited(small_document(), {"history.landings.columns.trawl.0": 999})))
    reply = client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["scenarios"]})
    assert (reply.status_code, "history has changed" in reply.text) == (409, True)
    assert client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["objectives"]}).status_code == 202
