"""Scenario weights, close calls and added replicates, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled, traces


def first_value(page, procedure):
    settled(page)
    return float(page.locator(f'#objectives [data-procedure="{procedure}"] .entry').first.get_attribute("data-value"))


def test_a_slider_moves_the_table_and_figures_without_a_new_run(page, server, run):
    page.goto(run)
    before, runs, figure = first_value(page, "currMP"), server.get("/api/v1/runs").json(), traces(page, "depletion")
    page.get_by_role("button", name="Scenario weights").click()
    page.get_by_role("slider", name="Low productivity").fill("58")
    expect(page).to_have_url(re.compile("loProd%3A58"))
    # The other four share the remaining 42 in their old proportions, which is half of what they had.
    weights = "base:18,hiProd:8,loProd:58,hiSSB:7.5,loSSB:8.5"
    rows = server.get(f"/api/v1/runs/{run.rpartition('/')[2]}/performance", params={"weights": weights}).json()
    values = {(row["scenario"], row["procedure"], row["statistic"]): row["value"] for row in rows}
    assert first_value(page, "currMP") == values["weighted", "currMP", "p_above_lrp"] < before
    assert traces(page, "depletion") != figure
    expect(page.locator("#tipping")).to_contain_text("If the weight of")
    assert server.get("/api/v1/runs").json() == runs
    assert serious_findings(page) == []

    page.reload()
    expect(page.locator("#weight-3")).to_have_value("58")
    page.go_back()
    expect(page.locator("#weight-3")).to_have_value("16")
    assert first_value(page, "currMP") == before


def test_weights_that_are_all_zero_get_a_message_and_a_way_on(page, run):
    page.expected_statuses.add(422)
    page.goto(f"{run}/summary?weights=base:0,loProd:0")
    expect(page.locator("#failure")).to_contain_text("all are zero")
    page.get_by_role("link", name="without the choices").click()
    expect(page.locator("#objectives")).to_be_visible()


def test_a_close_call_offers_more_replicates(page, run):
    page.goto(f"{run}/precision?procedure=Fl0.00_HR5.5_ph5&procedure=Fl1.80_HR5.5_frt")
    expect(page.locator("#close-calls")).to_contain_text("Whether Fl1.80_HR5.5_frt meets")
    assert traces(page, "settling")[2]["x"] == [10, 20, 50, 100]
    page.get_by_role("button", name="Add replicates: from 100 to 200").click()
    expect(page.locator("h2.answer")).to_contain_text("With 200 replicates")
    assert traces(page, "settling")[2]["x"] == [10, 20, 50, 100, 200]
    assert "procedure=Fl1.80_HR5.5_frt" in page.url


def test_head_to_head_shows_the_apis_paired_differences(page, server, run):
    page.goto(f"{run}/compare")
    page.locator("#rival").select_option("currMP")
    expect(page.locator("#paired thead")).to_contain_text("currMP")
    query = {"focus": page.locator("#focus").input_value(), "rival": "currMP"}
    differences = server.get(f"/api/v1/runs/{run.rpartition('/')[2]}/comparison", params=query).json()
    shown = page.locator("#paired tbody td:nth-of-type(3)").evaluate_all("cells => cells.map(c => +c.dataset.value)")
    assert shown == [each["difference"] for each in differences]
    expect(page.locator('[data-statistic="p_above_lrp"]')).to_contain_text("Better")
    expect(page.locator('[data-statistic="avg_catch"]')).to_contain_text("Worse")


@pytest.mark.parametrize("tab", ["compare", "precision"])
def test_the_pages_are_accessible_and_fit_a_phone(page, run, tab):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{run}/{tab}?weights=base:1,loProd:1")
    assert serious_findings(page) == []
    assert not overflows(page)
