"""Tunings and searches over HTTP, and their pages."""

import csv
import json
import threading
from urllib.parse import parse_qs, urlsplit

import pytest

from blackcod.jobs.live import INQUIRIES_KEPT, MAX_INQUIRIES_AT_ONCE
from blackcod.jobs.trials import TuningJob
from tests.servers import finished_run, in_process, until
from tests.studies import small_document, small_study

FLOOR = {"procedure": "cautious", "setting": "floor", "statistic": "safe", "range": [0, 2000]}
GRID = {
    "procedure": "cautious",
    "x": {"setting": "max_harvest_rate", "range": [0.05, 0.45], "steps": 3},
    "y": {"setting": "floor", "range": [0, 1500], "steps": 4},
    "replicates": 20,
}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("server"), small_study()) as client:
        yield client


@pytest.fixture(scope="module")
def run(client):
    return finished_run(client)


@pytest.fixture
def held(monkeypatch):
    """Tunings wait, half done, until this is set."""
    release, compute = threading.Event(), TuningJob.compute

    def slowly(job, threads, report):
        while not release.wait(0.01):
            report(0.5)
        return compute(job, threads, report)

    monkeypatch.setattr(TuningJob, "compute", slowly)
    yield release
    release.set()


def answered(client, run, kind, question):
    reply = client.post(f"/api/v1/runs/{run}/{kind}", json=question)
    assert reply.status_code == 202, reply.text
    return until(lambda: (state := client.get(reply.headers["location"]).json())["status"] != "running" and state)


def page_of(client, run, tab, question, **more):
    reply = client.get(f"/runs/{run}/{tab}", params={"question": json.dumps(question), **more})
    assert reply.status_code == 200, reply.text
    return reply.text


def test_a_tuning_is_answered_and_confirmed(client, run):
    state = answered(client, run, "tunings", FLOOR)
    answer = state["answer"]
    assert (state["status"], state["progress"], state["replicates"]) == ("done", 1, 20)
    assert (answer["outcome"], answer["target"], answer["seed"], answer["fresh_seed"]) == ("highest", 0.9, 1, 2)
    assert answer["procedure"]["limits"]["floor"] == answer["value"]
    assert answer["confirmation"]["met"] == (answer["confirmation"]["estimate"] >= 0.9)
    verdicts = {each["value"]: each["met"] for each in answer["tried"]}
    assert (verdicts[answer["value"]], verdicts[answer["value"] + answer["step"]]) == (True, False)
    data = client.get(f"/api/v1/runs/{run}/figures/tunings/{state['id']}?format=csv").text
    assert [row["draws"] for row in csv.DictReader(data.splitlines())] == ["same"] * len(verdicts) + ["fresh"]
    assert f"the catch floor can be as high as {answer['value']:,.0f}\xa0t" in page_of(client, run, "tuning", FLOOR)


@pytest.mark.parametrize("scenario", ["weighted", "low"])
def test_the_draws_are_the_runs_own(client, run, scenario):
    answer = answered(client, run, "tunings", FLOOR | {"scenario": scenario, "weights": "low:3,high:1"})["answer"]
    rows = client.get(f"/api/v1/runs/{run}/performance?weights=low:3,high:1").json()
    values = {(row["scenario"], row["procedure"], row["statistic"]): row["value"] for row in rows}
    assert answer["tried"][0]["estimate"] == values[scenario, "cautious", "safe"]


def test_the_id_is_the_questions_however_it_is_spelled(client, run):
    document = small_document()["procedures"][0]
    same = [{}, {"target": 0.9, "replicates": 20, "years": [2021, 2032]}, {"procedure": document}]
    other = [{"target": 0.8}, {"replicates": 10}, {"scenario": "worst"}, {"weights": "low:1,high:1"}]
    ids = [answered(client, run, "tunings", FLOOR | each)["id"] for each in same + other]
    assert (len(set(ids[:3])), len(set(ids))) == (1, 5)
    assert client.get(f"/api/v1/runs/{run}/searches/{ids[0]}").status_code == 404
    assert client.get(f"/api/v1/runs/{finished_run(client, seed=5)}/tunings/{ids[0]}").status_code == 404


def test_a_target_out_of_reach_is_said_to_be_so(client, run):
    question = FLOOR | {"range": [1500, 2000]}
    answer = answered(client, run, "tunings", question)["answer"]
    assert (answer["outcome"], answer["value"], answer["result"]["met"]) == ("never_met", 1500, False)
    assert "meets the target. The nearest is 1,500\xa0t." in page_of(client, run, "tuning", question)


@pytest.mark.parametrize(
    ("kind", "change", "field", "words"),
    [
        ("tunings", {"procedure": "absent"}, "procedure", "cautious"),
        ("tunings", {"procedure": {"label": "new"}}, "procedure.assessment", "is required"),
        ("tunings", {"setting": "colour"}, "setting", "floor"),
        ("tunings", {"setting": "phase_in_years"}, "setting", "has no phase-in"),
        ("tunings", {"setting": "data_lag", "procedure": "No fishing"}, "setting", "uses no data"),
        ("tunings", {"setting": "max_harvest_rate", "range": [0, 12]}, "range", "write 0.12"),
        ("tunings", {"setting": "interval", "range": [1, 2.5]}, "range", "whole numbers"),
        ("tunings", {"range": [5, 5]}, "range", "a lower value"),
        ("tunings", {"statistic": "avg_catch"}, "target", "give a target"),
        ("tunings", {"target": 95}, "target", "0.95"),
        ("tunings", {"years": [2021, 2050]}, "years", "2032"),
        ("tunings", {"replicates": 10**6}, "replicates", "10,000"),
        ("tunings", {"scenario": "absent"}, "scenario", "low"),
        ("tunings", {"weights": "low:0"}, "weights", "all are zero"),
        ("searches", {"y": GRID["x"]}, "y.setting", "two different"),
        ("searches", {"y": {"setting": "floor", "steps": 26}}, "y.steps", "25"),
        ("searches", {"x": {"setting": "cap", "steps": 21}, "y": GRID["y"] | {"steps": 20}}, "y.steps", "400"),
        ("searches", {"x": GRID["x"] | {"range": [0, 2]}}, "x.range", "write 0.02"),
        (
            "searches",
            {"x": {"setting": "cap", "range": [1, 5]}, "y": GRID["y"] | {"range": [6, 9]}},
            "y.range",
            "above",
        ),
        (
            "searches",
            {"x": GRID["x"] | {"steps": 25}, "y": {"setting": "cap"}, "replicates": 9000},
            "replicates",
            "7,407",
        ),
    ],
)
def test_a_wrong_question_is_refused_by_its_field(client, run, kind, change, field, words):
    reply = client.post(f"/api/v1/runs/{run}/{kind}", json=(FLOOR if kind == "tunings" else GRID) | change)
    (problem,) = reply.json()["problems"]
    assert (reply.status_code, problem["field"]) == (422, field)
    assert words in problem["message"]


def test_only_a_few_run_at_once_and_a_cancelled_one_can_be_asked_again(client, run, held):
    def ask(number):
        return client.post(f"/api/v1/runs/{run}/tunings", json=FLOOR | {"target": 0.5 + number / 100})

    addresses = [ask(each).headers["location"] for each in range(MAX_INQUIRIES_AT_ONCE)]
    until(lambda: client.get(addresses[0]).json()["progress"] == 0.5)
    assert (ask(9).status_code, ask(0).status_code) == (429, 202)
    assert client.get(addresses[0].replace("/tunings", "/figures/tunings")).status_code == 409
    cancelled = client.post(f"{addresses[0]}/cancel").json()
    assert (cancelled["status"], cancelled["answer"]) == ("cancelled", None)
    assert ask(0).json()["status"] == "running"
    held.set()
    until(lambda: all(client.get(each).json()["status"] == "done" for each in addresses))
    assert client.post(f"{addresses[0]}/cancel").json()["status"] == "done"


def test_a_failure_is_reported_and_old_answers_are_forgotten(client, run, monkeypatch):
    monkeypatch.setattr(TuningJob, "compute", lambda *arguments: 1 / 0)
    states = [answered(client, run, "tunings", FLOOR | {"target": each / 100}) for each in range(INQUIRIES_KEPT + 2)]
    assert (states[0]["status"], states[0]["error"]) == ("failed", "ZeroDivisionError: division by zero")
    assert [client.get(f"/api/v1/runs/{run}/tunings/{each['id']}").status_code for each in states[:2]] == [404, 200]


def test_a_search_has_100_replicates_unless_told_otherwise(client, run):
    question = {"procedure": "No fishing", "x": GRID["x"], "y": GRID["y"]}
    state = answered(client, run, "searches", question)
    assert (state["replicates"], len(state["answer"]["points"])) == (100, 12)


def test_the_figures_show_the_searchs_own_verdicts_and_lead_to_its_procedures(client, run):
    state = answered(client, run, "searches", GRID | {"scenario": "low"})
    points, address = state["answer"]["points"], f"/api/v1/runs/{run}/figures/searches/{state['id']}"
    figure = client.get(f"{address}/standards?scenario=low").json()
    marked = {
        (x, y): trace["marker"]["symbol"].startswith("circle")
        for trace in figure["data"]
        if trace["type"] == "scatter" and "name" not in trace
        for x, y in zip(trace["x"], trace["y"], strict=True)
    }
    assert marked == {(100 * each["x"], each["y"]): each["meets_minimum_standards"] for each in points}
    assert set(marked.values()) == {True, False}
    query = parse_qs(urlsplit(figure["layout"]["meta"]["links"][figure["data"][0]["customdata"][3][1]]).query)
    opened = json.loads(query["question"][0])
    assert (query["scenario"], opened["rule"]["max_harvest_rate"], opened["limits"]["floor"]) == (["low"], 0.25, 1500)

    pairs = {
        each["procedure"]["label"]: tuple(each["statistics"][name]["estimate"] for name in ("safe", "avg_catch"))
        for each in points
    }
    efficient = {
        label
        for label, own in pairs.items()
        if not any(other != own and other[0] >= own[0] and other[1] >= own[1] for other in pairs.values())
    }
    rows = {
        row["procedure"]: row for row in csv.DictReader(client.get(f"{address}/tradeoff?format=csv").text.splitlines())
    }
    assert set(rows) == efficient | {"cautious", "bold", "No fishing"}
    assert 1 < len(efficient) < len(points)
    # The run's own procedures are in the search's scenario, though the figure's address does not name it.
    own = client.get(f"/api/v1/runs/{run}/figures/tradeoff?scenario=low&format=csv").text.splitlines()
    assert all(rows[row["procedure"]] == row for row in csv.DictReader(own))


@pytest.mark.parametrize("objectives", [slice(0, 1), slice(1, 2), slice(2, 3)])
def test_a_study_of_one_objective_scenario_and_procedure_has_its_pages_and_figures(tmp_path, objectives):
    document = small_document()
    parts = {"objectives": objectives, "scenarios": slice(1), "procedures": slice(1)}
    with in_process(tmp_path, small_study(**{name: document[name][part] for name, part in parts.items()})) as client:
        run = finished_run(client)
        search = answered(client, run, "searches", GRID)["id"]
        assert 'id="efficient"' in page_of(client, run, "search", GRID)
        assert "Find the value" in client.get(f"/runs/{run}/tuning").text
        for name in ("standards", "objectives", "tradeoff"):
            assert client.get(f"/api/v1/runs/{run}/figures/searches/{search}/{name}?columns=1").json()["data"]


@pytest.mark.parametrize("question", ["{", "[]", "[" * 5000, '{"procedure": "cautious"}', json.dumps(GRID)])
def test_a_broken_link_is_explained(client, run, question):
    reply = client.get(f"/runs/{run}/tuning", params={"question": question})
    assert reply.status_code == 422
    assert "question" in reply.text
