"""The summary and the projections in a real browser, and a run from its start to its results."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled, traces
from tests.servers import listening
from tests.studies import small_document, small_study
from tests.study.documents import edited
from tests.watching import Watch

MARKUP = "<b>bold</b> <img src=x> %{y} & co"


@pytest.fixture
def watched(tmp_path, monkeypatch):
    """The address of a server in this process, so that a test can hold its run half-way; and the watch on it."""
    watch = Watch(monkeypatch)
    study = small_study(**edited(small_document(), {"procedures.1.label": MARKUP}))
    with listening(tmp_path, study, threads=1) as client:
        yield str(client.base_url), watch
        watch.release()


def api(server, run, route, **query):
    return server.get(f"/api/v1/runs/{run.rpartition('/')[2]}/{route}", params=query).raise_for_status().json()


def table_on(page):
    settled(page)
    return page.locator("#objectives tr[data-procedure]").evaluate_all(
        """rows => rows.map(row =>
            [row.dataset.procedure, [...row.querySelectorAll("[data-value]")].map(cell => +cell.dataset.value)])"""
    )


def table_from(ranking):
    return [[each["procedure"], [verdict["value"] for verdict in each["verdicts"]]] for each in ranking["procedures"]]


def assert_figures_show(page, server, run, **query):
    for quantity, scale in (("depletion", 100), ("catch", 1)):
        envelopes = api(server, run, "envelopes", quantity=quantity, **query)
        drawn = traces(page, quantity)
        medians, bands = ([trace for trace in drawn if trace.get("name") == name] for name in ("Median", "Central 80%"))
        start = envelopes["years"].index(2016)
        for median, band, envelope in zip(medians, bands, envelopes["procedures"], strict=True):
            lower = drawn[drawn.index(band) - 1]
            assert envelope["procedure"] in median["hovertemplate"]
            for trace, values in zip((lower, median, band), envelope["values"], strict=True):
                assert trace["x"] == list(range(2016, 2053))
                assert trace["y"] == pytest.approx([scale * value for value in values[start:]], rel=1e-4)
        assert page.locator(f"#{quantity} svg path.js-line").count() >= len(medians) > 0


def test_progress_cancel_resume_and_then_results(page, watched):
    address, watch = watched
    watch.held.add(MARKUP)
    page.goto(address)
    expect(page.locator("#cells-done")).to_contain_text("2 of 6")
    assert page.locator("progress").evaluate("bar => bar.value") == pytest.approx(1 / 3)
    assert serious_findings(page) == []

    page.get_by_role("button", name="Cancel the run").click()
    expect(page.get_by_text("This run was cancelled.")).to_be_visible()
    assert [label for label, _ in table_on(page)] == ["cautious"]

    page.get_by_role("button", name="Compute the rest").click()
    expect(page.locator("progress")).to_be_visible()
    watch.release()
    expect(page.locator("#objectives tr[data-procedure]")).to_have_count(3)
    expect(page.get_by_text("This run was cancelled.")).to_have_count(0)
    expect(page.locator("#objectives .label").nth(1)).to_have_text(MARKUP)
    expect(page.locator("#depletion .annotation-text").filter(has_text="<b>bold</b>")).to_have_count(1)


def test_the_summary_shows_the_runs_own_numbers(page, server, run):
    page.goto(run)
    ranking = api(server, run, "ranking")
    expect(page.locator(".answer")).to_have_text(" ".join(ranking["summary"]))
    expect(page.get_by_text("A reconstruction from published tables, not official advice.")).to_be_in_viewport()
    assert table_on(page) == table_from(ranking)
    assert page.locator("#objectives .reference [data-procedure] .rank").all_inner_texts() == ["", ""]
    assert_figures_show(page, server, run)
    assert serious_findings(page) == []


def test_filters_are_held_by_the_address(page, server, run):
    two = ["currMP", "Fl0.00_HR5.5"]
    page.goto(f"{run}/summary?procedure={two[0]}&procedure={two[1]}")
    weighted = table_on(page)

    page.locator("#scenario").select_option("loProd")
    expect(page.locator("#objectives-caption")).to_contain_text("Low productivity")
    assert table_on(page) == table_from(api(server, run, "ranking", scenario="loProd", procedure=two)) != weighted

    page.locator("#procedure-menu summary").click()
    page.locator("#procedure-menu input[value=currMP]").uncheck()
    expect(page.locator("#objectives tr[data-procedure]")).to_have_count(1)
    assert_figures_show(page, server, run, scenario="loProd", procedure=two[1])
    link, narrowed = page.url, table_on(page)

    page.go_back()
    expect(page.locator("#procedure-menu input[value=currMP]")).to_be_checked()
    page.go_back()
    expect(page.locator("#objectives-caption")).to_contain_text("weighted")
    expect(page.locator("#scenario")).to_have_value("weighted")
    assert table_on(page) == weighted
    assert_figures_show(page, server, run, procedure=two)

    page.goto(link)
    expect(page.locator("#scenario")).to_have_value("loProd")
    assert table_on(page) == narrowed


def test_projections_on_a_phone(page, server, run):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{run}/projections?procedure=currMP")
    page.locator("select[name=quantity]").select_option("catch")
    expect(page.locator("#projection")).to_have_attribute("data-figure", re.compile("quantity=catch"))
    (median,) = (trace for trace in traces(page, "projection") if trace.get("name") == "Median")
    (envelope,) = api(server, run, "envelopes", quantity="catch", procedure="currMP")["procedures"]
    assert median["y"] == pytest.approx(envelope["values"][1][-37:], rel=1e-4)
    assert not overflows(page)
