"""Trials of a draft procedure, through the API and the designer's own routes."""

import html
import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, nullcontext
from types import SimpleNamespace

import numpy as np
import pytest

from blackcod.errors import BusyError, ConflictError
from blackcod.figures import trial as trial_module
from blackcod.figures.control_rule import rule_curve
from blackcod.figures.trial import FirstAssessment
from blackcod.jobs import live
from blackcod.language.catalog import Language
from blackcod.language.trial import trial_verdict
from blackcod.performance.estimate import Estimate
from blackcod.performance.paired import Paired
from blackcod.performance.ranking import Standing, Verdict
from blackcod.study.procedure import Procedure
from blackcod.study.validation import validate
from tests.servers import PATIENCE, ended, finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited
from tests.watching import Watch

CAUTIOUS = small_document()["procedures"][0]
DRAFT = CAUTIOUS | {"label": "draft", "limits": {"floor": 600, "cap": 900}}
MARKUP = "<x-label>{0}%{y}"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Each trial arrives a second after the last, unless a test stops the clock."""
    clock = SimpleNamespace(now=0.0, tick=1.0)

    def monotonic():
        clock.now += clock.tick
        return clock.now

    monkeypatch.setattr(live, "time", SimpleNamespace(monotonic=monotonic))
    return clock


def post(client, run, procedure=DRAFT, **more):
    return client.post(f"/api/v1/runs/{run}/trials", json={"procedure": procedure, **more})


def shown(client, run, procedure=DRAFT, **more):
    return client.post(f"/runs/{run}/designer/results", json={"procedure": procedure, "rival": "cautious", **more})


def with_robustness():
    harsh = {"name": "harsh", "set": "robustness", "steepness": 0.4, "b0": 12000, "natural_mortality": 0.25}
    return small_study(scenarios=[*small_document()["scenarios"], harsh])


@pytest.mark.parametrize("scope", [{}, {"scenario": "worst"}, {"scenario": "harsh"}, {"weights": "low:9,high:1"}])
def test_a_trial_gives_what_a_stored_run_of_as_many_replicates_would(tmp_path, scope):
    with in_process(tmp_path, with_robustness()) as client:
        tried = post(client, finished_run(client), replicates=12, rival="bold", **scope).raise_for_status().json()
        client.post("/api/v1/studies/small/procedures", json=DRAFT).raise_for_status()
        stored = f"/api/v1/runs/{finished_run(client, replicates=12)}"
        compared = client.get(f"{stored}/comparison", params={"focus": "draft", "rival": "bold", **scope}).json()
        (place,) = client.get(f"{stored}/ranking", params={"procedure": "draft", **scope}).json()["procedures"]
        rows = client.get(f"{stored}/performance").json()
    assert tried["differences"] == compared
    assert [list(each.values()) for each in tried["statistics"]] == [list(each.values()) for each in place["verdicts"]]
    assert all(tried[key] == place[key] for key in ("meets_minimum_standards", "failed_assessments", "assessments"))
    assert list(tried["by_scenario"]) == ["low", "high", "harsh"]
    assert [(each["value"], each["std_error"]) for found in tried["by_scenario"].values() for each in found] == [
        (row["value"], row["std_error"])
        for row in rows
        if row["procedure"] == "draft" and row["scenario"] != "weighted"
    ]


def test_a_constant_catch_is_as_worked_by_hand(client, run):
    steady = CAUTIOUS | {"limits": {"floor": 300, "cap": 300}}
    tried = post(client, run, steady, rival="No fishing", envelopes=["catch"]).json()
    # One fall from 750 t to 300 t, over 12 years of 300 t.
    assert [each["value"] for each in tried["statistics"][1:]] == pytest.approx([100 * 450 / 3600, 300])
    assert tried["summary"].endswith("; on “Average catch” it is 300\N{NO-BREAK SPACE}t better than No fishing.")
    (catch,) = tried["envelopes"]
    assert (catch["years"][20], catch["p10"][20:], catch["p90"][20:]) == (2021, [300] * 12, [300] * 12)
    assert (tried["replicates"], tried["assessments"]) == (20, 2 * 20 * 12)


def test_nothing_is_stored_and_nothing_at_hand_is_simulated_again(client, run, monkeypatch):
    watch, runs = Watch(monkeypatch), client.get("/api/v1/runs").json()
    first = post(client, run, replicates=10, rival="bold").json()
    assert watch.taken() == [("high", "draft", range(10)), ("low", "draft", range(10))]
    assert post(client, run, replicates=10, rival="cautious", weights="low:1").json() != first
    same = post(client, run, CAUTIOUS | {"label": "renamed"}, replicates=5, rival="cautious").json()
    assert {each["outcome"] for each in same["differences"]} == {"same"}
    assert watch.taken() == []
    post(client, run, replicates=20).raise_for_status()
    assert post(client, run, replicates=10, rival="bold").json() == first
    assert client.get("/api/v1/runs").json() == runs
    assert len(client.get("/api/v1/studies/small/procedures").json()) == 3


def test_a_draft_with_the_rivals_label_is_still_itself(client, run):
    tried = [post(client, run, DRAFT | {"label": label}, rival="bold").json() for label in ("bold", "draft")]
    assert tried[0] == tried[1]
    assert tried[0]["differences"][-1]["outcome"] == "worse"


def test_bad_requests_name_their_field_and_compute_nothing(client, run, monkeypatch):
    watch = Watch(monkeypatch)
    for changes, field, words in [
        ({"procedure.limits.floor": 1000}, "procedure.limits.floor", "above the cap"),
        ({"procedure.rule.max_harvest_rate": 5.5}, "procedure.rule.max_harvest_rate", "write 0.055"),
        ({"procedure.size_limit": 550}, "procedure.size_limit", "give it in cm"),
        ({"replicates": 1}, "replicates", "2 or more"),
        ({"replicates": 21}, "replicates", "the rival has 20"),
        ({"rival": "nobody"}, "rival", "cautious"),
        ({"scenario": "nowhere"}, "scenario", "low"),
        ({"weights": "low:0"}, "weights", "all are zero"),
    ]:
        body = edited(json.loads(json.dumps({"procedure": DRAFT, "rival": "bold"})), changes)
        for send in (post, shown):
            reply = send(client, run, **body)
            (problem,) = reply.json()["problems"]
            assert (reply.status_code, problem["field"]) == (422, field)
            assert words in problem["message"]
    assert (post(client, "nothing").status_code, "no run" in shown(client, "nothing").json()["detail"]) == (404, True)
    assert watch.taken() == []


def test_a_trial_beyond_the_size_limit_is_refused_and_the_page_stops_short_of_it(client, run, monkeypatch):
    monkeypatch.setattr(trial_module, "MAX_TRIAL_SIZE", 2 * 12 * 15)
    assert "at most 15 replicates" in post(client, run, replicates=16).json()["detail"]
    reply = shown(client, run, replicates=15).json()
    assert (reply["most_replicates"], "15 replicates, the limit" in reply["html"]) == (15, True)


def test_a_run_by_another_engine_is_not_paired_with(client, run, monkeypatch):
    monkeypatch.setattr(trial_module, "ENGINE_VERSION", -1)
    reply = post(client, run)
    assert (reply.status_code, "start a new run" in reply.text) == (409, True)


def test_a_failed_run_serves_with_the_scenarios_and_rivals_that_it_has(tmp_path, monkeypatch):
    broken = {("harsh", label) for label in ("cautious", "bold", "No fishing", "draft")} | {("low", "bold")}
    Watch(monkeypatch).broken.update(broken)
    with in_process(tmp_path, with_robustness()) as client:
        run = ended(client, client.post("/api/v1/runs", json={}).json()["id"])["id"]
        assert list(post(client, run).json()["by_scenario"]) == ["low", "high"]
        assert "Not tried" in shown(client, run).json()["html"]
        assert "bold has no results" in post(client, run, rival="bold").json()["detail"]
        assert shown(client, run, rival="bold", scenario="high").status_code == 200
        assert post(client, run, scenario="harsh").status_code == 422


@pytest.mark.parametrize(("channel", "status"), [("ours", 409), ("theirs", 200), (None, 200)])
def test_a_newer_trial_cancels_the_older_on_its_own_channel_only(client, run, monkeypatch, channel, status):
    watch = Watch(monkeypatch)
    watch.held.add("older")
    with ThreadPoolExecutor(1) as pool:
        older = pool.submit(post, client, run, CAUTIOUS | {"label": "older", "limits": {}}, channel="ours")
        assert watch.holding.wait(PATIENCE)
        newer = post(client, run, channel=channel)
        watch.release()
        assert (older.result().status_code, newer.status_code) == (status, 200)


def test_trials_beyond_the_rate_are_refused_until_a_second_has_passed(client, run, clock):
    clock.tick = 0
    statuses = [post(client, run).status_code for _ in range(live.MAX_TRIALS_A_SECOND + 1)]
    assert statuses == [200] * live.MAX_TRIALS_A_SECOND + [429]
    assert "20 trials a second" in shown(client, run).json()["detail"]
    clock.now += 1
    assert post(client, run).status_code == 200


def test_only_so_many_trials_run_at_once_and_a_cancelled_one_frees_its_place():
    work = live.Live(1, nullcontext)
    with ExitStack() as stack:
        reports = [stack.enter_context(work.trial(str(each))) for each in range(live.MAX_TRIALS_AT_ONCE)]
        with pytest.raises(BusyError, match="at once"):
            stack.enter_context(work.trial("another"))
        stack.enter_context(work.trial("0"))
        reports[1](0.5)
        with pytest.raises(ConflictError, match="newer trial"):
            reports[0](0.5)
    with work.trial("another") as report:
        report(1)


@pytest.mark.parametrize("rate", [0.1, "estimated"])
def test_the_drawn_rule_is_the_ramp_with_its_floor_and_cap(rate):
    rule = {"max_harvest_rate": rate, "lower": 0.4, "upper": 0.6, "phase_in": {"years": 5, "start_rate": 0.5}}
    limits = {"floor": 100, "cap": 900, "min_increase": 500, "max_change": 0.1}
    procedure = validate(Procedure, DRAFT | {"rule": rule, "limits": limits})
    curve = rule_curve(procedure, FirstAssessment(7000, 10_000, 0.1), np.array([0.2, 0.5, 0.8, 1.2]))
    assert curve.target_rate == pytest.approx([0, 0.05, 0.1, 0.1])
    assert curve.tac == pytest.approx([100, 250, 800, 900])
    assert curve.rate == pytest.approx([0.05, 0.05, 0.1, 0.075])


@pytest.mark.parametrize(
    ("safe", "catch", "start", "end"),
    [
        (0.99, 550, "The draft meets the minimum standards;", "is 50 t better than bold."),
        (0.8996, 505, "The draft is too close to call on the minimum standard", "cannot be told apart from bold."),
        (0.8, 400, "The draft fails the minimum standard “Stays above the limit” (80.0%,", "100 t worse than bold."),
    ],
)
def test_the_verdict_says_what_the_numbers_do(safe, catch, start, end):
    study = small_study()
    ours, theirs = Estimate(catch, np.array([10.0])), Estimate(500, np.array([0.0]))
    standing = Standing(study.procedures[0], (Verdict(study.objectives[0], Estimate(safe, np.array([0.01]))),))
    sentence = trial_verdict(standing, ("bold", Paired(study.objectives[2], ours, theirs, 0, 0)), Language())
    assert sentence.startswith(start)
    assert sentence.replace("\N{NO-BREAK SPACE}", " ").endswith(end)
    assert "(90.0%" not in sentence


def test_the_page_says_how_many_replicates_it_shows_and_never_falls_back_to_fewer(client, run):
    for replicates, words in [(10, "First look: 10 of 20"), (20, "All 20 replicates"), (10, "All 20 replicates")]:
        assert words in shown(client, run, replicates=replicates).json()["html"]


def test_the_address_gives_the_draft_or_a_clear_message(client, run):
    def page(**query):
        return client.get(f"/runs/{run}/designer", params=query)

    def dials(**query):
        return json.loads(html.unescape(re.search('data-state="(.*?)"', page(**query).text)[1]))["settings"]["dials"]

    assert [dials(**query)["limits.floor"] for query in ({}, {"focus": "bold"})] == [0, 1200]
    assert dials(focus="bold", question=json.dumps(DRAFT))["limits.cap"] == 900
    for question, words in [
        ('{"label": "cut', "question: is not a procedure in JSON"),
        ("[" * 5000, "question: is not a procedure in JSON"),
        ("3", "question: should be keys with values"),
        (json.dumps(DRAFT | {"limits": {"floor": -1}}), "question.limits.floor: -1 is too small"),
        (json.dumps(DRAFT | {"size_limit": 550}), "question.size_limit: 550 is far above"),
    ]:
        reply = page(question=question)
        assert (reply.status_code, words in reply.text) == (422, True)


def test_an_author_and_a_note_are_shown_as_text(client):
    saved = DRAFT | {"label": MARKUP, "author": f"Chair {MARKUP}", "note": f"Why {MARKUP}"}
    client.post("/api/v1/studies/small/procedures", json=saved).raise_for_status()
    run = finished_run(client)
    reply = shown(client, run, rival=MARKUP).json()
    assert "<x-label" not in json.dumps(reply)
    for page in (client.get(f"/runs/{run}/summary").text, reply["html"]):
        assert f"by Chair {html.escape(MARKUP)}" in page
        assert f"Why {html.escape(MARKUP)}" in page
