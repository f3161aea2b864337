"""The tuning and search pages, on the small study."""

import json
import re
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from blackcod.files.studies import load_study
from tests.browser.pages import overflows, serious_findings, settled, traces
from tests.servers import finished_run, listening
from tests.studies import small_document

PHONE = {"width": 390, "height": 844}
GRID = {
    "procedure": "cautious",
    "x": {"setting": "max_harvest_rate", "range": [0.05, 0.45], "steps": 3},
    "y": {"setting": "floor", "range": [0, 1500], "steps": 4},
    "replicates": 20,
}


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inquiries")
    (folder / "small.json").write_text(json.dumps(small_document()))
    with listening(folder / "home", load_study(folder / "small.json")) as client:
        yield client


@pytest.fixture(scope="module")
def run(server):
    return f"{server.base_url}/runs/{finished_run(server)}"


def question_in(address):
    return json.loads(parse_qs(urlsplit(address).query)["question"][0])


def opened_by_a_click_at(page, figure, x, y):
    """The procedure that the designer is asked for, after a click at these values of a figure's axes."""
    plot = page.locator(f"#{figure} > .plot")
    settled(page)
    pixels = (
        "(plot, [x, y]) => ['xaxis', 'yaxis'].map((n, i) => (a => a._offset + a.l2p([x, y][i]))(plot._fullLayout[n]))"
    )
    plot.scroll_into_view_if_needed()
    across, up = plot.evaluate(pixels, [x, y])
    box = plot.bounding_box()
    page.route("**/designer?*", lambda route: route.fulfill(body="designer"))
    page.mouse.move(box["x"] + across, box["y"] + up, steps=2)
    expect(plot).to_have_class(re.compile("opens"))
    page.mouse.click(box["x"] + across, box["y"] + up)
    page.wait_for_url("**/designer?*")
    return question_in(page.url)


def test_a_tuning_is_asked_answered_and_kept_through_a_mistake(page, run):
    page.expected_statuses = {422}
    page.goto(f"{run}/tuning?scenario=low")
    page.get_by_label("To", exact=True).fill("2000")
    page.get_by_label("From", exact=True).fill("0")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("With cautious, the catch floor can be as high as")
    expect(page.locator("#confirmation")).to_contain_text("On fresh random draws")
    asked, first = question_in(page.url), page.locator("#answer").inner_text()
    assert (asked["setting"], asked["statistic"], asked["target"]) == ("floor", "safe", 0.9)
    link = page.locator("#open-in-designer").get_attribute("href")
    assert "scenario=low" in link
    assert [question_in(link)["limits"]["floor"]] == traces(page, "tuning")[1]["x"]
    assert serious_findings(page) == []

    page.get_by_label("From", exact=True).fill("3000")
    page.keyboard.press("Enter")
    expect(page.locator(".field:has(#range-1) .problem")).to_contain_text("is no range")
    assert (question_in(page.url), page.locator("#answer").inner_text()) == (asked, first)

    page.locator("#setting").select_option("max_harvest_rate")
    page.locator("#aim").select_option("avg_catch")
    page.locator("#target").fill("500")
    page.get_by_label("From", exact=True).fill("1")
    page.get_by_label("To", exact=True).fill("20")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("the harvest rate must be at least")
    assert (question_in(page.url)["range"], question_in(page.url)["target"]) == ([0.01, 0.2], 500)
    page.go_back()
    expect(page.locator("#answer")).to_have_text(first)
    expect(page.locator("#setting")).to_have_value("floor")
    page.set_viewport_size(PHONE)
    page.reload()
    settled(page)
    assert not overflows(page)
    page.locator("#open-in-designer").click()
    expect(page.locator("input[name='limits.floor']")).to_have_value(f"{question_in(link)['limits']['floor']:g}")


def test_a_pasted_search_is_asked_again_and_leads_to_the_designer(page, run):
    address = f"{run}/search?{urlencode({'question': json.dumps(GRID)})}"
    page.goto(address)
    expect(page.locator("#answer")).to_contain_text("of the 12 combinations")
    assert serious_findings(page) == []
    with page.expect_download() as download:
        page.locator("#search-standards").get_by_role("button", name="Download image").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    listed = [question_in(each.get_attribute("href")) for each in page.locator("#efficient a").all()]
    (dots,) = (each for each in traces(page, "search-tradeoff") if each.get("name") == "Efficient in the search")
    assert len(dots["x"]) == len(listed)
    assert opened_by_a_click_at(page, "search-tradeoff", dots["x"][0], dots["y"][0]) in listed

    page.set_viewport_size(PHONE)
    page.goto(address)
    settled(page)
    assert not overflows(page)
    opened = opened_by_a_click_at(page, "search-standards", 25, 1000)
    assert (opened["rule"]["max_harvest_rate"], opened["limits"]["floor"]) == (0.25, 1000)


def test_a_long_search_can_be_cancelled_and_a_newer_question_takes_its_place(page, run, server):
    long = GRID | {"x": GRID["x"] | {"steps": 20}, "y": GRID["y"] | {"steps": 20}, "replicates": 4000}
    page.goto(f"{run}/search?{urlencode({'question': json.dumps(long)})}")
    expect(page.locator("progress")).not_to_have_attribute("value", "0")
    address = page.locator("#under-way").evaluate("each => `${each.dataset.ask}/${each.dataset.id}`")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#under-way .notice")).to_contain_text("cancelled")
    expect(page.get_by_role("button", name="Ask again")).to_be_focused()
    with page.expect_response(lambda reply: reply.status == 202):
        page.keyboard.press("Enter")
    assert server.get(address).json()["status"] == "running"
    for steps in page.get_by_label("Steps").all():
        steps.fill("2")
    page.get_by_label("Replicates").fill("200")
    with page.expect_response(f"**{address}/cancel"):
        page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("of the 4 combinations")
    assert server.get(address).json()["status"] == "cancelled"
