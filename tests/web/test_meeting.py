"""Saved views, comments and decision records, through the API and in the pages."""

import json
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import numpy as np
import pytest
from sqlalchemy import delete
from sqlalchemy.exc import IntegrityError

from blackcod.api.addresses import TabName
from blackcod.language.catalog import Language
from blackcod.language.evidence import evidence_in_words, scenarios_in_words
from blackcod.pages.contents import TABS
from blackcod.performance.estimate import Estimate
from blackcod.performance.evidence import ScenarioChoice, evidence_for
from blackcod.performance.ranking import rank
from blackcod.store.tables import RunRow
from tests.servers import finished_run
from tests.studies import small_study

pytestmark = pytest.mark.usefixtures("either_database")

STUDY = "/api/v1/studies/small"
MARKUP = "<img src=x onerror=alert(1)> {name}"


def save(client, run, title="A view", **view):
    return client.post(f"{STUDY}/views", json={"title": title, "view": {"run": run, **view}})


def comment(client, text="Noted", **fields):
    return client.post(f"{STUDY}/comments", json={"text": text, "author": "Chair", **fields})


def decide(client, run, query=None, **fields):
    body = {"procedure": "cautious", "reasons": "It is safe.", "author": "Chair"}
    return client.post(f"{STUDY}/decisions", json=body | {"view": {"run": run, "query": query or {}}} | fields)


def listed(client, resource, field, **params):
    return [each[field] for each in client.get(f"{STUDY}/{resource}", params=params).json()]


def refused_field(reply):
    assert reply.status_code == 422, reply.text
    return reply.json()["problems"][0]["field"]


def test_every_page_can_be_saved():
    assert set(get_args(TabName)) == set(TABS)


def test_a_view_is_kept_as_data_without_what_belongs_to_the_reader(client, run):
    query = {"procedure": ["cautious", "bold"], "quantity": "catch", "scenario": "weighted", "lang": "fr", "columns": 2}
    saved = save(client, run, tab="projections", query=query).json()
    kept = {"procedure": ["bold", "cautious"], "quantity": "catch"}
    assert saved["view"] == {"run": run, "tab": "projections", "query": kept}
    assert client.get(f"{STUDY}/views/{saved['id']}").json() == saved
    assert client.get(f"/api/v1/studies/bc-sablefish-2017/views/{saved['id']}").status_code == 404


def test_a_view_names_only_what_its_run_has(client, run):
    for view, field in [
        ({"tab": "../../elsewhere"}, "view.tab"),
        ({"query": {"url": "/elsewhere"}}, "view.query.url"),
        ({"query": {"weights": "low:0,high:0"}}, "view.query.weights"),
        ({"query": {"weights": "low:1" + " " * 20_000}}, "view.query"),
        ({"query": {"scenario": "middling"}}, "view.query.scenario"),
        ({"query": {"procedure": ["rash"]}}, "view.query.procedure"),
        ({"query": {"x": "profit"}}, "view.query.x"),
        ({"query": {"replicate": 21}}, "view.query.replicate"),
    ]:
        assert refused_field(save(client, run, **view)) == field
    assert refused_field(save(client, "gone")) == "view.run"
    assert refused_field(save(client, run, " ")) == "title"
    elsewhere = client.post("/api/v1/studies/bc-sablefish-2017/views", json={"title": "A", "view": {"run": run}})
    assert refused_field(elsewhere) == "view.run"
    assert listed(client, "views", "id") == []


def test_views_are_moved_renamed_and_deleted(client, run):
    a, b, c = (f"{STUDY}/views/{save(client, run, title).json()['id']}" for title in "abc")
    client.post(f"{c}/move", json={"position": 1})
    assert listed(client, "views", "title") == ["c", "a", "b"]
    assert listed(client, "views", "title", limit=1, offset=1) == ["a"]
    assert refused_field(client.post(f"{c}/move", json={"position": 4})) == "position"

    assert client.patch(b, json={"title": "first", "revision": 1}).json()["revision"] == 2
    second = client.patch(b, json={"title": "second", "revision": 1})
    assert (second.status_code, "'first'" in second.json()["detail"]) == (409, True)

    assert [client.delete(a).status_code for _ in range(2)] == [204, 404]
    assert listed(client, "views", "title") == ["c", "first"]
    assert listed(client, "views", "position") == [1, 2]


def test_views_and_comments_have_limits(client, run, monkeypatch):
    monkeypatch.setattr("blackcod.store.views.MAX_SAVED_VIEWS", 1)
    monkeypatch.setattr("blackcod.store.comments.MAX_COMMENTS", 1)
    assert [save(client, run).status_code for _ in range(2)] == [201, 409]
    assert [comment(client, procedure="bold").status_code for _ in range(2)] == [201, 409]


def test_the_presentation_steps_through_the_views(client, run):
    assert "Save this view" in client.get("/studies/small/presentation").text
    first = save(client, run, query={"weights": "low:1,high:3"}).json()["id"]
    second = save(client, run, tab="projections", query={"scenario": "low"}).json()["id"]
    page = client.get("/studies/small/presentation")
    assert page.url.path == f"/studies/small/presentation/{first}"
    assert "1 of 2" in page.text
    assert "low\xa0(25%) · high\xa0(75%)" in page.text
    assert 'id="filters"' not in page.text
    assert f'/presentation/{second}?lang=fr" rel="next"' in client.get(page.url.path, params={"lang": "fr"}).text

    client.delete(f"{STUDY}/views/{first}")
    gone = client.get(page.url.path)
    assert (gone.status_code, "Someone has deleted the view" in gone.text) == (404, True)
    assert "1 of 1" in client.get(f"/studies/small/presentation/{second}").text


def test_every_page_can_be_presented(client, run):
    for tab in TABS:
        page = client.get(f"/studies/small/presentation/{save(client, run, tab=tab).json()['id']}")
        assert (page.status_code, 'class="presenting"' in page.text) == (200, True), tab


def test_comments_are_found_by_what_they_are_on(client, run):
    both = {"run": run, "query": {"procedure": ["bold", "cautious"]}}
    comment(client, "On bold", procedure="bold")
    comment(client, "On both", view=both)
    last = comment(client, "On the plain summary", view={"run": run}).json()
    assert listed(client, "comments", "text") == ["On bold", "On both", "On the plain summary"]
    assert listed(client, "comments", "text", limit=1, offset=1) == ["On both"]
    assert listed(client, "comments", "text", procedure="bold") == ["On bold"]
    assert listed(client, "comments", "text", view=json.dumps(both)) == ["On both"]
    page = client.get(f"/runs/{run}/summary?procedure=cautious&procedure=bold&lang=fr").text
    assert ("On both" in page, "On the plain summary" in page) == (True, False)
    assert [client.delete(f"{STUDY}/comments/{last['id']}").status_code for _ in range(2)] == [204, 404]


def test_bad_comments_are_refused(client, run):
    assert refused_field(comment(client)) == "procedure"
    assert refused_field(comment(client, procedure="bold", view={"run": run})) == "procedure"
    assert refused_field(comment(client, procedure="rash")) == "procedure"
    assert refused_field(comment(client, procedure="bold", author=" ")) == "author"
    for text in (" \n", "x" * 4001, "a\0b"):
        assert refused_field(comment(client, text, procedure="bold")) == "text"
    assert refused_field(client.get(f"{STUDY}/comments", params={"view": "{"})) == "view"
    assert refused_field(client.get(f"{STUDY}/comments", params={"view": "{}"})) == "view.run"
    assert listed(client, "comments", "id") == []


def test_a_record_holds_what_was_shown_whatever_happens_to_the_study(client, run):
    query = {"weights": "low:1,high:3"}
    record = decide(client, run, query, dissent="The trawlers disagree.").json()
    evidence = record["evidence"]
    place = next(
        each
        for each in client.get(f"/api/v1/runs/{run}/ranking", params=query).json()["procedures"]
        if each["procedure"] == "cautious"
    )
    for kept, shown in zip(evidence["verdicts"], place["verdicts"], strict=True):
        assert kept["objective"]["id"] == shown["objective"]
        assert all(kept[key] == shown[key] for key in ("value", "std_error", "met", "too_close_to_call"))
    assert evidence["scenarios"]["weights"] == {"low": 0.25, "high": 0.75}
    assert (evidence["rank"], evidence["seed"], evidence["replicates"]) == (place["rank"], 1, 20)
    assert evidence["procedure"]["rule"]["max_harvest_rate"] == 0.1
    assert f'href="/runs/{run}/summary?weights=low:1,high:3"' in client.get(f"/runs/{run}/decision").text

    client.service.studies.change("small", "procedures", "cautious", None, 0)
    client.service.studies.change("small", "objectives", "steady", None, 0)
    address = f"{STUDY}/decisions/{record['id']}"
    assert {client.request(method, address).status_code for method in ("PUT", "PATCH", "DELETE")} == {405}
    assert client.get(address).json() == record
    with pytest.raises(IntegrityError), client.service.database.writing() as session:
        session.execute(delete(RunRow).where(RunRow.id == run))


def test_of_those_who_record_at_once_only_one_succeeds(client, run):
    in_force = None
    for _ in range(2):
        with ThreadPoolExecutor(4) as pool:
            replies = list(pool.map(lambda seen: decide(client, run, supersedes=seen), [in_force] * 4))
        assert sorted(reply.status_code for reply in replies) == [201, 409, 409, 409]
        in_force = listed(client, "decisions", "id")[0]
        assert all(in_force in reply.text for reply in replies)
    second, first = client.get(f"{STUDY}/decisions").json()
    assert (second["number"], second["supersedes"], second["superseded_by"]) == (2, first["id"], None)
    assert (first["number"], first["supersedes"], first["superseded_by"]) == (1, None, second["id"])
    assert listed(client, "decisions", "number", limit=1, offset=1) == [1]


def test_a_decision_needs_results_and_reasons(client, run):
    assert refused_field(decide(client, finished_run(client, procedures=["bold"]))) == "procedure"
    assert refused_field(decide(client, run, {"procedure": ["bold"]})) == "procedure"
    assert refused_field(decide(client, run, reasons=" ")) == "reasons"
    assert refused_field(decide(client, run, supersedes="nothing")) == "supersedes"
    assert listed(client, "decisions", "id") == []


def test_a_run_with_no_results_takes_no_decision_but_shows_the_one_in_force(client, run):
    decide(client, run, reasons="Recorded earlier.")
    runs = client.service.runs
    empty = runs.cancel(runs.start(small_study(seed=2, replicates=5000)).id).id
    reply = decide(client, empty, supersedes=listed(client, "decisions", "id")[0])
    assert (reply.status_code, "has no results" in reply.text) == (422, True)
    assert "Recorded earlier." in client.get(f"/runs/{empty}/decision").text


def test_what_people_write_stays_text(client, run):
    view = save(client, run, MARKUP).json()["id"]
    comment(client, MARKUP, view={"run": run}, author=MARKUP)
    decide(client, run, reasons=MARKUP, dissent=MARKUP, author=MARKUP)
    pages = [f"/runs/{run}/{tab}" for tab in ("summary", "agenda", "comments", "decision")]
    for address in [*pages, f"/studies/small/presentation/{view}"]:
        text = client.get(address).text
        assert ("<img" in text, "&lt;img src=x onerror=alert(1)&gt; {name}" in text) == (False, True), address


def warnings_for(label, cautious, bold):
    """Each procedure is given as its (value, standard error) on staying safe, steadiness and catch."""
    study = small_study()
    estimates = {
        "cautious": [Estimate(value, np.array([error, 0])) for value, error in cautious],
        "bold": [Estimate(value, np.array([0, error])) for value, error in bold],
    }
    standings = rank(study.procedures[:2], study.objectives, estimates)
    evidence = evidence_for(label, standings, ScenarioChoice.of(study, "low", {}), study, "1.0", 1)
    return evidence_in_words(evidence, Language()).warnings


def test_warnings_worked_by_hand():
    clear = [(0.99, 0.01), (10, 1), (800, 30)]
    marginal = [(0.8996, 0.01), (10, 1), (900, 30)]
    assert warnings_for("cautious", clear, [(0.5, 0.01), (10, 1), (900, 30)]) == []
    assert warnings_for("bold", clear, marginal) == [
        "bold fails a minimum standard: it has 89.96% on “Stays above the limit”, which must be at least 90%.",
        "Whether it meets the minimum standard “Stays above the limit” is too close to call.",
        "Its rank against cautious is too close to call.",
    ]
    # The difference in catch has the standard error √(30² + 40²) = 50, so the line is at 100.
    assert warnings_for("cautious", clear, [*clear[:2], (890, 40)]) == ["Its rank against bold is too close to call."]
    assert warnings_for("cautious", clear, [*clear[:2], (910, 40)]) == []


def test_scenarios_in_words():
    def words(scenario):
        choice = ScenarioChoice.of(small_study(), scenario, {"low": 1 / 3, "high": 2 / 3})
        return scenarios_in_words(choice, Language())

    assert words("weighted") == "Scenarios, weighted: low\xa0(33.3%) · high\xa0(66.7%)"
    assert words("worst") == "Worst of the scenarios: low · high"
    assert words("high") == "One scenario: high"
