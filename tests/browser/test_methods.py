"""From the further procedures to this year's advice, as a reader would go."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, settled
from tests.servers import finished_run


@pytest.fixture(scope="module")
def run(server):
    return finished_run(server, replicates=4, procedures=["currMP"])


def test_one_click_adds_the_methods_and_the_designer_keeps_their_settings(page, server, run):
    page.expected_statuses.add(409)
    page.goto(f"{server.base_url}/runs/{run}?procedure=currMP")
    page.get_by_role("button", name="Compare 4 more ways").click()
    expect(page.locator("#objectives")).to_contain_text("Mark-recapture, F50%")
    page.goto(f"{page.url.partition('/summary')[0]}/designer?focus=TagReturns_HR7")
    expect(page.locator("#verdict")).to_contain_text("level with TagReturns_HR7")
    page.locator("#method").select_option("survey-index")
    page.get_by_role("spinbutton", name="Catch multiplier").fill("0.6")
    expect(page.get_by_role("spinbutton", name="Harvest rate")).to_be_hidden()
    expect(page.locator(".contenders")).to_contain_text("0.6 × the recent catch")
    settled(page)
    draft = json.loads(parse_qs(urlsplit(page.evaluate("location.href")).query)["question"][0])
    assert draft["assessment"] == {
        "method": "survey-index",
        "multiplier": 0.6,
        "interval": 1,
        "data_lag": 0,
        "smoothing": 3,
    }


def test_typed_data_give_the_advice_and_outlast_a_change_of_year(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{server.base_url}/tools/advice?procedure=Constant_1992")
    page.get_by_label("Landings, tonnes, 2017").fill("1950")
    page.get_by_label("TAC for the year").select_option("2019")
    page.get_by_label("Landings, tonnes, 2018").fill("2500")
    page.wait_for_load_state()
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#advice-answer")).to_contain_text("sets the TAC for 2019 at 1,992")
    expect(page.locator("#finding .warning")).to_contain_text("“Landings, tonnes” was 2,500 in 2018")
    assert not overflows(page)
