"""A meeting in the browser: from the first page to a recorded decision, saved views, and comments."""

import json

import pytest
from playwright.sync_api import expect

from blackcod.files.studies import load_study
from tests.browser.pages import overflows, serious_findings, settled
from tests.servers import finished_run, listening
from tests.studies import small_document

STUDY = "/api/v1/studies/small"


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """A real server whose front page is the small study."""
    home = tmp_path_factory.mktemp("home")
    file = home / "small.json"
    file.write_text(json.dumps(small_document() | {"notice": "Not for advice."}))
    with listening(home, load_study(file)) as client:
        yield client


@pytest.fixture(scope="module")
def run(server):
    return finished_run(server)


@pytest.fixture(autouse=True)
def _no_saved_views(server, page):
    page.on("dialog", lambda dialog: dialog.accept())
    for each in server.get(f"{STUDY}/views").json():
        server.delete(f"{STUDY}/views/{each['id']}")


def save(server, run, title, **view):
    return server.post(f"{STUDY}/views", json={"title": title, "view": {"run": run, **view}}).json()["id"]


def choose_procedure(page, label):
    settled(page)
    page.get_by_label("Procedure chosen").select_option(label)
    page.wait_for_url(f"**focus={label}*")


def test_a_manager_goes_from_the_first_page_to_a_recorded_decision(page, server, run):
    page.goto(f"{server.base_url}/")
    page.locator("#scenario").select_option("low")
    page.wait_for_url("**scenario=low")
    shown = page.locator("#objectives [data-procedure=cautious] .value").all_inner_texts()
    page.get_by_role("link", name="Meeting", exact=True).click()

    page.get_by_label("Reasons").fill("It keeps the stock safe.\n<b>That</b> comes first.")
    choose_procedure(page, "bold")
    expect(page.locator("#evidence")).to_contain_text("bold fails a minimum standard")
    choose_procedure(page, "cautious")
    page.get_by_label("Dissent").fill("The trawlers wanted a floor.")
    page.locator("#decision-form").get_by_label("Your name").fill("Chair")
    page.get_by_role("button", name="Record the decision").click()

    record = page.locator("#decision-in-force")
    expect(record).to_be_focused()
    for words in ("cautious", "<b>That</b> comes first.", "wanted a floor", "Chair", "One scenario: low", run):
        expect(record).to_contain_text(words)
    assert record.locator(".value").all_inner_texts() == shown
    expect(page.get_by_label("Reasons")).to_have_value("")
    assert serious_findings(page) == []
    record.get_by_role("link", name="Reopen the results").click()
    expect(page).to_have_url(f"{server.base_url}/runs/{run}/summary?scenario=low")


def test_what_is_typed_and_chosen_before_the_scripts_arrive_is_kept(page, server, run):
    late = []
    page.route("**/plotly.min.js", lambda route: late.append(route))
    page.goto(f"{server.base_url}/runs/{run}/decision", wait_until="commit")
    page.get_by_label("Reasons").fill("Typed on a slow line.")
    page.get_by_label("Procedure chosen").select_option("bold")
    late[0].continue_()
    expect(page.locator("#evidence")).to_contain_text("bold fails a minimum standard")
    expect(page.get_by_label("Reasons")).to_have_value("Typed on a slow line.")


def test_the_second_to_record_a_decision_is_told_and_keeps_what_was_typed(page, server, run):
    page.expected_statuses = {409}
    page.goto(f"{server.base_url}/runs/{run}/decision?focus=cautious")
    page.get_by_label("Reasons").fill("Mine")
    page.locator("#decision-form").get_by_label("Your name").fill("Chair")
    in_force = next((each["id"] for each in server.get(f"{STUDY}/decisions").json()), None)
    theirs = {"procedure": "bold", "reasons": "Theirs", "author": "Secretary", "view": {"run": run}}
    server.post(f"{STUDY}/decisions", json=theirs | {"supersedes": in_force}).raise_for_status()

    page.get_by_role("button", name="Record the decision").click()
    expect(page.locator("#decision-draft .problem")).to_contain_text("Someone else has just recorded a decision")
    expect(page.locator("#decision-in-force")).to_contain_text("Theirs")
    expect(page.get_by_label("Reasons")).to_have_value("Mine")
    page.get_by_role("button", name="Record the decision").click()
    expect(page.locator("#decision-in-force")).to_contain_text("Mine")
    expect(page.locator("#earlier-decisions article").first).to_contain_text("Theirs")
    page.set_viewport_size({"width": 390, "height": 844})
    assert not overflows(page)


def test_a_view_is_saved_and_commented_on_with_its_present_filters(page, server, run):
    page.goto(f"{server.base_url}/runs/{run}/projections")
    page.locator("#save-view summary").click()
    page.get_by_label("Title").fill("Catch")
    page.locator("#quantity").select_option("catch")
    page.wait_for_url("**quantity=catch")
    page.get_by_role("button", name="Save view").click()
    expect(page.locator("#save-view")).to_contain_text("Saved.")
    (saved,) = server.get(f"{STUDY}/views").json()
    assert saved["view"] == {"run": run, "tab": "projections", "query": {"quantity": "catch"}}

    page.locator("#view-comments summary").click()
    page.get_by_role("textbox", name="Comment").fill("<i>Low</i> at first")
    page.get_by_label("Your name").fill("Chair")
    page.get_by_role("button", name="Add comment").click()
    expect(page.locator("#comments-here")).to_contain_text("<i>Low</i> at first")
    assert serious_findings(page) == []
    page.go_back()
    expect(page.locator("#comments-here li")).to_have_count(0)

    page.get_by_role("link", name="See all comments").click()
    form = page.locator("#procedure-comment")
    form.get_by_role("combobox").select_option("bold")
    form.get_by_role("textbox", name="Comment").fill("Too risky")
    form.get_by_role("button").click()
    expect(page.locator(".thread h3")).to_have_text(["bold", "Catch"])
    assert serious_findings(page) == []
    page.get_by_role("button", name="Delete the comment by Chair").first.click()
    expect(page.locator(".thread h3")).to_have_text(["Catch"])


def test_saved_views_are_reordered_renamed_and_deleted(page, server, run):
    page.expected_statuses = {409}
    _, second = save(server, run, "One"), save(server, run, "Two")
    page.goto(f"{server.base_url}/runs/{run}/agenda")
    titles, earlier = page.locator(".agenda h3"), page.get_by_role("button", name="Move “Two” earlier")
    earlier.press("Enter")
    expect(titles).to_have_text(["Two", "One"])
    expect(earlier).to_be_focused()

    page.get_by_role("button", name="Rename").first.click()
    page.keyboard.type("Mine")
    server.patch(f"{STUDY}/views/{second}", json={"title": "Theirs", "revision": 1})
    page.keyboard.press("Enter")
    expect(page.locator(".agenda .problem")).to_contain_text("Your title is kept here")
    expect(titles).to_have_text(["Theirs", "One"])
    assert serious_findings(page) == []
    page.keyboard.press("Enter")
    expect(titles).to_have_text(["Mine", "One"])

    page.get_by_role("button", name="Delete").last.click()
    expect(titles).to_have_text(["Mine"])


def test_the_presentation_is_large_and_steps_by_keyboard(page, server, run):
    save(server, run, "Who passes", query={"weights": "low:1,high:3"})
    second = save(server, run, "Catch", tab="projections", query={"quantity": "catch"})
    page.goto(f"{server.base_url}/runs/{run}/agenda")
    page.get_by_role("link", name="Start the presentation").click()
    for words in ("Who passes", "1 of 2", "low (25%) · high (75%)", "Not for advice."):
        expect(page.locator("body")).to_contain_text(words)
    expect(page.locator("select:visible, #sections, .notes")).to_have_count(0)
    assert serious_findings(page) == []

    page.keyboard.press("ArrowRight")
    page.wait_for_url(f"**/studies/small/presentation/{second}")
    settled(page)
    heights = page.locator(".plot svg text").evaluate_all("all => all.map(text => text.getBoundingClientRect().height)")
    assert min(heights) >= 20
    assert not overflows(page)
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#slide-count")).to_have_text("1 of 2")
    page.get_by_role("link", name="Next view").click()
    page.wait_for_url(f"**/{second}")
    page.keyboard.press("Escape")
    expect(page).to_have_url(f"{server.base_url}/runs/{run}/projections?quantity=catch")


def test_a_comment_sent_before_the_scripts_arrive_goes_under_the_remembered_name(page, server, run):
    late = []
    page.add_init_script("localStorage.setItem('blackcod.author', 'Chair')")
    page.route("**/js/main.js", lambda route: late.append(route))
    page.goto(f"{server.base_url}/runs/{run}/comments", wait_until="commit")
    form = page.locator("#procedure-comment")
    form.get_by_role("combobox").select_option("bold")
    form.get_by_role("textbox", name="Comment").fill("Sent early")
    form.get_by_role("button").click()
    late[0].continue_()
    expect(page.locator(".comments li", has_text="Sent early")).to_contain_text("Chair")
    for each in server.get(f"{STUDY}/comments").json():
        server.delete(f"{STUDY}/comments/{each['id']}")
