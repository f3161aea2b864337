"""A committee adds a stress test, reads its verdicts, and removes it."""

import json
import re

import pytest
from playwright.sync_api import expect

from blackcod.files.studies import load_study
from tests.browser.pages import overflows, serious_findings, settled
from tests.servers import finished_run, listening
from tests.studies import small_document

SCENARIOS = "/api/v1/studies/small/scenarios"


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """With the small study, and one stress test in its file."""
    folder, document = tmp_path_factory.mktemp("stress"), small_document()
    document["scenarios"].append({"name": "over", "label": "Overage", "based_on": "low", "stress": {"overage": 0.2}})
    (folder / "small.json").write_text(json.dumps(document))
    with listening(folder / "home", load_study(folder / "small.json")) as client:
        yield client


@pytest.fixture(scope="module")
def run(server):
    return f"{server.base_url}/runs/{finished_run(server)}"


def opened_form(page, run):
    page.goto(f"{run}/stress")
    page.get_by_text("Add a stress test").click()
    return page.locator("#new-stress form")


def test_a_test_is_added_judged_and_removed(page, server, run):
    form = opened_form(page, run)
    form.get_by_label("Title").fill("Lean years")
    form.get_by_label("Parent scenario").select_option("high")
    for box in form.get_by_role("checkbox").all():
        box.check()
    form.get_by_role("checkbox", name="The survey is noisier").uncheck()
    form.get_by_label("Share of the usual number").fill("7")
    form.get_by_role("button").click()

    added = page.locator('.tests [data-scenario="stress-1"]')
    expect(added).to_contain_text("Young fish are 7% of their usual number from 2021 to 2025.")
    assert server.get(SCENARIOS).json()[-1]["stress"] == {
        "poor_recruitment": {"years": [2021, 2025], "factor": 0.07},
        "recruitment_autocorrelation": 0.6,
        "natural_mortality": {"factor": 1.25, "from_year": 2021},
        "catchability_drift": 0.02,
        "survey_noise": 1,
        "survey_interval": 2,
        "overage": 0.1,
    }
    cautious = page.locator('#verdicts [data-procedure="cautious"]')
    expect(cautious.locator(".before").last).to_contain_text("Meets")
    expect(cautious.locator(".under").last).to_contain_text("Fails Stays above the limit")
    expect(page.get_by_role("button", name="Remove Overage")).to_have_count(0)

    # The address now names the scenario that is about to go.
    added.get_by_role("link").click()
    expect(page.locator("#scenario")).to_have_value("stress-1")
    page.goto(page.url.replace("/summary", "/stress"))
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove Lean years").click()
    expect(page).to_have_url(re.compile(r"/stress$"))
    expect(page.locator(".tests > li")).to_have_count(1)


def test_errors_stand_beside_their_fields_and_nothing_typed_is_lost(page, run):
    page.expected_statuses.add(422)
    form = opened_form(page, run)

    def refused(label, words):
        form.get_by_role("button").click()
        place = form.locator(".field", has_text=label) if label else form.locator("> .problem")
        expect(place).to_contain_text(words)

    refused("Title", "Give the test a title.")
    form.get_by_label("Title").fill("Lean years")
    refused(None, "Choose at least one stress.")
    form.get_by_role("checkbox", name="A run of poor years").check()
    form.get_by_label("Share of the usual number").fill("150")
    refused("Share of the usual number", "Give a number from 0 to 100.")
    form.get_by_label("Share of the usual number").fill("100")
    refused(None, "adds no stress to low")
    form.get_by_label("Share of the usual number").fill("40")
    form.get_by_label("First year").fill("2030")
    refused("First year", "give the first year, then the last")
    form.get_by_label("First year").fill("2022")
    form.get_by_label("Short name").fill("low")
    refused("Short name", "already has a scenario")
    expect(form.get_by_label("Title")).to_have_value("Lean years")
    assert serious_findings(page) == []
    page.set_viewport_size({"width": 390, "height": 844})
    assert not overflows(page)


def test_the_weights_panel_switches_between_the_sets(page, server, run):
    def shown():
        settled(page)
        return float(page.locator('#objectives [data-procedure="bold"] .entry').first.get_attribute("data-value"))

    rows = server.get(f"/api/v1/runs/{run.rpartition('/')[2]}/performance").json()
    safe = {row["scenario"]: row["value"] for row in rows if (row["procedure"], row["statistic"]) == ("bold", "safe")}
    assert safe["over"] != safe["weighted"]
    page.goto(run)
    page.get_by_role("button", name="Scenario weights").click()
    expect(page.get_by_role("slider")).to_have_count(2)

    page.get_by_role("button", name="Show the robustness set").click()
    expect(page.get_by_role("slider", name="Overage")).to_be_disabled()
    expect(page.locator("#weights-state")).to_have_text("robustness set")
    assert shown() == safe["over"]

    page.get_by_role("button", name="Show the reference set").click()
    expect(page.get_by_role("slider")).to_have_count(2)
    assert shown() == safe["weighted"]
    page.go_back()
    expect(page.locator("#weights-state")).to_have_text("robustness set")
    assert shown() == safe["over"]
