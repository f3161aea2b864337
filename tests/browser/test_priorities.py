"""A manager edits objectives, and groups save their weights."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled, traces

STUDY = "/api/v1/studies/bc-sablefish-2017"


def objectives(server):
    return {each["id"]: each for each in server.get(f"{STUDY}/objectives").json()}


def opened(page, row):
    row = page.locator(f'li[data-id="{row}"]')
    row.locator("summary").click()
    return row.locator("details form")


def press_and_load(page, button):
    with page.expect_navigation():
        button.click()


def test_a_manager_adds_an_objective_and_then_removes_it(page, server, run):
    page.goto(f"{run}/objectives")
    page.get_by_text("Add an objective").click()
    form = page.locator("#new-objective form")
    form.get_by_label("Name").fill("Stock above a fifth")
    form.get_by_label("Quantity").select_option(label="Stock size")
    form.get_by_role("spinbutton", name="Level", exact=True).fill("20")
    form.get_by_label("Required level").fill("57")
    expect(form.get_by_label("A low stock is")).to_be_hidden()
    form.get_by_label("Last year").fill("2070")
    form.get_by_role("button").click()
    expect(form.locator(".field", has_text="Last year")).to_contain_text("The projection runs from 2017 to 2052.")
    assert serious_findings(page) == []
    form.get_by_label("Last year").fill("2030")
    press_and_load(page, form.get_by_role("button"))

    added = objectives(server)["stock_above_a_fifth"]
    assert (added["threshold"], added["required"], added["years"]) == (0.2, 0.57, [2017, 2030])
    assert not page.url.startswith(run)
    expect(page.locator("#objectives thead")).to_contain_text("at least 57%")
    expect(page.locator("li[data-id]").last).to_contain_text("Average catch")

    page.goto(f"{run}/objectives")
    press_and_load(page, page.get_by_role("button", name="Use the present objectives"))
    page.on("dialog", lambda dialog: dialog.accept())
    press_and_load(page, page.get_by_role("button", name="Remove Stock above a fifth"))
    assert page.url == f"{run}/objectives"


@pytest.mark.parametrize("name", ["p_above_lrp", "decline_excess", "p_catch_above_1992", "avg_catch"])
def test_saving_an_untouched_form_changes_nothing(page, server, run, name):
    before = objectives(server)[name]
    page.goto(f"{run}/objectives")
    press_and_load(page, opened(page, name).get_by_role("button", name="Save changes"))
    assert objectives(server)[name] == before | {"revision": before["revision"] + 1}


def test_the_second_editor_of_an_objective_keeps_what_was_typed_and_may_save_over(page, server, run):
    page.expected_statuses = {409}
    page.goto(f"{run}/objectives")
    form = opened(page, "p_above_bmsy")
    form.get_by_label("Required level").fill("60")
    server.put(f"{STUDY}/objectives/p_above_bmsy", json=objectives(server)["p_above_bmsy"] | {"required": 0.4})
    form.get_by_role("button", name="Save changes").click()
    expect(form.get_by_role("alert")).to_contain_text("Someone else changed this")
    expect(form.get_by_label("Required level")).to_have_value("60")
    assert objectives(server)["p_above_bmsy"]["required"] == 0.4
    press_and_load(page, form.get_by_role("button", name="Save mine over theirs"))
    assert objectives(server)["p_above_bmsy"]["required"] == 0.6


def test_groups_save_edit_and_remove_their_weights(page, server, run):
    page.expected_statuses = {404, 409}
    theirs = server.post(f"{STUDY}/profiles", json={"name": "Conservation", "weights": {"p_above_bmsy": 1}}).json()
    page.goto(f"{run}/preferences")
    page.get_by_text("Add a group").click()
    form = page.locator("#new-profile form")
    form.get_by_label("Name of the group").fill("<b>Harvesters</b>")
    for field in form.get_by_role("spinbutton").all():
        field.fill("0")
    form.get_by_role("button").click()
    expect(form).to_contain_text("All the weights are zero.")
    form.get_by_label("Average catch").fill("5")
    page.locator("#scenario").select_option("worst")
    page.wait_for_url("**scenario=worst")
    page.locator("#scenario").select_option("weighted")
    page.wait_for_url("**/preferences")
    form.get_by_role("button").click()
    expect(page.locator("#rankings thead th")).to_have_text(["Rank", "Conservation", "<b>Harvesters</b>"])
    reply = server.get(f"/api/v1/runs/{run.split('/')[-1]}/preferences").json()
    expect(page.locator(".answer")).to_have_text(" ".join(reply["summary"]))

    form, address = opened(page, theirs["id"]), f"{STUDY}/profiles/{theirs['id']}"
    form.get_by_label("Average catch").fill("1")
    server.put(address, json={"name": "Science", "weights": {"p_above_lrp": 1}, "revision": 1})
    form.get_by_role("button", name="Save changes").click()
    expect(form.get_by_role("alert")).to_contain_text("Someone else changed this")
    assert serious_findings(page) == []
    server.delete(address, params={"revision": 2})
    form.get_by_role("button", name="Save mine over theirs").click()
    form.get_by_role("button", name="Add it again").click()
    expect(page.locator("#rankings thead th")).to_have_text(["Rank", "<b>Harvesters</b>", "Conservation"])
    expect(page.locator("#score-ranges tbody tr").last).to_contain_text("100% 50%")

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove Conservation").click()
    expect(page.locator("#rankings thead th")).to_have_count(2)


def test_the_radar_has_a_panel_for_each_procedure_and_the_pages_fit_a_phone(page, run):
    page.set_viewport_size({"width": 390, "height": 844})
    for tab in ("objectives", "preferences", "radar"):
        page.goto(f"{run}/{tab}")
        settled(page)
        assert not overflows(page)
    assert len({trace["subplot"] for trace in traces(page, "radar")}) == 12
    expect(page.get_by_text("depend on the order of its spokes")).to_be_visible()
    assert serious_findings(page) == []
