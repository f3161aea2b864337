"""Conditioning as a job in the server."""

import io
import threading
import zipfile

import pytest

from tests.conditioning.simulated import simulated_study
from tests.servers import finished_run, in_process, until

JOBS = "/api/v1/conditionings"


@pytest.fixture
def client(tmp_path):
    empty = simulated_study({"name": "empty", "history.ages": [], "conditioning.indices": {"survey": {"weight": 0}}})
    with in_process(tmp_path, simulated_study(sexes=1), empty) as client:
        yield client


def test_a_fit_is_followed_read_and_saved(client):
    address = client.post(JOBS, json={"study": "simulated", "peels": 1}).headers["Location"]
    state = until(lambda: (state := client.get(address).json())["status"] != "running" and state)
    assert (state["status"], state["progress"], state["error"]) == ("done", 1, None)
    fit = client.get(f"{address}/fit").json()
    assert client.get(f"{address}/fit?format=csv&table=years").text.count("\n") == 26
    assert {"study.yaml", "fit.html"} < set(
        zipfile.ZipFile(io.BytesIO(client.get(f"{address}/export").content)).namelist()
    )

    assert client.post(f"{address}/study", json={"name": "simulated"}).status_code == 409
    saved = client.post(f"{address}/study", json={}).json()
    (scenario,) = client.get(f"/api/v1/studies/{saved['name']}/scenarios").json()
    assert (saved["name"], scenario["b0"]) == ("simulated-conditioned", pytest.approx(fit["b0"]))
    finished_run(client, study=saved["name"], replicates=4)
    assert client.post(f"{address}/study", json={}).status_code == 409
    assert client.post(f"{address}/study", json={"revision": 1}).json()["revision"] > 1


def test_jobs_are_limited_and_can_be_cancelled(client):
    slow = {"study": "simulated", "posterior": "mcmc", "draws": 20_000, "peels": 0}
    first, second = (client.post(JOBS, json=slow).headers["Location"] for _ in range(2))
    assert client.post(JOBS, json=slow).status_code == 429
    until(lambda: client.get(first).json()["progress"] > 0)
    assert client.get(f"{first}/fit").status_code == 409
    assert [client.post(f"{each}/cancel").json()["status"] for each in (first, second)] == ["cancelled"] * 2
    until(lambda: all(thread.name != "blackcod-conditioning" for thread in threading.enumerate()))
    assert client.post(f"{first}/study", json={}).status_code == 409
    assert "was cancelled" in client.get(first.replace(JOBS, "/tools/condition")).text


def test_what_cannot_be_fitted_is_refused_at_once(client):
    assert "nothing to fit" in client.post(JOBS, json={"study": "empty"}).json()["detail"]
    assert client.post(JOBS, json={"study": "other"}).json()["problems"][0]["field"] == "study"
    assert (client.get(JOBS).json(), client.get(f"{JOBS}/0").status_code) == ([], 404)
