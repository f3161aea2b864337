"""Cross-tests over HTTP and on their page, and a fishery's own results."""

import csv
import json

import pytest

from tests.servers import finished_run, in_process, until
from tests.studies import small_document, small_study
from tests.web.test_inquiries import answered, page_of

GOAL = {"setting": "floor", "statistic": "safe", "range": [0, 2000]}
LINE = {"name": "Line catch", "quantity": "catch", "fishery": "line", "summary": "mean", "years": [2021, 2032]}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    scenarios = small_document()["scenarios"]
    lean = {"name": "lean", "based_on": "low", "stress": {"poor_recruitment": {"years": [2021, 2030], "factor": 0.6}}}
    with in_process(tmp_path_factory.mktemp("server"), small_study(scenarios=[*scenarios, lean])) as client:
        yield client


@pytest.fixture(scope="module")
def run(client):
    return finished_run(client)


@pytest.fixture(scope="module")
def state(client, run):
    return answered(client, run, "cross-tests", GOAL | {"procedures": ["cautious"]})


def test_each_row_is_a_tuning_on_one_set_and_a_trial_on_another(client, run, state):
    rows = {(row["tuned_on"], row["run_on"]): row for row in state["answer"]["rows"]}
    assert state["answer"]["sets"] == {"reference": {"low": 0.4, "high": 0.6}, "robustness": {"lean": 1}}
    for name, scenario in (("reference", "weighted"), ("robustness", "lean")):
        alone = answered(client, run, "tunings", GOAL | {"procedure": "cautious", "scenario": scenario})["answer"]
        assert (rows[name, name]["value"], rows[name, name]["aim"]) == (alone["value"], alone["result"])
    risked, spared = rows["reference", "robustness"], rows["robustness", "reference"]
    assert risked["value"] > spared["value"]
    assert (risked["aim"]["met"], spared["aim"]["met"]) == (False, True)
    added = client.post("/api/v1/studies/small/procedures", json=risked["tuned_procedure"]).json()["label"]
    table = client.get(f"/api/v1/runs/{finished_run(client, procedures=[added])}/performance").json()
    stored = {row["statistic"]: row["value"] for row in table if row["scenario"] == "lean"}
    assert {name: each["estimate"] for name, each in risked["statistics"].items()} == stored


def test_the_table_is_a_page_and_a_file(client, run, state):
    page = page_of(client, run, "cross-test", GOAL | {"procedures": ["cautious"]})
    assert "run on “Robustness set”, the aim is met by 0 of 1 procedure." in page
    text = client.get(f"/api/v1/runs/{run}/cross-tests/{state['id']}?format=csv").text
    aims = [row for row in csv.DictReader(text.splitlines()) if row["role"] == "aim"]
    assert [float(row["estimate"]) for row in aims] == [row["aim"]["estimate"] for row in state["answer"]["rows"]]


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"sets": ["low", "low"]}, "sets", "2 times"),
        ({"sets": ["low", "harsh"]}, "sets", "choose from reference, robustness, low"),
        ({"sets": ["low"]}, "sets", "at least 2"),
        ({"procedures": ["timid"]}, "procedures", "cautious"),
        ({"setting": "tags"}, "setting", "no procedure has a use"),
        ({"statistic": "avg_catch"}, "target", "give a target"),
    ],
)
def test_a_wrong_question_is_refused(client, run, changes, field, words):
    reply = client.post(f"/api/v1/runs/{run}/cross-tests", json=GOAL | changes)
    assert (reply.status_code, reply.json()["problems"][0]["field"]) == (422, field)
    assert words in reply.text
    assert client.get(f"/runs/{run}/cross-test", params={"question": json.dumps(GOAL | changes)}).status_code == 422


def test_an_added_objective_may_ask_for_a_fishery_that_the_run_did_not_keep(client, run):
    query = {"quantity": "catch", "fishery": "line", "procedure": "cautious"}
    assert "kept only totals" in client.get(f"/api/v1/runs/{run}/envelopes", params=query).text
    added = client.post("/api/v1/studies/small/objectives", json=LINE | {"direction": "higher", "priority": 2})
    derived = client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["objectives"]}).json()["id"]
    address = f"/api/v1/runs/{derived}"
    until(lambda: client.get(address).json()["status"] == "done")
    lines = client.get(f"{address}/series.csv?quantity=catch&procedure=cautious&scenario=low").text.splitlines()
    rows = list(csv.DictReader(lines))
    assert [float(row["catch:line"]) for row in rows] == pytest.approx([0.2 * float(row["catch"]) for row in rows])
    table = {
        (r["scenario"], r["procedure"], r["statistic"]): r["value"] for r in client.get(f"{address}/performance").json()
    }
    assert table["low", "cautious", added.json()["id"]] == pytest.approx(
        sum(float(row["catch:line"]) for row in rows) / 240
    )
    part, whole = (
        client.get(f"{where}/envelopes", params=asked).json()["procedures"][0]["values"][1]
        for where, asked in ((address, query), (f"/api/v1/runs/{run}", {"quantity": "catch", "procedure": "cautious"}))
    )
    assert part == pytest.approx([0.2 * each for each in whole])
    assert ",catch:line," in client.get(f"{address}/figures/projection", params=query | {"format": "csv"}).text
    assert "In the fishery “line” alone." in client.get(f"{address}/report.html").text
    assert client.get(f"{address}/workbook.xlsx").status_code == 200
