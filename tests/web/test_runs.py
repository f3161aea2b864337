"""Starting runs over HTTP, and what is kept of them."""

import json
import math

from tests.servers import ended, finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited
from tests.study.mistakes import PROCEDURE


def test_a_run_is_accepted_and_then_done(client):
    reply = client.post("/api/v1/runs", json={"study": "small", "procedures": ["bold"], "replicates": 7, "seed": 0})
    run = ended(client, reply.json()["id"])
    assert (reply.status_code, reply.headers["Location"]) == (202, f"/api/v1/runs/{run['id']}")
    asked = {"study": "small", "procedures": ["bold"], "replicates": 7, "seed": 0}
    assert run.items() >= (asked | {"status": "done", "progress": 1, "cells": 2, "cells_done": 2}).items()
    assert run["finished_at"] >= run["created_at"]


def test_runs_are_listed_newest_first(client):
    ids = [finished_run(client, seed=seed) for seed in range(3)]

    def listed(**query):
        return [run["id"] for run in client.get("/api/v1/runs", params=query).json()]

    assert listed() == ids[::-1]
    assert listed(limit=1, offset=1) == [ids[1]]
    assert listed(study="bc-sablefish-2017") == []


def test_each_wrong_run_is_refused_by_field_and_starts_nothing(client):
    for field, value, mend in [
        ("study", "cod", "choose from"),
        ("study", "\ud800", "write the character itself"),
        ("procedures", ["Bold"], "choose from cautious"),
        ("procedures", [], "name at least one"),
        ("procedures", "bold", "should be a list"),
        ("replicates", 1, "ask for 2 to 10,000"),
        ("replicates", 10**30, "ask for 2 to 10,000"),
        ("replicates", 2.5, "not a whole number"),
        ("replicates", math.nan, "not a finite number"),
        ("seed", -1, "from 0 to 4294967295"),
        ("replicate", 10, "check its spelling"),
    ]:
        reply = client.post(
            "/api/v1/runs", content=json.dumps({field: value}), headers={"Content-Type": "application/json"}
        )
        assert reply.status_code == 422, (field, value)
        (problem,) = reply.json()["problems"]
        assert problem["field"] == field
        assert mend in problem["message"], problem
    assert client.get("/api/v1/runs").json() == []


def test_a_run_of_too_many_cells_is_refused_with_what_would_fit(tmp_path):
    scenarios = [small_document()["scenarios"][0] | {"name": f"s{n}"} for n in range(100)]
    with in_process(tmp_path, small_study(scenarios=scenarios, projection={"last_year": 2120})) as client:
        reply = client.post("/api/v1/runs", json={"replicates": 10_000})
    assert reply.status_code == 422
    assert "ask for at most 6,666 replicates" in reply.json()["detail"]


def test_an_unknown_run(client):
    for method, tail in [("GET", ""), ("GET", "/performance"), ("POST", "/cancel"), ("POST", "/resume")]:
        assert client.request(method, f"/api/v1/runs/absent{tail}").status_code == 404


def test_a_finished_run_cannot_be_cancelled(client, run):
    assert client.post(f"/api/v1/runs/{run}/cancel").status_code == 409
    assert client.post(f"/api/v1/runs/{run}/resume").json()["status"] == "done"


def test_a_derived_run_takes_only_the_parts_asked_for(client, run):
    client.post("/api/v1/studies/small/procedures", json=PROCEDURE)
    more = client.post(f"/api/v1/runs/{run}/derive", json={"replicates": 30}).json()
    wider = client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["procedures"]}).json()
    assert (more["replicates"], len(more["procedures"])) == (30, 3)
    assert (wider["replicates"], wider["procedures"][-1]) == (20, "modest")
    assert client.post(f"/api/v1/runs/{run}/derive", json={}).json()["id"] == run


def test_editing_a_study_never_changes_an_old_run(tmp_path):
    def everything(client, run):
        tails = ("", "/inputs", "/performance", "/ranking", "/envelopes")
        return [client.get(f"/api/v1/runs/{run}{tail}").raise_for_status().json() for tail in tails]

    with in_process(tmp_path, small_study()) as client:
        run = finished_run(client)
        before = everything(client, run)
        client.post("/api/v1/studies/small/procedures", json=PROCEDURE)
    changes = {"scenarios.0.b0": 20_000, "scenarios.1.weight": 9, "objectives.0.threshold.times": 1}
    with in_process(tmp_path, small_study(**edited(small_document(), changes))) as client:
        after = everything(client, finished_run(client))
        assert everything(client, run) == before
    assert all(new != old for new, old in zip(after, before, strict=True))
