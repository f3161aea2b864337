"""The pages as HTML, before any script runs."""

import csv
import html
import io
import re

import pytest

from blackcod.pages.contents import TABS
from tests.servers import ended, finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited
from tests.watching import Watch

MARKUP = '<x-label a="1">\'{{ 7*7 }}{0}%{y}&amp;'
FORMULA = '=SUM(1,"2")'


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """A server and a run, of a study whose every text is markup."""
    texts = ["title", "description", "notice", "source", "stock.name", "gears.0.label", "indices.0.label"]
    texts += ["scenarios.0.label", "scenarios.0.description", "procedures.0.label", "procedures.0.note"]
    texts += ["objectives.0.name", "objectives.0.description", "objectives.0.number"]
    document = edited(small_document(), dict.fromkeys(texts, MARKUP) | {"procedures.1.label": FORMULA})
    with in_process(tmp_path_factory.mktemp("home"), small_study(**document)) as client:
        yield client, finished_run(client)


@pytest.mark.parametrize("tab", TABS)
def test_a_studys_texts_stay_text_on_every_page(hostile, tab):
    client, run = hostile
    page = client.get(f"/runs/{run}/{tab}").raise_for_status().text
    assert "<x-label" not in page
    assert MARKUP in html.unescape(page)


def test_texts_stay_text_in_the_list_of_studies_and_in_errors(hostile):
    client, run = hostile
    for address, status in [("/studies", 200), (f"/runs/{run}?procedure=<x-label>", 422), ("/runs/<x-label>", 404)]:
        reply = client.get(address)
        assert (reply.status_code, "<x-label" in reply.text, "&lt;x-label" in reply.text) == (status, False, True)


def test_labels_stay_text_in_figures(hostile):
    client, run = hostile
    figure = client.get(f"/api/v1/runs/{run}/figures/projection").text
    assert ("<x-label" in figure, "&lt;x-label" in figure, "{0}%{y}" in figure) == (False, True, False)


@pytest.mark.parametrize("route", ["performance", "figures/projection"])
def test_labels_stay_text_in_csv(hostile, route):
    client, run = hostile
    rows = csv.DictReader(io.StringIO(client.get(f"/api/v1/runs/{run}/{route}?format=csv").text))
    assert {row["procedure"] for row in rows} == {MARKUP, f"'{FORMULA}", "No fishing"}


def test_the_front_page_shows_progress_and_then_results(client, monkeypatch):
    watch = Watch(monkeypatch)
    watch.held.add("bold")
    assert "<progress" in client.get("/").text
    assert "<progress" in client.get("/studies/small").text
    watch.release()
    (run,) = client.get("/api/v1/runs").json()
    ended(client, run["id"])
    assert re.findall('<tr data-procedure="(.*?)"', client.get("/").text) == ["cautious", "bold", "No fishing"]


def test_a_run_with_no_results_offers_to_compute_them(client, monkeypatch):
    Watch(monkeypatch).broken.update(("low", label) for label in ("cautious", "bold", "No fishing"))
    run = ended(client, client.post("/api/v1/runs", json={}).json()["id"])["id"]
    assert f"/api/v1/runs/{run}/resume" in client.get(f"/runs/{run}").raise_for_status().text
    assert 'data-procedure="bold"' in client.get(f"/runs/{run}?scenario=high").text


def test_assessments_that_did_not_converge_are_shown(tmp_path):
    vague = {"procedures.0.assessment": {"method": "production"}, "history.indices.columns.survey": [*range(1, 21)]}
    with in_process(tmp_path, small_study(**edited(small_document(), vague))) as client:
        run = finished_run(client, procedures=["cautious"])
        (place,) = client.get(f"/api/v1/runs/{run}/ranking").json()["procedures"]
        assert place["failed_assessments"] > 0
        assert f"cautious, {place['failed_assessments']} of 480 times" in client.get(f"/runs/{run}").text


def test_a_wrong_address_gives_a_page_that_leads_on(client, run):
    missing, wrong = client.get(f"/runs/{run}/nowhere"), client.get(f"/runs/{run}/summary?weights=low:-1")
    assert (missing.status_code, 'href="/studies"' in missing.text) == (404, True)
    assert (wrong.status_code, f'href="/runs/{run}/summary"' in wrong.text) == (422, True)
